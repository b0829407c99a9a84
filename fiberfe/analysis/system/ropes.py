"""Ropes of constant tension T. The energy of each is T times its length, so its stiffness is symmetric."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fiberfe.analysis.ldl.linear_solver import NodeMatrices
from fiberfe.analysis.mesh import turning
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.system.assembly import Configuration
from fiberfe.loads.ropes import anchor_of


@dataclass(frozen=True)
class Ropes:
    """All the ropes of a structure. Their nodes' places are read from the mesh anew, as imperfections move them."""

    mesh: Mesh
    nodes: np.ndarray
    anchors: np.ndarray
    tensions: np.ndarray

    @classmethod
    def of(cls, mesh: Mesh, tensions: Mapping[str, float]) -> "Ropes | None":
        """None where none is pulled."""
        if not any(tensions.values()):
            return None
        ropes, index = mesh.structure.ropes, mesh.topology.node_index
        nodes = np.array([index[rope.node] for rope in ropes.values()])
        anchors = np.array([anchor_of(mesh.structure, name) for name in ropes])
        return cls(mesh, nodes, anchors, np.array([tensions.get(name, 0.0) for name in ropes]))

    def times(self, factor: float) -> "Ropes":
        return replace(self, tensions=factor * self.tensions)

    def plus(self, other: "Ropes | None") -> "Ropes":
        return self if other is None else replace(self, tensions=self.tensions + other.tensions)

    def vector(self, at: Configuration | None = None) -> np.ndarray:
        """Their pull on every unknown; at rest unless told."""
        dofs, arms, directions, _ = self._lie(at)
        forces = self.tensions[:, None] * directions
        loads = np.hstack([forces, turning.cross(arms, forces)])
        return np.bincount(dofs.ravel(), loads.ravel(), self.mesh.dof_count)

    def stiffness(self, at: Configuration | None = None) -> NodeMatrices:
        """T (I - n nᵀ) / length at the tip of each lever, with the geometric stiffness of the lever itself."""
        dofs, arms, directions, lengths = self._lie(at)
        across = np.eye(3) - directions[:, :, None] * directions[:, None]
        spins = turning.crossed_with(arms)
        tips = np.concatenate([np.broadcast_to(np.eye(3), spins.shape), spins], axis=-1)
        matrices = tips.swapaxes(1, 2) @ across @ tips / lengths[:, None, None]
        outer = arms[:, :, None] * directions[:, None]
        matrices[:, 3:, 3:] += (
            np.einsum("nii->n", outer)[:, None, None] * np.eye(3) - (outer + outer.swapaxes(1, 2)) / 2
        )
        return NodeMatrices(dofs, self.tensions[:, None, None] * matrices)

    def _lie(self, at: Configuration | None) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The unknowns that each follows, its node's lever, its direction and its length."""
        points = self.mesh.points
        dofs, levers = points.dofs(self.nodes), points.levers[self.nodes]
        arms, runs = levers, self.anchors - points.positions[self.nodes]
        if at is not None:
            arms = turning.rotate(at.rotations[points.turns_with[self.nodes]], levers)
            runs = runs - at.displacements[dofs[:, :3]] - (arms - levers)
        lengths = np.linalg.norm(runs, axis=1) + 1e-100
        return dofs, arms, runs / lengths[:, None], lengths
