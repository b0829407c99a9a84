"""fiberfe run"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from fiberfe.commands._doubts import warn_of_doubts
from fiberfe.commands._importing import with_import_options
from fiberfe.errors import ModelError

if TYPE_CHECKING:
    from fiberfe.analysis.results.result import Result
    from fiberfe.checked_model import Model
    from fiberfe.io.measured import MeasuredCurve
    from fiberfe.io.options import ImportOptions

BAD_INPUT, STALLED = 2, 3


@with_import_options
def command(
    model_file: Annotated[
        Path, typer.Argument(metavar="MODEL", help="A model file, or anything that can be imported.")
    ],
    case: Annotated[list[str] | None, typer.Option(help="Run only this case; may be repeated.")] = None,
    out: Annotated[Path | None, typer.Option(help="Folder for the results; MODEL-results unless given.")] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the summary as JSON; write files only with --out.")
    ] = False,
    threads: Annotated[int | None, typer.Option(min=1, help="One for each core unless given.")] = None,
    measured: Annotated[
        list[str] | None, typer.Option(metavar="[CASE=]FILE", help="A test's curve to draw over the computed one.")
    ] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="The measured curves' decimal mark.")] = None,
    paraview: Annotated[bool, typer.Option("--paraview", help="Also write a VTU series for ParaView.")] = False,
    code: Annotated[str, typer.Option(help="For the report's utilisations: asce10, en1993 or angelhy.")] = "asce10",
    basis: Annotated[
        Literal["best_estimate", "design"] | None,
        typer.Option(help="The likeliest capacity, or a design value to EN 1993; as in the model unless given."),
    ] = None,
    thorough: Annotated[
        bool, typer.Option("--thorough", help="Slow: a fine mesh, small steps, a full search.")
    ] = False,
    *,
    options: "ImportOptions",
) -> None:
    """Analyse a model's load cases, and write the report."""
    from fiberfe.commands._progress import progress_line
    from fiberfe.io.text import blaming
    from fiberfe.model.cases import NONLINEAR
    from fiberfe.model.checks import require
    from fiberfe.model.sweep import cases_named
    from fiberfe.runner import run

    model = options.read(model_file)
    if basis not in (None, model.basis):
        model = model.replace(basis=basis)
    if thorough:
        slow = {name: each.replace(thorough=True) for name, each in model.cases.items() if each.analysis in NONLINEAR}
        model = model.replace(cases=model.cases | slow)
    case = cases_named(model.cases, case) if case else None
    folder = out or (None if as_json else Path(f"{model_file.resolve().stem}-results"))
    if folder is None and (measured or paraview):
        raise ModelError("--measured and --paraview write files, so with --json they need --out")
    with blaming(model_file):
        require("--case", "case", case or (), model.cases)
    curves = _measured_curves(model, case or list(model.cases), measured or [], decimal)
    if folder is not None:
        from fiberfe.checks.members import rules_of
        from fiberfe.report.outputs import check_outputs

        rules_of(code)
        check_outputs(model, case, folder, paraview=paraview)
    try:
        with blaming(model_file), progress_line() as progress:
            result = run(model, case, threads=threads, progress=progress)
    except ModelError:
        warn_of_doubts(model)  # they may hold the cause
        raise
    _show(result, as_json)
    if folder is not None:
        from fiberfe.report.outputs import REPORT, write_run

        written = write_run(result, folder, curves, paraview, code)
        if not written.check.passes:
            typer.echo(f"Warning: the check to {written.check.title}: {written.check.verdict}", err=as_json)
        if written.moved:
            typer.echo(f"The results of an earlier model were moved to {written.moved[0].parent}.", err=as_json)
        typer.echo(f"Report: {folder / REPORT}", err=as_json)
    for error in result.errors.values():
        typer.echo(f"error: {model_file}: {error}", err=True)
    if any(case.status == "stalled" for case in result.cases.values()):
        raise typer.Exit(STALLED)
    if result.errors:
        raise typer.Exit(BAD_INPUT)


def _show(result: "Result", as_json: bool) -> None:
    if as_json:
        summary = result.summary()
        typer.echo(json.dumps(summary))
        warn_of_doubts(result.model)
        if summary["left_out"]:
            typer.echo(f"warning: not run: {', '.join(summary['left_out'])}", err=True)
        for name, case in result.cases.items():
            for warning in case.warnings:
                typer.echo(f"warning: case '{name}': {warning}", err=True)
    else:
        from fiberfe.report.terminal import summary_text

        typer.echo(summary_text(result))


def _measured_curves(
    model: "Model", cases: list[str], options: list[str], decimal: Literal[".", ","] | None
) -> "dict[str, MeasuredCurve]":
    curves = {}
    for option in options:
        from fiberfe.io.measured import read_measured_curve

        name, _, path = option.partition("=")
        if name not in cases or not path:
            if len(cases) != 1:
                raise ModelError(f"--measured {option}: name its case, as CASE=FILE with one of {', '.join(cases)}")
            name, path = cases[0], option
        curves[name] = read_measured_curve(path, decimal=decimal).in_units(model.units)
    return curves
