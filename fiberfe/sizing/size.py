"""`size`: from a model with its `[sizing]` table to the best scheme, and its files."""

import os
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from fiberfe.checked_model import Model
from fiberfe.checks.members import rules_of
from fiberfe.io.command_tables import read_source
from fiberfe.io.output import check_writable
from fiberfe.io.text import blaming
from fiberfe.model.sizing import Sizing
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.conclusion import concluded
from fiberfe.sizing.output import Destination, write_sizing
from fiberfe.sizing.results import SizingResult
from fiberfe.sizing.search import Search
from fiberfe.station.batch import Batch, Progress


def size(
    model: Model | str | os.PathLike[str],
    code: str = "asce10",
    *,
    sizing: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> SizingResult:
    """Find the lightest sections and bolts that pass `check`, or with `existing` the least strengthening.

    The keys of `sizing` are laid over the file's `[sizing]` table. `out` is a folder for the new model, the schedule
    and the page. `progress` is told a stage, how much of it is done, and its total. Ctrl-C gives the best so far."""
    source = None if isinstance(model, Model) else Path(model)
    return size_to(
        model, code, sizing, None if out is None else Destination.inside(Path(out), source), workers, progress
    )


def size_to(
    model: Model | str | os.PathLike[str],
    code: str,
    sizing: Mapping[str, Any] | None,
    destination: Destination | None,
    workers: int | None,
    progress: Progress | None,
) -> SizingResult:
    rules_of(code)
    source = None if isinstance(model, Model) else Path(model)
    model, spec, folder = read_source(model, "sizing", Sizing, sizing)
    check_writable(destination.paths if destination else ())
    search, interrupted = None, False
    with blaming(source) if source else nullcontext():
        try:
            with Batch(None, workers, None, progress) as batch:
                search = Search(Brief(model, spec, code, folder), batch, progress)
                search.run()
        except KeyboardInterrupt:
            if search is None:
                raise
            interrupted = True
        result = concluded(search, interrupted)
    if destination:
        write_sizing(result, spec, source, destination)
    return result
