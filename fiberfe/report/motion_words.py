"""A transient case in words: what it was given, and what came of it."""

import numpy as np

from fiberfe.analysis.results.result import CaseResult, MemberState
from fiberfe.analysis.results.transient import ENERGIES, Collapse, Transient, WirePull
from fiberfe.io.result_tables import dof_unit
from fiberfe.io.sources import counted
from fiberfe.model.cases import Case
from fiberfe.model.storm import Gusts
from fiberfe.model.time_history import TimeSeries
from fiberfe.model.units import Units
from fiberfe.report.numbers import figure, load, percent, seconds, short
from fiberfe.report.table import some

_WRITTEN_OUT = 6
"""A series of more points is summarised."""


def given_words(case: Case, units: Units) -> dict[str, list[str]]:
    """By title, a transient case's own keys."""
    ground = [
        f"along {axis}, {_series_words(points, case.ground_scale, ' m/s²')}" for axis, points in case.ground.items()
    ]
    scaled = f", scaled by {short(case.ground_scale)}" * (case.ground_scale != 1)
    bolts = [
        f"{counted(each.bolts, 'bolt') if each.bolts else 'all'} of {each.member} at {each.node}"
        for each in case.remove_bolts
    ]
    masses = [f"{short(kg)} kg at {node}" for node, kg in case.masses.items()]
    masses += [f"{short(factor)} × {name}" for name, factor in case.mass_sets.items()]
    return {
        "Transient": [seconds(case.duration) if case.duration else "for the default duration"],
        "Factor on the growing loads": [_series_words(case.history, 1.0, "")] if case.history else [],
        f"Ground acceleration{scaled}": ["; ".join(ground)] * bool(ground),
        "Wind": _storm_words(case, units),
        "Wires broken": [some([f"{side} at {node}" for node, side in case.broken.items()])] * bool(case.broken),
        "Bolts removed": [some(bolts)] * bool(bolts),
        "Added mass": [some(masses)] * bool(masses),
        "Damping": [] if case.damping is None else [percent(case.damping)],
    }


def _storm_words(case: Case, units: Units) -> list[str]:
    words = []
    if isinstance(gusts := case.gusts, Gusts):
        intensity = "" if gusts.intensity is None else f" and intensity {short(gusts.intensity)}"
        words.append(f"gusts of seed {gusts.seed}{intensity}")
    if (burst := case.downburst) is not None:
        height = f", strongest at a height of {short(burst.height)} {units.length}" if burst.height else ""
        words.append(f"a downburst of {seconds(burst.duration)}{height}")
    return words


def _series_words(points: TimeSeries, scale: float, unit: str) -> str:
    if len(points) <= _WRITTEN_OUT:
        return ", ".join(f"{short(scale * value)}{unit} at {seconds(time)}" for time, value in points)
    time, peak = max(points, key=lambda point: abs(point[1]))
    extent = f"{len(points)} points over {seconds(points[-1][0] - points[0][0])}"
    return f"{extent} with a peak of {short(scale * peak)}{unit} at {seconds(time)}"


def motion_ending(case: CaseResult, motion: Transient) -> str:
    end = seconds(motion.times[-1])
    if case.status == "stalled":
        return f"Stalled at {end}, so it is not known whether it stands"
    if case.status == "collapsed":
        return f"Collapses {_collapse_words(motion.collapse) if motion.collapse else f'by {end}'}"
    damaged = int(np.count_nonzero(case.history.member_state[-1] != MemberState.ELASTIC))
    harm = [f"{counted(len(case.failures), 'part')} gave way"] * bool(case.failures)
    harm += [f"{counted(damaged, 'member')} yielded or buckled locally"] * bool(damaged)
    return f"Stands after {end} of motion" + f", in which {' and '.join(harm)}" * bool(harm)


def _collapse_words(collapse: Collapse) -> str:
    first = f", first in member {collapse.member}" if collapse.member else ""
    return f"at {seconds(collapse.time)}{first}: {collapse.mode}"


def snap_words(case: CaseResult) -> str | None:
    """What became of a static case's snap when it was followed in time."""
    if (snap := case.snap_outcome) is None:
        return None
    (node, dof), start = case.monitor, f"Followed in time past {load(snap.load_factor)},"
    if snap.survives is None:
        return f"{start} the snap gives no answer: the motion was lost"
    if snap.survives:
        unit = dof_unit(dof, case.units)
        return f"{start} it survives the snap, in which {dof} of {node} reaches {figure(snap.furthest)} {unit}"
    how = f" It collapses {_collapse_words(snap.collapse)}" if snap.collapse else ""
    return f"{start} it does not survive the snap{'.' * bool(how)}{how}"


def range_words(times: np.ndarray, values: np.ndarray) -> str:
    size = float(np.abs(values).max())
    least, most = (f"{figure(values[at], size)} at {seconds(times[at])}" for at in (values.argmin(), values.argmax()))
    return f"least {least}, greatest {most}, last {figure(values[-1], size)}"


def energy_words(case: CaseResult, motion: Transient) -> str:
    size = float(np.abs(motion.trace.energies).max())
    parts = (f"{name} {figure(value, size)}" for name, value in zip(ENERGIES, motion.trace.energies[-1], strict=True))
    unit = f"{case.units.force}·{case.units.length}"
    return f"Energy at the end, in {unit}: {', '.join(parts)}; it balances within {imbalance_words(motion)}"


def imbalance_words(motion: Transient) -> str:
    return f"{short(max(100 * motion.energy_error, 0.001), 2)}\N{NO-BREAK SPACE}%"


def most_changed(case: CaseResult, motion: Transient, count: int) -> list[int]:
    """The members whose peak force most exceeds in size that at the start. A ratio says little of the others."""
    change = np.abs(motion.peak_forces() - case.history.member_force[0])
    order = np.argsort(-change, kind="stable")[:count]
    return order[change[order] > 1e-3 * change.max(initial=0.0)].tolist()


def pulled_most(motion: Transient) -> list[WirePull]:
    """The broken wires, and then the others by their pull along the line."""
    return sorted(motion.wires, key=lambda wire: (wire.broken is None, -abs(wire.peak_along)))


def wire_words(wire: WirePull, unit: str) -> str:
    pull = wire.summary()
    words = (
        f"peak pull {figure(pull['peak'])} {unit} at {seconds(wire.time)}, from {figure(pull['before'])} before; "
        f"along the line {figure(wire.peak_along)} {unit}"
    )
    if pull["amplification"] is None:
        return words
    return f"{words}; the peak is {pull['amplification']:.2f} times the static {figure(pull['static'])} {unit}"
