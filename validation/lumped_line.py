"""A line whose wire breaks beside a tower, as masses on springs in one plane, stepped explicitly. In N, m and s.

It shares no code with fiberfe. The towers beyond are rigid, and the last is a dead end."""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np
from numba import njit

GRAVITY = 9.80665


@dataclass(frozen=True)
class Line:
    span: float
    string: float
    """Its length. With none, the wire is clamped to a tower that gives along the line."""
    tension: float
    weight: float = 9.6
    stiffness: float = 75e3 * 281
    """EA, of the strings too."""
    string_weight: float = 0.0
    tower_stiffness: float = 2e5
    tower_mass: float = 300.0


def pulls(line: Line, pieces: list[int], duration: float, damping: float = 0.02) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the pull on the first tower along the line and upward. `pieces` are by span.

    `damping` is the share of critical in a span's first axial wave."""
    places, masses, weights, ends, lengths = _hung(line, pieces)
    speed = sqrt(line.stiffness * GRAVITY / line.weight)
    lag = 2 * damping * line.span / (pi * speed)
    lags = np.where(np.arange(len(ends)) < sum(pieces), lag, 0.0)
    rates = np.bincount(ends.ravel(), np.repeat(2 * line.stiffness / lengths, 2)) / masses.min(axis=1)
    frequency = sqrt(rates.max())
    step = 1.6 / frequency * (sqrt(1 + (lag * frequency / 2) ** 2) - lag * frequency / 2)
    found = np.zeros((int(duration / step), 2))
    gauged = sum(pieces) if line.string else 0
    _follow(places, masses, weights, ends, lengths, lags, line.stiffness, line.tower_stiffness, gauged, step, found)
    found[:, 1] -= line.string_weight / 2 if line.string else weights[0]
    return step * np.arange(len(found)), found


def _hung(line: Line, pieces: list[int]) -> tuple[np.ndarray, ...]:
    """Each span is the funicular polygon of its masses. The pieces of wire come first, and then the strings."""
    places, lengths = [np.zeros((1, 2))], []
    for count in pieces:
        length = line.span / count
        for _ in range(50):
            forces = np.column_stack(
                [np.full(count, line.tension), line.weight * length * (np.arange(count) - (count - 1) / 2)]
            )
            directions = forces / np.hypot(*forces.T)[:, None] + forces / line.stiffness
            length = line.span / directions[:, 0].sum()
        places.append(places[-1][-1] + np.cumsum(length * directions, axis=0))
        lengths += [length] * count
    points, starts = np.concatenate(places), np.cumsum([0, *pieces[:-1]])
    ends = np.column_stack([np.arange(len(lengths)), np.arange(len(lengths)) + 1])
    weights = np.bincount(ends.ravel(), np.repeat(lengths, 2)) * line.weight / 2
    masses = np.repeat(weights[:, None] / GRAVITY, 2, axis=1)
    masses[-1] = np.inf
    if not line.string:
        masses[0] = masses[0, 0] + line.tower_mass, np.inf
        return points, masses, weights, ends, np.array(lengths)
    carried = line.weight * np.array(lengths)[starts] * pieces
    carried = (carried + np.append(carried[0], carried[:-1]) + line.string_weight) / 2
    weights[starts] += line.string_weight / 2
    masses[starts] += line.string_weight / 3 / GRAVITY  # a rod that swings about its end
    return (
        np.concatenate([points, points[starts] + (0, line.string)]),
        np.concatenate([masses, np.full((len(starts), 2), np.inf)]),
        np.append(weights, np.zeros(len(starts))),
        np.concatenate([ends, np.column_stack([len(points) + np.arange(len(starts)), starts])]),
        np.append(lengths, line.string / (1 + carried / line.stiffness)),
    )


@njit(fastmath=True)
def _follow(
    places: np.ndarray,
    masses: np.ndarray,
    weights: np.ndarray,
    ends: np.ndarray,
    lengths: np.ndarray,
    lags: np.ndarray,
    stiffness: float,
    tower_stiffness: float,
    gauged: int,
    step: float,
    found: np.ndarray,
) -> None:
    speeds, forces = np.zeros_like(places), np.zeros_like(places)
    for row in range(len(found)):
        forces[:, 0] = 0.0
        for point in range(len(places)):
            forces[point, 1] = -weights[point]
        if gauged == 0:
            forces[0, 0] = -tower_stiffness * places[0, 0]
        for piece in range(len(ends)):
            a, b = ends[piece, 0], ends[piece, 1]
            y, z = places[b, 0] - places[a, 0], places[b, 1] - places[a, 1]
            length = sqrt(y * y + z * z)
            y, z = y / length, z / length
            rate = (speeds[b, 0] - speeds[a, 0]) * y + (speeds[b, 1] - speeds[a, 1]) * z
            stretch = length - lengths[piece]
            tension = max(stiffness * (stretch + lags[piece] * rate) / lengths[piece], 0.0) if stretch > 0 else 0.0
            forces[a, 0] += tension * y
            forces[a, 1] += tension * z
            forces[b, 0] -= tension * y
            forces[b, 1] -= tension * z
            if piece == gauged:
                found[row, 0], found[row, 1] = tension * y, tension * z
        for point in range(len(places)):
            for axis in range(2):
                speeds[point, axis] += step * forces[point, axis] / masses[point, axis]
                places[point, axis] += step * speeds[point, axis]
