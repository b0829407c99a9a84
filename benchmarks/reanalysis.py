"""The example tower analysed again and again: the samples of a study, and a prediction."""

import json
import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from time import perf_counter
from typing import Any

import fiberfe
from benchmarks.harness import EXAMPLE, ONE_THREAD, ROOT, BenchmarkError, Figures, apart, publish
from validation import mock_towers
from validation.common import table

SAMPLES, WORKERS = 5, 2
_STEEL = {
    "fy": {"path": "materials.S355.fy", "distribution": "lognormal", "mean": 390, "cov": 0.06},
    "E": {"path": "materials.S355.E", "distribution": "lognormal", "mean": 205_000, "cov": 0.03},
}
_GAUGED = ("leg-C1", "leg-D1", "leg-D5", "leg-B10", "brace-BC2-C", "brace-AB7-A", "brace-AB8-B", "brace-BC10-B")
_TESTED = ["wind", "broken-middle"]


def _example() -> dict[str, Any]:
    return tomllib.loads((ROOT / EXAMPLE).read_text(encoding="utf-8"))


def study_sample(checkout: Path) -> float:
    """The CPU seconds of each sample after the first, with all its cases."""
    tables = _example()
    stress = fiberfe.Units(**tables["units"]).stress_in_mpa
    parameters = {name: each | {"mean": each["mean"] / stress} for name, each in _STEEL.items()}  # type: ignore[operator]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.json")
        path.write_text(json.dumps(tables | {"study": {"samples": SAMPLES, "parameters": parameters}}), "utf-8")
        command = [sys.executable, "-P", str(ROOT / "benchmarks" / "sample_clock.py"), str(path)]
        environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(checkout)}
        found = json.loads(subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE).stdout)
    if None in found["capacities"]:
        raise BenchmarkError("not every sample collapsed")
    return (found["times"][-1] - found["times"][len(tables["cases"])]) / (SAMPLES - 1)


def timed_prediction() -> Figures:
    """From the readings of a mock test. Each stage's seconds are those of one worker for one task."""
    gauges = {f"G{k}": {"member": name, "at": 0.4, "point": [20, 0]} for k, name in enumerate(_GAUGED, 1)}
    marks: dict[str, list[float]] = {}

    def progress(stage: str, done: int, total: int) -> None:
        marks.setdefault(stage, [perf_counter(), 0.0, total])[1] = perf_counter()

    with tempfile.TemporaryDirectory() as folder:
        path, readings = Path(folder, "tower.json"), Path(folder, "readings.csv")
        path.write_text(json.dumps(_example() | {"gauges": gauges}), encoding="utf-8")
        model = fiberfe.read_model(path)
        design = mock_towers.Design(model, _TESTED, {}, dict.fromkeys(model.cases, _GAUGED[0]))
        readings.write_text(mock_towers.mock(design, 0, None, None).readings, encoding="utf-8")
        started = perf_counter()
        test = {"readings": str(readings)}
        found = fiberfe.predict(path, test=test, out=Path(folder, "out"), workers=WORKERS, progress=progress)
        seconds = perf_counter() - started
    each = {stage: WORKERS * (end - start) / count for stage, (start, end, count) in marks.items()}
    fits = [cost for stage, cost in each.items() if stage.endswith("readings")]
    rates = [cost for stage, cost in each.items() if stage.endswith("rates")]
    return {
        "seconds": seconds,
        "samples": found.samples,
        "sample": each["Failure loads"],
        "fit": sum(fits) / len(fits),
        "rates": sum(rates) / len(rates),
    }


def reanalysis(release: Path | None = None) -> None:
    found = apart(timed_prediction)
    costs = {
        "A sample of a study: seven cases to collapse": study_sample(ROOT),
        "A sample of a prediction: the test, and seven cases to collapse": found["sample"],
        "A sample of a fit: the test": found["fit"],
        "The rates of all readings with all unknowns, with the test": found["rates"],
    }
    header, rows = ["", "Seconds on one core"], [[name, f"{cost:.1f}"] for name, cost in costs.items()]
    words = f"The whole prediction, of {found['samples']} samples, takes {found['seconds']:.0f} s on {WORKERS} cores."
    publish("reanalysis", [table(header, rows), words])
    if release is not None:
        before = study_sample(release)
        rows = [[*row, f"{before / cost:.1f}"] for row, cost in zip(rows, costs.values(), strict=True)]
        print(table([*header, f"Times cheaper than the release's sample, of {before:.1f} s"], rows), flush=True)
