"""Deflection, twist and sway, as they follow from the displacements of the nodes."""

from dataclasses import dataclass

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.io.text import blaming
from fiberfe.model.checks import require
from fiberfe.model.sizing import MovementLimit
from fiberfe.model.sweep import cases_named
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.groups import SAME_PLACE, leg_levels

_ROWS = {"twist": [2], "sway": [0, 1]}


@dataclass(frozen=True, eq=False)
class Place:
    """`weights` are (components, nodes, 6) on displacements in the model's units; the movement is the sum's length."""

    nodes: list[int]
    weights: np.ndarray
    words: str


@dataclass(frozen=True, eq=False)
class Movement:
    """One limit in one case. It holds at each of its places."""

    kind: str
    case: str
    limit: float
    unit: str
    places: list[Place]

    def values(self, displacements: np.ndarray) -> np.ndarray:
        """(places,) from the (nodes, 6) of the model's nodes, in their order."""
        return np.array([np.linalg.norm(components(place, displacements)) for place in self.places])


def components(place: Place, displacements: np.ndarray) -> np.ndarray:
    return np.tensordot(place.weights, displacements[place.nodes])


def movements_of(brief: Brief, cases: list[str]) -> list[Movement]:
    """`cases` are those that are checked."""
    limits, found = brief.spec.limits, []
    for index, limit in enumerate(limits if isinstance(limits, tuple) else [limits]):
        owner = f"sizing.limits[{index}]" if isinstance(limits, tuple) else "sizing.limits"
        names = cases_named(brief.model.cases, limit.cases or cases)
        require(owner, "static case", names, cases)
        require(owner, "node", limit.nodes or (), brief.model.nodes)
        for kind in ("deflection", "twist", "sway"):
            if size := getattr(limit, kind):
                with blaming(owner):
                    places = _deflections(brief, limit) if kind == "deflection" else _turns(brief, limit, kind)
                unit = brief.model.units.length if kind == "deflection" else "°"
                found += [Movement(kind, name, size, unit, places) for name in names]
    return found


def _deflections(brief: Brief, limit: MovementLimit) -> list[Place]:
    """Unless they are named, of the ends of all members but cables."""
    members = (m for name, m in brief.members.items() if m.type != "cable" and name not in brief.missing)
    nodes = limit.nodes or dict.fromkeys(node for member in members for node in member.nodes)
    rows = np.eye(6)[["xyz".index(limit.along)] if limit.along else slice(3)]
    index = {node: number for number, node in enumerate(brief.model.nodes)}
    return [Place([index[node]], rows[:, None], f"node {node}") for node in nodes]


def _turns(brief: Brief, limit: MovementLimit, kind: str) -> list[Place]:
    """Of the named nodes as one body; or else of each level of the legs, or of the highest nodes."""
    structure, unit = brief.structure, brief.model.units.length_in_mm
    levels = [list(limit.nodes)] if limit.nodes else leg_levels(structure)
    most = max(map(len, levels), default=0)
    if not (levels := [level for level in levels if len(level) == most]):
        used = sorted(structure.connected_nodes())
        top = max(structure.points[node][2] for node in used)
        levels = [[node for node in used if structure.points[node][2] > top - SAME_PLACE]]
    index, places = {node: number for number, node in enumerate(brief.model.nodes)}, []
    for level in levels:
        points = np.array([structure.points[node] for node in level]) / unit
        weights = np.degrees(_rotation(points))[_ROWS[kind]]
        words = ", ".join(level) if limit.nodes else f"z = {points[0, 2]:.5g} {brief.model.units.length}"
        places += [Place([index[node] for node in level], weights, words)] if np.abs(weights).max() > 1e-9 else []
    if not places:
        raise ModelError(f"these nodes lie on one upright line, so they show no {kind}")
    return places


def _rotation(points: np.ndarray) -> np.ndarray:
    """(3, points, 6) that of the rigid body which follows them best. A single node has its own, which is local."""
    if len(points) == 1:
        return np.eye(6)[3:, None]
    arms = points - points.mean(axis=0)
    moves = np.cross(np.eye(3)[:, None], arms).reshape(3, -1).T
    return np.pad(np.linalg.pinv(moves, rtol=1e-3).reshape(3, -1, 3), ((0, 0), (0, 0), (0, 3)))
