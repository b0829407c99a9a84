"""Reading and writing the arrays of a kernel, at a place of its own for each lane."""

from math import prod
from types import SimpleNamespace
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from fiberfe._lanes.values import (
    DOUBLE,
    INDEX,
    LANES,
    NUMBERS,
    TRACE,
    Lanes,
    Mask,
    Number,
    array,
    builder,
    from_scalars,
    operand,
    shuffled,
)

BYTE, OFFSET = ir.IntType(8), ir.IntType(64)
_PAIR = ir.VectorType(DOUBLE, 2)


def _at(pointer: Any, offset: int, kind: Any) -> Any:
    return builder().bitcast(builder().gep(pointer, [OFFSET(offset)]), kind.as_pointer())


def _read_numbers(pointers: list[Any], offset: int, count: int) -> np.ndarray:
    """Two at a time, which is the cheapest way to turn rows into lanes."""
    found = []
    for at in range(offset, offset + 8 * count - 8, 16):
        a, b, c, d = (builder().load(_at(pointer, at, _PAIR), align=8) for pointer in pointers)
        even, odd = shuffled(a, c, 0, 1, 2, 3), shuffled(b, d, 0, 1, 2, 3)
        found += [Lanes(shuffled(even, odd, 0, 4, 2, 6)), Lanes(shuffled(even, odd, 1, 5, 3, 7))]
    if count % 2:
        found.append(from_scalars([builder().load(_at(each, offset + 8 * count - 8, DOUBLE)) for each in pointers]))
    return array(found)


def _write_numbers(pointers: list[Any], offset: int, numbers: list[Number]) -> None:
    build, values = builder(), [operand(number) for number in numbers]
    whole = len(values) - len(values) % LANES
    for k in range(0, whole, LANES):
        a, b, c, d = values[k : k + LANES]
        halves = [(shuffled(a, b, *picks), shuffled(c, d, *picks)) for picks in ((0, 4, 2, 6), (1, 5, 3, 7))]
        rows = [shuffled(*pair, *picks) for picks in ((0, 1, 4, 5), (2, 3, 6, 7)) for pair in halves]
        for pointer, row in zip(pointers, rows, strict=True):
            build.store(row, _at(pointer, offset + 8 * k, NUMBERS), align=8)
    for k in range(whole, len(values)):
        for lane, pointer in enumerate(pointers):
            build.store(build.extract_element(values[k], INDEX(lane)), _at(pointer, offset + 8 * k, DOUBLE))


class Integers:
    """An index or a count."""

    def __init__(self, scalars: list[Any]) -> None:
        self.scalars = scalars

    def __gt__(self, bound: int) -> Mask:
        return from_scalars([builder().icmp_signed(">", each, OFFSET(bound)) for each in self.scalars])


class Records:
    """One for each lane. A field is read from memory each time that it is named, and written when it is assigned.

    An array of numbers may be assigned fewer than it has room for."""

    kind: Any
    pointers: list[Any]

    def __init__(self, kind: Any, pointers: list[Any]) -> None:
        vars(self).update(kind=kind, pointers=pointers)

    def __getattr__(self, name: str) -> Any:
        return _read(self.kind.typeof(name), self.pointers, self.kind.offset(name))

    def read(self) -> SimpleNamespace:
        """All fields at once, as before a loop that needs them."""
        fields = ((name, getattr(self, name)) for name in self.kind.fields)
        return SimpleNamespace(**{name: each.read() if isinstance(each, Records) else each for name, each in fields})

    def __setattr__(self, name: str, value: Any) -> None:
        kind, offset, build = self.kind.typeof(name), self.kind.offset(name), builder()
        if kind != types.boolean:
            numbers = list(np.ravel(array(value)))
            assert len(numbers) <= prod(getattr(kind, "shape", ()))
            return _write_numbers(self.pointers, offset, numbers)
        for lane, pointer in enumerate(self.pointers):
            flag = build.extract_element(operand(value), INDEX(lane))
            build.store(build.zext(flag, BYTE), _at(pointer, offset, BYTE))


def _read(kind: Any, pointers: list[Any], offset: int) -> Any:
    build = builder()
    if isinstance(kind, types.Record):
        return Records(kind, [_at(pointer, offset, BYTE) for pointer in pointers])
    if isinstance(kind, types.NestedArray) and kind.dtype == types.float64:
        return _read_numbers(pointers, offset, kind.nitems).reshape(kind.shape)
    if isinstance(kind, types.NestedArray):
        return [_read(kind.dtype, pointers, offset + k * kind.strides[0]) for k in range(kind.nitems)]
    if kind == types.float64:
        return _read_numbers(pointers, offset, 1)[0]
    if kind in (types.boolean, types.uint8):
        flags = [build.load(_at(pointer, offset, BYTE)) for pointer in pointers]
        return from_scalars([build.icmp_unsigned("!=", flag, BYTE(0)) for flag in flags])
    integers = (build.load(_at(pointer, offset, ir.IntType(kind.bitwidth))) for pointer in pointers)
    return Integers([build.sext(each, OFFSET) for each in integers])


class Argument:
    """Of a kernel, the same for all lanes. Where it is a named tuple, its fields are attributes."""

    def __init__(self, kind: Any, value: Any) -> None:
        self.kind, self.value = kind, value

    def __getattr__(self, name: str) -> "Argument":
        place = self.kind.fields.index(name)
        return Argument(self.kind[place], builder().extract_value(self.value, place))

    def _array(self) -> Any:
        return TRACE.get().context.make_array(self.kind)(TRACE.get().context, builder(), self.value)

    def _pointers(self, index: Integers) -> list[Any]:
        assert self.kind.layout == "C"
        build, fields = builder(), self._array()
        start, stride = build.bitcast(fields.data, BYTE.as_pointer()), build.extract_value(fields.strides, 0)
        return [build.gep(start, [build.mul(each, stride)]) for each in index.scalars]

    @property
    def is_given(self) -> Mask:
        """Whether a flag is set, or an array has any entries."""
        if self.kind == types.boolean:
            return from_scalars([self.value] * LANES)
        return Integers([self._array().nitems] * LANES) > 0

    def __getitem__(self, index: Integers) -> Any:
        """Of an array of records or of integers."""
        return _read(self.kind.dtype, self._pointers(index), 0)

    def read(self, index: Integers, count: int) -> np.ndarray:
        """So many numbers, from an entry or the start of a row on."""
        return _read_numbers(self._pointers(index), 0, count)

    def write(self, index: Integers, numbers: np.ndarray) -> None:
        _write_numbers(self._pointers(index), 0, list(numbers.ravel()))
