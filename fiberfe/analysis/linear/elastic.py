"""Many load cases on one coarse elastic mesh: their forces and reactions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from fiberfe.analysis.ldl.linear_solver import NodeMatrices
from fiberfe.analysis.linear.alterations import Altered
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.results.recorder import Recorder
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.loads import Loads, case_loads
from fiberfe.analysis.system.mechanisms import check_stability
from fiberfe.analysis.system.remains import Remains
from fiberfe.errors import ModelError
from fiberfe.model.cases import Case
from fiberfe.structure.resolved import Structure
from fiberfe.structure.sequence import Alteration
from fiberfe.structure.variants import changed, varied

SECOND_ORDER = 0.05
"""Sway is allowed for once it changes an axial stress by this share of the case's largest."""
_ELEMENTS = 4
"""In a span. They give a clamped strut's buckling load within 1 %."""
_SWAY_ITERATIONS = 40
_SETTLED = 2e-3


@dataclass(frozen=True)
class Response:
    """To a case's constant and growing loads together, at load factor 1."""

    loads: Loads
    displacements: np.ndarray
    section_forces: np.ndarray
    """(lines, 2, 6) as in CaseResult, but in N and mm."""
    reactions: np.ndarray
    """(supports, 6) in the model's units."""
    second_order: bool = False


class ElasticModel:
    """The members are straight, and do not buckle locally. `lines` are the elements of the members.

    After `steps`, the members that are `absent` carry nothing, and those that were `added` had no share of the loads
    before. Where they left a `mechanism`, there is no response."""

    def __init__(self, structure: Structure, steps: Sequence[Alteration] = ()) -> None:
        plain = {"elements": _ELEMENTS, "local_buckling": None, "residual_stress": 0.0, "bends": ()}
        members = {name: changed(member, **plain) for name, member in structure.members.items()}
        self.structure = varied(structure, members=members)
        self.assembly = Assembly(Mesh(self.structure))
        self._whole_idle = whole = check_stability(self.assembly)
        self._altered = Altered(self.assembly, whole, Remains(self.structure, whole), steps)
        self.first, self.idle, self.mechanism = self._altered.first, self._altered.first.idle, self._altered.mechanism
        self._is_lost = np.isin(np.arange(len(self.assembly.mesh.spans.member)), [*self.assembly.condition.lost_spans])
        left = np.bincount(self.assembly.mesh.spans.member, ~self._is_lost)
        self.absent = {name for name, spans in zip(members, left, strict=True) if not spans}
        self.added = {name for changes, _ in steps for name in changes.added}
        self._recorder = Recorder(self.assembly)
        self.lines = self._recorder.mesh_lines()
        self.elements = self._recorder.lines
        """The element of each line."""
        self._areas = np.array([member.section.A for member in members.values()])[self.lines.member]
        self.first.factor()

    def respond(self, case: Case) -> Response:
        """The forces are of first order, unless the sway of the loaded structure adds to them.

        It relies on the factors of the structure at rest, so ask for every case before any test of stability."""
        constant, growing = self._altered.carried(*case_loads(self.assembly, case.replace(analysis="linear")))
        loads = constant.plus(1.0, growing)
        self._whole_idle.refuse_moments(self.assembly, loads)
        first = self._response(loads, self.first.solve(loads))
        if not np.isfinite(first.section_forces).all():
            raise ModelError("the linear analysis gives forces that are not finite")
        if self.first.cables_turn:
            self.first.refuse_unsteady(first.displacements, loads)
        try:
            return self._swayed(first) or first
        except ModelError:  # it sways until its cables no longer hold it, which the test of stability will find
            return first

    def _response(self, loads: Loads, displacements: np.ndarray, leaning: np.ndarray | float = 0.0) -> Response:
        assembly, recorder, units = self.assembly, self._recorder, self.structure.units
        applied = loads.vector(assembly.rest) + leaning
        reactions = (self.first.respond(displacements, loads) - applied) * assembly.mesh.held
        scale = units.force_in_n * np.repeat([1.0, units.length_in_mm], 3)
        supports = np.array(list(assembly.mesh.topology.support_points.values()), int)
        held = reactions[assembly.mesh.points.dofs(supports)] / scale + 0.0
        return Response(loads, displacements, recorder.section_forces(assembly.rest, loads) * scale, held)

    def _swayed(self, first: Response) -> Response | None:
        """By P-Δ iteration. None where it adds little, or where the structure is unstable."""
        spans = self.assembly.mesh.spans
        axial = np.bincount(spans.span[self.elements], first.section_forces[:, :, 0].mean(axis=1), len(spans.member))
        pull = axial / np.diff(spans.starts) / spans.lengths
        if self.first.cables_turn:  # their own turning is already allowed for
            pull[spans.span[self.assembly.mesh.cables]] = 0.0
        swayed, strain = first.displacements, self._largest_strain(first.displacements)
        ropes, restraint = first.loads.rope_stiffness(), None
        for iteration in range(_SWAY_ITERATIONS):
            leaning = self._leaning(swayed, pull) - (ropes.times(swayed) if ropes else 0.0)
            before, swayed = swayed, self.first.solve(replace(first.loads, direct=first.loads.direct + leaning), swayed)
            change = self._largest_strain(swayed - before)
            if not iteration and change <= SECOND_ORDER / 2 * strain:
                return None
            if change <= _SETTLED * strain:
                break
            if ropes:  # one that is stiffer sideways than the structure would overshoot more each time
                restraint = self._restraint(ropes) if restraint is None else restraint
                swayed = swayed - (swayed - before)[ropes.dofs.ravel()] @ restraint
        else:
            return None
        second = self._response(first.loads, swayed, leaning)
        stress, more = (response.section_forces[:, 0, 0] / self._areas for response in (first, second))
        matters = np.abs(more - stress).max(initial=0.0) > SECOND_ORDER * np.abs(stress).max(initial=0.0)
        return replace(second, second_order=True) if matters else None

    def _restraint(self, ropes: NodeMatrices) -> np.ndarray:
        """By Woodbury's formula: for a unit change in each of the ropes' unknowns, what they take back of all."""
        dofs, stiffness = ropes.dofs.ravel(), block_diag(*ropes.matrices)
        units = np.zeros((len(dofs), self.assembly.mesh.dof_count))
        units[np.arange(len(dofs)), dofs] = 1.0
        responses = self.assembly.solver.solve(units)
        return np.linalg.solve(np.eye(len(dofs)) + stiffness @ responses[:, dofs], stiffness) @ responses

    def _leaning(self, displacements: np.ndarray, pull: np.ndarray) -> np.ndarray:
        """The loads that stand for each span's axial force turning with its chord. `pull` is force over length."""
        mesh = self.assembly.mesh
        ends, along = mesh.spans.points, mesh.spans.axes[:, :, 0]
        drift = self._drift(displacements)[:, :3]
        push = pull[:, None] * (drift - along * np.sum(drift * along, axis=1, keepdims=True))
        forces = np.stack([push, -push], axis=1)
        loads = np.concatenate([forces, np.cross(mesh.points.levers[ends], forces)], axis=2)
        return np.bincount(mesh.points.dofs(ends).ravel(), loads.ravel(), mesh.dof_count).astype(float)

    def _drift(self, displacements: np.ndarray) -> np.ndarray:
        """By span, the six movements of its second end less those of its first."""
        moved = self.assembly.small_movements(displacements, self.assembly.mesh.spans.points.ravel())
        return moved[1::2] - moved[::2]

    def _largest_strain(self, displacements: np.ndarray) -> float:
        """Along the centroid of any span but a cable's, which may be slack."""
        spans, drift = self.assembly.mesh.spans, self._drift(displacements)
        apart = drift[:, :3] + np.cross(drift[:, 3:], spans.to_centroid)
        strains = np.abs(np.sum(apart * spans.axes[:, :, 0], axis=1) / spans.lengths)
        strains[spans.span[self.assembly.mesh.cables]] = strains[self._is_lost] = 0.0
        return float(strains.max())
