"""fiberfe study: sweeps and samples of a model's parameters."""

from pathlib import Path
from typing import Annotated

import typer

from fiberfe.commands._batch import STALLED, AsJson, Scheduler, Workers, progress_bar, show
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
    show(result, None if as_json else study_text(result), out, FILES)
    if any(outcome.status in ("stalled", "failed") for outcome in outcomes):
        raise typer.Exit(STALLED)
