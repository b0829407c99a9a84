"""fiberfe study: sweeps and samples of a model's parameters."""

import json
from pathlib import Path
from typing import Annotated

import typer

from fiberfe.commands._batch import STALLED, AsJson, Scheduler, Workers, progress_bar
from fiberfe.errors import ModelError


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model file with a study table.")],
    out: Annotated[
        Path | None, typer.Option(help="The folder for the results; MODEL's name with -study unless given.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Sweep or sample parameters, for the capacity's distribution and a fragility curve. Run it again to resume."""
    from fiberfe.studies.output import FILES, study_text
    from fiberfe.studies.study import study

    if out is None and not as_json:
        out = Path(f"{model.stem}-study")
    with progress_bar() as progress:
        result = study(model, out=out, workers=workers, scheduler=scheduler, progress=progress)
    outcomes = [outcome for sample in result.samples for outcome in sample.outcomes.values()]
    if all(outcome.status == "failed" for outcome in outcomes):
        raise ModelError(f"{model}: no sample could be analysed; the first: {outcomes[0].messages[0]}")
    typer.echo(json.dumps(result.summary(), allow_nan=False) if as_json else study_text(result))
    for warning in result.warnings:
        typer.echo(f"warning: {warning}", err=True)
    if out is not None:
        typer.echo(f"Ran {result.analysed} new analyses. Wrote {', '.join(FILES)} in {out}", err=True)
    if any(outcome.status in ("stalled", "failed") for outcome in outcomes):
        raise typer.Exit(STALLED)
