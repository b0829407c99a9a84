"""What the commands that run many analyses share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

STALLED = 3
Workers = Annotated[int | None, typer.Option(help="Local processes; one a core unless given.")]
Scheduler = Annotated[str | None, typer.Option(help="The address of a Dask scheduler to run on instead.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and write nothing without --out.")]


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Analyses", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
