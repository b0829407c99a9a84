"""What the commands that run many analyses share."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from fiberfe.studies.loss_results import LossResult
    from fiberfe.studies.results import StudyResult

STALLED = 3
Workers = Annotated[int | None, typer.Option(help="Local processes; one a core unless given.")]
Scheduler = Annotated[str | None, typer.Option(help="The address of a Dask scheduler to run on instead.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and write nothing without --out.")]


def show(result: "StudyResult | LossResult", text: str | None, out: Path | None, files: Sequence[str]) -> None:
    """The `text`, or else JSON; and then the warnings, and what was written."""
    typer.echo(json.dumps(result.summary(), allow_nan=False) if text is None else text)
    for warning in result.warnings:
        typer.echo(f"warning: {warning}", err=True)
    if out is not None:
        typer.echo(f"Ran {result.analysed} new analyses. Wrote {', '.join(files)} in {out}", err=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Analyses", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
