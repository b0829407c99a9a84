"""Shaken towers in fiberfe, on one thread. Times are of the processor."""

from time import process_time

import numpy as np

import fiberfe
from benchmarks.harness import BenchmarkError, Figures, peak_memory
from benchmarks.shaken_towers import BUCKLED, example_in_an_earthquake
from benchmarks.towers import Tables
from fiberfe.analysis.results.result import CaseResult


def shake(tables: Tables, repeats: int = 1) -> Figures:
    """From the tables to the result, the best of some. `first` is the first run with the start of the process."""
    clock = [process_time()]
    for _ in range(repeats):
        case = _run(fiberfe.Model(**tables))
        clock.append(process_time())
    return _figures(case) | {"seconds": min(np.diff(clock)), "first": clock[1], "buckled": _first_to_buckle(case)}


def earthquake(seed: int) -> Figures:
    """With the start of the process."""
    case = _run(example_in_an_earthquake(seed))
    return _figures(case) | {"seconds": process_time(), "memory": peak_memory()}


def _run(model: fiberfe.Model) -> CaseResult:
    case = fiberfe.run(model, threads=1)["shake"]
    if case.status == "stalled":
        raise BenchmarkError(f"fiberfe stalled: {' '.join(case.warnings)}")
    return case


def _figures(case: CaseResult) -> Figures:
    assert case.transient is not None
    trace, collapse = case.transient.trace, case.transient.collapse
    return {
        **{"times": trace.times.tolist(), "sways": trace.gauges[:, 0].tolist(), "elements": len(case.mesh.lines)},
        **{"steps": case.transient.time_steps, "iterations": case.iterations},
        **{"energy_error": case.transient.energy_error, "collapse": collapse and vars(collapse)},
    }


def _first_to_buckle(case: CaseResult) -> tuple[str, float] | None:
    """By the same measure as in OpenSees, at the first frame that shows it."""
    assert case.transient is not None
    mesh, deflections = case.mesh, []
    for member in range(len(case.members)):
        lines = mesh.lines[mesh.member == member]
        points = lines[0, 0], lines[len(lines) // 2, 0], lines[-1, 1]
        (first, middle, last), places = case.history.shapes[:, points].swapaxes(0, 1), mesh.points[list(points)]
        chord = places[2] - places[0]
        share = (places[1] - places[0]) @ chord / (chord @ chord)
        across = np.cross(middle - first - share * (last - first), chord)
        deflections.append(np.linalg.norm(across, axis=1) / (chord @ chord))
    frames = np.flatnonzero(np.max(deflections, axis=0) > BUCKLED)
    if not len(frames):
        return None
    return case.members[np.argmax(np.array(deflections)[:, frames[0]])], case.transient.times[frames[0]]
