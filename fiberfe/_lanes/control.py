"""Choices and loops. What they carry is a number or a condition, or arrays and tuples of those."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from fiberfe._lanes.values import INDEX, Condition, Lanes, Mask, Number, builder, operand, wrapped

Values = TypeVar("Values")


def _paired(function: Callable[[Any, Any], Any], first: Any, second: Any) -> Any:
    """Entry by entry. A single second value stands for all entries."""
    if not isinstance(first, tuple | np.ndarray):
        return function(first, second)
    seconds = second if isinstance(second, tuple | np.ndarray) else [second] * len(first)
    found = [_paired(function, *pair) for pair in zip(first, seconds, strict=True)]
    return np.array(found, object) if isinstance(first, np.ndarray) else getattr(first, "_make", tuple)(found)


def _are_same(first: Any, second: Any) -> bool:
    return first is second or (not isinstance(first, Lanes | Mask) and first == second)


def where(condition: Condition, chosen: Values, otherwise: Any) -> Values:
    """Both are worked out. What is not chosen does no harm, even if it is NaN."""

    def select(first: Any, second: Any) -> Any:
        if not isinstance(condition, Mask) or _are_same(first, second):
            return first if isinstance(condition, Mask) or condition else second
        return wrapped(builder().select(condition.value, operand(first), operand(second)))

    return _paired(select, chosen, otherwise)


def maximum(first: Number, second: Number) -> Number:
    return where(second > first, second, first)


def minimum(first: Number, second: Number) -> Number:
    return where(second < first, second, first)


def only_if(condition: Condition, compute: Callable[[], Values], otherwise: Any) -> Values:
    """As `where`, but the work is skipped when no lane needs it."""
    if not isinstance(condition, Mask):
        return compute() if condition else otherwise
    skipping = builder().block
    with builder().if_then(condition.in_any_lane()):
        found, computing = where(condition, compute(), otherwise), builder().block

    def merge(computed: Any, other: Any) -> Any:
        if _are_same(computed, other):
            return other
        merged = builder().phi(operand(computed).type)
        merged.add_incoming(operand(computed), computing)
        merged.add_incoming(operand(other), skipping)
        return wrapped(merged)

    return _paired(merge, found, otherwise)


def repeat(step: Callable[[Any], tuple[Values, Any, Condition]], state: Any, most: int) -> Values:
    """`step` takes a state, and gives what it found there, the next state, and whether it is done.

    A lane that is done keeps its state while the others go on, so it finds the same again."""
    build = builder()
    entry, loop, end = build.block, build.append_basic_block(), build.append_basic_block()
    build.branch(loop)
    build.position_at_end(loop)

    def entered(value: Any) -> Any:
        carried = build.phi(value.type)
        carried.add_incoming(value, entry)
        return carried

    count = entered(INDEX(1))
    state = _paired(lambda value, _: wrapped(entered(operand(value))), state, None)
    found, following, is_done = step(state)
    following = where(is_done, state, following)
    _paired(lambda carried, value: carried.value.add_incoming(operand(value), build.block), state, following)
    count.add_incoming(build.add(count, INDEX(1)), build.block)
    build.cbranch(build.and_((~is_done).in_any_lane(), build.icmp_signed("<", count, INDEX(most))), loop, end)
    build.position_at_end(end)
    return found
