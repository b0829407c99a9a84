"""A model with its `[test]` table."""

import os
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from fiberfe.checked_model import Model
from fiberfe.errors import ModelError
from fiberfe.io.model_file import build_model, read_tables
from fiberfe.io.text import blaming
from fiberfe.model.base import Entity
from fiberfe.model.station import Test


class _File(Entity):
    """Gives errors the place that they have in a model file."""

    test: Test


def read_source(
    model: Model | str | os.PathLike[str], test: Mapping[str, Any] | None = None
) -> tuple[Model, Test, Path]:
    """With the folder at which the table's paths start. The keys of `test` are laid over those of the file."""
    path = None if isinstance(model, Model) else Path(model)
    with nullcontext() if path is None else blaming(path):
        tables, folder = {} if path is None else read_tables(path), path.parent if path else Path()
        if not isinstance(own := tables.get("test", {}), dict) or not isinstance(test or {}, Mapping):
            raise ModelError("test: should be a table")
        keys = {
            key: os.fspath(value) if isinstance(value, os.PathLike) else value for key, value in (test or {}).items()
        }
        spec = _File(test=own | keys).test
        return model if isinstance(model, Model) else build_model(tables, folder), spec, folder
