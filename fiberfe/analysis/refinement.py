"""Which mesh each span needs. One element or two serve the many that stay straight; a hinge needs twice the usual."""

from math import inf

import numpy as np

from fiberfe.analysis.discretised import DiscretisedModel
from fiberfe.analysis.mesh.spans import COARSE, FINE, SINGLE, USUAL, has_fixed_cuts
from fiberfe.analysis.results.course import Course
from fiberfe.analysis.stages.stage import StageRun
from fiberfe.structure.gauges import gauges_of
from fiberfe.structure.resolved import Structure

_OUTGROWN = {SINGLE: (0.8, 0.35), COARSE: (1.2, 0.8), USUAL: (7.0, inf)}
"""Fiber strain over the yield strain, and thrust over the Euler load, at which a span gets the next finer mesh.

One element serves while the span is elastic and all but straight, and two until it buckles or yield spreads."""
MARGIN = 1.5
"""A run is trusted up to so many times those, or every change of shape would need a new mesh."""


def least_fineness(structure: Structure) -> np.ndarray:
    """By span of a beam. One whose cuts are fixed counts as FINE.

    One that cannot yield keeps the usual mesh, and so does one along which a gauge reads."""
    beams = [member for member in structure.members.values() if member.type == "beam"]
    placed = ((gauge.names[0], gauge.at) for gauge in gauges_of(structure).values() if gauge.at is not None)
    gauged = {(name, structure.members[name].span_at(at)[0]) for name, at in placed}
    levels = [
        FINE if has_fixed_cuts(beam, span) else USUAL if keeps_its_mesh else SINGLE
        for beam in beams
        for span in range(len(beam.lengths))
        for keeps_its_mesh in [beam.steel.fy is None or (beam.name, span) in gauged]
    ]
    return np.array(levels, int)


def is_trusted(model: DiscretisedModel, course: Course) -> bool:
    return bool((needed_fineness(model, course, MARGIN) <= model.fineness).all())


def needed_fineness(model: DiscretisedModel, course: Course, margin: float = 1.0) -> np.ndarray:
    """By span of a beam."""
    return np.max([_needed_in(model, run, margin) for run in (*course.runs, course.failed_earlier) if run], axis=0)


def _needed_in(model: DiscretisedModel, run: StageRun, margin: float) -> np.ndarray:
    """Judged where the capacity is decided. The critical member needs the usual mesh."""
    outs = run.deciding_responses
    strain = np.max([np.maximum(out["greatest_strain"], -out["least_strain"]) for out in outs], axis=0)
    found = fineness_for(model, strain, np.max([-out["resultants"][:, 0] for out in outs], axis=0), margin)
    is_critical = critical_spans(model, run) & (margin == 1 or (run.status == "collapsed" and run.breaking is None))
    return np.maximum(found, USUAL * is_critical)


def fineness_for(model: DiscretisedModel, strain: np.ndarray, thrust: np.ndarray, margin: float = 1.0) -> np.ndarray:
    """By span of a beam, from each element's furthest fiber strain and its thrust."""
    mesh, beams = model.assembly.mesh, slice(model.assembly.mesh.beam_count)
    strain = strain[beams] / mesh.profile_records["law"]["yield_strain"][mesh.spans.profile[beams]]
    thrust, found = thrust[beams] / model.euler_loads, np.full(mesh.spans.beams, SINGLE)
    for level, (most_strain, most_thrust) in _OUTGROWN.items():
        found[mesh.spans.span[beams][(strain > margin * most_strain) | (thrust > margin * most_thrust)]] = level + 1
    return found


def critical_spans(model: DiscretisedModel, run: StageRun) -> np.ndarray:
    """By span of a beam, whether it belongs to the member that gives way, or else deforms most."""
    mesh = model.assembly.mesh
    name = mesh.member_name(run.watch.critical_element())
    return np.array([each == name for each in mesh.structure.members], bool)[mesh.spans.member[: mesh.spans.beams]]
