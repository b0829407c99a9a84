"""A finished analysis as a CaseResult."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from fiberfe.analysis.results import cautions
from fiberfe.analysis.results.course import Course
from fiberfe.analysis.results.cycles import cycles_of
from fiberfe.analysis.results.events import find_events, limit_events
from fiberfe.analysis.results.recorder import Recorder
from fiberfe.analysis.results.result import (
    AT_HOLD_POINT,
    CaseResult,
    ConnectionFailure,
    Event,
    History,
    events_with_failure,
    in_order,
)
from fiberfe.analysis.stages.plan import Kind
from fiberfe.analysis.stages.stage import StageRun
from fiberfe.analysis.system.breaks import Break
from fiberfe.loads.ropes import pull_of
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
        gauge_units=recorder.gauges.units,
        lost_spans=recorder.lost_spans(),
    )
    return recorder.sags.drawn(result, recorder.lines)


def explained(result: CaseResult, course: Course) -> CaseResult:
    """With what happened along the path, and where and how the structure failed."""
    last, main = course.runs[-1], course.first_failed or course.runs[-1]
    mesh, history, factors, plan = last.assembly.mesh, result.history, result.history.load_factor, last.plan
    events, limit_points = _events(result, course)
    holds = {at: np.flatnonzero(np.abs(factors / at - 1) < AT_HOLD_POINT) for at in plan.hold_points}
    result = replace(
        result,
        status=main.status,
        limit_points=limit_points,
        events=in_order(events, factors),
        hold_points={at: history.displacements[steps[0]] for at, steps in holds.items() if len(steps)},
        assumptions=cautions.assumptions(mesh, True) + cautions.ends(plan, last.limits.plastic_strain),
    )
    if course.failures:
        result.assumptions.append("The imperfections are those that are weakest up to the first failure, not after it.")
    result = _with_cycles(_with_failures(result, course), course)
    if main.mechanism is not None:
        result = replace(result, **cautions.left_a_mechanism(main.mechanism, main.stage.members))
    elif result.steps or main.has_failed:
        result = _diagnosed(result, main, course)
    if main.kind is not Kind.GROWING and main.mechanism is None:
        result = _before_the_growing_loads(result, main, main in course.runs)
    result = replace(result, events=events_with_failure(result))
    trouble = course.trouble or last.trouble
    lost = [cautions.lost_path(result, trouble, last.status == "reached")] if trouble else []
    return replace(result, warnings=lost + result.warnings + cautions.warnings(mesh, result, course))


def _events(result: CaseResult, course: Course) -> tuple[list[Event], list[float]]:
    """And the load factors of the limit points. Where a protocol turns is none."""
    history, recorder, factors = result.history, course.runs[-1].recorder, result.history.load_factor
    legs = [(0, result.steps, 1.0)]
    if course.runs[-1].plan.protocol is not None:
        ends = [0, *course.turns, result.steps]
        legs = [
            (start, end, next((run.stage.sense for run in course.runs if run.last_step > start), 1.0))
            for start, end in pairwise(ends)
        ]
    turns = [event for leg in legs for event in limit_events(factors, *leg)]
    events = turns + find_events(history, recorder.usage, result.members, result.units.force, legs[0][1])
    events += [event for run in course.runs for event in run.events]
    events += next((found for run in course.runs if (found := run.slip_events())), [])
    return events, [event.load_factor for event in turns]


def _with_failures(result: CaseResult, course: Course) -> CaseResult:
    failures = [failure if run in course.runs else replace(failure, step=0) for run, _, failure in course.failures]
    joints = (
        ConnectionFailure(each.load_factor, part.member, part.node, part.mode, _is_first(run, part, course), each.step)
        for (run, part, _), each in zip(course.failures, failures, strict=True)
        if part.node is not None
    )
    carried = course.carried_after_failure
    return replace(result, failures=failures, connection_failure=next(joints, None), carried_after_failure=carried)


def _is_first(run: StageRun, part: Break, course: Course) -> bool:
    """Whether it gave way before the load had passed a peak, and before any other part."""
    reached = run.limits.reached.get(part.cause)
    return part is course.failures[0][1] and not (reached and reached.after_a_fall)


def _with_cycles(result: CaseResult, course: Course) -> CaseResult:
    protocol, (displacement, factors) = course.runs[-1].plan.protocol, result.curve()
    if protocol is None:
        return result
    control = factors if protocol.node is None else result.displacement(protocol.node, str(protocol.dof))
    cycles = cycles_of(control, course.turns, displacement, factors, result.history.work)
    return replace(result, turns=course.turns, cycles=cycles)


def _diagnosed(result: CaseResult, run: StageRun, course: Course) -> CaseResult:
    """By the run in which it first failed."""
    mesh, watch, limit, plan = run.assembly.mesh, run.watch, run.limit, run.plan
    if plan.is_driven and run.breaking is not None and run.breaking.cause == "connection":
        limit = run.limits.reached["connection"]
    element, states = watch.critical_element() if limit is None else limit.element, result.history.member_state[-1]
    member, status = mesh.member_name(element), "collapsed" if course.has_fallen else course.runs[-1].status
    result = replace(result, critical_member=member, critical_section=watch.stresses(element))
    result = replace(result, mechanism=course.mechanism.node if course.mechanism else None)
    if limit is not None:
        kind, mode = (None, limit.mode) if limit.mode else watch.mode(element, states)
        mode += f", to a plastic strain of {100 * run.limits.plastic_strain:g} %" * (limit.cause == "plastic strain")
        cause, step, load = limit.cause, limit.step, limit.load_factor
    elif run.status == "collapsed" and not (plan.is_driven and run.breaking):
        (kind, mode), cause, step, load = watch.mode(element, states), "peak", run.peak.step, run.peak.height
        if run is course.runs[0] and not course.failures and plan.protocol is None:  # it is the peak of the whole path
            return replace(result, failure_cause="peak", failure_kind=kind, failure_mode=mode)
    else:
        kind, words = watch.mode(element, states) if watch.has_peaked else (None, None)
        return replace(result, status=status, failure_kind=kind, failure_mode=words)
    load = abs(run.stage.load_factor(load))
    if plan.protocol and plan.has_a_displacement:  # as on a path that never turns, it is the highest so far
        load = float((run.stage.sense * result.history.load_factor[:step]).max(initial=load))
    return replace(
        result,
        status=status if plan.has_a_displacement else "collapsed",
        failure_cause=cause,
        failure_kind=kind,
        failure_mode=mode,
        failure_step=step,
        failure_load=load,
    )


def _before_the_growing_loads(result: CaseResult, run: StageRun, is_shown: bool) -> CaseResult:
    """Where the path that `is_shown` is that of this stage, the load factor is zero all along it."""
    verb, share = "collapses" if is_shown else "first fails", run.strength
    warning = f"The structure {verb} under its constant loads alone, at {share:.1%} of them."
    if run.kind in (Kind.FITTING, Kind.REMOVAL):
        names, is_removal = cautions.name_some(list(run.stage.members)), run.kind is Kind.REMOVAL
        warning = f"The structure {verb} under its constant loads on the fitting of {names}."
        if is_removal:
            warning = (
                f"The structure {verb} under its constant loads on the removal of {names}, {share:.0%} of the way."
            )
    result = replace(
        result,
        status="collapsed",
        failure_load=0.0,
        failure_step=(result.capacity_step or 0) * is_shown,
        constant_share=None if run.stage.members else share,
        warnings=[warning, *result.warnings],
    )
    if not is_shown:
        return result
    history = replace(result.history, load_factor=0 * result.history.load_factor, work=0 * result.history.work)
    events = [replace(event, load_factor=0.0) for event in result.events]
    return replace(result, history=history, limit_points=[], events=events)


def _monitor(structure: Structure, case: Case, history: History) -> tuple[str, str]:
    """As given; or the displacement under the load that does most work; or else the largest."""
    for given in (case.monitor, case.until, case.protocol):
        if given is not None and given.node is not None and given.dof is not None:
            return given.node, given.dof
    moved = np.abs(
        history.displacements[np.argmax(np.abs(history.load_factor) if case.protocol else history.load_factor)]
        - history.displacements[0]
    )
    weights = np.zeros_like(moved)
    for row, node in enumerate(structure.points):
        load = case.loads.get(node, ())
        weights[row, : len(load)] = np.abs(load)
        for dof in case.displacements.get(node, ()):
            return node, dof
    for name, tension in case.ropes.items():
        weights[list(structure.points).index(structure.ropes[name].node), :3] += abs(pull_of(structure, name, tension))
    work = weights * moved
    node_index, component = np.unravel_index(
        np.argmax(work if work.any() else moved * np.repeat([1, 1e-9], 3)), moved.shape
    )
    return list(structure.points)[node_index], DOFS[component]
