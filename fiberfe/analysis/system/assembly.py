"""A mesh with its material state: forces and tangents at a trial configuration, and the one place that commits."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fiberfe._jit import aligned_zeros, copied
from fiberfe.analysis.ldl.assembly_kernels import multiply
from fiberfe.analysis.ldl.linear_solver import LinearSolver
from fiberfe.analysis.mesh import turning
from fiberfe.analysis.mesh.mesh import Mesh, within_memory
from fiberfe.analysis.system import element_kernels as kernels
from fiberfe.analysis.system.condition import WHOLE, Condition, Fit, unreached
from fiberfe.analysis.system.imposed import Imposed
from fiberfe.analysis.system.nonzeros import Nonzeros
from fiberfe.analysis.system.workers import Workers
from fiberfe.elements.cable import CABLE, JUST_TAUT, LEAST_STIFFNESS, TAUTNESS
from fiberfe.elements.layout import (
    BAR_LINEARISATION,
    DASHPOT,
    DEFORMATIONS,
    DIAGONAL,
    END,
    JOINT_LINEARISATION,
    PACKED,
    PLATE_STRAIN,
    RESPONSE,
    STATIONS,
    STRAINING,
    UNPACKED,
    FiberArrays,
    Linearisations,
    Motion,
)

_NO_PROBE = np.zeros(0)
_DIFFERENCE = 1e-9
"""The strain over which the rate of a cable's forces with its loads is taken."""
_GHOST = 1e-9
"""Of the softest span's axial stiffness. A lost element has so much in the iteration matrix, and no force at all."""


@dataclass(frozen=True)
class Configuration:
    """`displacements` has an entry for every unknown; those of rotations are only the sums of their spins."""

    displacements: np.ndarray
    rotations: np.ndarray
    imposed: Imposed | None = None
    """With none, an elastic evaluation takes cables as plain bars."""

    def moved(self, change: np.ndarray) -> "Configuration":
        rotations = np.empty_like(self.rotations)
        kernels.turn(self.rotations, np.ascontiguousarray(change[: END * len(rotations)]).reshape(-1, END), rotations)
        return Configuration(self.displacements + change, rotations, self.imposed)

    def motion(self, probe: np.ndarray, change: np.ndarray) -> Motion:
        """Formulas read runs of neighbouring numbers."""
        return Motion(*map(np.ascontiguousarray, (self.displacements, self.rotations, probe, change)))


@dataclass(frozen=True)
class MaterialState:
    """A copy of what the elements remember."""

    fibers: Nonzeros | None
    """None where none has yielded."""
    joints: Nonzeros
    force_scale: float
    condition: Condition = WHOLE
    fit: Fit | None = None


def largest(values: np.ndarray) -> float:
    """In size, and zero of none. NumPy takes several times as long."""
    return kernels.largest_entry(values.ravel(), _NO_PROBE)


class Assembly:
    """`responses` holds the elements' answers to the last configuration that was evaluated."""

    @within_memory()
    def __init__(self, mesh: Mesh, threads: int = 1) -> None:
        self.mesh = mesh
        self.responses = aligned_zeros(len(mesh.dofs), RESPONSE)
        self.rest = Configuration(np.zeros(mesh.dof_count), np.tile((1.0, 0, 0, 0), (len(mesh.points.positions), 1)))
        self._workers = Workers(threads, len(mesh.dofs))
        self.dof_units = mesh.dof_units()
        self._force_weights = np.tile(1 / self.dof_units[:END], 2)
        self._unbalance_weights = mesh.free / self.dof_units
        self._is_spin = np.zeros(mesh.dof_count)
        self._by_point(self._is_spin)[:, 3:6] = 1.0
        self.largest_force = 0.0
        """Of any element at the last evaluation."""
        counts = len(mesh.dofs), mesh.beam_count, len(mesh.connectors)
        self._parts, self._beam_parts, self._connector_parts = map(self._workers.share, counts)
        self._work = np.zeros((self._workers.count, 3, mesh.profile_records["fibers"].max(initial=0)))
        self.linearisations = Linearisations(
            np.zeros(mesh.bar_count, BAR_LINEARISATION), np.zeros(len(mesh.connectors), JOINT_LINEARISATION)
        )
        is_bolted = mesh.connector_records["joint"]["stations"].any()
        self._evaluate_connectors = kernels.evaluate_joints if is_bolted else kernels.evaluate_springs
        self.cables = np.zeros(mesh.cable_count, CABLE)
        self.cables["geometric"] = True
        self.cables_turn = False
        """Whether cables follow a probe exactly, because some movement is held by nothing but their turning."""
        self.renew()

    @cached_property
    def solver(self) -> LinearSolver:
        with within_memory():
            return LinearSolver(self.mesh, self.responses)

    def renew(self) -> None:
        """Make the mesh's present geometry the stress-free one, with material that has never been loaded."""
        mesh = self.mesh
        self.bars, self.connectors = copied(mesh.bars), copied(mesh.connector_records)
        self.fibers = FiberArrays(mesh.fiber_records, mesh.fiber_shapes, *np.zeros((2, mesh.state_size)))
        self._imposed: Imposed | None = None
        self.dashpots = np.zeros(0, DASHPOT)
        """One for each element while it moves in time, and otherwise none."""
        self.fit: Fit | None = None
        self.as_built = self._fit = Fit(
            mesh.ends, mesh.bars["rest_strains"], mesh.connector_records["rest_deformations"]
        )
        self.condition, self._lost = WHOLE, np.zeros(0, int)
        self.force_scale = 1e-30
        """The largest force that any element has carried."""
        self.evaluate(self.rest, elastic=True)
        self.as_built = self.as_built._replace(bar_strains=self.responses["strains"][: mesh.bar_count].copy())

    def change(self, condition: Condition, holds_mechanisms: bool = True) -> None:
        """Elements that are lost keep their unknowns in place. They may do so too for those that they share."""
        mesh, lost = self.mesh, condition.lost_elements(self.mesh)
        self.condition, self._lost = condition, np.flatnonzero(lost)
        buckled = np.isin(mesh.spans.span, list(condition.buckled))
        self.bars["strut"] = np.where(buckled, mesh.struts, np.zeros_like(mesh.struts))
        softest = (mesh.axial_stiffness / mesh.spans.lengths[mesh.spans.span]).min(initial=np.inf)
        held = _GHOST * softest * self.dof_units**2 * (holds_mechanisms or unreached(mesh, lost))
        self._ghosts = np.zeros(len(self._lost), RESPONSE)
        self._ghosts["stiffness"][:, DIAGONAL] = held[mesh.dofs[lost]]

    def forget(self, elements: np.ndarray) -> None:
        """Give some elements, a mask, material that has never been loaded."""
        bars, connectors = elements[: self.mesh.bar_count], elements[self.mesh.bar_count :]
        self.fibers.committed[np.repeat(bars, np.diff(self.bars["state"], append=self.mesh.state_size))] = 0.0
        self.bars["inelastic"][bars] = False
        self.connectors["committed"][connectors] = 0.0

    @property
    def ends(self) -> np.ndarray:
        """Those of the last evaluation."""
        return self._fit.ends

    def _impose(self, imposed: Imposed | None, is_at_rest: bool) -> None:
        """The elastic tangent at rest knows nothing of what was fitted later."""
        fit = self.as_built if is_at_rest or self.fit is None else self.fit
        if is_new := fit is not self._fit:
            self._fit = fit
            self.bars["rest_strains"], self.connectors["rest_deformations"] = fit[1:]
        if is_new or imposed is not self._imposed:
            self._imposed = imposed
            self.bars["rest_strains"][:, 0] = fit.bar_strains[:, 0] + (0.0 if imposed is None else imposed.strains)
            self.cables["load"] = 0.0 if imposed is None else imposed.cable_loads

    def evaluate(
        self, at: Configuration, elastic: bool = False, probe: np.ndarray = _NO_PROBE, change: np.ndarray | None = None
    ) -> np.ndarray:
        """The internal forces on all unknowns. Only trial state changes."""
        mesh, out = self.mesh, self.responses
        motion = at.motion(probe, _NO_PROBE if change is None else change)
        self._impose(at.imposed, elastic and not len(probe))
        work = np.zeros((len(self._work), 3, 0)) if elastic else self._work

        def bars_in(part: slice, worker: int) -> tuple:
            records = self.ends[part], self.bars[part], out[part], mesh.profile_records
            return *records, motion, self.fibers, work[worker], self.linearisations.bars[part], self.dashpots[part]

        def evaluate_share(worker: int) -> None:
            part = self._beam_parts[worker]
            if part.stop > part.start:
                kernels.evaluate_beams(*bars_in(part, worker))
            part = self._connector_parts[worker]
            if part.stop > part.start:
                ends, responses = mesh.ends[mesh.bar_count :][part], out[mesh.bar_count :][part]
                joints = self.connectors[part]
                past = self.linearisations.joints[part], self.dashpots[mesh.bar_count :][part]
                self._evaluate_connectors(ends, joints, responses, mesh.curves, motion, elastic, *past)

        self._workers.map(evaluate_share, list(range(self._workers.count)))
        if mesh.cables.start > mesh.beam_count:
            kernels.evaluate_trusses(*bars_in(slice(mesh.beam_count, mesh.cables.start), 0))
        if mesh.cable_count:
            self.evaluate_cables(at, elastic, probe, motion.change)
        self._clear_lost()
        total = np.zeros(mesh.dof_count)
        self.largest_force = kernels.sum_forces(mesh.dofs, out, self._force_weights, total)
        return total

    def evaluate_cables(
        self, at: Configuration, elastic: bool = False, probe: np.ndarray = _NO_PROBE, change: np.ndarray = _NO_PROBE
    ) -> None:
        """Renew the responses of the cables alone."""
        mesh, part = self.mesh, self.mesh.cables
        self._impose(at.imposed, elastic and not len(probe))
        self.cables["is_bar"] = elastic and at.imposed is None
        if self.cables_turn and len(probe) and at.imposed is not None:
            at, probe = at.moved(probe), _NO_PROBE
        motion, out = at.motion(probe, change), self.responses[part]
        ends, bars, past = mesh.ends[part], self.bars[part], (self.linearisations.bars[part], self.dashpots[part])
        kernels.evaluate_cables(ends, bars, self.cables, out, mesh.profile_records, motion, self.fibers, elastic, *past)
        self._clear_lost()

    def _clear_lost(self) -> None:
        if len(lost := self._lost):
            as_bytes = self.responses.view(np.uint8).reshape(len(self.responses), -1)
            as_bytes[lost] = self._ghosts.view(np.uint8).reshape(len(lost), -1)
            self.linearisations.joints["falls_short"][lost[lost >= self.mesh.bar_count] - self.mesh.bar_count] = False

    def slackness(self) -> np.ndarray:
        """By cable, the strain that would make it taut at the last evaluation; below zero where it is."""
        part = self.mesh.cables
        out, free = self.responses[part], self.bars["rest_strains"][part, 0]
        stiffness = self.mesh.axial_stiffness[part]
        gap = np.maximum(free + out["strains"][:, 0] - out["stretch"], 0)
        return np.where(out["resultants"][:, 0] > JUST_TAUT * stiffness, -1.0, gap)

    def imposed_forces(self, at: Configuration, rate: Imposed) -> np.ndarray:
        """How fast the internal forces fall as more is imposed. The last evaluation must have been at `at`."""
        mesh, bars = self.mesh, slice(self.mesh.bar_count)
        out, forces = self.responses[bars], np.zeros((mesh.bar_count, 2 * END))
        if len(strained := np.flatnonzero(rate.strains)):
            reach = (rate.strains * mesh.bar_lengths**2 / mesh.ends["deformation_scales"][bars, 0])[strained, None]
            lengthening = out["deformation_rows"][strained, 0, END : END + 3] * reach
            columns = out["stiffness"][strained][:, UNPACKED[:, END : END + 3]]
            forces[strained] = np.einsum("eij,ej->ei", columns, lengthening)
        if at.imposed is not None and (size := np.abs(rate.sizes(mesh)[mesh.cables]).max(initial=0)):
            so_far = np.abs(at.imposed.sizes(mesh)[mesh.cables]).max()
            step = min(_DIFFERENCE, 1e-4 * so_far if so_far else np.inf) / size
            self.evaluate_cables(replace(at, imposed=at.imposed.plus(step, rate)))
            further = out["force"][mesh.cables, 0, : 2 * END].copy()
            self.evaluate_cables(at)
            forces[mesh.cables] = (out["force"][mesh.cables, 0, : 2 * END] - further) / step
        return np.bincount(mesh.dofs[bars].ravel(), forces.ravel(), mesh.dof_count)

    def respond_linearly(self, displacements: np.ndarray, imposed: Imposed | None = None) -> np.ndarray:
        """First-order internal forces. The tangents are left as the elastic ones plus their geometric stiffness."""
        return self.evaluate(replace(self.rest, imposed=imposed), elastic=True, probe=displacements)

    def commit(self) -> None:
        """Accept the state of the last evaluation."""
        kernels.commit_fibers(self.bars, self.responses, self.mesh.profile_records, self.fibers)
        kernels.commit_joints(self.connectors)
        self.force_scale = max(self.force_scale, self.largest_force)

    def material_state(self, with_fibers: bool = True) -> MaterialState:
        """As last committed."""
        fibers = Nonzeros(self.fibers.committed) if with_fibers and self.bars["inelastic"].any() else None
        return MaterialState(fibers, Nonzeros(self.connectors["committed"]), self.force_scale, self.condition, self.fit)

    def restore(self, state: MaterialState) -> None:
        committed = np.zeros(self.mesh.state_size) if state.fibers is None else state.fibers.whole()
        self.fibers, self.force_scale = self.fibers._replace(committed=committed), state.force_scale
        self.connectors["committed"] = self.connectors["trial"] = state.joints.whole()
        self.bars["inelastic"], self.fit = False, state.fit
        if state.condition != self.condition:
            self.change(state.condition)
        if state.fibers is not None:
            sizes = np.diff(self.bars["state"], append=self.mesh.state_size)[:, None] // STATIONS
            edges = self.bars["state"][:, None] + sizes * np.arange(STATIONS + 1)
            self.bars["inelastic"] = np.diff(np.searchsorted(state.fibers.places, edges)) > 0

    def has_yielded(self) -> bool:
        """Whether any member or plate has, at the last evaluation."""
        plates = self.responses["strains"][self.mesh.bar_count :, PLATE_STRAIN]
        return bool(self.responses["inelastic"].any() or plates.max(initial=0) > 1)

    @property
    def tangents(self) -> np.ndarray:
        """(elements, 14, 14), a copy that cannot be changed; but others may be assigned."""
        tangents = self.responses["stiffness"][:, UNPACKED]
        tangents.flags.writeable = False
        return tangents

    @tangents.setter
    def tangents(self, tangents: np.ndarray) -> None:
        self.responses["stiffness"] = tangents[:, *PACKED]

    @property
    def end_forces(self) -> np.ndarray:
        """(elements, 14), a copy."""
        return self.responses["force"][:, 0, : 2 * END].copy()

    def works(self, forces: np.ndarray, change: np.ndarray) -> np.ndarray:
        """By element, of (elements, 14) end forces."""
        works = np.empty(len(forces))
        kernels.fill_works(self.mesh.dofs, forces, change, works)
        return works

    def strained(self) -> np.ndarray:
        """A copy of the STRAINING part of the responses."""
        as_bytes = self.responses.view(np.uint8).reshape(len(self.responses), -1)
        return as_bytes[:, -STRAINING.itemsize :].copy().view(STRAINING)[:, 0]

    def times_tangent(self, change: np.ndarray) -> np.ndarray:
        total = np.zeros(len(change))
        multiply(self.mesh.dofs, self.responses, change, total)
        return total

    def diagonal(self) -> np.ndarray:
        diagonals = self.responses["stiffness"][:, DIAGONAL]
        return np.bincount(self.mesh.dofs.ravel(), diagonals.ravel(), self.mesh.dof_count)

    def deformations(self, change: np.ndarray) -> np.ndarray:
        """(elements, 6) how much a small change deforms each element, in units of about its yield strain."""
        deformations = np.empty((len(self.responses), DEFORMATIONS))
        dofs, out = self.mesh.dofs, self.responses
        self._workers.map(
            lambda part: kernels.scale_deformations(dofs[part], out[part], change, deformations[part]), self._parts
        )
        return deformations

    def straining(self, change: np.ndarray) -> np.ndarray:
        """As `deformations`; but a cable's swing, and the slack or sag that it takes up, count only over its length."""
        found, cables = self.deformations(change), self.mesh.cables
        if self.mesh.cable_count:
            found[cables, 0] *= self.responses["resultants"][cables, TAUTNESS]
            found[cables, 1:] = 0.0
            found[cables, 1] = self._cable_swings(change)
        return found

    def largest_turn(self, change: np.ndarray) -> float:
        """In radians, of any point; or the most that a cable's ends move apart, over its length."""
        spin = kernels.largest_entry(change, self._is_spin)
        return max(spin, self._cable_swings(change).max() if self.mesh.cable_count else 0.0)

    def _cable_swings(self, change: np.ndarray) -> np.ndarray:
        mesh = self.mesh
        apart = np.diff(change[mesh.dofs[mesh.cables]].reshape(-1, 2, END)[..., :3], axis=1)[:, 0]
        swings = np.linalg.norm(apart, axis=1) / mesh.bar_lengths[mesh.cables]
        return swings * ~np.isin(np.arange(mesh.bar_count)[mesh.cables], self._lost) if len(self._lost) else swings

    def largest_unbalance(self, unbalanced: np.ndarray, displacements: np.ndarray) -> float:
        """Beyond the forces of the weak springs that keep slack cables in place, which mean nothing."""
        mesh, found = self.mesh, kernels.largest_entry(unbalanced, self._unbalance_weights)
        if not mesh.cable_count:
            return found
        springs = LEAST_STIFFNESS * mesh.axial_stiffness[mesh.cables] * self._cable_swings(displacements)
        return float(np.maximum(found - springs.max(), 0.0))

    def stretches(self) -> np.ndarray:
        """By bar, scaled: that of its chord, or a cable's own strain."""
        mesh, found = self.mesh, self.responses["stretch"][: self.mesh.bar_count].copy()
        found[mesh.cables] = self.responses["strains"][mesh.cables, 0]
        return found * mesh.ends["deformation_scales"][: mesh.bar_count, 0]

    def local_control(self, deformations: np.ndarray) -> np.ndarray:
        """A linear measure of changes that looks at the elements where `deformations` are largest."""
        total, relative = np.zeros(self.mesh.dof_count), deformations / largest(deformations)
        kernels.spread_deformations(self.mesh.dofs, self.responses, relative * relative * relative, total)
        return total

    def translations(self, at: Configuration, points: np.ndarray) -> np.ndarray:
        table = self.mesh.points
        moved = self._by_point(at.displacements).take(table.moves_with[points], 0)[:, :3]
        if (levers := table.levers.take(points, 0)).any():
            moved += turning.rotate(at.rotations.take(table.turns_with[points], 0), levers) - levers
        return moved

    def _by_point(self, vector: np.ndarray) -> np.ndarray:
        return vector[: END * len(self.rest.rotations)].reshape(-1, END)

    def movements(self, at: Configuration, points: np.ndarray) -> np.ndarray:
        """(points, 6) translations and rotation vectors. A turn is counted past half a turn."""
        owners = self.mesh.points.turns_with[points]
        vectors = turning.to_vectors(at.rotations[owners])
        summed = at.displacements[END * owners[:, None] + np.arange(3, 6)]
        angles = np.linalg.norm(vectors, axis=1, keepdims=True)
        axes = np.where(angles > 1e-6, vectors, summed)  # at a whole turn the rotation has no axis of its own
        axes /= np.linalg.norm(axes, axis=1, keepdims=True) + 1e-300
        vectors += 2 * np.pi * axes * np.round(np.sum((summed - vectors) * axes, axis=1, keepdims=True) / (2 * np.pi))
        return np.hstack([self.translations(at, points), vectors])

    def small_movements(self, change: np.ndarray, points: np.ndarray) -> np.ndarray:
        """(points, 6) to first order."""
        table, by_point = self.mesh.points, self._by_point(change)
        moved = by_point.take(table.turns_with[points], 0)[:, :6]
        moved[:, :3] = by_point.take(table.moves_with[points], 0)[:, :3]
        if (levers := table.levers.take(points, 0)).any():
            moved[:, :3] += turning.cross(moved[:, 3:], levers)
        return moved
