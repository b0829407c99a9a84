"""Points along loaded cables, so that a result can be drawn with their sag. They are not unknowns."""

from dataclasses import replace

import numpy as np

from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.results.result import CaseResult, MeshLines
from fiberfe.elements.layout import END

_PIECES = 8
_PLACES = np.arange(1, _PIECES) / _PIECES


class Sags:
    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        cables = np.arange(mesh.cables.start, mesh.cables.stop)
        self._elements = cables[np.diff(mesh.spans.starts)[mesh.spans.span[cables]] == 1]
        self.rows: list[np.ndarray] = []

    def offsets(self, responses: np.ndarray, line: np.ndarray) -> np.ndarray:
        """One of the `rows`. Each piece lies along the tension at its middle."""
        if not len(elements := self._elements):
            return np.zeros((0, len(_PLACES), 3))
        lengths = self._mesh.bar_lengths[elements, None, None]
        load = line[self._mesh.spans.span[elements], None] * lengths
        middles = (np.arange(_PIECES) + 0.5) / _PIECES - 0.5
        tension = responses["force"][elements, :, END : END + 3] - middles[:, None] * load
        pieces = tension / (np.linalg.norm(tension, axis=2, keepdims=True) + 1e-300) * lengths / _PIECES
        return np.cumsum(pieces - pieces.mean(axis=1, keepdims=True), axis=1)[:, :-1]

    @property
    def _sagging(self) -> np.ndarray:
        lengths = self._mesh.bar_lengths[self._elements]
        return np.abs(self.rows).max(axis=(0, 2, 3)) > 1e-6 * lengths if self.rows else np.zeros(0, bool)

    def between_ends(self, values: np.ndarray, offsets: np.ndarray | float = 0.0) -> np.ndarray:
        """(rows, points, k) values at the mesh's points, followed by those at the cables' points."""
        ends = self._mesh.element_points[self._elements[self._sagging]]
        first, last = values[:, ends[:, 0], None], values[:, ends[:, 1], None]
        inner = first + _PLACES[:, None] * (last - first) + offsets
        return np.concatenate([values, inner.reshape(len(values), -1, values.shape[2])], axis=1, dtype=values.dtype)

    def drawn(self, result: CaseResult, elements: np.ndarray) -> CaseResult:
        """With the line of each cable that sags cut into pieces. `elements` are those of the result's lines."""
        if not (sagging := self._sagging).any():
            return result
        lines, unit = result.mesh, self._mesh.structure.units.length_in_mm
        counts = np.where(np.isin(elements, self._elements[sagging]), _PIECES, 1)
        whole = np.repeat(np.arange(len(counts)), counts)
        ends, forces = lines.lines[whole], result.section_forces[whole]
        pieces = np.flatnonzero(counts[whole] > 1).reshape(-1, _PIECES)
        inner = len(lines.points) + np.arange(len(pieces) * (_PIECES - 1)).reshape(len(pieces), -1)
        ends[pieces[:, :-1], 1] = ends[pieces[:, 1:], 0] = inner
        first, last = forces[pieces[:, :1], 0, 0], forces[pieces[:, :1], 1, 0]
        forces[pieces[:, :-1], 1, 0] = forces[pieces[:, 1:], 0, 0] = first + _PLACES * (last - first)
        points = self.between_ends(lines.points[None])[0]
        shapes = self.between_ends(result.history.shapes, np.array(self.rows)[:, sagging] / unit)
        return replace(
            result,
            mesh=MeshLines(points, ends, lines.member[whole], lines.span[whole]),
            history=replace(result.history, shapes=shapes),
            section_forces=forces,
        )
