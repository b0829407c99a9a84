"""A finished analysis as a CaseResult."""

from dataclasses import replace

import numpy as np

from fiberfe.analysis.results import cautions
from fiberfe.analysis.results.events import find_events, limit_steps
from fiberfe.analysis.results.recorder import Recorder
from fiberfe.analysis.results.result import CaseResult, History, failing_at, in_order
from fiberfe.analysis.stages.plan import Kind
from fiberfe.analysis.stages.stage import StageRun
from fiberfe.model.cases import DOFS, Case
from fiberfe.structure.resolved import Structure


def recorded_result(name: str, case: Case, recorder: Recorder, section_forces: np.ndarray) -> CaseResult:
    mesh, history = recorder.mesh, recorder.history()
    result = CaseResult(
        name=name,
        analysis=case.analysis,
        status="reached",
        nodes=list(mesh.structure.points),
        supports=list(mesh.structure.supports),
        members=list(mesh.structure.members),
        joints=recorder.joints.names,
        mesh=recorder.mesh_lines(),
        history=history,
        section_forces=section_forces,
        monitor=_monitor(mesh.structure, case, history),
        units=mesh.structure.units,
        gauges=recorder.gauges.names,
    )
    return recorder.sags.drawn(result, recorder.lines)


def explained(result: CaseResult, stage: StageRun) -> CaseResult:
    """With what happened along the path, and where and how the structure failed."""
    mesh, history, factors = stage.assembly.mesh, result.history, result.history.load_factor
    events = find_events(history, stage.recorder.usage, result.members, mesh.structure.units.force)
    holds = {at: np.flatnonzero(np.abs(factors / at - 1) < 1e-8) for at in stage.plan.hold_points}
    result = replace(
        result,
        status=stage.status,
        limit_points=[float(factors[step]) for step in limit_steps(factors)],
        events=in_order(events + stage.events + stage.slip_events(), factors),
        hold_points={at: history.displacements[steps[0]] for at, steps in holds.items() if len(steps)},
        assumptions=cautions.assumptions(mesh, True) + cautions.ends(stage.plan.until, stage.limits.plastic_strain),
    )
    if result.steps:
        result = _diagnosed(result, stage)
    if stage.kind is not Kind.GROWING:
        result = _under_constant_loads(result, stage.strength)
    lost = [cautions.lost_path(result, stage.trouble)] if stage.trouble else []
    return replace(result, warnings=lost + result.warnings + cautions.warnings(mesh, result, stage.limits))


def _diagnosed(result: CaseResult, stage: StageRun) -> CaseResult:
    mesh, watch, limit = stage.assembly.mesh, stage.watch, stage.limit
    element = watch.critical_element() if limit is None else limit.element
    member = mesh.member_name(element)
    result = replace(result, critical_member=member, critical_section=watch.stresses(element))
    if limit is None:
        if watch.has_peaked or stage.status == "collapsed":
            kind, mode = watch.mode(element, result.history)
            result = replace(result, failure_kind=kind, failure_mode=mode)
        return replace(result, failure_cause="peak") if stage.status == "collapsed" else result
    named = stage.limits.mode(limit)
    found, mode = (None, named) if named else watch.mode(element, result.history)
    mode += f", to a plastic strain of {100 * stage.limits.plastic_strain:g} %" * (limit.cause == "plastic strain")
    failed = failing_at(result, limit.load_factor, limit.step, limit.cause, member, mode, found)
    return replace(failed, status=stage.status) if stage.plan.until.displacement is not None else failed


def _under_constant_loads(result: CaseResult, share: float) -> CaseResult:
    """The path is that of the constant loads, all along which the load factor is zero."""
    warning = f"The structure collapses under its constant loads alone, at {share:.1%} of them."
    return replace(
        result,
        status="collapsed",
        history=replace(result.history, load_factor=0 * result.history.load_factor),
        limit_points=[],
        events=[replace(event, load_factor=0.0) for event in result.events],
        failure_load=0.0,
        failure_step=result.capacity_step,
        constant_share=share,
        warnings=[warning, *result.warnings],
    )


def _monitor(structure: Structure, case: Case, history: History) -> tuple[str, str]:
    """As given; or the displacement under the load that does most work; or else the largest."""
    for given in (case.monitor, case.until):
        if given is not None and given.node is not None and given.dof is not None:
            return given.node, given.dof
    moved = np.abs(history.displacements[np.argmax(history.load_factor)] - history.displacements[0])
    weights = np.zeros_like(moved)
    for row, node in enumerate(structure.points):
        load = case.loads.get(node, ())
        weights[row, : len(load)] = np.abs(load)
        for dof in case.displacements.get(node, ()):
            return node, dof
    work = weights * moved
    node_index, component = np.unravel_index(
        np.argmax(work if work.any() else moved * np.repeat([1, 1e-9], 3)), moved.shape
    )
    return list(structure.points)[node_index], DOFS[component]
