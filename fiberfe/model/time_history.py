"""What a transient case gives as a function of time, and what it loses at its start."""

from itertools import pairwise
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from fiberfe.model.base import Entity, Name, Number

Axis = Literal["x", "y", "z"]
AXES: tuple[Axis, ...] = get_args(Axis)


def _check_times(points: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    if points[0][0] < 0:
        raise ValueError("times start at 0 or later")
    for before, after in pairwise(points):
        if after[0] < before[0]:
            raise ValueError(f"times must not fall, and {after[0]:g} follows {before[0]:g}")
    if points[-1][0] == points[0][0]:
        raise ValueError("its points are all at one time; each is [time, value]")
    return points


TimePoint = Annotated[tuple[Number, ...], Field(min_length=2, max_length=2)]
TimeSeries = Annotated[tuple[TimePoint, ...], Field(min_length=2), AfterValidator(_check_times)]
"""Straight between its points, and zero outside them. Two points at one time make a jump."""


class RemovedBolts(Entity):
    """Bolts of one joint that give way at once."""

    member: Name
    node: Name
    bolts: Annotated[int, Field(ge=1)] | None = None
    """How many; all unless given."""
