"""What motion.js plays and plots for a transient case."""

from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.analysis.results.transient import ENERGIES, Transient, WirePull
from fiberfe.model.cases import Case
from fiberfe.report.frames import LEVELS
from fiberfe.report.framing import size_of
from fiberfe.report.page import pack

MOST_CHART_POINTS = 4000
WIRE_REACH = 1.0
"""Wires are drawn as far from their node as this many times the structure's size."""
Lines = dict[str, tuple[np.ndarray, np.ndarray]]


def motion_data(case: CaseResult, motion: Transient, given: Case, frames: list[float]) -> dict[str, Any]:
    """`frames` are those that the 3D view holds."""
    kept, size = np.array(frames, int), size_of(case.mesh.points)
    return {
        "times": motion.times.tolist(),
        "frequency": motion.frequency,
        "charts": [_chart(*chart) for chart in _charts(case, motion, given) if chart[2]],
        "wires": [_near_part(case, wire, kept, size) for wire in motion.wires if len(wire.lines)],
    }


def _charts(case: CaseResult, motion: Transient, given: Case) -> list[tuple[str, str, Lines]]:
    """Each with its title and that of its axis."""
    trace, units = motion.trace, case.units
    gauges: dict[str, Lines] = {}
    for name, unit, readings in zip(case.gauges, case.gauge_units, trace.gauges.T, strict=True):
        gauges.setdefault(unit.replace("*", "·"), {})[name] = trace.times, readings
    pulls = {
        f"{wire.wire} on {wire.node}{part}": (wire.times, values)
        for wire in motion.wires
        if len(wire.times)
        for part, values in (("", np.linalg.norm(wire.pulls, axis=1)), (", along the line", wire.pulls[:, 1]))
    }
    energies = {name: (trace.times, values) for name, values in zip(ENERGIES, trace.energies.T, strict=True)}
    ground = {str(axis): _series(points, given.ground_scale) for axis, points in given.ground.items()}
    return [
        *(("Gauges", f"Reading [{unit}]", lines) for unit, lines in gauges.items()),
        ("Pull of the wires", f"Force [{units.force}]", pulls),
        ("Ground acceleration", "Acceleration [m/s²]", ground),
        ("Growing loads", "Factor", {"history": _series(given.history, 1.0)} if given.history else {}),
        ("Energy since the start", f"Energy [{units.force}·{units.length}]", energies),
    ]


def _series(points: Any, scale: float) -> tuple[np.ndarray, np.ndarray]:
    """With the jumps from and to zero at its ends."""
    times, values = np.array(points).T
    return np.pad(times, 1, "edge"), np.pad(scale * values, 1)


def _chart(title: str, axis: str, lines: Lines) -> dict[str, Any]:
    drawn = []
    for name, (times, values) in lines.items():
        kept = thinned(values, MOST_CHART_POINTS)
        drawn.append({"name": name, "x": pack(times[kept], "f4"), "y": pack(values[kept], "f4")})
    return {"title": title, "axis": axis, "lines": drawn}


def thinned(values: np.ndarray, most: int) -> np.ndarray:
    """The indices of both ends, and of the least and the greatest of each short run, so that no peak is lost."""
    if len(values) <= most:
        return np.arange(len(values))
    width = -(-2 * len(values) // most)
    runs = np.pad(values, (0, -len(values) % width), "edge").reshape(-1, width)
    starts = width * np.arange(len(runs))
    return np.unique(np.r_[0, starts + runs.argmin(axis=1), starts + runs.argmax(axis=1), len(values) - 1])


def near_lines(case: CaseResult, wire: WirePull) -> np.ndarray:
    """(frames, lines, 2, 3) the ends of a wire's lines near its node, the last of each span cut short."""
    node, reach = case.mesh.points[case.nodes.index(wire.node)], WIRE_REACH * size_of(case.mesh.points)
    away = np.linalg.norm(wire.points[0][wire.lines] - node, axis=2)
    is_near, order = away.min(axis=1) < reach, np.argsort(away, axis=1)
    near, far = np.take_along_axis(away, order, 1)[is_near].T
    ends = wire.points[:, np.take_along_axis(wire.lines, order, 1)[is_near]].astype(float)
    shares = (reach - near) / (np.maximum(far, reach) - near)
    ends[:, :, 1] += np.where(far > reach, shares - 1, 0.0)[:, None] * (ends[:, :, 1] - ends[:, :, 0])
    return ends


def _near_part(case: CaseResult, wire: WirePull, frames: np.ndarray, size: float) -> dict[str, Any]:
    places = near_lines(case, wire)[frames] - case.mesh.points[0]
    return {
        "node": case.nodes.index(wire.node),
        "count": 2 * places.shape[1],
        "quantum": size / LEVELS,
        "places": pack(np.rint(LEVELS * places / size).clip(-(2**15), 2**15 - 1), "i2"),
    }
