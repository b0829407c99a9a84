"""From a kernel into a formula, and from a formula back into ordinary compiled code."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import from_dtype, types
from numba.core import cgutils
from numba.extending import intrinsic

from fiberfe._lanes.memory import BYTE, OFFSET, Argument, Integers, Records
from fiberfe._lanes.values import LANES, TRACE, builder, tracing


class Group(Integers):
    """The items that are in the lanes. A last group that has fewer than four repeats its last."""

    def __init__(self, first: Any, stop: Any) -> None:
        build = builder()
        left = build.sub(stop, first)
        self._count = build.select(build.icmp_signed("<", left, OFFSET(LANES)), left, OFFSET(LANES))
        last = build.sub(self._count, OFFSET(1))
        self._lanes = [build.select(build.icmp_signed("<", last, OFFSET(k)), last, OFFSET(k)) for k in range(LANES)]
        super().__init__([build.add(first, lane) for lane in self._lanes])

    def scratch(self, dtype: np.dtype) -> Records:
        """Records on the stack, to pass to `for_each` and back. They hold nothing yet."""
        build, kind = builder(), from_dtype(dtype)
        memory = cgutils.alloca_once(build, BYTE, size=LANES * kind.size)
        memory.align = 64
        return Records(kind, [build.gep(memory, [build.mul(lane, OFFSET(kind.size))]) for lane in self._lanes])

    def for_each(self, function: Any, *arguments: Records | Argument) -> None:
        """Call an `inlined` function for one item after another, with its own records."""
        context, build = TRACE.get()
        kinds = tuple(argument.kind for argument in arguments)
        signature = context.typing_context.resolve_function_type(types.Dispatcher(function), kinds, {})
        pointers = {
            k: cgutils.alloca_once_value(build, cgutils.pack_array(build, argument.pointers))
            for k, argument in enumerate(arguments)
            if isinstance(argument, Records)
        }
        with cgutils.for_range(build, self._count) as loop:
            values = [
                build.bitcast(build.load(cgutils.gep(build, pointers[k], 0, loop.index)), context.get_value_type(kind))
                if k in pointers
                else argument.value
                for k, (argument, kind) in enumerate(zip(arguments, kinds, strict=True))
            ]
            context.get_function(types.Dispatcher(function), signature)(build, values)


def in_lanes(formula: Callable[..., None]) -> Any:
    """A kernel calls it with a count and a tuple of arguments. The formula gets each `Group` and those arguments."""

    def definition(typing_context: Any, count: Any, arguments: Any) -> Any:
        def generate(context: Any, build: Any, signature: Any, values: Any) -> Any:
            stop, given = values[0], cgutils.unpack_tuple(build, values[1])
            with tracing(context, build), cgutils.for_range_slice(build, OFFSET(0), stop, OFFSET(LANES), OFFSET) as at:
                formula(Group(at[0], stop), *map(Argument, arguments, given))
            return context.get_dummy_value()

        return types.none(types.int64, arguments), generate

    return intrinsic(definition)
