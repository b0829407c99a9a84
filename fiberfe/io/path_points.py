"""The points of a path that tables and pictures show. A failure may lie between two steps."""

from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.analysis.results.transient import Transient


@dataclass(frozen=True)
class PathPoint:
    """`share` of the way through `step`, from the step before it."""

    load_factor: float
    step: int
    share: float = 1.0

    @property
    def position(self) -> float:
        """In steps from the start. What only rounding keeps from a step is at it."""
        return round(self.step - 1 + self.share, 6)

    def of(self, values: np.ndarray) -> np.ndarray:
        """A quantity there, from its values at every step."""
        if self.share == 1:
            return values[self.step]
        return (1 - self.share) * values[self.step - 1] + self.share * values[self.step]


def motion_of(case: CaseResult) -> Transient | None:
    """None also for a transient case that fell before time began, whose frames are static steps."""
    return case.transient if case.transient and case.transient.times[-1] > 0 else None


def at_step(case: CaseResult, step: int) -> PathPoint:
    return PathPoint(float(case.history.load_factor[step]), step)


def within_step(case: CaseResult, load_factor: float, step: int) -> PathPoint:
    """Where a step passes a load factor, or else its end that is nearer to it."""
    before, after = case.history.load_factor[[max(step - 1, 0), step]]
    share = float(np.clip((load_factor - before) / (after - before), 0, 1)) if after != before else 1.0
    return PathPoint(load_factor, step, share)


def first_reaching(case: CaseResult, load_factor: float) -> PathPoint | None:
    reached = np.copysign(1, load_factor) * case.history.load_factor >= (1 - 1e-9) * abs(load_factor)
    return within_step(case, load_factor, int(np.argmax(reached))) if reached.any() else None


def key_points(case: CaseResult) -> dict[str, PathPoint]:
    """By their names in the tables. Only a case with a capacity has a "failure"; a static one has a "highest"."""
    last = {"last": at_step(case, case.steps)}
    if case.transient:
        name, frame = _chief_frame(case, case.transient)
        return {name: at_step(case, frame)} | last
    if case.capacity is None or (step := case.capacity_step) is None:
        highest = int(np.argmax(np.abs(case.history.load_factor))) if case.turns else case.peak_step
        return last if highest == case.steps else {"highest": at_step(case, highest)} | last
    capacity = -case.capacity if case.history.load_factor[step] < 0 else case.capacity  # a protocol may reverse it
    failure = within_step(case, capacity, step)
    # A part that breaks after a dip leaves the structure with the load that it carried before the dip.
    # In a protocol that may be many cycles earlier.
    if not np.isclose(failure.of(case.history.load_factor), capacity, rtol=1e-9, atol=0):
        failure = at_step(case, step) if case.turns else first_reaching(case, capacity) or failure
    return {"failure": failure} | last


def _chief_frame(case: CaseResult, motion: Transient) -> tuple[str, int]:
    """That of the collapse, or else the one in which a node is furthest from where it started."""
    if motion.collapse:
        return "collapse", int(np.searchsorted(motion.times, motion.collapse.time, "right")) - 1
    moved = case.history.displacements[:, :, :3]
    return "furthest", int(np.linalg.norm(moved - moved[0], axis=2).max(axis=1).argmax())


def chief_load(case: CaseResult) -> float:
    """The capacity, or else the size of the highest load. A transient case has its loads as they are given."""
    if case.transient:
        return 1.0
    return abs(chief_point(case).load_factor) if case.capacity is None else case.capacity


def chief_point(case: CaseResult) -> PathPoint:
    """The failure, or else the highest load."""
    return next(iter(key_points(case).values()))
