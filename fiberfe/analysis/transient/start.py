"""A transient case at rest: its mesh, its imperfections and the static state from which it moves."""

from dataclasses import dataclass, replace
from math import ceil, pi, sqrt

import numpy as np

from fiberfe.analysis.discretised import DiscretisedModel, Job
from fiberfe.analysis.imperfections.shape import Shape
from fiberfe.analysis.linear.masses import masses_of
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.stages.case import CaseRun, stages_of
from fiberfe.analysis.stages.plan import Kind, Plan, Stage
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.condition import spans_of_members
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.mechanisms import Mechanism, check_stability, stability
from fiberfe.analysis.system.remains import Remains
from fiberfe.analysis.system.state import State
from fiberfe.errors import ModelError
from fiberfe.model.cases import DOFS, Case, Until
from fiberfe.structure.sequence import bolts_removed, changes_of

CABLE_PIECES = 64
_SHORTEST_PIECE = 100
"""Diameters. Over less, a real cable's bending stiffness rules."""


@dataclass(frozen=True)
class Rest:
    """The structure under `constant` loads, and the share of the `growing` ones that acts before time zero."""

    run: CaseRun
    """The last static one."""
    constant: Loads
    growing: Loads

    @property
    def stands(self) -> bool:
        return not self.run.course.runs or self.run.course.stands


def first_model(job: Job, name: str, fineness: np.ndarray) -> tuple[DiscretisedModel, Mechanism | None]:
    """With its cables whole. Inertia can hold a mechanism, but only if there is no static state to find first."""
    plain = Assembly(Mesh(job.structure, fineness))
    idle, mechanism = stability(plain)
    model, case = DiscretisedModel(job, fineness, Remains(job.structure, idle)), job.structure.cases[name]
    masses, mesh = masses_of(model.assembly.mesh, case), model.assembly.mesh
    if not (masses.per_length.any() or masses.at_nodes.any()):
        raise ModelError("nothing has any mass; give the materials a density, or the case `masses`")
    if mechanism is not None and (model.loads(name)[0].act(mesh) or case.duration is None):
        check_stability(plain)
    return model, mechanism


def monitor_of(model: DiscretisedModel, name: str, works: np.ndarray) -> tuple[int, int]:
    """As given; or along a member that is lost; or else the translation with the most of `works`, by node."""
    mesh, structure = model.assembly.mesh, model.assembly.mesh.structure
    index, given = mesh.topology.node_index, structure.cases[name].monitor
    if given is not None:
        return index[given.node], DOFS.index(given.dof)
    moved = works
    for member in (*changes_of(structure)[name].removed, *(member for member, _ in bolts_removed(structure, name))):
        ends = [index[node] for node in structure.members[member].nodes]
        along = np.abs(np.diff(mesh.points.positions[[ends[0], ends[-1]]], axis=0))
        if (movable := mesh.free[mesh.points.dofs(np.array(ends))[:, :3]] * along).any():
            moved = np.zeros((len(index), 3))
            moved[ends] = movable * (1 + 1e-3 * np.argsort(np.argsort(mesh.points.positions[ends, 2])))[:, None]
            break
    node, component = np.unravel_index(np.argmax(moved), moved.shape)
    return int(node), int(component)


def slow_plan(case: Case, job: Job) -> Plan:
    """For loads that are simply put on."""
    until = Until(plastic_strain=case.until and case.until.plastic_strain)
    return Plan(until, ends_at_first_peak=job.is_design).in_full()


def at_rest(job: Job, name: str, model: DiscretisedModel, shape: Shape) -> Rest:
    """Under the constant loads, with what is added fitted. Only a static case has yet lost what it removes."""
    model.build(shape)
    (constant, growing), assembly, case = model.loads(name), model.assembly, job.structure.cases[name]
    changes = changes_of(job.structure)[name]
    changes = replace(changes, removed=()) if case.analysis == "transient" else changes
    assembly.change(model.first_condition(name))
    run = CaseRun(name, model, job.should_stop, lambda *_: None)
    stages = stages_of(slow_plan(case, job), changes, constant, Loads.pretension(assembly.mesh), growing, True)
    run.run(stages[:-1], State.as_built(assembly))
    return Rest(run, run.state.loads, growing.without(assembly.mesh, run.state.material.condition.lost_spans))


def preloaded(job: Job, name: str, model: DiscretisedModel, rest: Rest, factor: float) -> Rest:
    """With a share of the growing loads put on slowly."""
    if not factor or not rest.stands:
        return rest
    run, plan = CaseRun(name, model, job.should_stop, lambda *_: None), slow_plan(job.structure.cases[name], job)
    run.course.failures, run.iterations = rest.run.course.failures, rest.run.iterations
    run.run([Stage(Kind.CONSTANT, rest.growing.times(factor), plan)], rest.run.state)
    return replace(rest, run=run)


def cable_pieces(model: DiscretisedModel, name: str, state: State) -> tuple[dict[int, int], float]:
    """By span, for the taut cables that have mass and stay; and the longest period of their swaying."""
    assembly, mesh = model.assembly, model.assembly.mesh
    case, cables = mesh.structure.cases[name], np.arange(mesh.cables.start, mesh.cables.stop)
    assembly.restore(state.material)
    assembly.evaluate(state.at)
    mass, tension = masses_of(mesh, case).per_length, assembly.responses["resultants"][:, 0]
    removed, pieces, period = spans_of_members(mesh, changes_of(mesh.structure)[name].removed), {}, 0.0
    for bar in cables[(assembly.slackness() < 0) & (mass[cables] > 0)] if len(cables) else ():
        if (span := int(mesh.spans.span[bar])) not in removed:
            length, diameter = mesh.bar_lengths[bar], sqrt(4 * mesh.by_profile.areas[mesh.spans.profile[bar]] / pi)
            count = min(CABLE_PIECES, ceil(length / (_SHORTEST_PIECE * diameter)))
            pieces[span] = count * (1 + case.thorough)
            period = max(period, 2 * length * sqrt(mass[bar] / tension[bar]) * (count > 1))
    return pieces, period
