"""What drives a structure in time: a factor on the growing loads, the ground, and forces from outside such as wind."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple, Protocol

import numpy as np

from fiberfe.model.cases import Case
from fiberfe.model.time_history import AXES

_MM_IN_A_METRE = 1000.0


class Series:
    """Straight between its points and zero outside them. At a jump it has the value from before."""

    def __init__(self, points: Sequence[Sequence[float]], scale: float = 1.0) -> None:
        times, values = np.array(points, float).T
        self._times, self._values = np.pad(times, 1, "edge"), np.pad(scale * values, 1)
        spans, rises = np.diff(self._times), np.diff(self._values)
        self.jumps = self._times[1:][(spans == 0) & (rises != 0)]
        bends = np.abs(rises[1:] * spans[:-1] - rises[:-1] * spans[1:]) > 1e-9 * np.abs(rises[1:] * spans[:-1])
        self.knots = np.unique([times[0], *times[bends], *self.jumps, times[-1]])
        """Where it is not straight."""
        self.reverses = bool(values.min() < 0 < values.max())
        self.peak = float(self._values[np.argmax(np.abs(self._values))])

    def at(self, time: float) -> float:
        if not self._times[0] < time <= self._times[-1]:
            return 0.0
        after = self._times.searchsorted(time)
        share = (self._times[after] - time) / (self._times[after] - self._times[after - 1])
        return float(self._values[after] + share * (self._values[after - 1] - self._values[after]))


class Bodies(NamedTuple):
    """The structure as the air finds it, in mm and s. Velocities are foreseen from the steps before."""

    chords: np.ndarray
    """(bars, 3) from each element's first end to its second."""
    bar_velocities: np.ndarray
    """(bars, 3) the mean along each."""
    node_velocities: np.ndarray


class Forces(Protocol):
    """From outside, on one mesh. They are none at time zero."""

    @property
    def knots(self) -> np.ndarray:
        """The times at which steps must end."""

    def forces(self, time: float, bodies: Bodies) -> tuple[np.ndarray, np.ndarray]:
        """In N: (bars, 3) the whole on each element, spread evenly along it, and (nodes, 3). Lost bars take none."""


@dataclass(frozen=True)
class Excitation:
    history: Series | None = None
    """Of the load factor, beyond `at_rest`. With none, the factor is one."""
    at_rest: float = 0.0
    """The load factor under which the structure is at rest before time zero."""
    ground: dict[int, Series] = field(default_factory=dict)
    """By axis, in mm/s²."""
    outside: Forces | None = None
    end: float = inf
    """Beyond it the ground is still, and the rest stays as it was then."""

    @classmethod
    def of(cls, case: Case) -> "Excitation":
        scale = _MM_IN_A_METRE * case.ground_scale
        ground = {AXES.index(axis): Series(points, scale) for axis, points in case.ground.items()}
        at_rest = float(case.has_storm and not case.history)
        return cls(Series(case.history) if case.history else None, at_rest, ground)

    @property
    def _series(self) -> list[Series]:
        return [*self.ground.values(), *([self.history] if self.history else [])]

    @property
    def knots(self) -> np.ndarray:
        outside = self.outside.knots if self.outside else np.zeros(0)
        return np.unique(np.concatenate([[0.0], outside, *(series.knots for series in self._series)]))

    @property
    def jumps(self) -> np.ndarray:
        return np.unique(np.concatenate([[0.0], *(series.jumps for series in self._series)]))

    @property
    def is_steady(self) -> bool:
        """Whether nothing changes after the start."""
        return not (self._series or self.outside)

    @property
    def ground_peaks(self) -> np.ndarray:
        return np.array([self.ground[axis].peak if axis in self.ground else 0.0 for axis in range(3)])

    @property
    def reverses(self) -> bool:
        return bool(self.ground or (self.history and self.history.reverses))

    def load_factor(self, time: float) -> float:
        return self.at_rest + self.history.at(min(time, self.end)) if self.history else 1.0

    def ground_acceleration(self, time: float) -> np.ndarray:
        moving = self.ground if time <= self.end else {}
        return np.array([moving[axis].at(time) if axis in moving else 0.0 for axis in range(3)])
