"""What an analysis in time adds to a result. Times are in seconds, and all else in the model's units."""

from dataclasses import dataclass, field
from math import isnan
from typing import Any

import numpy as np

ENERGIES = ("work", "kinetic", "internal", "damping")
"""Since the start: the work of all loads and of the ground; the kinetic energy; the work done on members and joints,
whether it is stored or spent in yield, slip and breaks; and that of damping. The first is the sum of the others."""
TELLING_IMBALANCE = 0.01


@dataclass(frozen=True)
class Collapse:
    """`member` is the first that gave way, if any did, and `mode` is how. `cause` is what shows that all is lost."""

    time: float
    member: str | None
    mode: str
    cause: str


@dataclass(frozen=True)
class Trace:
    """Readings at every time step; but where steps are very many, the least and the greatest of each short interval."""

    times: np.ndarray
    gauges: np.ndarray
    """(times, gauges)"""
    monitored: np.ndarray
    energies: np.ndarray
    """(times, 4) ENERGIES, in force times length."""


@dataclass(frozen=True)
class WirePull:
    """The force of a wire or bundle on one node, in global axes, where its spans and strings were built."""

    wire: str
    node: str
    broken: str | None
    """The side whose span breaks at the start, "ahead" or "back"."""
    before: np.ndarray
    """(3,) at rest."""
    peak: np.ndarray
    """(3,) at `time`, when its size is greatest."""
    time: float
    peak_along: float
    """The part along the line, which is y, of largest size at any time."""
    static: np.ndarray | None
    """(3,) at rest after the same break made slowly."""
    times: np.ndarray
    pulls: np.ndarray
    """(times, 3). Both are empty for a wire that stays whole."""
    points: np.ndarray
    """(frames, points, 3) the places, not the displacements, of points on the two nearest spans and their strings."""
    lines: np.ndarray
    """(lines, 2) indices of those points. A broken span is not among them."""

    def summary(self) -> dict[str, Any]:
        """Its entry in the JSON summary. Ratios are of sizes."""
        before, peak = float(np.linalg.norm(self.before)), float(np.linalg.norm(self.peak))
        static = None if self.static is None else float(np.linalg.norm(self.static))
        return {
            "wire": self.wire,
            "node": self.node,
            "broken": self.broken,
            "before": before,
            "peak": peak,
            "time": self.time,
            "peak_along": self.peak_along,
            "static": static,
            "static_along": None if self.static is None else float(self.static[1]),
            "peak_over_before": peak / before if before else None,
            "amplification": peak / static if static else None,
        }


@dataclass(frozen=True)
class Transient:
    """The rows of the case's `history` are frames: evenly spaced, and at each failure and each gauge's extremes."""

    times: np.ndarray
    """Of the frames."""
    time_steps: int
    trace: Trace
    energy_error: float
    """The greatest imbalance of ENERGIES, over the greatest energy of the motion."""
    damping: float
    """The share of critical in the lowest mode."""
    frequency: float | None
    """Of that mode, in Hz; None where nothing vibrates."""
    member_forces: np.ndarray
    """(2, members) the least and the greatest axial force in any step, tension positive."""
    translations: np.ndarray
    """(2, nodes, 3) the same of the displacements."""
    reactions: np.ndarray
    """(2, supports, 6) the same."""
    static_forces: np.ndarray | None = None
    """(2, members) as `member_forces`, along each member at rest after the same loss made slowly."""
    collapse: Collapse | None = None
    wires: list[WirePull] = field(default_factory=list)

    def peak_forces(self) -> np.ndarray:
        """By member, the axial force of largest size."""
        least, greatest = self.member_forces[0], self.member_forces[1]
        return np.where(greatest > -least, greatest, least)

    def static_peaks(self) -> np.ndarray | None:
        """By member, the static force to set beside its peak."""
        if self.static_forces is None:
            return None
        return np.where(self.peak_forces() > 0, self.static_forces[1], self.static_forces[0])

    def amplifications(self) -> np.ndarray | None:
        """By member, its peak force over the static one. NaN where that is of the other sign, or next to nothing."""
        if (static := self.static_peaks()) is None:
            return None
        peaks = self.peak_forces()
        return peaks / np.where(static * np.sign(peaks) > 0.01 * np.abs(peaks).max(initial=0), static, np.nan)

    def summary(self, members: list[str]) -> dict[str, Any]:
        """Its entry in the JSON summary."""
        unknown = np.full(len(members), np.nan)
        static, ratios = (unknown if each is None else each for each in (self.static_peaks(), self.amplifications()))
        rows = np.column_stack([*self.member_forces, static, ratios])
        keys = ("min", "max", "static", "amplification")
        return {
            "time": float(self.times[-1]),
            "time_steps": self.time_steps,
            "damping": self.damping,
            "frequency": self.frequency,
            "energy": dict(zip(ENERGIES, self.trace.energies[-1].tolist(), strict=True)) | {"error": self.energy_error},
            "collapse": vars(self.collapse) if self.collapse else None,
            "wires": [wire.summary() for wire in self.wires],
            "member_forces": {
                name: {key: None if isnan(value) else value for key, value in zip(keys, row, strict=True)}
                for name, row in zip(members, rows.tolist(), strict=True)
            },
        }


@dataclass(frozen=True)
class SnapOutcome:
    """Of a static case's first snap, followed in time under dead loads a little above it."""

    load_factor: float
    survives: bool | None
    """None where the motion could not be followed."""
    furthest: float
    """The monitored displacement of largest size on the way."""
    collapse: Collapse | None = None
