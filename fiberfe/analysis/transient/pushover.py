"""The static case that stands for a transient one, by which its imperfections are chosen.

No search could afford its trials in time, and with bows alone a frame stands a tenth above its static capacity."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fiberfe.analysis.discretised import DiscretisedModel, Job
from fiberfe.analysis.imperfections.shape import Shape
from fiberfe.analysis.linear.first_order import FirstOrder
from fiberfe.analysis.linear.masses import masses_of
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.search import Search, coarse_model
from fiberfe.analysis.stages.plan import node_rates
from fiberfe.analysis.transient.excitation import Excitation
from fiberfe.errors import ModelError
from fiberfe.loads.wires import broken_spans
from fiberfe.model.cases import Case, summed_factors
from fiberfe.structure.resolved import Structure
from fiberfe.structure.sequence import bolts_removed


@dataclass(frozen=True)
class Pushover:
    shape: Shape
    works: np.ndarray
    """(nodes, 3) of its loads on each translation, to first order; or the translations, where no force drives it."""
    has_searched: bool = False
    iterations: int = 0


def pushover(job: Job, name: str, excitation: Excitation, model: DiscretisedModel) -> Pushover:
    """The job has the structure without built wires. `model` is that of the motion, and still straight."""
    mesh, count = model.assembly.mesh, len(job.structure.points)
    static = replace(job, structure=_standing_in(job.structure, name, excitation, mesh))
    found = Pushover(model.imperfections.guess(model.assembly, np.zeros(mesh.dof_count)), np.zeros((count, 3)))
    try:
        coarse = coarse_model(static)
        assembly, growing = coarse.assembly, coarse.loads(name)[1]
        moved = node_rates(assembly, FirstOrder(assembly, coarse.idle).with_plain_bars(growing))[:, :3]
        works = moved * growing.vector(assembly.rest)[assembly.mesh.points.dofs(np.arange(count))[:, :3]]
        found = Pushover(coarse.guess(name), np.abs(works if works.any() else moved))
        if static.searches and coarse.imperfections.are_open:
            shape = (search := Search(static, name, coarse)).run().shape
            found = Pushover(shape, found.works, search.has_searched, search.attempts.iterations)
    except ModelError:  # a mechanism, or one that no load drives, has no static failure to learn from
        pass
    shifts = np.pad(found.shape.shifts, ((0, len(mesh.structure.points) - len(found.shape.shifts)), (0, 0)))
    return replace(found, shape=replace(found.shape, shifts=shifts))


def _standing_in(structure: Structure, name: str, excitation: Excitation, mesh: Mesh) -> Structure:
    """What grows is the peaks of the history and of the ground, and the wind; or, with none, the constant loads."""
    case, peak = structure.cases[name], excitation.history.peak if excitation.history else 1.0
    sets, constant = {key: peak * factor for key, factor in case.sets.items()}, case.constant
    loads = {node: peak * np.pad(load, (0, 6 - len(load))) for node, load in case.loads.items()}
    if excitation.ground:
        peaks = np.pad(excitation.ground_peaks, (0, 3))
        for node, mass in zip(structure.points, _lumped(mesh, name), strict=False):
            if mass:
                loads[node] = loads.get(node, 0.0) - mass * peaks / structure.units.force_in_n
    if case.has_storm or not (sets or loads or case.ropes or case.displacements):
        sets, constant = summed_factors(sets, constant), {}
    unbolted = [member for (member, _), (left, _) in bolts_removed(structure, name).items() if not left]
    static = Case(
        loads={node: load.tolist() for node, load in loads.items()},
        ropes={rope: abs(peak) * force for rope, force in case.ropes.items()},
        sets=sets,
        constant=constant,
        displacements={node: {dof: peak * u for dof, u in own.items()} for node, own in case.displacements.items()},
        add=case.add,
        remove=(*case.remove, *unbolted),
        joint_failure=False,
        imperfections=case.imperfections,
    )
    load_sets = {
        key: given.replace(wires={n: wire.replace(broken=broken_spans(case, wire)) for n, wire in given.wires.items()})
        for key, given in structure.load_sets.items()
        if case.broken
    }
    changes: dict[str, Any] = {"cases": {name: static}, "load_sets": structure.load_sets | load_sets}
    return replace(structure, paired=structure.paired and replace(structure.paired, **changes), **changes)


def _lumped(mesh: Mesh, name: str) -> np.ndarray:
    """By node, its mass with half of that of its spans."""
    masses, spans = masses_of(mesh, mesh.structure.cases[name]), mesh.spans
    ends, halves = mesh.topology.node_of_point[spans.points[spans.span]], masses.per_length * mesh.bar_lengths / 2
    return masses.at_nodes + np.bincount(ends.ravel(), halves.repeat(2), len(masses.at_nodes))
