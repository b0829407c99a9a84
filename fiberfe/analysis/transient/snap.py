"""Whether a structure survives the first snap of a static case, under dead loads that creep past it."""

from dataclasses import replace

import numpy as np

from fiberfe.analysis.attempts import Attempt
from fiberfe.analysis.discretised import Job
from fiberfe.analysis.linear.masses import masses_of
from fiberfe.analysis.results.cautions import MAY_NOT_SURVIVE
from fiberfe.analysis.results.events import limit_steps
from fiberfe.analysis.results.result import CaseResult, events_with_failure
from fiberfe.analysis.results.transient import Collapse, SnapOutcome
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL
from fiberfe.analysis.system.residual import Residual
from fiberfe.analysis.transient.case import TransientCase
from fiberfe.analysis.transient.damping import lowest_mode
from fiberfe.analysis.transient.excitation import Excitation, Series
from fiberfe.analysis.transient.motion import PERIODS, Motion
from fiberfe.errors import ModelError
from fiberfe.model.cases import DOFS

_FROM = 0.9
"""Of the snap's load. The structure is at rest there, even if a finer mesh snaps a little sooner."""


def with_snap_followed(job: Job, name: str, kept: Attempt, result: CaseResult) -> CaseResult:
    """A snap that is not seen to be survived is the capacity."""
    steps = limit_steps(result.history.load_factor)
    if not steps or job.should_stop():
        return replace(result, assumptions=[*result.assumptions, "The load has no maximum, so there is no snap."])
    step, factor = steps[0], float(result.history.load_factor[steps[0]])
    outcome, iterations = _followed(job, name, kept, factor, result.monitor)
    result = replace(result, snap_outcome=outcome, iterations=result.iterations + iterations)
    if outcome.survives:
        result = replace(result, warnings=[text for text in result.warnings if MAY_NOT_SURVIVE not in text])
    if outcome.survives or (result.capacity is not None and result.capacity <= factor):
        return result
    collapse, snap = outcome.collapse, kept.run.snap
    result = replace(
        result,
        status="collapsed",
        failure_cause="peak",
        failure_load=factor,
        failure_step=step,
        failure_kind=None,
        critical_member=(collapse.member if collapse else None) or (snap.member if snap else None),
        critical_section=None,
        failure_mode=f"a snap that it does not survive: {collapse.mode}" if collapse else "a snap of unknown end",
    )
    return replace(result, events=events_with_failure(result))


def _followed(job: Job, name: str, kept: Attempt, factor: float, monitor: tuple[str, str]) -> tuple[SnapOutcome, int]:
    """And the iterations that it took. Damping is set before the growing loads have softened the structure."""
    runs, first, assembly = TransientCase(job, name), kept.run.course.runs[0], kept.model.assembly
    assembly.restore(first.start.material)
    residual = Residual(assembly, first.idle, first.start.loads, first.stage.loads)
    if (
        mode := lowest_mode(residual, first.start.at, Excitation(), masses_of(assembly.mesh, job.structure.cases[name]))
    ) is None:
        raise ModelError("follow_snap needs a mass that can move; give the materials a density, or the case `masses`")
    rising, rise = 2 * PERIODS * mode.period, (1 + CLEAR_FALL - _FROM) * factor
    ramp = Excitation(Series([(0, 0), (rising, rise), (1e6 * rising, rise)]), _FROM * factor)
    place = assembly.mesh.topology.node_index[monitor[0]], DOFS.index(monitor[1])
    motion = runs.driven_by(ramp, 2 * rising, mode, place, kept)
    if not isinstance(motion, Motion):
        cause = "it does not carry the load just below the snap"
        return SnapOutcome(factor, False, 0.0, Collapse(0.0, None, cause, cause)), runs.iterations
    monitored = motion.record.finished()[1].monitored
    survives = None if motion.trouble and not motion.collapse else motion.collapse is None
    return SnapOutcome(
        factor, survives, float(monitored[np.argmax(np.abs(monitored))]), motion.collapse
    ), runs.iterations
