"""A model with a table that only one command reads, such as `[test]`."""

import os
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from fiberfe.checked_model import Model
from fiberfe.errors import ModelError
from fiberfe.io.model_file import build_model, read_tables
from fiberfe.io.sources import Built, checked
from fiberfe.io.text import blaming


def read_source(
    model: Model | str | os.PathLike[str], table: str, entity: Callable[..., Built], over: Mapping[str, Any] | None
) -> tuple[Model, Built, Path]:
    """With the folder at which the table's paths start. The keys of `over` are laid over those of the file."""
    path = None if isinstance(model, Model) else Path(model)
    with nullcontext() if path is None else blaming(path):
        tables, folder = {} if path is None else read_tables(path), path.parent if path else Path()
        if not isinstance(own := tables.get(table, {}), dict) or not isinstance(over or {}, Mapping):
            raise ModelError(f"{table}: should be a table")
        keys = {
            key: os.fspath(value) if isinstance(value, os.PathLike) else value for key, value in (over or {}).items()
        }
        spec = checked(entity, own | keys, table)
        return model if isinstance(model, Model) else build_model(tables, folder), spec, folder
