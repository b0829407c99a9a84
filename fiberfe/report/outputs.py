"""The files of a run."""

import json
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from fiberfe._heap import release_freed_memory
from fiberfe.analysis.results.result import CaseResult, Result
from fiberfe.checked_model import Model
from fiberfe.errors import ModelError, suggestion
from fiberfe.io import result_tables
from fiberfe.io.code_check import CodeCheck
from fiberfe.io.earlier import set_aside
from fiberfe.io.measured import MeasuredCurve
from fiberfe.io.output import check_writable, safe_filenames, write_output
from fiberfe.io.paraview import series_paths, write_paraview
from fiberfe.io.result_file import Record, write_record
from fiberfe.model.cases import Case
from fiberfe.report.code_use import code_check
from fiberfe.report.curve import curve_of
from fiberfe.report.curve_picture import curve_png
from fiberfe.report.report_page import report_page

RESULT_FILE, SUMMARY, REPORT = "result.fiberfe", "summary.json", "report.html"
TABLES: dict[str, Callable[[CaseResult], str]] = {
    "-curve.csv": result_tables.curve_csv,
    "-members.csv": result_tables.members_csv,
    "-sections.csv": result_tables.section_forces_csv,
    "-displacements.csv": result_tables.displacements_csv,
    "-reactions.csv": result_tables.reactions_csv,
}
PICTURE, SERIES = "-curve.png", ".pvd"
Measured = Mapping[str, MeasuredCurve] | None


def check_outputs(
    model: Model, case_names: Iterable[str] | None, folder: str | os.PathLike[str], *, paraview: bool = False
) -> None:
    """Refuse now, before a long analysis, if `write_outputs` would meet a file that is not fiberfe's to replace."""
    check_writable(_paths(model, list(model.cases if case_names is None else case_names), Path(folder), paraview))


def _paths(model: Model, names: Collection[str], folder: Path, paraview: bool) -> list[Path]:
    paths, stems = [folder / name for name in (RESULT_FILE, SUMMARY, REPORT)], _stems(model, names)
    for name in names:
        paths += [folder / f"{stems[name]}{ending}" for ending in (*_tables(model, name), PICTURE)]
        paths += series_paths(folder / f"{stems[name]}{SERIES}") if paraview else []
    return paths


def _tables(model: Model, name: str) -> dict[str, Callable[[CaseResult], str]]:
    case = model.cases.get(name, Case())
    in_time, sets = case.analysis == "transient", [model.load_sets[key] for key in case.sets | case.constant]
    breaks = case.broken or any(wire.broken for each in sets for wire in each.wires.values())
    more = {
        "-gauges.csv": model.gauges and result_tables.gauges_csv,
        "-cycles.csv": case.protocol and result_tables.cycles_csv,
        "-modes.csv": case.analysis == "modal" and result_tables.modes_csv,
        "-trace.csv": in_time and result_tables.trace_csv,
        "-peaks.csv": in_time and result_tables.peaks_csv,
        "-wires.csv": in_time and breaks and result_tables.wires_csv,
    }
    return TABLES | {ending: table for ending, table in more.items() if callable(table)}


def write_outputs(
    result: Result,
    folder: str | os.PathLike[str],
    *,
    measured: Measured = None,
    paraview: bool = False,
    code: str = "asce10",
) -> list[Path]:
    """Write the result file, the summary, the report, and each case's tables and curve. Returns their paths.

    `measured` holds test curves by the name of their case, and `code` gives the report's utilisations.
    A ParaView series is listed by its .pvd alone.
    """
    return write_run(result, Path(folder), measured, paraview, code).paths


@dataclass(frozen=True)
class Written:
    """`moved` are the results of an earlier model that were set aside."""

    paths: list[Path]
    check: CodeCheck
    moved: list[Path]


def write_run(result: Result, folder: Path, measured: Measured, paraview: bool, code: str) -> Written:
    record, stems = _record(result, measured), _stems(result.model, result.cases)
    release_freed_memory()  # or the check's would come on top of the analysis's
    # The numbers are written first, and whatever befalls the code check, so that nothing is lost.
    try:
        record = replace(record, check=(check := code_check(result, code)))
    finally:
        paths = [write_record(record, folder / RESULT_FILE)]
    release_freed_memory()
    paths.append(write_output(folder / SUMMARY, _json_lines(result.summary()) + "\n"))
    for name, case in result.cases.items():
        paths += [
            write_output(folder / f"{stems[name]}{end}", table(case))
            for end, table in _tables(result.model, name).items()
        ]
    moved = set_aside(folder, result.model, _paths(result.model, result.cases, folder, paraview))
    paths.insert(2, write_output(folder / REPORT, report_page(record)))
    for name, case in result.cases.items():
        picture = curve_png(case, curve_of(case, record.measured.get(name)))
        paths.append(write_output(folder / f"{stems[name]}{PICTURE}", picture))
        if paraview and len(case.mesh.lines):
            paths.append(write_paraview(case, folder / f"{stems[name]}{SERIES}")[0])
    return Written(paths, check, moved)


def write_report(
    result: Result, path: str | os.PathLike[str], *, measured: Measured = None, code: str = "asce10"
) -> Path:
    """Write the HTML report alone. `measured` holds test curves by the name of their case."""
    return write_output(path, report_page(replace(_record(result, measured), check=code_check(result, code))))


def _json_lines(value: object, indent: str = "") -> str:
    """JSON with a line for each field of a case. Python's own indenting is five times as slow."""
    if not isinstance(value, dict) or not value or len(indent) > 2:
        return json.dumps(value)
    lines = (f"{indent} {json.dumps(key)}: {_json_lines(entry, indent + ' ')}" for key, entry in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _record(result: Result, measured: Measured) -> Record:
    known = [*result.cases, *result.errors]
    for name in measured or {}:
        if name not in known:
            raise ModelError(f"measured curve: the result has no case '{name}'{suggestion(name, known)}")
    return Record.of(result, dict(measured or {}))


def _stems(model: Model, names: Iterable[str]) -> dict[str, str]:
    """From all the model's cases, so that a case's files have the same names whichever cases are run."""
    return safe_filenames([*model.cases, *names])
