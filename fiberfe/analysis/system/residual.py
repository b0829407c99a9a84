"""The residual r(u, λ) = Σ terms - internal forces, with its tangent and its rate with the load factor."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from fiberfe.analysis.ldl.linear_solver import NodeMatrices
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.mechanisms import IdleSpins
from fiberfe.elements.layout import END


class Term(Protocol):
    """Forces from outside the elements. `stiffness` has a 3 × 3 block for the rotation of each of the `pivots`."""

    @property
    def pivots(self) -> np.ndarray: ...
    def vector(self, at: Configuration) -> np.ndarray: ...
    def stiffness(self, at: Configuration) -> np.ndarray: ...


@dataclass(frozen=True)
class Iterate:
    """A configuration and load factor, with the forces there."""

    at: Configuration
    factor: float
    unbalanced: np.ndarray
    """Where a support holds an unknown, it is minus the reaction."""
    error: float
    """The largest unbalanced force, over the largest force that any element has carried."""


class Residual:
    """Of a structure under `constant` loads plus a factor times the `growing` ones."""

    def __init__(self, assembly: Assembly, idle: IdleSpins, constant: Loads, growing: Loads) -> None:
        self.assembly, self.constant, self.growing, self.idle = assembly, constant, growing, idle
        mesh = assembly.mesh
        self.imposed_strains = growing.imposed.sizes(mesh) if growing.imposed else np.zeros(mesh.bar_count)
        """By bar, what the growing loads do inside it, which no displacement need show."""
        self._imposed_force = 1e-3 * np.abs(self.imposed_strains * mesh.axial_stiffness).max(initial=0)
        """The scale of forces in a structure that is free to expand, and so has none."""
        point_dofs = slice(END * len(mesh.topology.points.positions))
        free_spins = mesh.free[point_dofs].reshape(-1, END)[:, 3:6]
        moments = (np.abs(constant.direct) + np.abs(growing.direct))[point_dofs].reshape(-1, END)[:, 3:6]
        has_moment = free_spins.all(axis=1) & moments.any(axis=1)
        self._twisted = np.flatnonzero((free_spins.sum(axis=1) == 2) | has_moment)
        """Points where a moment of fixed direction, applied or from a support, makes the tangent unsymmetric."""
        self.is_conservative, self._moves_supports = not has_moment.any(), growing.movement.any()
        self._pivots = np.concatenate([idle.points, *(term.pivots for _, term in self._terms(0.0)), self._twisted])

    def _terms(self, factor: float) -> list[tuple[float, Term]]:
        return [(1.0, self.constant), (factor, self.growing)]

    def loads(self, factor: float) -> Loads:
        return self.constant.plus(factor, self.growing)

    def evaluate(self, at: Configuration, factor: float, change: np.ndarray | None = None) -> Iterate:
        """For `change`, see Motion."""
        assembly = self.assembly
        if (imposed := self.constant.imposed_with(factor, self.growing)) is not None:
            at = replace(at, imposed=imposed)
        unbalanced = -assembly.evaluate(at, change=change)
        for weight, term in self._terms(factor):
            unbalanced += weight * term.vector(at)
        self.idle.absorb(unbalanced)
        scale = max(assembly.force_scale, assembly.largest_force, abs(factor) * self._imposed_force)
        return Iterate(at, factor, unbalanced, assembly.largest_unbalance(unbalanced, at.displacements) / scale)

    def factor_tangent(self, last: Iterate, masses: NodeMatrices | None = None) -> None:
        """At the iterate that was evaluated last. `masses` are the terms that those of nodes add in a time step."""
        blocks = [self.idle.blocks, *(weight * term.stiffness(last.at) for weight, term in self._terms(last.factor))]
        if len(self._twisted):
            dofs = END * self._twisted[:, None] + np.arange(3, 6)
            applied = self.constant.direct[dofs] + last.factor * self.growing.direct[dofs]
            moments = applied - last.unbalanced[dofs] * ~self.assembly.mesh.free[dofs]
            blocks.append(np.cross(moments[:, None, :], np.eye(3)) / 2)
        ropes = self._rope_stiffness(last)
        self.assembly.solver.factor(self._pivots, np.concatenate(blocks), nodal=masses.plus(ropes) if masses else ropes)

    def _rope_stiffness(self, last: Iterate) -> NodeMatrices | None:
        constant, growing = self.constant.ropes, self.growing.ropes
        ropes = growing.times(last.factor).plus(constant) if growing else constant
        return ropes.stiffness(last.at) if ropes else None

    def directions(self, last: Iterate, definite: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Newton's correction at constant load, and the rate of the displacements with the load factor."""
        load = self.growing.driving(self.assembly, last.at)
        if (ropes := self._rope_stiffness(last) if self._moves_supports else None) is not None:
            load = load - ropes.times(self.growing.movement)
        correction, tangent = self.assembly.solver.solve(np.stack([last.unbalanced, load]), definite)
        return correction, tangent + self.growing.movement

    def work_control(self, at: Configuration) -> np.ndarray | None:
        """The displacement through which the growing loads work. None where no force among them reaches a node.

        The last evaluation must have been at `at`."""
        growing, free = self.growing, self.assembly.mesh.free
        if not (control := growing.vector(at) * free).any():
            return None
        return growing.driving(self.assembly, at) * free if growing.imposed else control
