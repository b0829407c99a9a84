"""One step of TR-BDF2: a trapezoidal stage and then a backward difference, which is Bathe's method with one matrix.

It is of second order and L-stable. Of a vibration that a step takes through z radians it loses 0.007 z⁴ of the energy,
so it damps only what is not resolved. Each stage has rates y' = c (y - past) of placements, velocities and stresses.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from fiberfe.analysis.solvers.newton import MOST_ITERATIONS, ROUNDING, TOLERANCE, TRUST_RADIUS, Interrupted
from fiberfe.analysis.system.assembly import Configuration, largest
from fiberfe.analysis.system.residual import Iterate, Residual
from fiberfe.analysis.transient.damping import Dashpots
from fiberfe.analysis.transient.excitation import Bodies, Excitation
from fiberfe.analysis.transient.inertia import Inertia, add_forces

GAMMA = 2 - sqrt(2)
"""The share of a step that its first stage takes."""
_BACKWARD = (1 + sqrt(2)) / 2
_SECOND_DIFFERENCE = 2 / GAMMA, -2 / (GAMMA * (1 - GAMMA)), 2 / (1 - GAMMA)
_ROUGH = 1e-3
"""Of `Iterate.error`. So much may be left where it does no work worth the name."""
_PATIENCE = 12
"""Iterations of a stage, after which a shorter step is the cheaper cure."""


@dataclass(frozen=True)
class Instant:
    """A balance of all forces. Placements, velocities and accelerations are as in inertia.py."""

    time: float
    factor: float
    at: Configuration
    placements: np.ndarray
    velocities: np.ndarray
    accelerations: np.ndarray
    inertial: np.ndarray
    outside: np.ndarray
    """The forces on placements of the ground and the air."""
    forces: np.ndarray
    """(3, unknowns) of the constant loads; of the growing ones with the supports; and of the elements."""
    reactions: np.ndarray
    strains: np.ndarray
    stresses: np.ndarray
    stress_rates: np.ndarray
    viscous: np.ndarray
    """These four are those of the dashpots."""
    works: np.ndarray
    """Since the start, of the three `forces`, with the outside ones in the second; and of the dashpots."""


class Integrator:
    """`iterations` counts the tangents that were factored."""

    def __init__(
        self,
        residual: Residual,
        inertia: Inertia,
        dashpots: Dashpots,
        excitation: Excitation,
        should_stop: Callable[[], bool],
    ) -> None:
        self.residual, self.inertia, self.dashpots, self.excitation = residual, inertia, dashpots, excitation
        self._assembly, self._should_stop, self.iterations = residual.assembly, should_stop, 0
        self._evaluated: Configuration | None = None
        self._viscosities = dashpots.viscosities()

    def at_rest(self, at: Configuration) -> Instant:
        """From a static equilibrium, which must be committed."""
        factor, placements = self.excitation.at_rest, self.inertia.placements(at)
        last, still = self.residual.evaluate(at, factor), 0 * placements
        self._viscosities, stresses = self.dashpots.viscosities(), self.dashpots.records["stresses"].copy()
        dashpots = self.dashpots.records["strains"].copy(), stresses, 0 * stresses, 0 * stresses
        forces = self._forces(last, last.unbalanced)
        return Instant(0.0, factor, last.at, placements, still, still, still, still, *forces, *dashpots, np.zeros(4))

    def step(
        self, now: Instant, end: float, drift: np.ndarray, negligible: float, insists: bool
    ) -> tuple[Instant, float] | None:
        """The instant at the `end`, not yet committed, and the energy of the second differences over the step.

        `drift` is about the rate of the unknowns. Newton's method leaves less than a `negligible` energy. Unless it
        `insists`, it gives up early, and where the step is too long to show how the structure is unstable."""
        length = end - now.time
        rate, time = 2 / (GAMMA * length), now.time + GAMMA * length
        past = now.placements + now.velocities / rate, now.velocities + now.accelerations / rate
        first = _Stage(time, rate, *past, now.stresses + now.stress_rates / rate, negligible, insists)
        foreseen = now.velocities + GAMMA * length * now.accelerations
        if (middle := self._solved(first, now, GAMMA * length * drift, foreseen)) is None:
            return None
        placements, velocities, stresses = (
            getattr(now, name) + _BACKWARD * (getattr(middle, name) - getattr(now, name))
            for name in ("placements", "velocities", "stresses")
        )
        second = _Stage(end, rate, placements, velocities, stresses, negligible, insists)
        onward = (1 / GAMMA - 1) * (middle.at.displacements - now.at.displacements) * drift.any()
        foreseen = now.velocities + (middle.velocities - now.velocities) / GAMMA
        if (last := self._solved(second, middle, onward, foreseen)) is None:
            return None
        a, b, c = _SECOND_DIFFERENCE
        placements, velocities, inertial, outside = (
            a * getattr(now, name) + b * getattr(middle, name) + c * getattr(last, name)
            for name in ("placements", "velocities", "inertial", "outside")
        )
        # A stiff structure follows gusts with no inertia to show for it.
        strain = abs(np.vdot(placements, inertial)) + abs(np.vdot(placements, outside))
        return last, (np.vdot(velocities, self.inertia.times(velocities)) + strain) / 2

    def commit(self) -> None:
        self._assembly.commit()
        self._viscosities = self.dashpots.viscosities()

    def kinetic_energy(self, instant: Instant) -> float:
        return float(np.vdot(instant.velocities, self.inertia.times(instant.velocities))) / 2

    def _solved(self, stage: "_Stage", before: Instant, change: np.ndarray, foreseen: np.ndarray) -> Instant | None:
        assembly, residual, inertia, records = self._assembly, self.residual, self.inertia, self.dashpots.records
        mesh, solver, factor = assembly.mesh, assembly.solver, self.excitation.load_factor(stage.time)
        # Past a cable's going slack its tension would be foreseen below zero, and its dashpot would pull on it.
        stage.stresses[mesh.cables] = np.maximum(stage.stresses[mesh.cables], 0.0)
        records["gain"], records["past"] = stage.rate * self._viscosities, stage.stresses
        outside, target = self._outside(stage, foreseen), stage.placements + stage.velocities / stage.rate
        change = np.where(mesh.held, (factor - before.factor) * residual.growing.movement, change)
        at, is_mixed, modes, radius, size = before.at, self._evaluated is before.at, 0, np.inf, np.inf
        for iteration in range(MOST_ITERATIONS * 4 if stage.insists else _PATIENCE):
            if self._should_stop():
                raise Interrupted
            static = residual.evaluate(at.moved(change), factor, change if is_mixed else None)
            at = self._evaluated = static.at
            placements, is_mixed = inertia.placements(at), True
            accelerations = stage.rate**2 * (placements - target)
            inertial, unbalanced = inertia.times(accelerations), static.unbalanced.copy()
            add_forces(placements, outside - inertial, unbalanced)
            residual.idle.absorb(unbalanced)
            last = replace(static, unbalanced=unbalanced)
            if size < ROUNDING or (iteration and self._is_balanced(last, inertial, stage.negligible)):
                if modes and iteration > 1 and not stage.insists:
                    return None
                if not modes or iteration > 1:
                    break
            self.iterations += 1
            residual.factor_tangent(last, inertia.add_to_tangents(at, stage.rate**2))
            modes = solver.unstable_modes(residual.is_conservative)
            change = solver.solve(unbalanced[None], definite=modes > 0)[0]
            if not np.isfinite(turn := assembly.largest_turn(change)) or not np.isfinite(change.sum()):
                return None
            size = max(self._size(change), turn) if iteration else 1.0
            change /= max(1.0, turn / TRUST_RADIUS, size / radius)
            radius = max(TRUST_RADIUS, min(radius, size))
        else:
            return None
        velocities, stresses = stage.rate * (placements - stage.placements), records["stresses"].copy()
        stress_rates, strains = stage.rate * (stresses - stage.stresses), records["strains"].copy()
        viscous = self._viscosities[:, None] * stress_rates
        viscous[mesh.cables] = np.maximum(viscous[mesh.cables], -stresses[mesh.cables])
        forces, reactions = self._forces(static, unbalanced)
        works = np.append((forces + before.forces) @ (at.displacements - before.at.displacements), 0.0)
        works[1] += np.vdot(outside + before.outside, placements - before.placements)
        works[3] = np.vdot(viscous + before.viscous, strains - before.strains)
        motion = placements, velocities, accelerations, inertial, outside
        dashpots = strains, stresses, stress_rates, viscous
        return Instant(stage.time, factor, at, *motion, forces, reactions, *dashpots, before.works + works / 2)

    def _is_balanced(self, last: Iterate, inertial: np.ndarray, negligible: float) -> bool:
        """The work of what is left is judged with the factors of the iteration before."""
        assembly = self._assembly
        scale = max(assembly.force_scale, assembly.largest_force, largest(inertial[::4]))
        error = assembly.largest_unbalance(last.unbalanced, last.at.displacements) / scale
        if assembly.linearisations.joints["falls_short"].any():
            return False
        if error < TOLERANCE:
            return True
        work = abs(last.unbalanced @ assembly.solver.solve(last.unbalanced[None], definite=True)[0])
        return work < negligible * (1.0 if error < _ROUGH else _ROUGH**2)

    def _size(self, change: np.ndarray) -> float:
        found = self._assembly.deformations(change)
        found[self._assembly.mesh.cables] = 0.0
        return largest(found)

    def _outside(self, stage: "_Stage", velocities: np.ndarray) -> np.ndarray:
        assembly, inertia, excitation = self._assembly, self.inertia, self.excitation
        found = inertia.translating[:, None] @ -excitation.ground_acceleration(stage.time)[None]
        if excitation.outside is not None:
            chords = inertia.chords @ (stage.placements + velocities / stage.rate)
            chords += assembly.ends["chord"][: len(chords)]
            bodies = Bodies(chords, inertia.middles @ velocities, inertia.nodes @ velocities)
            found += inertia.spread(*excitation.outside.forces(min(stage.time, excitation.end), bodies))
        return found

    def _forces(self, static: Iterate, unbalanced: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """An Instant's forces and reactions."""
        residual, reactions = self.residual, -unbalanced * self._assembly.mesh.held
        constant, growing = residual.constant.vector(static.at), static.factor * residual.growing.vector(static.at)
        return np.array([constant, growing + reactions, constant + growing - static.unbalanced]), reactions


@dataclass(frozen=True)
class _Stage:
    """The rate of each of the three is `rate` times its excess over what is given here."""

    time: float
    rate: float
    placements: np.ndarray
    velocities: np.ndarray
    stresses: np.ndarray
    negligible: float
    insists: bool
