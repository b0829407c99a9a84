"""A prediction's files, and its text for a terminal."""

import json
from pathlib import Path

from fiberfe.io.output import check_writable, csv_text, write_output
from fiberfe.report.table import Table
from fiberfe.station.page import prediction_page
from fiberfe.station.remarks import NO_TOWER
from fiberfe.station.results import CasePrediction, Prediction
from fiberfe.station.words import case_table, chief_unknowns, decision_lines, fault_lines, fit_line, share, standing

FILES = ("prediction.html", "prediction.csv", "prediction.json")
_MOST_MEMBERS, _MOST_UNKNOWNS = 2, 5


def write_prediction(prediction: Prediction, folder: Path) -> None:
    """Write the page, the table of cases and the summary; none of them if one would replace a foreign file."""
    paths = [Path(folder) / name for name in FILES]
    check_writable(paths)
    contents = prediction_page(prediction), _cases_csv(prediction), json.dumps(prediction.summary(), allow_nan=False)
    for path, content in zip(paths, contents, strict=True):
        write_output(path, content)


def prediction_text(prediction: Prediction) -> str:
    """The result for a terminal. It ends with the decision."""
    cases, decision = prediction.cases, prediction.decision
    table = case_table(prediction, "Likely to fail first", [_members(case) for case in cases.values()])
    heading = f"Failure loads as built, as load factors ({prediction.samples} samples, seed {prediction.seed}):"
    still_open = [case for name, case in cases.items() if name not in decision.passed] or list(cases.values())
    unknowns = [f"{kind} {share(part)}" for kind, part in chief_unknowns(still_open, _MOST_UNKNOWNS).items()]
    blocks = [
        [prediction.title, heading],
        _aligned(table),
        [f"Unknowns that matter most, by their share of the variance: {', '.join(unknowns)}."] * bool(unknowns),
        [fit_line(prediction), *(f"  {line}" for line in fault_lines(prediction))],
        [NO_TOWER],
        ["Decision", *(f"  {line}" for line in (decision.reason, *reversed(decision_lines(prediction))) if line)],
    ]
    return "\n\n".join("\n".join(filter(None, block)) for block in blocks if block)


def _members(case: CasePrediction) -> str:
    return ", ".join(f"{each.member} ({share(each.chance)})" for each in case.critical_members[:_MOST_MEMBERS])


def _aligned(table: Table) -> list[str]:
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join((cell.rjust if i in table.numeric else cell.ljust)(widths[i]) for i, cell in enumerate(row)).rstrip()
        for row in rows
    ]


def _cases_csv(prediction: Prediction) -> str:
    header = ["case", "low", "median", "high", "chance_to_carry", "tested_to", "decision"]
    header += ["critical_member", "its_chance", "failure_mode", "seen"]
    rows = []
    for name, case in prediction.cases.items():
        band, first = case.capacity, next(iter(case.critical_members), None)
        member = [first.member, first.chance, first.failure_mode, first.seen] if first else [None] * 4
        loads = [band.low, band.median, band.high, case.chance_to_carry, case.tested_to]
        rows.append([name, *loads, standing(prediction.decision, name), *member])
    return csv_text(header, rows)
