"""Model files: TOML or JSON, with the tables that stand for a generated tower, spreadsheets or a mesh."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError, OutputError, suggestion
from fiberfe.io.ground.expand import with_ground_read
from fiberfe.io.sources import MESH_ENDINGS, Tables, counted, merged, table_of
from fiberfe.io.syntax import json_text, parse_json, parse_toml, toml_text
from fiberfe.io.text import blaming, check_file, read_text
from fiberfe.model.units import MILLIMETRES, POUND

FORMAT = 1
TOTALS = "Imported "
"""How the last note of an import begins."""
_MIGRATIONS: dict[int, Callable[[Tables], Tables]] = {}
"""By format: the function that turns its tables into those of the next format."""
_SOURCES = ("tables", "mesh", "tower")
"""The tables that expand into plain ones, in this order."""


def read_model(path: str | os.PathLike[str]) -> Model:
    """Read a model file, tables or another program's file. Every error's message begins with the path."""
    path = Path(path)
    with blaming(path):
        return build_model(read_tables(path), path.parent)


def read_tables(path: str | os.PathLike[str]) -> Tables:
    """A file's tables in the current format, neither expanded nor checked. Paths in them start at its folder."""
    path = Path(path)
    with blaming(path):
        if wrapped := _as_source(path):
            return {"format": FORMAT, "title": path.resolve().stem} | wrapped
        notes: list[str] = []
        text = read_text(path, notes)
        is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
        tables = _migrated(parse_json(text) if is_json else parse_toml(text))
        return _laid_over({"notes": notes}, tables) if notes else tables


def build_model(tables: Tables, folder: str | os.PathLike[str] = ".") -> Model:
    """Expand `tower`, `tables` and `mesh`, lay the other tables over them, read any records, and check the whole."""
    known = [*Model.model_fields, *_SOURCES, "study", "test", "sizing", "$schema"]
    for key in tables:
        if key not in known:
            raise ModelError(
                f"unknown key '{key}'{suggestion(key, known) or '; the keys are ' + ', '.join(known[:-1])}"
            )
    plain = {key: value for key, value in tables.items() if key in Model.model_fields}
    for source in _SOURCES:
        if source in tables:
            if not isinstance(tables[source], dict):
                raise ModelError(f"{source}: should be a table")
            plain = _laid_over(_expanded(source, tables[source], plain, Path(folder)), plain)
    _refuse_stray_overrides(plain, expanded=any(source in tables for source in _SOURCES))
    model = Model(**with_ground_read(plain, Path(folder)))
    return with_totals(model) if "tables" in tables or "mesh" in tables else model


def with_totals(model: Model) -> Model:
    """With a last note of what was imported, to compare with its source."""
    members, units = structure_of(model).members.values(), model.units
    length = sum(member.lengths.sum() for member in structure_of(model).as_written.members.values())
    kilograms = sum(member.lengths.sum() * member.section.A * member.steel.density for member in members) / 1e9
    counts = ", ".join(counted(len(getattr(model, f"{noun}s")), noun) for noun in ("node", "member", "support", "case"))
    if units.length in ("in", "ft"):
        amounts = f"{length / MILLIMETRES['ft']:,.1f} ft long in all, with a mass of {kilograms / POUND:,.1f} lb"
    else:
        amounts = f"{length / MILLIMETRES['m']:,.2f} m long in all, with a mass of {kilograms:,.1f} kg"
    return model.model_copy(update={"notes": (*model.notes, f"{TOTALS}{counts}. The members are {amounts}.")})


def tower(**keys: Any) -> Model:
    """A generated tower. The keys are those of the `[tower]` table, and any other tables of a model file."""
    tables = {key: value for key, value in keys.items() if key in Model.model_fields}
    return build_model(tables | {"tower": {key: value for key, value in keys.items() if key not in tables}})


def write_model(model: Model, path: str | os.PathLike[str]) -> Path:
    """Write a model as TOML or JSON, by the path's ending."""
    from fiberfe.io.output import write_output

    ending = Path(path).suffix.lower()
    if ending not in (".toml", ".json"):
        raise OutputError(f"{path}: a model file's name ends in .toml or .json")
    return write_output(path, toml_text(model.to_dict()) if ending == ".toml" else json_text(model.to_dict()))


def _as_source(path: Path) -> Tables | None:
    """The model file that would name this workbook, folder or mesh; None for a model file itself."""
    ending = path.suffix.lower()
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it never raises
        return {"tables": {"folder": path.name or "."}}
    if ending in (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"):
        check_file(path)
        return {"tables": {"workbook": path.name}}
    if ending in MESH_ENDINGS:
        check_file(path)
        return {"mesh": {"file": path.name}}
    if ending in (".csv", ".tsv"):
        raise ModelError("is one table of a model; give the folder that holds nodes.csv, members.csv and the others")
    return None


def _migrated(tables: Tables) -> Tables:
    version = tables.get("format", 1)
    if isinstance(version, bool) or not isinstance(version, int | float) or version < 1 or version % 1:
        raise ModelError(f"format: should be a whole number such as {FORMAT} (got {version!r:.40})")
    if version > FORMAT:
        raise ModelError(f"is in format {version}, and this fiberfe reads formats up to {FORMAT}; upgrade fiberfe")
    for older in range(int(version), FORMAT):
        tables = _MIGRATIONS[older](tables)
    return tables | {"format": FORMAT}


def _expanded(source: str, spec: Tables, tables: Tables, folder: Path) -> Tables:
    """Each source is imported only when a file uses it, to keep the start quick."""
    if source == "tables":
        from fiberfe.io.tables import spreadsheet_tables

        return spreadsheet_tables(spec, tables, folder)
    if source == "mesh":
        from fiberfe.io.readers.expand import mesh_tables

        return mesh_tables(spec, tables, folder)
    from fiberfe.towers.generator import tower_tables

    return tower_tables(spec, tables)


def _laid_over(under: Tables, over: Tables) -> Tables:
    """Merge key by key, but keep the notes of both, and the joints that a changed member does not mention."""
    tables = merged(under, over)
    for name, change in table_of(over, "members").items():
        made = under.get("members", {}).get(name, {})
        if "joints" in made and isinstance(change, dict) and "joints" in change and "nodes" not in change:
            both = [_joints_by_node(member["joints"], made["nodes"]) for member in (made, change)]
            if type(made["joints"]) is not type(change["joints"]) and isinstance(both[1], dict):
                tables["members"][name]["joints"] = both[0] | both[1]
    if "cases" in under and under["cases"].keys() <= table_of(over, "cases").keys():
        tables["cases"] = {name: tables["cases"][name] for name in over.get("cases", ())}  # `after` needs their order
    if isinstance(over.get("notes"), list | tuple):
        tables["notes"] = [*over["notes"], *under.get("notes", ())]
    return tables


def _joints_by_node(joints: Any, nodes: list[str]) -> Any:
    return dict.fromkeys((nodes[0], nodes[-1]), joints) if isinstance(joints, str) else joints


def _refuse_stray_overrides(tables: Tables, expanded: bool) -> None:
    """A misspelt name of a generated member would otherwise be reported as a new member without nodes."""
    members = tables.get("members")
    if expanded and isinstance(members, dict):
        stray = [name for name, member in members.items() if isinstance(member, dict) and "nodes" not in member]
        for name in stray[:1]:
            hint = suggestion(name, members.keys() - set(stray))
            raise ModelError(f"members.{name}: has no nodes, and no generated or imported member has this name{hint}")
