"""The programme as a model file that is as short as its source."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from fiberfe.checked_model import Model
from fiberfe.errors import ModelError
from fiberfe.io.derived_file import with_paths_moved
from fiberfe.io.model_file import build_model, read_tables
from fiberfe.io.sources import Tables
from fiberfe.io.syntax import toml_text
from fiberfe.model.station import Test

_HEADING = (
    "# A test programme from `fiberfe plan`. The tested cases are as they are rigged, and the rest as designed.\n"
)


def model_text(model: Model, tested: Collection[str], test: Test, source: Path | None, folder: Path) -> str:
    """Of a file in `folder`. It is spelt out where the source's tables cannot give the model.

    That is so where an imported case is tested, since a model file can only add to its loads."""
    plain, spec = model.to_dict(), {"test": test.model_dump(mode="json", exclude_unset=True, exclude_none=True)}
    if source is not None:
        tables = _with_rigging(read_tables(source), plain, tested) | spec
        with suppress(ModelError):
            if _is_same(build_model(tables, source.parent), model):
                return _HEADING + toml_text(with_paths_moved(tables, source.parent, folder) | spec)
    return _HEADING + toml_text(plain | spec)


def _with_rigging(tables: Tables, plain: Tables, tested: Collection[str]) -> Tables:
    """A sweep is written as its cases once one of them is tested."""
    cases: Tables = {}
    for name, case in tables.get("cases", {}).items():
        own = [name] if name in plain["cases"] else [each for each in plain["cases"] if each.rpartition("@")[0] == name]
        cases |= {each: plain["cases"][each] for each in own} if set(own) & set(tested) else {name: case}
    added = {}
    for key in ("load_sets", "ropes", "gauges"):
        given = tables.get(key, {})
        if new := {name: entry for name, entry in plain.get(key, {}).items() if name not in given}:
            added[key] = given | new
    return tables | added | {"cases": cases}


def _is_same(built: Model, model: Model) -> bool:
    return built.model_dump(exclude={"notes"}) == model.model_dump(exclude={"notes"})
