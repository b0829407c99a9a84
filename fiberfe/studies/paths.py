"""Paths to the keys of a model file, such as `members."a.b".corrosion[0].loss` or `joints.*.slip_load`."""

import re
from copy import deepcopy
from fnmatch import fnmatchcase
from typing import Any

from fiberfe.errors import ModelError, suggestion

Key = tuple[str | int, ...]
Changes = tuple[tuple[Key, Any], ...]
_STEP = re.compile(r"""(?:^|(?<=.)\.)(?:"([^"]+)"|'([^']+)'|([^.\[\]"']+))|\[(\d{1,9})\]""")
_SETTINGS = ("defaults", "design", "tower")
"""The tables whose own keys are fixed, and so are checked by the model. Those of the others are names."""


def keys_at(path: str, tables: dict[str, Any]) -> list[Key]:
    """The keys that a path means. All but its last step must be in `tables`, so that a slip cannot go unnoticed."""
    steps = steps_of(path)
    if len(steps) < 2:
        raise ModelError(f"'{path}' is a whole table; name a key in it, as in materials.S355.fy")
    found: list[tuple[Key, Any]] = [((), tables)]
    for depth, step in enumerate(steps, 1):
        may_be_new = depth == len(steps) and (depth > 2 or steps[0] in _SETTINGS)
        below = [(key + (name,), child) for key, table in found for name, child in _children(table, step, may_be_new)]
        if not below:
            key, table = found[0]
            hint = suggestion(str(step), table) if isinstance(table, dict) else ""
            raise ModelError(f"'{path}': {text_of(key) or 'the model'} has no entry '{step}'{hint}")
        found = below
    return [key for key, _ in found]


def text_of(key: Key) -> str:
    """A key as a path."""
    steps = (f"[{step}]" if isinstance(step, int) else f'."{step}"' if "." in step else f".{step}" for step in key)
    return "".join(steps).removeprefix(".")


def prepare(tables: dict[str, Any], key: Key, expanded: dict[str, Any]) -> None:
    """Add to a file's tables what lies on the way to a key that only the expanded model has."""
    table: Any = tables
    known: Any = expanded
    for step in key[:-1]:
        known = known[step]
        if isinstance(table, dict) and not isinstance(table.get(step), dict | list):
            table[step] = deepcopy(known) if isinstance(known, list) else {}
        table = table[step]


def assign(tables: dict[str, Any], key: Key, value: Any) -> None:
    """Set a prepared key."""
    table: Any = tables
    for step in key[:-1]:
        table = table[step]
    table[key[-1]] = value


def steps_of(path: str) -> Key:
    steps: list[str | int] = []
    position = 0
    while position < len(path):
        found = _STEP.match(path, position)
        if found is None:
            raise ModelError(f"'{path}' is not a path such as members.strut.corrosion[0].loss")
        steps.append(int(found[4]) if found[4] else found[1] or found[2] or found[3])
        position = found.end()
    return tuple(steps)


def _children(table: Any, step: str | int, may_be_new: bool) -> list[tuple[str | int, Any]]:
    if isinstance(table, list):
        return [(index, child) for index, child in enumerate(table) if step in (index, "*")]
    if not isinstance(table, dict) or isinstance(step, int):
        return []
    if step in table:
        return [(step, table[step])]
    if "*" in step or "?" in step:
        return [(name, child) for name, child in table.items() if fnmatchcase(name, step.replace("[", "[[]"))]
    return [(step, None)] if may_be_new else []
