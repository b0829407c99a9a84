"""The tangent of an elastic model under one case's forces, with each member's stiffness and forces scaled at will."""

import numpy as np

from fiberfe.analysis.ldl.assembly_kernels import VECTORS, Blend
from fiberfe.analysis.linear.elastic import ElasticModel, Response

_SHAKES = 12
_OPPOSED = -0.9
"""The correlation below which one cable stretches whenever another slackens."""


class LoadedStiffness:
    """`load` it with a case before testing it. Cables and one-way springs stay as they are at load factor 1."""

    def __init__(self, model: ElasticModel) -> None:
        assembly = self._assembly = model.assembly
        self._model, records = model, assembly.mesh.profile_records
        assembly.evaluate(assembly.rest, elastic=True)
        self._tangents = assembly.responses["stiffness"]
        self._elastic, self._sizes = self._tangents.copy(), np.sqrt(np.abs(assembly.diagonal()))
        self._blend = Blend(np.empty((3, *self._elastic.shape)), np.ones((len(assembly.responses), 3)))
        by_G, by_E, _ = self._blend.parts  # and the third is what the forces give
        GJ, records["GJ"] = records["GJ"].copy(), 0.0
        assembly.evaluate(assembly.rest, elastic=True)
        records["GJ"] = GJ
        by_E[:] = self._tangents
        np.subtract(self._elastic, by_E, out=by_G)

    def load(self, response: Response) -> None:
        assembly, first, state = self._assembly, self._model.first, (response.displacements, response.loads)
        by_G, by_E, by_forces = self._blend.parts
        if not first.is_linear:
            first.stiffen(*state, 0.5 * self._opposed_cables(response))
            np.subtract(self._tangents, by_G, out=by_E)
            first.stiffen(*state)
            self._elastic[:] = self._tangents
        first.respond(*state)
        np.subtract(self._tangents, self._elastic, out=by_forces)
        self._points = np.concatenate([self._model.idle.points, response.loads.pivots])
        # The symmetric part decides. With the rest, every test would keep the whole matrix, to solve it by pivoting.
        levers = response.loads.stiffness(assembly.rest)
        self._levers, self._loads = (levers + levers.transpose(0, 2, 1)) / 2, response.loads

    def is_stable(self, factor: float, stiffness: np.ndarray, forces: np.ndarray) -> bool:
        """At a load factor, with each line's E and its forces at load factor 1 multiplied as given."""
        assembly, model, weights = self._assembly, self._model, self._blend.weights
        weights[:, 2] = factor
        weights[model.elements, 1], weights[model.elements, 2] = stiffness, forces
        if model.first.cables_turn:  # their tension is all the stiffness that some movements have
            weights[assembly.mesh.cables, 2] = 1.0
        blocks = np.concatenate([model.idle.blocks, factor * self._levers])
        assembly.solver.factor(self._points, blocks, self._blend, self._loads.rope_stiffness(factor=factor))
        return not assembly.solver.unstable_modes()

    def softest_modes(self) -> tuple[np.ndarray, np.ndarray]:
        """By line, the work of its forces and its strain energy, in the modes that the last test left all but free.

        Inverse iteration from several random starts mixes all the modes of a symmetric structure."""
        solver, lines, (parts, weights) = self._assembly.solver, self._model.elements, self._blend
        loads = np.random.default_rng(0).normal(size=(VECTORS, len(self._sizes))) * self._sizes
        for _ in range(4):
            modes = solver.solve(loads)
            loads, energy = solver.multiply(Blend(parts, weights * [1, 1, 0]), modes)
        _, work = solver.multiply(Blend(parts, weights * [0, 0, -1]), modes)
        return work[lines], energy[lines]

    def _opposed_cables(self, response: Response) -> np.ndarray:
        """By cable, whether it is barely slack and has a like partner, so that one of them is taut in any sway."""
        assembly, first, mesh = self._assembly, self._model.first, self._assembly.mesh
        idle = first.nearly_taut(response.displacements, response.loads)
        if idle.sum() < 2:
            return np.zeros(len(idle))
        first.stiffen(response.displacements, response.loads, geometric=first.cables_turn)
        assembly.solver.factor(first.idle.points, first.idle.blocks)
        ends = mesh.points.dofs(mesh.element_points[mesh.cables][idle])[..., :3].ravel()
        loads = np.zeros((_SHAKES, mesh.dof_count))
        loads[:, ends] = np.random.default_rng(0).normal(size=(_SHAKES, len(ends)))
        stretches = idle * np.array([assembly.deformations(u)[mesh.cables, 0] for u in assembly.solver.solve(loads)])
        stretches /= np.linalg.norm(stretches, axis=0) + 1e-300
        return (stretches.T @ stretches).min(axis=1) < _OPPOSED
