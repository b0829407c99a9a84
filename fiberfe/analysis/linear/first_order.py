"""Elastic equilibrium in the geometry as given, in which cables sag or go slack and one-way springs lift off."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fiberfe.analysis.linear.one_way import OneWaySprings
from fiberfe.analysis.solvers.newton import TRUST_RADIUS
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.mechanisms import IdleSpins
from fiberfe.analysis.system.tensioning import MOST_ADJUSTMENTS, adjustment
from fiberfe.design.roots import root_between
from fiberfe.elements.cable import LEAST_STIFFNESS
from fiberfe.elements.layout import END
from fiberfe.errors import MechanismError, ModelError

_TOLERANCE = 1e-9
_MOST_ITERATIONS = 300
_ADRIFT = 0.01
"""Of the loads' work. More than this done on what is slack or lifted shows that nothing else holds the structure."""
_NEARLY_TAUT, _CAUGHT = 0.002, 0.01
"""The slack strain that a sway takes up before steel yields; and the share of a mode's size that is a real pull."""


class FirstOrder:
    """With no cables and no one-way springs it `is_linear`: `solve` then uses the factors that `factor` left."""

    def __init__(self, assembly: Assembly, idle: IdleSpins) -> None:
        self.assembly, self.idle, self._springs = assembly, idle, OneWaySprings(assembly.mesh)
        self.is_linear = not self._springs and not assembly.mesh.cable_count
        self.cables_turn = assembly.cables_turn
        self.iterations = 0

    def factor(self) -> None:
        """The elastic tangent at rest, with every cable taut and every one-way spring closed."""
        assembly = self.assembly
        assembly.evaluate(assembly.rest, elastic=True)
        if self._springs:
            self._springs.correct(assembly.responses, assembly.rest.displacements, None)
        assembly.solver.factor(self.idle.points, self.idle.blocks)

    def respond(self, displacements: np.ndarray, loads: Loads) -> np.ndarray:
        """The internal forces. The tangents are left as those of `stiffen`, plus their geometric stiffness."""
        total = self.assembly.respond_linearly(displacements, loads.imposed)
        if self._springs:
            self._springs.correct(self.assembly.responses, displacements, total)
        return total

    def stiffen(
        self,
        displacements: np.ndarray,
        loads: Loads,
        slack_share: np.ndarray | float = 0.0,
        geometric: bool = False,
        change: np.ndarray | None = None,
    ) -> None:
        """Give the assembly its elastic tangents, with each cable and spring as stiff as it is in this state.

        Given the `change` that led here, the cables' linearisation is mixed."""
        assembly, cables = self.assembly, self.assembly.cables
        assembly.evaluate(assembly.rest, elastic=True)
        if self._springs:
            self._springs.correct(assembly.responses, displacements, None)
        if len(cables):
            cables["slack_share"], cables["geometric"] = slack_share, geometric
            at = replace(assembly.rest, imposed=loads.imposed)
            assembly.evaluate_cables(at, True, displacements if change is None else displacements - change)
            if change is not None:
                assembly.evaluate_cables(at, True, displacements, change)
            cables["slack_share"], cables["geometric"] = 0.0, True

    def geometric_stiffness(self, displacements: np.ndarray, loads: Loads) -> np.ndarray:
        """By element. The assembly is left with its response."""
        self.stiffen(displacements, loads)
        elastic = self.assembly.tangents
        self.respond(displacements, loads)
        return self.assembly.tangents - elastic

    def solve(self, loads: Loads, start: np.ndarray | None = None) -> np.ndarray:
        """The displacements. `start` is a guess, which must meet the movements of the supports."""
        assembly, applied = self.assembly, loads.vector(self.assembly.rest)
        if self.is_linear:
            self.iterations += 1
            is_strained = loads.movement.any() or loads.imposed or assembly.fit
            held = self.respond(loads.movement, loads) if is_strained else 0.0
            return assembly.solver.solve((applied - held)[None])[0] + loads.movement
        if start is None:
            self.factor()
            start = assembly.solver.solve((applied - self.respond(loads.movement, loads))[None])[0]
            start = loads.movement + start / max(1.0, self.cables_turn * assembly.largest_turn(start) / TRUST_RADIUS)
        displacements = self._iterate(loads, applied, start)
        self._refuse_adrift(displacements, applied)
        return displacements

    def with_plain_bars(self, loads: Loads) -> np.ndarray:
        """The displacements with every cable taut and every one-way spring closed."""
        self.factor()
        return self.assembly.solver.solve(loads.driving(self.assembly, self.assembly.rest)[None])[0] + loads.movement

    def tightening(self, constant: Loads, names: Collection[str] | None = None) -> Loads:
        """What shortens the cables that are given a tension, all or those named, until they have it."""
        members, total = self.assembly.mesh.structure.members, Loads.none(self.assembly.mesh)
        if cables := [name for name in (members if names is None else names) if members[name].tension]:
            for left in reversed(range(MOST_ADJUSTMENTS)):
                self.solve(constant.plus(1.0, total))
                if (change := adjustment(self.assembly, cables, is_last=not left)) is None:
                    break
                total = total.plus(1.0, change)
        return total

    def _iterate(self, loads: Loads, applied: np.ndarray, displacements: np.ndarray) -> np.ndarray:
        """Newton's method on an energy that is convex."""
        assembly = self.assembly
        unbalanced, change = applied - self.respond(displacements, loads), 0 * displacements
        for iteration in range(_MOST_ITERATIONS):
            self.idle.absorb(unbalanced)
            is_balanced = assembly.largest_unbalance(unbalanced, displacements) <= _TOLERANCE * assembly.largest_force
            self.iterations += 1
            swings = self.cables_turn and iteration < _MOST_ITERATIONS // 2
            self.stiffen(displacements, loads, geometric=self.cables_turn, change=change if swings else None)
            assembly.solver.factor(self.idle.points, self.idle.blocks)
            if is_balanced:
                return displacements
            change = assembly.solver.solve(unbalanced[None])[0]
            if not np.isfinite(change).all():
                break
            step, whole = (np.abs(assembly.deformations(each)).max() for each in (change, displacements))
            if step <= _TOLERANCE * whole:
                return displacements + change
            change /= max(1.0, swings * assembly.largest_turn(change) / TRUST_RADIUS)
            slope, unbalanced = change @ unbalanced, applied - self.respond(displacements + change, loads)
            if not swings and slope > 0 and change @ unbalanced < -slope / 2:
                change *= self._least_energy(loads, applied, displacements, change)
                unbalanced = applied - self.respond(displacements + change, loads)
            displacements = displacements + change
        raise ModelError("no equilibrium of its cables and one-way springs was found; try a collapse analysis")

    def _least_energy(self, loads: Loads, applied: np.ndarray, start: np.ndarray, change: np.ndarray) -> float:
        def slope(reach: float) -> float:
            return float(change @ (applied - self.respond(start + reach * change, loads)))

        for high in 0.1 ** np.arange(16):
            if slope(high / 10) > 0:
                try:
                    return root_between(slope, high / 10, high, 1e-7 * high)
                except (ValueError, RuntimeError):  # the energy still falls there
                    return float(high / 10)
        return 0.0

    def _refuse_adrift(self, displacements: np.ndarray, applied: np.ndarray) -> None:
        assembly, mesh, springs = self.assembly, self.assembly.mesh, self._springs
        work = np.zeros(len(mesh.dofs))
        np.add.at(work, springs.elements, springs.least * springs.openings(assembly.responses, displacements) ** 2)
        if not self.cables_turn:
            stiffness, scales = mesh.axial_stiffness[mesh.cables], mesh.ends["deformation_scales"][mesh.cables]
            strains = assembly.deformations(displacements)[mesh.cables] / np.maximum(scales, 1e-300)
            work[mesh.cables] = LEAST_STIFFNESS * stiffness * mesh.bar_lengths[mesh.cables] * np.sum(strains**2, axis=1)
        if work.sum() > _ADRIFT * (np.abs(applied) @ np.abs(displacements * mesh.free)) > 0:
            element = int(np.argmax(work))
            if element < mesh.bar_count:
                cause = f"cable '{mesh.member_name(element)}' goes slack"
            else:
                cause = f"{mesh.connectors[element - mesh.bar_count].description} opens"
            raise MechanismError(f"the structure is a mechanism under these loads, once {cause}")

    def refuse_unsteady(self, displacements: np.ndarray, loads: Loads) -> None:
        """A movement that only the cables' tension resists must not be one that the members' thrust drives.

        First-order forces leave that thrust's effect out, so the tension has to outweigh it twice."""
        assembly, cables, part = self.assembly, self.assembly.cables, self.assembly.mesh.cables
        sideways, cables["sideways"] = cables["sideways"].copy(), 0.0
        assembly.evaluate(assembly.rest, elastic=True)
        cables["sideways"], rigid = sideways, 1e3 * assembly.tangents
        driving = self.geometric_stiffness(displacements, loads)
        driving[part] = 0.0
        assembly.tangents = assembly.tangents + rigid + driving
        points = np.concatenate([self.idle.points, loads.pivots])
        blocks = np.concatenate([1e3 * self.idle.blocks, 2 * loads.stiffness(assembly.rest)])
        assembly.solver.factor(points, blocks, nodal=loads.rope_stiffness())
        if assembly.solver.unstable_modes():
            raise MechanismError(
                "the structure can sway without stretching any member, and the tension of its cables does not hold it "
                "well enough for a linear analysis; add a support or a cable, or run a collapse analysis"
            )

    def nearly_taut(self, displacements: np.ndarray, loads: Loads) -> np.ndarray:
        """By cable, whether it is slack by so little that a slight sway would take that up."""
        if not self.assembly.mesh.cable_count:
            return np.zeros(0, bool)
        self.assembly.evaluate_cables(replace(self.assembly.rest, imposed=loads.imposed), True, displacements)
        slackness = self.assembly.slackness()
        return (slackness >= 0) & (slackness < _NEARLY_TAUT)

    def is_caught(self, mode: np.ndarray, idle_cables: np.ndarray) -> bool:
        """Whether a movement pulls on one of these cables whichever way it goes, as between crossed rods."""
        mesh = self.assembly.mesh
        rows = self.assembly.responses["deformation_rows"][mesh.cables, 0, : 2 * END]
        stretches = np.sum(rows * mode[mesh.dofs[mesh.cables]], axis=1) * idle_cables
        least = _CAUGHT * np.abs(self.assembly.deformations(mode)).max()
        return bool(min(stretches.max(initial=0), -stretches.min(initial=0)) > least)
