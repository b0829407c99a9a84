"""A model file that is made from another, and is as short as that."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from fiberfe.checked_model import Model
from fiberfe.errors import ModelError
from fiberfe.io.layouts import LAYOUTS
from fiberfe.io.model_file import build_model, read_tables
from fiberfe.io.sources import Tables, beside
from fiberfe.io.stock_list import is_stock_list
from fiberfe.io.syntax import parse_toml, toml_text
from fiberfe.model.description import filled_members
from fiberfe.model.time_history import AXES

_PATHS = {"tables": ("workbook", "folder", *LAYOUTS), "mesh": ("file",), "test": ("readings",)}
_ENTRIES = ("nodes", "members", "joints", "load_sets", "cases", "gauges")
"""The tables in which a changed model may differ."""


def changed_tables(source: Path, model: Model) -> Tables | None:
    """The source's tables with what the model has otherwise laid over them; None where they cannot give it.

    Sections go first, since a generator fits attach points and bolts to them, and those then need no line."""
    tables, wanted = read_tables(source), model.to_dict()
    with suppress(ModelError):
        for keys in ({"section"}, None, None):
            tables = _nearer(tables, build_model(tables, source.parent).to_dict(), wanted, keys)
        if _essence(build_model(parse_toml(toml_text(tables)), source.parent)) == _essence(model):
            return tables
    return None


def with_paths_moved(tables: Tables, old: Path, new: Path) -> Tables:
    """For a file in another folder."""

    def from_new(name: Any) -> str:
        target = beside(old, str(name)).resolve()
        with suppress(ValueError):  # on another drive
            target = Path(os.path.relpath(target, new.resolve()))
        return target.as_posix()

    def moved(ground: Any) -> Any:
        if isinstance(ground, dict):
            return {key: moved(value) if key in ("file", *AXES) else value for key, value in ground.items()}
        return from_new(ground) if isinstance(ground, str) else ground

    cases = tables.get("cases", {})
    if shaken := {name: case | {"ground": moved(case["ground"])} for name, case in cases.items() if "ground" in case}:
        tables = tables | {"cases": cases | shaken}
    stock = {"sizing": ("sections",)} if is_stock_list(tables.get("sizing", {}).get("sections")) else {}
    return tables | {
        table: {key: from_new(value) if key in keys else value for key, value in tables[table].items()}
        for table, keys in (_PATHS | stock).items()
        if table in tables
    }


def _nearer(tables: Tables, built: Tables, wanted: Tables, keys: set[str] | None) -> Tables:
    """With those `keys` of members that are there already; or else with all that differs."""
    tables = dict(tables)
    for table in _ENTRIES if keys is None else ("members",):
        own, had, entries = dict(tables.get(table, {})), built.get(table, {}), wanted.get(table, {})
        for name in had.keys() - entries.keys():
            own.pop(name, None)
        for name, entry in entries.items():
            sweep = name.rpartition("@")[0]
            place = sweep if table == "cases" and name not in own and sweep in own else name
            if name not in had or not isinstance(entry, dict):
                own |= {name: entry} if keys is None and name not in had else {}
            elif entry != had[name]:
                kept = {key: value for key, value in own.get(place, {}).items() if key in entry or key not in had[name]}
                new = {
                    key: value
                    for key, value in entry.items()
                    if value != had[name].get(key) and (not keys or key in keys)
                }
                own |= {place: (kept if keys is None else own.get(place, {})) | new} if new or place in own else {}
        if table == "cases":  # one must come before those that follow it
            order = dict.fromkeys(name if name in own else name.rpartition("@")[0] for name in entries)
            own = {name: own[name] for name in order if name in own}
        tables |= {table: own} if own or table in tables else {}
    return tables


def _essence(model: Model) -> Tables:
    """Without its notes, the joints that nothing uses, and the ways in which one thing can be written."""
    members, used = {}, set[str | None]()
    for name, member in filled_members(model).items():
        joints = [*map(member.joint_at, member.nodes)]
        members[name] = member.model_dump() | {"joints": joints, "is_attached": "attach" in member.model_fields_set}
        used.update(joints, [member.built_up.joint] if member.built_up else [])
    joints_used = {name: joint.model_dump() for name, joint in model.joints.items() if name in used}
    return model.model_dump(exclude={"notes", "members"}) | {"members": members, "joints": joints_used}
