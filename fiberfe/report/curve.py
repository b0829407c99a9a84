"""The load-displacement curve as the figure and the report both draw it, with a measured curve over it."""

from dataclasses import dataclass, replace

import numpy as np

from fiberfe.analysis.results.result import CaseResult, Event, failure_event
from fiberfe.io.comparison import Agreement, Comparison, compare, is_two_sided
from fiberfe.io.measured import MeasuredCurve
from fiberfe.io.path_points import PathPoint, at_step, chief_point, first_reaching, within_step
from fiberfe.io.result_tables import dof_unit
from fiberfe.model.cases import DOFS
from fiberfe.report.numbers import figure, percent
from fiberfe.report.verdict import breaks_unseen, earlier_maximum, real_events

INK, GREY, BLUE, RED, AMBER = "#1f2933", "#7b8794", "#24649f", "#c62f2f", "#d98a12"
PALE, UNREAL = "#cfd5db", "past failure, as if it held"
EVENT_STYLES = {
    "slip": ("bolt slip", "#1d7a55", "s"),
    "yield": ("yield", AMBER, "o"),
    "local_buckling": ("local buckling", RED, "D"),
    "member_peak": ("a member's peak", "#8250a8", "v"),
    "limit_point": ("limit point", INK, "^"),
    "bifurcation": ("bifurcation", INK, "X"),
    "snap": ("snap", GREY, "P"),
    "failure": ("a part gives way", RED, "*"),
}
"""By kind: the label, the colour and matplotlib's marker."""


@dataclass(frozen=True)
class Overlay:
    """A measured curve in the axes of the computed one."""

    x: np.ndarray
    y: np.ndarray
    comparison: Comparison
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Curve:
    """`y` is the load factor, or a force when there is an overlay. A transient case has its displacement in time."""

    x: np.ndarray
    y: np.ndarray
    x_title: str
    y_title: str
    levels: list[tuple[float, str, str]]
    """Lines across the figure, each as its height, words and colour: the failure, then any earlier maximum."""
    unreal: tuple[np.ndarray, np.ndarray] | None
    """The part of the path that goes on past a failure as if it had not happened."""
    overlay: Overlay | None = None
    no_overlay: str | None = None
    """Why a measured curve that was given is not drawn."""

    @property
    def reversed(self) -> bool:
        """Whether the displacement axis runs backward, so that the curve still climbs to the right."""
        drawn = [self.x] if self.overlay is None else [self.x, self.overlay.x]
        return runs_negative(np.concatenate(drawn) - self.x[0])


@dataclass(frozen=True)
class Mark:
    """Events of one kind at one point of the curve."""

    x: float
    y: float
    events: list[Event]
    point: PathPoint


def runs_negative(values: np.ndarray) -> bool:
    return bool(-values.min() > values.max()) and not is_two_sided(values)


def curve_of(case: CaseResult, measured: MeasuredCurve | None = None) -> Curve:
    """The case's curve. A test measures force, so a measured curve puts the computed one in force too."""
    (node, dof), (x, factor), units = case.monitor, case.curve(), case.units
    x_title = f"{dof} of node {node} [{dof_unit(dof, units)}]"
    if case.transient:
        trace, why = case.transient.trace, "The measured curve is not drawn: the case is transient."
        return Curve(trace.times, trace.monitored, "Time [s]", x_title, [], None, no_overlay=why if measured else None)
    curve = Curve(x, factor, x_title, "Load factor", _levels(case, factor, ""), _unreal(case, x, factor))
    if case.constant_share is not None:
        curve = _under_constant_loads(case, curve, case.constant_share)
    if measured is None:
        return curve
    if not dof.startswith("u"):
        return replace(curve, no_overlay="The measured curve is not drawn: the case monitors a rotation.")
    force, meaning = _applied_force(case)
    if force is None:
        return replace(curve, no_overlay="The measured curve is not drawn: the growing loads have no resultant.")
    comparison = compare(measured.in_units(units), x - x[0], force, case.turns)
    (moved, load), (own, force) = comparison.paths
    return replace(
        curve,
        y=force,
        y_title=f"Load [{units.force}]",
        levels=_levels(case, force, f" {units.force}"),
        unreal=_unreal(case, x, force),
        overlay=Overlay(
            x[0] + (-1 if own @ (x - x[0]) < 0 else 1) * moved,
            load,
            comparison,
            (f"The computed load is {meaning}.", *comparison.notes, *measured.notes),
        ),
    )


def _under_constant_loads(case: CaseResult, curve: Curve, share: float) -> Curve:
    """The load factor stays at zero, so the reactions must tell how much of the constant loads is on."""
    forces = case.history.reactions[:, :, :3].sum(axis=1)
    carried, words = np.linalg.norm(forces - forces[0], axis=1), f"failure: {percent(share)} of the constant loads"
    if (at_failure := chief_point(case).of(carried)) <= 1e-4 * np.abs(case.history.reactions).max(initial=0.0):
        return replace(curve, levels=[(0.0, words, RED)])
    y = share * carried / at_failure
    return replace(curve, y=y, y_title="Share of the constant loads", levels=[(share, words, RED)])


def _levels(case: CaseResult, y: np.ndarray, unit: str) -> list[tuple[float, str, str]]:
    if case.analysis != "collapse":
        return []
    is_at_the_top = case.failure_load is None and not case.turns and y.max() >= -y.min()
    point = chief_point(case)
    if case.turns and case.capacity:
        point = first_reaching(case, float(np.copysign(case.capacity, point.load_factor))) or point
    top = float(y.max() if is_at_the_top else point.of(y))
    if case.capacity is None:
        words, colour = ("stalled", AMBER) if case.status == "stalled" else ("highest", GREY)
        return [(top, f"{words}: {figure(top)}{unit}, not a failure load", colour)]
    found = [(top, f"failure: {figure(top)}{unit}", RED)]
    if (first := earlier_maximum(case)) is not None and (turn := first_reaching(case, first)) is not None:
        found.append((float(turn.of(y)), f"first limit point: {figure(float(turn.of(y)))}{unit}", AMBER))
    return found


def _unreal(case: CaseResult, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    if not breaks_unseen(case) or case.capacity is None or case.capacity_step is None:
        return None
    event = failure_event(case)
    point = within_step(case, event.load_factor if event else case.capacity, case.capacity_step)
    return np.r_[point.of(x), x[point.step :]], np.r_[point.of(y), y[point.step :]]


def _applied_force(case: CaseResult) -> tuple[np.ndarray | None, str]:
    """What a load cell would read at each step, found from the reactions, and what that is."""
    node, dof = case.monitor
    forces = case.history.reactions[:, :, :3] - case.history.reactions[0, :, :3]
    noise = 1e-4 * np.abs(forces).max(initial=0.0)
    if node in case.supports and np.ptp(case.displacement(node, dof)) > 0:
        driving = forces[:, case.supports.index(node), DOFS.index(dof)]
        if np.abs(driving).max() > noise:
            return driving, f"the reaction that moves node {node}"
    resultants = forces.sum(axis=1)
    greatest = resultants[np.argmax(np.linalg.norm(resultants, axis=1))]
    # Without this test, the rounding in the reactions of loads that balance each other would pass for a load.
    factor = case.history.load_factor - case.history.load_factor[0]
    if np.linalg.norm(greatest) <= noise or not factor.any():
        return None, ""
    per_factor = factor @ resultants / (factor @ factor)
    if np.sqrt(np.mean((resultants - np.outer(factor, per_factor)) ** 2)) > 0.003 * np.linalg.norm(greatest):
        return None, ""
    return factor * np.linalg.norm(per_factor), "the resultant of the growing loads"


def event_marks(case: CaseResult, curve: Curve) -> list[tuple[tuple[str, str, str], list[Mark]]]:
    """For each kind of event, its style and its marks. An event lies within its step, at its own load factor."""
    kinds: dict[str, dict[tuple[int, float], list[Event]]] = {}
    for event in real_events(case):
        kinds.setdefault(event.kind, {}).setdefault((event.step, event.load_factor), []).append(event)
    return [
        (EVENT_STYLES.get(kind, (kind, GREY, "o")), [_mark(case, curve, events) for events in places.values()])
        for kind, places in kinds.items()
    ]


def _mark(case: CaseResult, curve: Curve, events: list[Event]) -> Mark:
    if case.transient:
        point = at_step(case, events[0].step)
        return Mark(float(case.transient.times[point.step]), float(point.of(case.curve()[0])), events, point)
    point, is_factor = within_step(case, events[0].load_factor, events[0].step), curve.y is case.history.load_factor
    y = point.load_factor if is_factor else float(point.of(curve.y))
    return Mark(float(point.of(curve.x)), y, events, point)


def compared(case: CaseResult, comparison: Comparison) -> dict[str, tuple[Agreement, str]]:
    """Peak, stiffness and area, and those of a hysteresis: by name, each with its unit."""
    force, length = case.units.force, case.units.length
    found = {
        "peak" if case.capacity is not None else "highest load (not a failure load)": (comparison.peak, force),
        "initial stiffness": (comparison.stiffness, f"{force}/{length}"),
        "area": (comparison.area, f"{force}·{length}"),
    }
    if comparison.reverse_peak is not None:
        found["reverse peak"] = comparison.reverse_peak, force
    if comparison.energies:
        total = np.sum([(each.measured or 0, each.computed or 0) for each in comparison.energies], axis=0)
        found["energy"] = Agreement(*total), f"{force}·{length}"
    return found


def errors(case: CaseResult, comparison: Comparison) -> dict[str, str]:
    """The error in each that is `compared`, in words."""
    return {name: error_words(part) for name, (part, _) in compared(case, comparison).items()}


def error_words(part: Agreement) -> str:
    return "–" if part.error is None else f"{100 * part.error:+.1f} %".replace("-", "−")
