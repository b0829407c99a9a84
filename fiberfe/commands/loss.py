"""fiberfe loss: what is left of the capacity without each member."""

from pathlib import Path
from typing import Annotated

import typer

from fiberfe.commands._batch import STALLED, AsJson, Scheduler, Workers, progress_bar, show
from fiberfe.errors import ModelError


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model file.")],
    member: Annotated[
        list[str] | None, typer.Option(help="A name or pattern; all unless given. May be repeated.")
    ] = None,
    case: Annotated[list[str] | None, typer.Option(help="A collapse case; all unless given. May be repeated.")] = None,
    sudden: Annotated[
        bool, typer.Option("--sudden", help="Lose each at once under the full loads, and see whether the rest stands.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(help="The folder for the results; MODEL's name with -loss or -sudden-loss unless given."),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Take out each member in turn, and rank what is left of the capacity. Run it again to resume."""
    from fiberfe.studies.loss import loss
    from fiberfe.studies.loss_output import FILES, loss_text

    if out is None and not as_json:
        out = Path(f"{model.stem}{'-sudden' * sudden}-loss")
    with progress_bar() as progress:
        members, cases = member or None, case or None
        result = loss(
            model, members, cases, sudden=sudden, out=out, workers=workers, scheduler=scheduler, progress=progress
        )
    every = [result.intact, *result.losses]
    if all(each.status == "failed" for each in every):
        raise ModelError(f"{model}: {result.intact.messages[0]}")
    show(result, None if as_json else loss_text(result), out, FILES)
    if any(each.is_unknown if sudden else each.capacity is None for each in every):
        raise typer.Exit(STALLED)
