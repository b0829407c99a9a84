"""Formulas on one small matrix, whose lanes hold four neighbouring entries of a row."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from fiberfe._lanes.values import INDEX, LANES, NUMBERS, Lanes, Number, array, builder, operand, shuffled, tracing


class Matrix:
    """Of constant shape, and a whole number of machine vectors wide. A row is an array of `Lanes`."""

    def __init__(self, context: Any, kind: Any, value: Any) -> None:
        self._data, self._width = context.make_array(kind)(context, builder(), value).data, kind.shape[-1]

    def _pointers(self, row: int) -> list[Any]:
        starts = range(row * self._width, (row + 1) * self._width, LANES)
        return [builder().bitcast(builder().gep(self._data, [INDEX(at)]), NUMBERS.as_pointer()) for at in starts]

    def __getitem__(self, row: int) -> np.ndarray:
        return array([Lanes(builder().load(pointer, align=8)) for pointer in self._pointers(row)])

    def __setitem__(self, row: int, values: np.ndarray) -> None:
        for pointer, value in zip(self._pointers(row), values, strict=True):
            builder().store(operand(value), pointer, align=8)

    def entry(self, row: int, column: int) -> Lanes:
        """In all lanes."""
        value = builder().load(builder().gep(self._data, [INDEX(row * self._width + column)]))
        first = builder().insert_element(NUMBERS(ir.Undefined), value, INDEX(0))
        return Lanes(shuffled(first, first, *[0] * LANES))


def entry(row: np.ndarray, column: int) -> Lanes:
    """In all lanes."""
    part = operand(row[column // LANES])
    return Lanes(shuffled(part, part, *[column % LANES] * LANES))


def beyond(row: np.ndarray, column: int) -> np.ndarray:
    """With zeros up to that column, and in it."""

    def cleared(part: Number, count: int) -> Number:
        picks = (lane + LANES * (lane < count) for lane in range(LANES))
        return part if count <= 0 else 0.0 if count >= LANES else Lanes(shuffled(operand(part), operand(0.0), *picks))

    return array([cleared(part, column + 1 - LANES * k) for k, part in enumerate(row)])


def joined(entries: list[Number]) -> np.ndarray:
    """The row of these, each of which is the same in all its lanes. It is filled up with zeros."""
    parts = [operand(0.0) for _ in range(0, len(entries), LANES)]
    for column, value in enumerate(entries):
        picks = (lane + LANES * (lane == column % LANES) for lane in range(LANES))
        parts[column // LANES] = shuffled(parts[column // LANES], operand(value), *picks)
    return array(list(map(Lanes, parts)))


def sums(rows: list[np.ndarray]) -> np.ndarray:
    """The row of their sums, filled up with zeros."""

    def added(first: Any, second: Any, *picks: tuple[int, ...]) -> Any:
        return operand(Lanes(shuffled(first, second, *picks[0])) + Lanes(shuffled(first, second, *picks[1])))

    parts = [operand(row.sum()) for row in rows] + [operand(0.0)] * (-len(rows) % LANES)
    pairs = [added(*parts[k : k + 2], (0, 4, 2, 6), (1, 5, 3, 7)) for k in range(0, len(parts), 2)]
    return array([Lanes(added(*pairs[k : k + 2], (0, 1, 4, 5), (2, 3, 6, 7))) for k in range(0, len(pairs), 2)])


def on_rows(formula: Callable[..., None]) -> Any:
    """A kernel calls it with a tuple of arrays of constant shape, each of which the formula gets as a `Matrix`."""

    def definition(typing_context: Any, arguments: Any) -> Any:
        def generate(context: Any, build: Any, signature: Any, values: Any) -> Any:
            with tracing(context, build):
                given = zip(arguments, cgutils.unpack_tuple(build, values[0]), strict=True)
                formula(*(Matrix(context, kind, value) for kind, value in given))
            return context.get_dummy_value()

        return types.none(arguments), generate

    return intrinsic(definition)
