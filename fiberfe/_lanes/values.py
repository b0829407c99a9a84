"""Numbers and conditions with a value in each lane, and arithmetic that leaves out zeros and ones."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

LANES = 4
DOUBLE, INDEX = ir.DoubleType(), ir.IntType(32)
NUMBERS, CONDITIONS = ir.VectorType(DOUBLE, LANES), ir.VectorType(ir.IntType(1), LANES)

Number = Any
"""A float or `Lanes`."""
Condition = Any
"""A bool or a `Mask`."""


class Trace(NamedTuple):
    """Where the instructions are being written."""

    context: Any
    builder: Any


TRACE: ContextVar[Trace] = ContextVar("trace")


@contextmanager
def tracing(context: Any, build: Any) -> Iterator[None]:
    outer = TRACE.set(Trace(context, build))
    try:
        yield
    finally:
        TRACE.reset(outer)


def builder() -> Any:
    return TRACE.get().builder


class Mask:
    """A condition."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch on a value; use where or only_if")

    def __and__(self, other: Condition) -> "Mask":
        return Mask(builder().and_(self.value, operand(other)))

    def __or__(self, other: Condition) -> "Mask":
        return Mask(builder().or_(self.value, operand(other)))

    def __invert__(self) -> "Mask":
        return Mask(builder().xor(self.value, operand(True)))

    def in_any_lane(self) -> Any:
        bits = builder().bitcast(self.value, ir.IntType(LANES))
        return builder().icmp_unsigned("!=", bits, bits.type(0))


def _is(number: Number, constant: float) -> bool:
    return not isinstance(number, Lanes) and number == constant


def _instruction(name: str, *numbers: Number) -> "Lanes":
    return Lanes(getattr(builder(), name)(*map(operand, numbers), flags=["contract"]))


def _on_numbers(method: Callable[..., Number]) -> Any:
    """With an array, NumPy takes over and comes back for each entry."""
    return lambda self, other: NotImplemented if isinstance(other, np.ndarray) else method(self, other)


def _comparison(sign: str) -> Any:
    return lambda self, other: Mask(builder().fcmp_ordered(sign, self.value, operand(other)))


class Lanes:
    """A number."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    @_on_numbers
    def __add__(self, other: Number) -> Number:
        return self if _is(other, 0) else _instruction("fadd", self, other)

    @_on_numbers
    def __sub__(self, other: Number) -> Number:
        return self if _is(other, 0) else _instruction("fsub", self, other)

    def __rsub__(self, other: Number) -> Number:
        return -self if other == 0 else _instruction("fsub", other, self)

    @_on_numbers
    def __mul__(self, other: Number) -> Number:
        if isinstance(other, Lanes) or abs(other) not in (0, 1):
            return _instruction("fmul", self, other)
        return 0.0 if other == 0 else self if other == 1 else -self

    @_on_numbers
    def __truediv__(self, other: Number) -> Number:
        """By way of the reciprocal, which is then shared by all that have this divisor."""
        return self * (1 / other)

    def __rtruediv__(self, other: Number) -> Number:
        return other * _instruction("fdiv", 1.0, self)

    def __neg__(self) -> Number:
        return _instruction("fneg", self)

    def __abs__(self) -> Number:
        return _vector_function("fabs", self)

    __radd__, __rmul__ = __add__, __mul__
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))


def operand(value: Number | Condition) -> Any:
    if isinstance(value, Lanes | Mask):
        return value.value
    is_condition = isinstance(value, bool | np.bool_)
    return CONDITIONS([int(value)] * LANES) if is_condition else NUMBERS([float(value)] * LANES)


def wrapped(value: Any) -> Lanes | Mask:
    return Mask(value) if value.type == CONDITIONS else Lanes(value)


def from_scalars(scalars: list[Any]) -> Any:
    vector = ir.VectorType(scalars[0].type, LANES)(ir.Undefined)
    for lane, scalar in enumerate(scalars):
        vector = builder().insert_element(vector, scalar, INDEX(lane))
    return wrapped(vector)


def shuffled(first: Any, second: Any, *picks: int) -> Any:
    """Some lanes of two machine vectors, which are numbered through."""
    return builder().shuffle_vector(first, second, ir.VectorType(INDEX, len(picks))(list(picks)))


def _vector_function(name: str, number: Lanes) -> Lanes:
    kind, name = ir.FunctionType(NUMBERS, [NUMBERS]), f"llvm.{name}.v{LANES}f64"
    return Lanes(builder().call(cgutils.get_or_insert_function(builder().module, kind, name), [number.value]))


def sqrt(number: Number) -> Number:
    return _vector_function("sqrt", number) if isinstance(number, Lanes) else math.sqrt(number)


def lane_by_lane(function: Callable[..., float], *numbers: Number) -> Number:
    """A function of the math module, which has no vector form. It is slow, so keep it inside `only_if`."""
    call = TRACE.get().context.get_function(function, types.float64(*[types.float64] * len(numbers)))
    lanes = ([builder().extract_element(operand(each), INDEX(lane)) for each in numbers] for lane in range(LANES))
    return from_scalars([call(builder(), arguments) for arguments in lanes])


def zeros(*shape: int) -> np.ndarray:
    return np.full(shape, 0.0, object)


def array(entries: Any) -> np.ndarray:
    return np.array(entries, object)
