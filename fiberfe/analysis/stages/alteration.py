"""Putting members in and taking them out. Each gives the state just afterwards, and the loads left to put on."""

from dataclasses import replace

from fiberfe.analysis.stages.plan import Stage
from fiberfe.analysis.stages.release import out_of_balance
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.condition import spans_of_members
from fiberfe.analysis.system.fitting import fit
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.remains import Remains
from fiberfe.analysis.system.residual import Residual
from fiberfe.analysis.system.state import State


def fitted(assembly: Assembly, remains: Remains, state: State, stage: Stage) -> tuple[State, Loads]:
    """The members are in place, but their own constant loads are not yet on them."""
    assembly.restore(state.material)
    mesh, before = assembly.mesh, assembly.condition
    spans = spans_of_members(mesh, stage.members)
    joints = {k for k in before.unbolted if mesh.connectors[k].member in stage.members}
    mended = replace(before, taken=before.taken - spans, unbolted=before.unbolted - joints)
    assembly.change(after := remains.completed(replace(mended, buckled=before.buckled - spans)))
    new = before.lost_elements(mesh) & ~after.lost_elements(mesh)
    at = state.at if state.at is assembly.rest or not new.any() else fit(assembly, state.at, new)
    own = stage.loads.along(mesh, before.lost_spans - after.lost_spans)
    return replace(state, at=at, material=assembly.material_state()), own


def removed(assembly: Assembly, remains: Remains, state: State, stage: Stage) -> tuple[State, Loads]:
    """The members have given way to the forces that they exerted, which are yet to be taken away."""
    assembly.restore(state.material)
    mesh = assembly.mesh
    taken = assembly.condition.taken | spans_of_members(mesh, stage.members)
    assembly.change(after := remains.completed(replace(assembly.condition, taken=taken)))
    loads, forces = state.loads.without(mesh, after.lost_spans), Loads.none(mesh)
    if state.at is not assembly.rest:
        forces = out_of_balance(Residual(assembly, remains.idle(after), loads, forces), state.at, 0.0)[0]
    return replace(state, loads=loads.plus(-1.0, forces), material=assembly.material_state()), forces
