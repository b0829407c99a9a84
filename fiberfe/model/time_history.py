"""What a transient case gives as a function of time, and what it loses at its start."""

from itertools import pairwise
from os import PathLike
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from fiberfe.model.base import Entity, Name, Number
from fiberfe.model.units import GRAVITY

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


def _refuse_files(ground: Any) -> Any:
    given = ground.values() if isinstance(ground, dict) else [ground]
    if any(isinstance(each, str | PathLike) or (isinstance(each, dict) and "file" in each) for each in given):
        raise ValueError("only a model file may name a record's file; in Python, give ground=read_ground(...)")
    return ground


Ground = Annotated[dict[Axis, TimeSeries], BeforeValidator(_refuse_files)]


def peak_of(ground: Ground) -> tuple[float, float]:
    """The time and the size, in g, of the greatest acceleration along x or y; or along z, if those are still."""
    peaks = {axis: max(points, key=lambda point: abs(point[1])) for axis, points in ground.items()}
    level = [peak for axis, peak in peaks.items() if axis != "z" and peak[1]]
    time, value = max(level or peaks.values(), key=lambda point: abs(point[1]), default=(0.0, 0.0))
    return time, abs(value) / GRAVITY


class RemovedBolts(Entity):
    """Bolts of one joint that give way at once."""

    member: Name
    node: Name
    bolts: Annotated[int, Field(ge=1)] | None = None
    """How many; all unless given."""
