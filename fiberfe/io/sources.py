"""What the tables that import other files have in common."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from fiberfe.errors import ModelError
from fiberfe.model.base import Entity

MESH_ENDINGS = {".msh": "gmsh", ".med": "med", ".rmed": "med", ".mmed": "med", ".inp": "abaqus", ".dxf": "dxf"}
MESH_ENDINGS |= dict.fromkeys((".bdf", ".nas", ".dat", ".fem"), "nastran")
MESH_ENDINGS |= {".std": "staad", ".s2k": "sap2000", ".$2k": "sap2000", ".tcl": "opensees", ".py": "opensees"}
MOST_LISTED = 1000
"""Of what the user has to look at one by one."""
HOLDING = ("supports", "members", "links", "springs")
LOADING = ("cases", "load_sets", "ropes")
Tables = dict[str, Any]
Built = TypeVar("Built", bound=Entity)


class LimitError(ModelError):
    """A file asks for more work than any model needs. Reading stops at once."""


def checked(entity: Callable[..., Built], table: Any, place: str) -> Built:
    """Build an entity from a table, with its place in the file in any error."""
    if not isinstance(table, dict):
        raise ModelError(f"{place}: should be a table")
    try:
        return entity(**table)
    except ModelError as error:
        inner, _, cause = str(error).partition(": ")
        whole = inner == getattr(entity, "__name__", "")
        raise ModelError(f"{place}: {cause}" if whole else f"{place}.{error}") from None


def table_of(tables: Tables, key: str) -> Tables:
    """One of the user's tables, which has not been checked yet."""
    table = tables.get(key, {})
    if not isinstance(table, dict):
        raise ModelError(f"{key}: should be a table")
    return table


def merged(under: Tables, over: Tables) -> Tables:
    """Lay tables over others, key by key. Lists are replaced whole."""
    return under | {
        key: merged(under[key], value) if isinstance(value, dict) and isinstance(under.get(key), dict) else value
        for key, value in over.items()
    }


def beside(folder: Path, name: str) -> Path:
    """A path that one file gives for another; Windows users write it with backslashes."""
    path = folder / name.replace("\\", "/")
    with suppress(OSError, ValueError):  # whoever reads it says why it cannot be read
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise ModelError(f"{name}: is a pipe or a device, and not a file")
    return path


def listed(names: Iterable[object], most: int = 6) -> str:
    """The first few of some names, for a message."""
    words = [str(name) for name in names]
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")


def counted(count: int, noun: str) -> str:
    """Such as "1 node" or "3 nodes"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def refuse(faults: Sequence[str]) -> None:
    """Raise one error for all the faults of a file, if it has any."""
    faults = list(dict.fromkeys(faults))
    if len(faults) == 1:
        raise ModelError(faults[0])
    if faults:
        more = [f"and {len(faults) - MOST_LISTED} more"] * (len(faults) > MOST_LISTED)
        raise ModelError("\n  ".join([f"has {len(faults)} faults:", *faults[:MOST_LISTED], *more]))


@contextmanager
def noting(faults: list[str], place: str) -> Iterator[None]:
    """Keep a ModelError for `refuse`, and go on."""
    try:
        yield
    except LimitError as error:
        raise LimitError(f"{place}: {error}" if place else str(error)) from None
    except ModelError as error:
        faults.append(f"{place}: {error}" if place else str(error))
        if len(faults) > 10 * MOST_LISTED:
            refuse(faults)


def mentioned_nodes(tables: Tables, keys: Iterable[str]) -> Iterator[str]:
    """The names that some of a model's tables use for nodes, wherever they stand."""

    def walk(value: Any, key: str) -> Iterator[str]:
        if isinstance(value, dict):
            if key in ("supports", "loads", "displacements", "joints", "areas", "masses"):
                yield from value
            for inner_key, inner in value.items():
                yield from walk(inner, inner_key)
        elif isinstance(value, list | tuple):
            for inner in value:
                yield from walk(inner, key)
        elif key in ("node", "nodes"):
            yield str(value)

    for key in keys:
        yield from walk(tables.get(key), key)
