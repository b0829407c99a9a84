"""The body of a tower: legs, face bracing, horizontals, and plan and hip bracing."""

from collections.abc import Collection, Mapping

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.structure.lattice import cross
from fiberfe.towers.panels import CORNERS, FACES, Panel
from fiberfe.towers.skeleton import Skeleton

FOOT = "foot"
"""The node at which the legs of a mast meet."""
_DEEPEST_CUT = 0.75
"""The most of the lowest panel's height by which a leg may be shortened."""


class Body:
    """`merged` names the node that corners share where the body closes to a point or an edge."""

    def __init__(self, skeleton: Skeleton, panels: list[Panel], sides: int, merged: Mapping[str, str]) -> None:
        self.skeleton, self.panels, self.merged = skeleton, panels, merged
        self.corners, self.faces = CORNERS[sides], FACES[sides]
        levels = [(panels[0].below, 0.0), *((panel.half_widths, panel.top) for panel in panels)]
        self._points = {
            self.node(corner, level): np.array([*(half_widths * place), height])
            for level, (half_widths, height) in enumerate(levels)
            for corner, place in self.corners.items()
        }

    def node(self, corner: str, level: int) -> str:
        return self.merged.get(f"{corner}{level}", f"{corner}{level}")

    def extend(self, corner: str, drop: float) -> None:
        """Move a foot down along its leg."""
        foot, knee = (self._points[self.node(corner, level)] for level in (0, 1))
        moved = foot + (foot - knee) * drop / knee[2]
        if drop < -_DEEPEST_CUT * knee[2]:
            raise ModelError(f"tower.extensions.{corner}: a leg can be {_DEEPEST_CUT * knee[2]:g} shorter at most")
        if (moved[:2] * foot[:2] < 0).any():
            raise ModelError(f"tower.extensions.{corner}: the leg would pass the tower's axis")
        self._points[self.node(corner, 0)] = moved

    def build(self, loaded_levels: Collection[int] = ()) -> None:
        """Add the nodes and members. Arms or guys pull at the `loaded_levels`, which must keep their shape."""
        self.skeleton.feet += dict.fromkeys(self._add_corners(0))
        for panel, above in zip(self.panels, [*self.panels[1:], None], strict=True):
            n, splice = panel.number, panel.stretch.splice if panel.starts_stretch else None
            self._add_corners(n)
            legs = {corner: self._leg_nodes(panel, corner) for corner in self.corners}
            for corner, nodes in legs.items():
                self.skeleton.add(f"leg-{corner}{n}", "leg", panel.owner, nodes, splice=splice)
            is_open = panel.half_widths.all()
            plan = self._plan_pattern(panel, n in loaded_levels) if is_open else None
            if is_open and (plan or n in loaded_levels or self._needs_horizontals(panel, above)):
                self._add_horizontals(panel, with_middles=plan == "diamond")
            faces = [_Face(self.skeleton, panel, face, index, legs) for index, face in enumerate(self.faces)]
            for face in faces:
                if not self._is_triangle(face.face, n):
                    face.brace()
            self._add_plan_bracing(panel, plan)
            if panel.stretch.hip is not None and panel.redundants:
                self._add_hip_bracing(panel, faces)

    def _add_corners(self, level: int) -> list[str]:
        nodes = [self.node(corner, level) for corner in self.corners]
        self.skeleton.points |= {node: self._points[node] for node in nodes}
        return nodes

    def _ends(self, corner: str, number: int) -> list[str]:
        return [self.node(corner, number - 1), self.node(corner, number)]

    def _is_triangle(self, face: str, number: int) -> bool:
        return len({node for corner in face for node in self._ends(corner, number)}) < 4

    def _leg_nodes(self, panel: Panel, corner: str) -> list[str]:
        """Evenly spaced below and above the level at which X braces cross, so that the redundant to there is level."""
        n, count, skeleton = panel.number, panel.redundants, self.skeleton
        bottom, top = self._ends(corner, n)
        crossed = [face for face in self.faces if count and corner in face and panel.bracing(face) == "X"]
        heights = [_crossing(skeleton, *(self._ends(each, n) for each in face))[2] for face in crossed]
        low, high = skeleton.points[bottom][2], skeleton.points[top][2]
        middle = (np.mean(heights) - low) / (high - low) if crossed else 0.5
        fractions = np.interp(np.arange(1, count + 1) / (count + 1), [0, 0.5, 1], [0, middle, 1])
        return [bottom, *(skeleton.between(f"{top}-{i}", bottom, top, at) for i, at in enumerate(fractions, 1)), top]

    def _plan_pattern(self, panel: Panel, is_loaded: bool) -> str | None:
        if any(panel.bracing(face) == "K" for face in self.faces):
            return "diamond"
        asked = panel.stretch.plan_bracing if panel.ends_stretch else None
        return asked or ("X" if is_loaded and len(self.faces) == 4 else None)

    def _needs_horizontals(self, panel: Panel, above: Panel | None) -> bool:
        if panel.stretch.horizontals or above is None or panel.is_closed or above.is_closed:
            return True
        is_crossed = all(each.bracing(face) == "X" for each in (panel, above) for face in self.faces)
        return not (is_crossed and np.allclose(panel.slope, above.slope, atol=1e-3))

    def _add_horizontals(self, panel: Panel, with_middles: bool) -> None:
        n = panel.number
        for face in self.faces:
            start, end = f"{face[0]}{n}", f"{face[1]}{n}"
            middle = [self.skeleton.between(f"{face}{n}", start, end, 0.5)] if with_middles else []
            self.skeleton.add(f"horizontal-{face}{n}", "horizontal", panel.owner, [start, *middle, end])

    def _add_plan_bracing(self, panel: Panel, pattern: str | None) -> None:
        n, owner, faces = panel.number, panel.owner, self.faces
        if pattern == "diagonal":
            self.skeleton.add(f"plan-{n}-AC", "plan", owner, [f"A{n}", f"C{n}"])
        elif pattern == "X":
            self._add_plan_cross(panel, {"AC": ("A", "C"), "BD": ("B", "D")})
        elif pattern == "diamond":
            for before, after in zip(faces[-1:] + faces, faces, strict=False):
                self.skeleton.add(f"plan-{n}-{after[0]}", "plan", owner, [f"{before}{n}", f"{after}{n}"])
            if len(faces) == 4:  # A bare diamond is a four-bar linkage.
                self._add_plan_cross(panel, {"x": ("DA", "BC"), "y": ("AB", "CD")})

    def _add_plan_cross(self, panel: Panel, ends: dict[str, tuple[str, str]]) -> None:
        n = panel.number
        for index, (name, (start, end)) in enumerate(ends.items()):
            centre = self.skeleton.between(f"centre{n}", f"{start}{n}", f"{end}{n}", 0.5)
            nodes = [f"{start}{n}", centre, f"{end}{n}"]
            self.skeleton.add(f"plan-{n}-{name}", "plan", panel.owner, nodes, crossing=centre if index else None)

    def _add_hip_bracing(self, panel: Panel, faces: list["_Face"]) -> None:
        """Struts and zigzag diagonals between the two K braces that rise from each foot. Neighbours mirror them."""
        for index, corner in enumerate(self.corners):
            first, second = (
                face.braces[corner] for face in (faces[index], faces[index - 1])[:: -1 if index % 2 else 1]
            )
            name = f"hip-{corner}{panel.number}"
            for point in range(1, len(first) - 1):
                self.skeleton.add(f"{name}-strut{point}", "hip", panel.owner, [first[point], second[point]])
                self.skeleton.add(f"{name}-diagonal{point}", "hip", panel.owner, [first[point], second[point + 1]])
                first, second = second, first


def _crossing(skeleton: Skeleton, left: list[str], right: list[str]) -> np.ndarray:
    """Where the diagonals between two legs cross."""
    start, end, other_start, other_end = (skeleton.points[node] for node in (left[0], right[-1], right[0], left[-1]))
    before, after = (np.linalg.norm(cross(other_end - other_start, at - other_start)) for at in (start, end))
    return start + (end - start) * before / (before + after)


class _Face:
    """One face of one panel. `legs` has the nodes of each corner's leg, upward."""

    def __init__(self, skeleton: Skeleton, panel: Panel, face: str, index: int, legs: Mapping[str, list[str]]) -> None:
        self.skeleton, self.panel, self.face, self.index = skeleton, panel, face, index
        self.legs = {corner: legs[corner] for corner in face}
        self.braces: dict[str, list[str]] = {}
        """The nodes of each brace, by the corner at its foot."""
        self.name = f"{face}{panel.number}"
        self.redundants = 0

    def brace(self) -> None:
        {"X": self._x, "K": self._k, "single": self._single}[self.panel.bracing(self.face)]()

    def _x(self) -> None:
        (first, left), (second, right) = self.legs.items()
        centre = f"{self.name}-x"
        self.skeleton.points[centre] = _crossing(self.skeleton, left, right)
        inner = self.panel.redundants // 2
        lower = {c: self.skeleton.divide(f"{self.name}-{c}-low", leg[0], centre, inner) for c, leg in self.legs.items()}
        upper = {c: self.skeleton.divide(f"{self.name}-{c}-up", leg[-1], centre, inner) for c, leg in self.legs.items()}
        self._add_brace(first, lower[first] + upper[second][-2::-1])
        self._add_brace(second, lower[second] + upper[first][-2::-1], crossing=centre)
        if self.panel.redundants:
            for corner, leg in self.legs.items():
                self._add_redundant(leg[inner + 1], centre)
                self._fill(leg[: inner + 2], lower[corner])
                self._fill(leg[::-1][: inner + 2], upper[corner])

    def _k(self) -> None:
        for corner, leg in self.legs.items():
            nodes = self.skeleton.divide(f"{self.name}-{corner}", leg[0], self.name, len(leg) - 2)
            self._add_brace(corner, nodes)
            self._fill(leg, nodes)

    def _single(self) -> None:
        # Diagonals zigzag up each face, and mirror those of the next face so that the body does not twist under weight.
        start, end = list(self.face)[:: 1 if (self.panel.number + self.index) % 2 else -1]
        low, high = self.legs[start], self.legs[end]
        nodes = self.skeleton.divide(f"{self.name}-{start}", low[0], high[-1], len(low) - 2)
        self._add_brace(start, nodes)
        self._fill(low, nodes)
        self._fill(high[::-1], nodes[::-1])

    def _fill(self, leg: list[str], brace: list[str]) -> None:
        """Triangulate between a leg and a brace that start at one node."""
        for index in range(1, len(leg) - 1):
            self._add_redundant(leg[index], brace[index])
            self._add_redundant(brace[index], leg[index + 1])

    def _add_brace(self, foot: str, nodes: list[str], crossing: str | None = None) -> None:
        self.braces[foot] = nodes
        self.skeleton.add(f"brace-{self.name}-{foot}", "brace", self.panel.owner, nodes, crossing)

    def _add_redundant(self, start: str, end: str) -> None:
        self.redundants += 1
        self.skeleton.add(f"redundant-{self.name}-{self.redundants}", "redundant", self.panel.owner, [start, end])
