"""How kernels are compiled, and the machine-level primitives that they are built on.

Numba unrolls a short loop of fixed length and then does not vectorise it, so small matrices live on the stack with
their shape in their type (`scratch`), and whole rows are added as machine vectors (`add_row`).
"""

from collections.abc import Callable
from math import prod
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic

from fiberfe._kernel_cache import CachedKernel, cache_folder

Record = Any
"""One entry of a structured array, or a named tuple of arrays."""

# Not "nnan" or "ninf": a diverging iteration has to come back as NaN to be noticed.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
_OPTIONS: dict[str, Any] = {"fastmath": _FAST_MATH, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_CACHE_LINE = 64


def aligned_zeros(count: int, dtype: np.dtype) -> np.ndarray:
    """Records that start on a cache line, so that no machine vector straddles two."""
    memory = np.zeros(count * dtype.itemsize + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + count * dtype.itemsize].view(dtype)


def copied(records: np.ndarray) -> np.ndarray:
    """NumPy's own copy goes field by field, and takes several times as long."""
    return records.view(np.uint8).copy().view(records.dtype)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls. It is cached on disk if it can be, and releases the GIL."""
    return CachedKernel(function, {"nogil": True} | _OPTIONS, cache_folder())


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a function that kernels call."""
    return njit(forceinline=True, **_OPTIONS)(function)


def called(function: Callable[..., Any]) -> Any:
    """The same for a long one that most models never reach, which inlined would slow the code around it."""
    return njit(**_OPTIONS)(function)


def _primitive(definition: Callable[..., Any]) -> Any:
    """Machine code for use inside kernels. It is called without its first parameter."""
    return intrinsic(prefer_literal=True)(definition)


@_primitive
def scratch(typing_context: Any, shape: Any) -> Any:
    """A zeroed float array of constant shape on the stack. It must not outlive the function that made it."""
    sizes = getattr(shape, "types", (shape,))
    if not all(isinstance(size, types.IntegerLiteral) for size in sizes):
        return None
    array_type = types.NestedArray(types.float64, tuple(size.literal_value for size in sizes))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        count = prod(array_type.shape)
        memory = cgutils.alloca_once(builder, ir.ArrayType(ir.DoubleType(), count))
        memory.align = _CACHE_LINE
        cgutils.memset(builder, memory, context.get_constant(types.intp, 8 * count), 0)
        array = context.make_array(array_type)(context, builder)
        context.populate_array(
            array,
            data=builder.bitcast(memory, ir.DoubleType().as_pointer()),
            shape=[context.get_constant(types.intp, size) for size in array_type.shape],
            strides=[context.get_constant(types.intp, stride) for stride in array_type.strides],
            itemsize=context.get_constant(types.intp, 8),
            meminfo=None,
        )
        return array._getvalue()

    return array_type(shape), generate


@_primitive
def add_row(typing_context: Any, target: Any, i: Any, factor: Any, source: Any, j: Any) -> Any:
    """target[i] += factor * source[j], for two arrays of constant shape and equal width."""
    if not all(isinstance(array, types.NestedArray) for array in (target, source)):
        return None
    width = target.shape[-1]
    if source.shape[-1] != width:
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = ir.VectorType(ir.DoubleType(), width)

        def row(array_type: Any, array: Any, index: Any) -> Any:
            data = context.make_array(array_type)(context, builder, array).data
            start = builder.gep(data, [builder.mul(index, context.get_constant(types.intp, width))])
            return builder.bitcast(start, lanes.as_pointer())

        to, of = row(target, arguments[0], arguments[1]), row(source, arguments[3], arguments[4])
        first = builder.insert_element(ir.Constant(lanes, ir.Undefined), arguments[2], ir.IntType(32)(0))
        factors = builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), width), None))
        product = builder.fmul(factors, builder.load(of, align=8), flags=["contract"])
        builder.store(builder.fadd(builder.load(to, align=8), product, flags=["contract"]), to, align=8)
        return context.get_dummy_value()

    return types.none(target, types.intp, types.float64, source, types.intp), generate


@_primitive
def greater(typing_context: Any, first: Any, second: Any) -> Any:
    """As `max`, but a loop that keeps the greatest is vectorised. It may give either number if one is NaN."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * 2)
        maximum = builder.module.declare_intrinsic("llvm.maxnum", [ir.DoubleType()], kind)
        return builder.call(maximum, arguments, fastmath=["nnan", "nsz"])

    return types.float64(types.float64, types.float64), generate
