"""Two cases of each mock tower are tested and the others predicted. It takes most of an hour on two cores.

Each tower has about 50 members, and is built on the full mesh with unknowns drawn from the prior. The two cases are
chosen by lot, loaded to 100 % and read by 16 strain gauges and 4 displacements, with the noise that `predict` assumes.
A flaw beyond the prior is a critical member 20 % thin, bent by L/150 or left with one bolt; all steel 20 % weak; bolts
at a tenth of their preload; or footings 300 times as soft.
"""

import csv
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean, pstdev

import numpy as np

from fiberfe import Prediction, predict
from fiberfe.io.output import csv_text
from validation.common import replace_file, splice, write_csv
from validation.mock_towers import FAULTS, FLAWS, Design, Mock, design, mock

DESIGNS, BUILDS, SAMPLES = range(1, 7), 5, 32
RESULTS = Path(__file__).with_name("data") / "mock_towers.csv"
PAGE = "background/validation-prediction.md"
Row = dict[str, str]


def of_design(seed: int, journals: Path) -> list[dict[str, object]]:
    """Two builds of each have a flaw beyond the prior, and two others a faulty gauge."""
    drawing, rows = design(seed, (folder := journals / str(seed)) / "gauges.jsonl"), list[dict[str, object]]()
    for build in range(BUILDS):
        flaw = FLAWS[(2 * seed + build) % len(FLAWS)] if build < 2 else None
        fault = FAULTS[(2 * seed + build) % len(FAULTS)] if build > 2 else None
        found = _predicted(drawing, mock(drawing, 100 * seed + build, flaw, fault), folder)
        rows += [{"design": seed, "build": build, "flaw": flaw} | row for row in found]
    return rows


def _predicted(drawing: Design, built: Mock, folder: Path) -> Iterator[dict[str, object]]:
    """The mock has no model error, so bands without one are a test of the fit, and those with it of the product."""
    (readings := folder / "readings.csv").write_text(built.readings, encoding="utf-8")
    test = {"readings": readings, "samples": SAMPLES}
    usual, bare = (predict(drawing.model, test=test | own, out=folder, workers=1) for own in ({}, {"model_error": 0}))
    named = {name: gauge.state for name, gauge in usual.gauges.items() if gauge.state in FAULTS}
    for case in (case for case in drawing.model.cases if case not in drawing.tested):
        row: dict[str, object] = {"case": case, "drawn": drawing.drawn[case], "true": built.capacities[case]}
        row["carried"] = built.carried[case]
        yield (
            row
            | _band(usual, case, "")
            | _band(bare, case, "bare_")
            | {
                "explained": int(bool(usual.explains_readings)),
                "fault": next(iter(built.faults.values()), None),
                "faults_named": len(named.items() & built.faults.items()),
                "wrongly_named": len(named.items() - built.faults.items()),
            }
        )


def _band(prediction: Prediction, case: str, prefix: str) -> dict[str, object]:
    found = vars(prediction.cases[case].capacity) | {"skipped": int(case in prediction.decision.skip)}
    return {prefix + key: value for key, value in found.items()}


def stored() -> list[Row]:
    with RESULTS.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def column(rows: Sequence[Row], key: str) -> np.ndarray:
    return np.array([float(row[key]) for row in rows])


def _towers(rows: Sequence[Row]) -> list[Row]:
    return list({(row["design"], row["build"]): row for row in rows}.values())


def _errors(rows: Sequence[Row], key: str) -> str:
    ratios = column(rows, key) / column(rows, "true")
    return f"{fmean(ratios):.2f} ± {pstdev(ratios):.2f}"


def _inside(rows: Sequence[Row], prefix: str) -> str:
    low, high, true = (column(rows, key) for key in (f"{prefix}low", f"{prefix}high", "true"))
    return f"{np.mean((low <= true) & (true <= high)):.0%} (±{np.mean((high - low) / (high + low)):.0%})"


def _skips(rows: Sequence[Row], prefix: str) -> str:
    skipped = column(rows, f"{prefix}skipped") > 0
    return f"{skipped.sum()} ({(column(rows, 'carried')[skipped] < 1).sum()})"


def write_tables() -> None:
    rows = stored()
    groups = {"None": [row for row in rows if not row["flaw"]]}
    groups |= {flaw.capitalize(): [row for row in rows if row["flaw"] == flaw] for flaw in FLAWS} | {"All": rows}
    header = [
        "Flaw beyond the prior",
        "Cases",
        "Drawing over true",
        "Median over true",
        "In the band (its mean half width)",
        "Without model error",
    ]
    lines = [
        [name, len(own), _errors(own, "drawn"), _errors(own, "median"), _inside(own, ""), _inside(own, "bare_")]
        for name, own in groups.items()
    ]
    write_csv("mock-bands", header, lines)
    header = [
        "Flaw beyond the prior",
        "Towers",
        "Not explained",
        "Cases that fail",
        "Skipped (failing)",
        "Without model error",
    ]
    lines = [
        [name, len(towers), int((column(towers, "explained") == 0).sum()), int((column(own, "carried") < 1).sum())]
        + [_skips(own, prefix) for prefix in ("", "bare_")]
        for name, own in groups.items()
        for towers in [_towers(own)]
    ]
    write_csv("mock-decisions", header, lines)
    splice(PAGE, "mock-towers", _in_words(rows))


def _in_words(rows: Sequence[Row]) -> str:
    towers, skipped, true = _towers(rows), column(rows, "skipped") > 0, column(rows, "true")
    usual, bare = (
        100 * np.mean((column(rows, f"{prefix}low") <= true) & (true <= column(rows, f"{prefix}high")))
        for prefix in ("", "bare_")
    )
    failing = int((column(rows, "carried")[skipped] < 1).sum())
    saved = 100 * skipped.sum() / (len(rows) + 2 * len(towers))
    found, wrong = (int(column(towers, key).sum()) for key in ("faults_named", "wrongly_named"))
    return (
        f"The bands hold {usual:.0f} % of {len(rows)} failure loads, or {bare:.0f} % without the model error, which a "
        f"mock does not have. Of {skipped.sum()} skipped cases {failing or 'none'} would have failed, and "
        f"{saved:.0f} % of all tests are saved. Of {sum(bool(row['fault']) for row in towers)} faulty gauges {found} "
        f"were named with their fault, and {wrong or 'none'} wrongly."
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        rows = [row for own in pool.map(partial(of_design, journals=Path(folder)), DESIGNS) for row in own]
    write_results(rows)
    write_tables()


def write_results(rows: list[dict[str, object]]) -> None:
    cells = ([f"{cell:.4f}" if isinstance(cell, float) else cell for cell in row.values()] for row in rows)
    replace_file(RESULTS, csv_text(list(rows[0]), cells).replace("\r\n", "\n").encode())
