"""The loops of a path that goes to and fro, computed or measured."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fiberfe.analysis.results.result import Cycle


def loops(control: np.ndarray, turns: Sequence[int], tolerance: float) -> list[tuple[float, float]]:
    """Where each starts and ends, in rows and their fractions. `turns` are the rows that end the legs.

    A loop ends as the control, heading again the way that it first did, comes nearest to zero. So does a last leg
    the other way, unless it goes beyond zero by more than the `tolerance`."""
    legs: list[tuple[int, int, float]] = []
    for start, end in pairwise([0, *turns]):
        if abs(travel := control[end] - control[start]) > tolerance:
            goes_on = legs and legs[-1][2] == np.sign(travel)
            legs.append((legs.pop()[0] if goes_on else start, end, float(np.sign(travel))))
    if len(legs) < 2:
        return []
    ahead, ends = legs[0][2] * control, [0.0]
    for start, end, _ in legs[2::2]:
        row = start + int(np.argmax(np.append(ahead[start:end] >= 0, True)))
        crosses = row > start and ahead[row] > 0
        ends.append(row - ahead[row] / (ahead[row] - ahead[row - 1]) if crosses else row)
    if len(legs) % 2 == 0 and ahead[legs[-1][1]] >= -tolerance:
        ends.append(legs[-1][1])
    return [(float(start), float(end)) for start, end in pairwise(ends)]


def between(values: np.ndarray, start: float, end: float) -> np.ndarray:
    """The rows from one fractional place to another."""
    rows = np.concatenate([[start], np.arange(np.floor(start) + 1, np.ceil(end)), [end]])
    return np.interp(rows, np.arange(len(values)), values)


def cycles_of(
    control: np.ndarray, turns: Sequence[int], displacement: np.ndarray, factors: np.ndarray, work: np.ndarray
) -> list[Cycle]:
    """Of a computed path."""

    def work_at(place: float) -> float:
        """Only a displacement can pass zero within a step, and the load then changes evenly with it."""
        row, share = min(int(place), len(work) - 2), place - min(int(place), len(work) - 2)
        first, last = factors[row : row + 2]
        done = share * (2 * first + share * (last - first)) / (first + last) if first * last > 0 else share
        return float(work[row] + done * (work[row + 1] - work[row]))

    found = []
    for start, end in loops(control, turns, 1e-6 * np.ptp(control)):
        loads, moved = (
            (float(each.min()), float(each.max()))
            for each in (between(factors, start, end), between(displacement, start, end))
        )
        found.append(Cycle(int(np.ceil(start)), int(np.ceil(end)), work_at(end) - work_at(start), loads, moved))
    return found
