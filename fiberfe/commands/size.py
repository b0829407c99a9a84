"""fiberfe size: the lightest sections, or the least strengthening."""

import json
from pathlib import Path
from typing import Annotated

import typer

from fiberfe.commands._batch import STALLED, AsJson, Workers, stage_bar
from fiberfe.commands.check import CHECK_FAILED


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model file.")],
    code: Annotated[str, typer.Option(help="asce10, en1993 or angelhy.")] = "asce10",
    out: Annotated[
        Path | None, typer.Option(help="A folder for all the files, which otherwise go beside MODEL.")
    ] = None,
    workers: Workers = None,
    as_json: AsJson = False,
) -> None:
    """Choose the lightest sections and bolts, or strengthen a structure that stands. Ctrl-C keeps the best so far."""
    from fiberfe.sizing.output import FILES, Destination
    from fiberfe.sizing.size import size_to
    from fiberfe.sizing.words import sizing_text

    destination = Destination.inside(out, model) if out else None if as_json else Destination.beside(model)
    with stage_bar() as progress:
        result = size_to(model, code, None, destination, workers, progress)
    for warning in result.warnings:
        typer.echo(f"warning: {warning}", err=True)
    if destination:
        typer.echo(f"Wrote {destination.model}, and {', '.join(FILES)} in {destination.folder}", err=True)
    typer.echo(json.dumps(result.summary(), allow_nan=False) if as_json else sizing_text(result))
    if result.status == "fail":
        raise typer.Exit(CHECK_FAILED)
    if result.interrupted and not result.cases:
        raise typer.Exit(STALLED)
