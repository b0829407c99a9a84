"""Loads that are spread over a tower's body, as a few pulls on its legs that keep each panel's resultants."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from fiberfe.station.programme.body import Body, pulled_nodes
from fiberfe.station.programme.statics import Forces, sizes

MOST_LEVELS = 8
"""A level counts once for each direction in which it is pulled."""
LIGHT_PANEL = 0.1
"""A panel's error is taken over at least this share of the greatest force in any panel."""
_NEGLIGIBLE = 0.01


class Pull(NamedTuple):
    """`force` is in N, and above zero."""

    node: str
    direction: np.ndarray
    force: float


def panel_errors(body: Body, designed: np.ndarray, rigged: np.ndarray) -> np.ndarray:
    """(2, panels) in what the braces carry, shear and torsion; and in what the legs do, moment and vertical force."""
    return _on_braces_and_legs(body, rigged - designed) / _scales(body, designed)


def _on_braces_and_legs(body: Body, resultants: np.ndarray) -> np.ndarray:
    shear, torsion, moment, vertical = sizes(resultants)
    return np.array([shear + torsion / body.widths, moment + vertical * body.widths / 2])


def _scales(body: Body, designed: np.ndarray) -> np.ndarray:
    carried = _on_braces_and_legs(body, designed)
    least = LIGHT_PANEL * max(carried[0].max(), np.abs(designed[:, 2]).max(), 1e-9)
    return np.maximum(carried, [np.full_like(body.widths, least), least * (body.widths + np.diff(body.heights))])


class Demand(NamedTuple):
    """What the pulls are to stand for. Members' forces are shares of those designed."""

    spread: Forces
    designed: np.ndarray
    """(panels, 6) the resultants of all the loads."""
    lacking: np.ndarray
    """By well-loaded member, what it lacks without the pulls."""
    influence: Callable[[str, np.ndarray], np.ndarray]
    """What each gains from 1 N on a node in a direction."""
    rigged: Sequence[Pull]
    """These ropes are there already, and the level ones may pull harder at no cost."""


def lumpings(body: Body, demand: Demand) -> Iterator[list[Pull]]:
    """The best pulls with no level, one, two and so on."""
    fit = _Fit(body, demand)
    chosen: list[int] = []
    yield fit.pulls(chosen)
    while len(chosen) < min(MOST_LEVELS, len(fit.groups)):
        chosen.append(fit.best_beside(chosen))
        # The best level to add is seldom the best once there are more, so each is chosen again.
        for index in [*range(len(chosen))] * 2:
            chosen[index] = fit.best_beside(chosen[:index] + chosen[index + 1 :])
        yield fit.pulls(chosen)


def _directions(forces: np.ndarray) -> list[np.ndarray]:
    """Those of the net load, level and vertical. Level loads that mostly cancel, as in a twist, need all four ways."""
    (fx, fy, fz), gross = forces.sum(axis=0), np.linalg.norm(forces, axis=1).sum()
    level, gross_level, found = np.hypot(fx, fy), np.linalg.norm(forces[:, :2], axis=1).sum(), []
    if gross_level > _NEGLIGIBLE * gross:
        bearings = [round(np.degrees(np.arctan2(fy, fx)), 1)] if 2 * level > gross_level else [0, 90, 180, 270]
        found = [np.array([np.cos(angle), np.sin(angle), 0.0]).round(12) + 0.0 for angle in np.radians(bearings)]
    return found + [np.array([0.0, 0.0, np.sign(fz)])] * bool(abs(fz) > _NEGLIGIBLE * gross)


class _Fit:
    """Least squares with no rope pushing. A group is the ropes of one level in one direction.

    Members are fitted as well as panels, since between tapering legs a brace carries a small difference of large sums.
    """

    def __init__(self, body: Body, demand: Demand) -> None:
        spread = demand.spread.above(body.centres)
        braces, legs = _scales(body, demand.designed)
        weights = 1 / np.column_stack([braces, braces, 2 * legs / body.widths, legs, legs, braces * body.widths])
        self._target = np.append(weights * spread, demand.lacking)
        self._unit = braces.max()
        self._least = _NEGLIGIBLE * np.linalg.norm(spread[:, :3], axis=1).max()
        self._ropes, self.groups, self._free = list[tuple[str, np.ndarray]](), list[list[int]](), list[int]()
        # More weight on a rope that is there would crush the peak, and no panel's moment would show it.
        rigged, columns = {(pull.node, *pull.direction) for pull in demand.rigged if not pull.direction[2]}, []
        for level, direction in product(body.levels, _directions(demand.spread.force)):
            own: list[int] = []
            for node in pulled_nodes(level, direction):
                (self._free if (node, *direction) in rigged else own).append(len(self._ropes))
                self._ropes.append((node, direction))
                on_panels = Forces.at_points([(level[node], direction)]).above(body.centres)
                columns.append(np.append(weights * on_panels, demand.influence(node, direction)))
            self.groups += [own] * bool(own)
        self._columns = np.reshape(columns, (len(columns), self._target.size)).T
        # Legs share a weight evenly unless statics says otherwise, or the fit would load members that it does not see.
        self._uneven = 1e-3 * np.eye(len(columns))
        for group in (group for group in self.groups if self._ropes[group[0]][1][2]):
            self._uneven[np.ix_(group, group)] += np.eye(len(group)) - 1 / len(group)

    def best_beside(self, chosen: Sequence[int]) -> int:
        others = [group for group in range(len(self.groups)) if group not in chosen]
        return min(others, key=lambda group: self._solve(self._ropes_of([*chosen, group]))[1])

    def pulls(self, chosen: Sequence[int]) -> list[Pull]:
        """A rope that would pull next to nothing is not worth rigging."""
        ropes = self._ropes_of(chosen)
        while ropes and (forces := self._solve(ropes)[0]).min() < self._least:
            ropes = [rope for rope, force in zip(ropes, forces, strict=True) if force > 1.001 * forces.min()]
        return [Pull(*self._ropes[rope], float(forces[index])) for index, rope in enumerate(ropes)]

    def _ropes_of(self, groups: Sequence[int]) -> list[int]:
        return sorted([*self._free, *(rope for group in groups for rope in self.groups[group])])

    def _solve(self, ropes: list[int]) -> tuple[np.ndarray, float]:
        matrix = np.vstack([self._unit * self._columns[:, ropes], self._uneven[np.ix_(ropes, ropes)]])
        return nnls(matrix, self._unit * np.append(self._target, np.zeros(len(ropes))), maxiter=50 * len(ropes))
