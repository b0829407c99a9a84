"""What the commands that run many analyses share."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from rich.progress import Progress

    from fiberfe.station.programme.results import Programme
    from fiberfe.station.results import Prediction
    from fiberfe.studies.loss_results import LossResult
    from fiberfe.studies.results import StudyResult

STALLED = 3
_LOG_INTERVAL = 5.0
Workers = Annotated[int | None, typer.Option(help="Local processes; one a core unless given.")]
Scheduler = Annotated[str | None, typer.Option(help="The address of a Dask scheduler to run on instead.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and write nothing without --out.")]


def show(
    result: "StudyResult | LossResult | Prediction | Programme",
    text: str | None,
    out: Path | None,
    files: Sequence[str],
    *,
    result_last: bool = False,
) -> None:
    """The `text`, or else JSON; the warnings; and what was written. `result_last` leaves a decision in sight."""
    answer = json.dumps(result.summary(), allow_nan=False) if text is None else text
    if not result_last:
        typer.echo(answer)
    for warning in result.warnings:
        typer.echo(f"warning: {warning}", err=True)
    if out is not None:
        typer.echo(f"Ran {result.analysed} new analyses. Wrote {', '.join(files)} in {out}", err=True)
    if result_last:
        typer.echo(answer)


def _bar() -> "Progress":
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    with _bar() as bar:
        task = bar.add_task("Analyses", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def stage_bar() -> Iterator[Callable[[str, int, int], None]]:
    """On a terminal it is a bar with the stage's name; in a log, a line every few seconds."""
    from rich.markup import escape

    with _bar() as bar:
        task, current, logged = bar.add_task("Starting", total=None), "", monotonic()

        def advance(stage: str, done: int, total: int) -> None:
            nonlocal current, logged
            if stage != current:
                current = stage
                bar.reset(task, description=escape(stage))  # the time that remains is the stage's own
            bar.update(task, completed=done, total=total)
            if bar.disable and monotonic() - logged > _LOG_INTERVAL:
                logged = monotonic()
                typer.echo(f"{stage}: {done} of {total}", err=True)

        yield advance
