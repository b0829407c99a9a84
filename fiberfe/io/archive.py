"""Dataclasses as JSON and .npy arrays in a zip file.

Reading follows the type hints of the classes asked for, so a file names no class and runs no code. A field
that the file lacks takes its default, and one that the class lacks is passed over. A `Packed` may stand for an array.
"""

import io
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from fiberfe.checked_model import Model
from fiberfe.io.packing import Packed, unpack
from fiberfe.model.base import Entity

LARGEST_DEFLATED_FLOATS = 1_000_000
"""In bytes. Computed floats hardly shrink, and a tower's would take seconds to try."""
_PLAIN = {str, float, int, bool, NoneType}


def add_file(archive: zipfile.ZipFile, name: str, content: bytes, *, deflate: bool = True) -> None:
    """With no date on its files, equal contents give an equal archive."""
    method = zipfile.ZIP_DEFLATED if deflate else zipfile.ZIP_STORED
    archive.writestr(zipfile.ZipInfo(name), content, method, compresslevel=1)


def encode(value: Any, archive: zipfile.ZipFile) -> Any:
    """The value as JSON data. Its arrays are added to the archive and stand as their names there."""
    kind: Any = type(value)
    if kind in _PLAIN:
        return value
    if isinstance(value, np.ndarray):
        name, buffer = f"arrays/{len(archive.filelist)}.npy", io.BytesIO()
        np.save(buffer, value, allow_pickle=False)
        bulky = value.dtype.kind == "f" and value.nbytes > LARGEST_DEFLATED_FLOATS
        add_file(archive, name, buffer.getvalue(), deflate=not bulky)
        return name
    if isinstance(value, Entity):
        return value.to_dict() if isinstance(value, Model) else value.model_dump(mode="json", exclude_unset=True)
    if is_dataclass(value):
        entries = ((name, getattr(value, name)) for name in _field_hints(kind))
        return {name: entry if type(entry) in _PLAIN else encode(entry, archive) for name, entry in entries}
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Mapping):  # as pairs, since a key may be a number
        return [[encode(key, archive), encode(entry, archive)] for key, entry in value.items()]
    if isinstance(value, list | tuple | set | frozenset):
        return [encode(entry, archive) for entry in (value if isinstance(value, Sequence) else sorted(value))]
    return value.item() if isinstance(value, np.generic) else value


def decode(data: Any, hint: Any, archive: zipfile.ZipFile) -> Any:
    """The inverse of `encode`. Data that does not fit the hint raises ValueError, TypeError or KeyError."""
    if type(data) is hint and hint in _PLAIN:
        return data
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return _decode_union(data, parts, archive)
    if origin is Literal:
        return _expect(data, type(parts[0]))  # a later release may know more words
    if origin in (dict, Mapping):
        return {decode(key, parts[0], archive): decode(entry, parts[1], archive) for key, entry in _expect(data, list)}
    if origin in (list, Sequence, set, frozenset) or (origin is tuple and parts[-1] is Ellipsis):
        return (list if origin is Sequence else origin)(
            decode(entry, parts[0], archive) for entry in _expect(data, list)
        )
    if origin is tuple:
        return tuple(decode(entry, part, archive) for entry, part in zip(_expect(data, list), parts, strict=True))
    if np.ndarray in (hint, origin):
        if isinstance(data, dict):
            return unpack(decode(data, Packed, archive))
        return _read_array(archive.read(_expect(data, str)))
    if is_dataclass(hint) and isinstance(hint, type):
        hints, given = _field_hints(hint), _expect(data, dict)
        return hint(**{name: decode(given[name], hints[name], archive) for name in hints if name in given})
    if issubclass(hint, tuple):  # a named one
        pairs = zip(_expect(data, list), get_type_hints(hint).values(), strict=False)
        return hint(*(decode(entry, part, archive) for entry, part in pairs))
    if issubclass(hint, Entity):
        return hint(**_expect(data, dict))
    if issubclass(hint, Enum):
        return hint(data)
    return float(_expect(data, int | float)) if hint is float else _expect(data, hint)


@cache
def _field_hints(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind) if field.init}


def _decode_union(data: Any, hints: tuple[Any, ...], archive: zipfile.ZipFile) -> Any:
    if data is None and NoneType in hints:
        return None
    *others, last = (hint for hint in hints if hint is not NoneType)
    for hint in others:
        try:
            return decode(data, hint, archive)
        except (ValueError, TypeError, KeyError):
            continue
    return decode(data, last, archive)


def _read_array(content: bytes) -> np.ndarray:
    array = np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)
    if array.dtype.kind not in "biuf":
        raise ValueError("an array does not hold numbers")
    return array


def _expect(data: Any, kind: Any) -> Any:
    if not isinstance(data, kind):
        raise ValueError(f"{data!r:.40} is not of the expected kind")
    return data
