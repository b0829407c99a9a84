"""A motion as a CaseResult."""

from dataclasses import replace
from math import pi

import numpy as np

from fiberfe.analysis.results import cautions
from fiberfe.analysis.results.outcome import recorded_result
from fiberfe.analysis.results.result import CaseResult, Event, Failure
from fiberfe.analysis.results.transient import TELLING_IMBALANCE, Collapse, Trace, Transient
from fiberfe.analysis.system.state import State
from fiberfe.analysis.transient.damage import FALLEN
from fiberfe.analysis.transient.damping import CABLE_DAMPING
from fiberfe.analysis.transient.motion import Motion
from fiberfe.loads import storm
from fiberfe.model.cases import DOFS


def motion_result(name: str, motion: Motion, slow: State | None) -> CaseResult:
    """`slow` is where the same changes leave the structure when they are made slowly."""
    record, assembly, mesh, collapse = motion.record, motion.model.assembly, motion.model.assembly.mesh, motion.collapse
    (times, trace, events), extremes, static = record.finished(), record.extremes, None
    if slow is not None:
        assembly.restore(slow.material)
        assembly.evaluate(slow.at)
        static = record.recorder.member_forces(slow.loads)
    mode, (node, component) = motion.mode, motion.start.monitor
    transient = Transient(
        times,
        record.steps,
        trace,
        motion.balance.error,
        mode.damping(motion.viscosity) if mode else 0.0,
        mode.omega / (2 * pi) if mode else None,
        extremes["member forces"],
        extremes["translations"],
        extremes["reactions"],
        static,
        collapse,
    )
    failures = [replace(failure, step=0) for _, _, failure in motion.start.rest.run.course.failures]
    for loss in motion.damage.losses:
        step = int(times.searchsorted(loss.time))
        failures.append(Failure(step, loss.load_factor, loss.cause, loss.member, loss.node, loss.mode))
    events += [Event("failure", f.step, f.load_factor, f.member, f"'{f.member}' gives way: {f.mode}") for f in failures]
    result = replace(
        recorded_result(name, mesh.structure.cases[name], record.recorder, motion.section_forces),
        status="collapsed" if collapse else "stalled" if motion.trouble else "reached",
        monitor=(list(mesh.structure.points)[node], DOFS[component]),
        events=sorted(events, key=lambda event: event.step),
        failures=failures,
        transient=transient,
    )
    if collapse is not None and motion.fall is not None:
        first = motion.damage.losses[0] if motion.damage.losses else None
        result = replace(
            result,
            critical_member=collapse.member,
            failure_mode=collapse.mode,
            failure_cause=first.cause if first else motion.fall.cause,
            failure_kind=first.kind if first else None,
            mechanism=motion.fall.node,
        )
    peaks = replace(result.history, member_compression=transient.member_forces[:1])
    warnings = _warnings(motion, transient, failures) + cautions.of_the_members(mesh, peaks, result.history)
    assumed = cautions.assumptions(mesh, True) + _assumptions(motion) + storm.assumptions(mesh.structure, name)
    return replace(result, assumptions=assumed, warnings=warnings + storm.warnings(mesh.structure.cases[name]))


def fallen_at_rest(static: CaseResult) -> CaseResult:
    """Of a structure that does not carry the loads from which it was to move. Its frames are static steps."""
    history, cause = static.history, "it does not carry the loads that act before the start"
    times, moved = 0 * history.load_factor, history.displacements[..., :3]
    transient = Transient(
        times,
        0,
        Trace(times, history.gauges, static.curve()[0], np.zeros((len(times), 4))),
        0.0,
        0.0,
        None,
        np.stack([history.member_compression.min(axis=0), history.member_tension.max(axis=0)]),
        np.stack([moved.min(axis=0), moved.max(axis=0)]),
        np.stack([history.reactions.min(axis=0), history.reactions.max(axis=0)]),
        collapse=Collapse(0.0, static.critical_member, static.failure_mode or cause, cause),
    )
    if static.status == "stalled":
        transient = replace(transient, collapse=None)
    return replace(static, transient=transient, failure_load=None, failure_step=None)


def _assumptions(motion: Motion) -> list[str]:
    mode, mesh = motion.mode, motion.model.assembly.mesh
    found = ["Damping: none but that of yield and slip."]
    if mode is not None and motion.viscosity:
        found = [
            f"Damping: {100 * mode.damping(motion.viscosity):.2g} % of critical at {1 / mode.period:.3g} Hz, and in "
            "proportion to the frequency in other modes. It resists only elastic strain; yield and slip add their own."
        ]
    if (most := np.diff(mesh.spans.starts)[mesh.spans.first_cable :].max(initial=0)) > 1:
        found.append(f"Cables: up to {most} pieces a span, with at least {CABLE_DAMPING:.0%} damping of axial waves.")
    return [
        *found,
        f"A span or a plate whose steel reaches a plastic strain of {100 * motion.plastic_strain:g} % is lost. The "
        f"structure has collapsed once it is a mechanism, or has lost a part and moved by {FALLEN:.0%} of its size.",
        "The steel is no stronger at high rates of strain, and does not fatigue.",
    ]


def _warnings(motion: Motion, transient: Transient, failures: list[Failure]) -> list[str]:
    found, end = [], transient.times[-1]
    if motion.trouble and motion.collapse is None:
        found.append(f"The analysis stalled at {end:.4g} s: {motion.trouble}. Whether the structure stands is unknown.")
    elif motion.trouble:
        found.append(f"After the collapse, the motion was not followed beyond {end:.4g} s: {motion.trouble}.")
    if motion.start.fall is not None:
        found.append(f"The structure is {motion.start.fall.words}. Only its inertia holds it, so it does not stand.")
    if failures and motion.collapse is None:
        first, names = failures[0], cautions.name_some([failure.member for failure in failures])
        found.append(
            f"Parts of {names} give way, the first at {transient.times[first.step]:.4g} s: {first.mode}. What is left "
            "is weaker, and may not carry the loads of other cases."
        )
    if motion.worsens:
        found.append("The structure goes further after the end, so these are not its peaks. Give it a longer duration.")
    if (overloaded := motion.damage.overloaded) is not None:
        time, part = overloaded
        found.append(
            f"A connection fails at {time:.4g} s: {part.mode} in member '{part.member}' at node '{part.node}'. "
            "With joint_failure = false it is taken to hold."
        )
    if transient.energy_error > TELLING_IMBALANCE:
        found.append(
            f"The balance of energy is off by {transient.energy_error:.1%}, so the peaks may be too low. "
            "Give the case a smaller `step`."
        )
    return found
