"""fiberfe plan: a model's cases as the programme of a full-scale test."""

from pathlib import Path
from typing import Annotated

import typer

from fiberfe.commands._batch import AsJson, Scheduler, Workers, show, stage_bar


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model file.")],
    case: Annotated[
        list[str] | None, typer.Option(help="A case to test; chosen unless given. Repeat it in the order of the tests.")
    ] = None,
    tests: Annotated[int | None, typer.Option(help="Test at most so many cases, which cover the most.")] = None,
    gauges: Annotated[int, typer.Option(help="How many strain gauges to add to the model's own.")] = 8,
    share: Annotated[float, typer.Option(help="The share of its worst use that covers a group of members.")] = 0.9,
    distance: Annotated[
        float | None, typer.Option(help="From a node to its rope's anchor; twice a tower's height unless given.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="The folder for the programme; MODEL's name with -plan unless given.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Choose the cases to test and their order, rig them with ropes, and place gauges. Run it again to resume."""
    from fiberfe.station.programme.output import FILES, programme_text
    from fiberfe.station.programme.plan import plan

    if out is None and not as_json:
        out = Path(f"{model.stem}-plan")
    with stage_bar() as progress:
        programme = plan(
            model,
            case or None,
            tests=tests,
            gauges=gauges,
            share=share,
            distance=distance,
            out=out,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    show(programme, None if as_json else programme_text(programme), out, FILES)
