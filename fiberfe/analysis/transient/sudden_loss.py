"""Taking members and bolts out at once, and the same loss made slowly, to compare with."""

from collections.abc import Callable
from dataclasses import replace

from fiberfe.analysis.discretised import DiscretisedModel
from fiberfe.analysis.stages.case import CaseRun
from fiberfe.analysis.stages.plan import Kind, Plan, Stage
from fiberfe.analysis.system.breaks import Breaks
from fiberfe.analysis.system.condition import spans_of_members
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.state import State
from fiberfe.errors import ModelError
from fiberfe.structure.sequence import bolts_removed, changes_of


def take_out(model: DiscretisedModel, name: str, with_bolts: bool = True) -> Breaks:
    """Change the assembly by what a case removes. A joint that keeps some of its bolts is changed only `with_bolts`."""
    assembly, mesh, breaks = model.assembly, model.assembly.mesh, model.breaks(name)
    joints = {(each.member, each.bolted_at): k for k, each in enumerate(mesh.connectors)}
    unbolted = set(assembly.condition.unbolted)
    for joint, (left, whole) in bolts_removed(mesh.structure, name).items():
        if not left:
            unbolted.add(joints[joint])
        elif with_bolts:
            breaks = breaks.with_bolts_left(joints[joint], left, whole)
    taken = assembly.condition.taken | spans_of_members(mesh, changes_of(mesh.structure)[name].removed)
    assembly.change(model.remains.completed(replace(assembly.condition, taken=taken, unbolted=frozenset(unbolted))))
    return breaks


def slow_state(
    model: DiscretisedModel, name: str, state: State, sudden: Loads, plan: Plan, should_stop: Callable[[], bool]
) -> State | None:
    """Once the loss is made, and the `sudden` loads are put on, slowly; None unless the structure then stands.

    The assembly's joints must already have lost their bolts."""
    assembly, run = model.assembly, CaseRun(name, model, should_stop, lambda *_: None)
    assembly.restore(state.material)
    take_out(model, name, with_bolts=False)
    removal = Stage(Kind.REMOVAL, sudden, plan, changes_of(assembly.mesh.structure)[name].removed)
    try:
        run.run([removal, Stage(Kind.CONSTANT, sudden, plan)], replace(state, material=assembly.material_state()))
    except ModelError:
        return None
    return run.state if not run.course.runs or run.course.stands else None
