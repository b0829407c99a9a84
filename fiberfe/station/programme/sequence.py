"""The tests one after another: their hold points, their order, and the reason for each."""

from collections.abc import Mapping, Sequence
from math import inf

import numpy as np

from fiberfe.analysis.stages.plan import DEFAULT_HOLD_POINTS
from fiberfe.io.sources import counted
from fiberfe.model.cases import Case
from fiberfe.report.numbers import LARGEST_PERCENTAGE, percent, short
from fiberfe.station.programme.cover import Need, is_near
from fiberfe.station.programme.results import Course, Heading
from fiberfe.station.results import Row

ORDER = (
    "Cases that leave no trace come first, then those that slip bolts, yield steel or fail; and within each of these "
    "the one that comes nearest to failure is last."
)
ORDER_GIVEN = "The cases and their order were given."
_PLUMB = 0.05
"""In degrees. A rope that leans less has no bearing."""


def hold_points(case: Case, course: Course, is_unit_load: bool) -> list[float]:
    """The case's own, or the usual shares of its load. Those of a unit load are shares of its capacity."""
    if case.hold_points:
        return sorted(set(case.hold_points))
    if case.until and case.until.load_factor:
        return [float(f"{share * case.until.load_factor:.12g}") for share in DEFAULT_HOLD_POINTS]
    if is_unit_load and course.capacity:
        return [float(f"{share * course.capacity:.3g}") for share in DEFAULT_HOLD_POINTS[:-1]]
    return list(DEFAULT_HOLD_POINTS)


def risk(course: Course, last_hold: float) -> tuple[bool, bool, bool, float]:
    """To the tests that follow: whether it fails, yields or slips by its last hold, and how near it is to failure."""
    fails, yields, slips = (
        at is not None and at <= last_hold for at in (course.capacity, course.first_yield, course.first_slip)
    )
    nearness = 0.0 if course.capacity is None else last_hold / course.capacity if course.capacity else inf
    return fails, yields or fails, slips or yields or fails, nearness


def rows_of(holds: Mapping[str, Sequence[float]]) -> list[Row]:
    """Each case is read before it is loaded, at its hold points, and once it is unloaded."""
    return [Row(case, at) for case, own in holds.items() for at in (0.0, *own, 0.0)]


def heading(run: np.ndarray) -> Heading:
    slope = float(np.degrees(np.arctan2(run[2], np.hypot(run[0], run[1]))))
    bearing = round(float(np.degrees(np.arctan2(run[1], run[0]))), 6) % 360
    return Heading(bearing if abs(slope) < 90 - _PLUMB else None, slope)


def load_words(factor: float, last_hold: float) -> str:
    return percent(factor) if last_hold <= LARGEST_PERCENTAGE else f"load factor {short(factor)}"


def why_chosen(case: str, tested: Sequence[str], needs: Sequence[Need], share: float) -> str:
    own = [need for need in needs if is_near(need.reached[case], share)]
    alone = [need for need in own if not any(is_near(need.reached[other], share) for other in tested if other != case)]
    words = f"It covers {len(own)} of {counted(len(needs), 'group')}"
    if alone and len(tested) > 1:
        example = f"{'among them ' * (len(alone) > 1)}that of '{alone[0].member}' in {alone[0].kind}"
        return f"{words}, and is the only test of {len(alone)}, {example}."
    return f"{words}, each of which another test covers too." if own and not alone else f"{words}."


def why_here(course: Course, last_hold: float) -> str:
    def at(load: float) -> str:
        return f"at {load_words(load, last_hold)}" if load > 0 else "under the constant loads"

    left = [
        f"{words} {at(load)}"
        for words, load in (("bolts first slip", course.first_slip), ("steel first yields", course.first_yield))
        if load is not None and load <= last_hold
    ]
    harm = " and ".join(left) or "nothing slips or yields by its last hold"
    if course.capacity is None:
        return f"As drawn, {harm}, and no failure was found."
    where = f", in '{course.critical_member}'" if course.critical_member else ""
    if course.capacity <= last_hold:
        return f"As drawn it fails {at(course.capacity)}{where}, which is before its last hold."
    return f"As drawn, {harm}; it would fail {at(course.capacity)}{where}."


def why_left_out(case: str, tested: Sequence[str], needs: Sequence[Need], share: float) -> str:
    own = [need for need in needs if need.case == case]
    missed = [need for need in own if not any(is_near(need.reached[test], share) for test in tested)]
    if not own:
        return "It is the worst case of no group that is much used."
    words = f"It is the worst case of {counted(len(own), 'group')}"
    return f"{words}, and the tests leave {len(missed)} uncovered." if missed else f"{words}, which the tests cover."
