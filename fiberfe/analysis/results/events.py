"""What happened along a path, read from its history."""

from itertools import cycle

import numpy as np

from fiberfe.analysis.results.recorder import Recorder, Usage
from fiberfe.analysis.results.result import Event, EventKind, History, in_order
from fiberfe.analysis.solvers.newton import MOST_ITERATIONS, SMALL, Newton, Point
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL, RIPPLE


def limit_steps(factors: np.ndarray) -> list[int]:
    """The steps at the path's maxima and minima, in order."""
    ripples, heading, extreme, found = RIPPLE * np.maximum.accumulate(np.abs(factors)), 1, 0, []
    for step, factor in enumerate(factors):
        if heading * (factor - factors[extreme]) > 0:
            extreme = step
        elif heading * (factors[extreme] - factor) > ripples[step]:
            found.append(extreme)
            heading, extreme = -heading, step
    return found


def limit_events(factors: np.ndarray, start: int, end: int, sense: float) -> list[Event]:
    """Between two steps, over which the load factor is driven one way."""
    texts = ("the load passes a maximum", "the load passes a minimum")[:: int(sense)]
    turns = zip(limit_steps(sense * factors[start : end + 1]), cycle(texts), strict=False)
    return [Event("limit_point", start + step, float(factors[start + step]), None, text) for step, text in turns]


def find_events(
    history: History, usage: list[Usage], members: list[str], force_unit: str, first_turn: int
) -> list[Event]:
    """The peaks of members are sought up to the step at which a protocol first turns."""
    factors = history.load_factor
    yields = [f"first yield, in '{name}'" for name in members]
    events = _crossings("yield", factors, [u.yielding for u in usage], members, yields)[:1]
    buckles = [f"local buckling of '{name}'" for name in members]
    events += _crossings("local_buckling", factors, [u.buckling for u in usage], members, buckles)
    return events + _member_peaks(history, members, force_unit, first_turn)


def first_slip(newton: Newton, recorder: Recorder, step: int, here: Point, extra: float) -> Event:
    """Sought from below within its step, since a joint's movement leaps once it slips.

    The structure must be in the state that it had at `here`, where the step began."""

    def usage() -> np.ndarray:
        return recorder.joints.slipping(newton.assembly.responses).astype(float)

    newton.residual.evaluate(here.at.moved(SMALL * extra * here.tangent), here.factor + SMALL * extra)
    sticking, high = [(0.0, recorder.usage[step - 1].slipping), (SMALL, usage())], 1.0
    share, joint = 0.0, np.argmax(sticking[0][1])
    for _ in range(MOST_ITERATIONS if sticking[0][1].max() <= 1 else 0):
        (before, earlier), (low, now) = sticking[-2:]
        shares = np.where(now > earlier, low + (low - before) * (1 - now) / (now - earlier), np.inf)
        share, joint = min(float(shares.min()), high), np.argmin(shares)
        if share - low < CLEAR_FALL * abs(here.factor / extra + share):
            break
        tried = low + (share - low) * (1 - SMALL if share < high else 1 / 2)
        if newton.solve(here, tried * extra * here.tangent, tried * extra, None) and usage().max() <= 1:
            sticking.append((tried, usage()))
        else:
            high = tried
    member, node = recorder.joints.names[joint]
    text = f"first slip, in the joint of '{member}' at '{node}'"
    return Event("slip", step if share else step - 1, here.factor + share * extra, member, text)


def _crossings(
    kind: EventKind, factors: np.ndarray, rows: list[np.ndarray], members: list[str], texts: list[str]
) -> list[Event]:
    """Where each column first passes one."""
    usage, events = np.stack(rows), []
    for column in np.flatnonzero((usage > 1).any(axis=0)):
        step = int(np.argmax(usage[:, column] > 1))
        factor = _crossing_factor(factors[: step + 1], usage[: step + 1, column].astype(float))
        events.append(Event(kind, step, factor, members[column], texts[column]))
    return in_order(events, factors)


def _crossing_factor(factors: np.ndarray, usage: np.ndarray) -> float:
    """Usage leaps once it is past one, so the trend before the last step places the crossing better than the step."""
    if len(factors) == 1:
        return float(factors[0])
    fraction = (1 - usage[-2]) / (usage[-1] - usage[-2])
    if len(factors) > 2:
        last, before = factors[-1] - factors[-2], factors[-2] - factors[-3]
        if last * before > 0 and usage[-2] > usage[-3]:
            fraction = min(1.0, max(fraction, (1 - usage[-2]) / (usage[-2] - usage[-3]) * before / last))
    return float(factors[-2] + fraction * (factors[-1] - factors[-2]))


def _member_peaks(history: History, members: list[str], force_unit: str, last: int) -> list[Event]:
    """A member has passed its peak when its force falls while it goes on shortening (or stretching)."""
    events = []
    for sense, forces, word in (
        (-1, history.member_compression, "compression"),
        (1, history.member_tension, "tension"),
    ):
        force, travel = sense * forces[: last + 1], sense * history.member_elongation[: last + 1]
        steps, columns = np.argmax(force, axis=0), np.arange(len(members))
        peaks, travelled = force[steps, columns], travel[steps, columns]
        later = np.arange(len(force))[:, None] > steps
        moves_on = travel > 1.05 * travelled  # by more than slip alone
        failing = later & (force < (1 - CLEAR_FALL) * peaks) & (force > 0) & moves_on
        loaded = (peaks > CLEAR_FALL * np.abs(forces).max(initial=0)) & (travelled > 0)
        # A member that others merely bend also shortens, so a peak in an elastic one needs a force worth the name.
        strained = (history.member_state[-1] > 0) | (peaks > 0.2 * np.abs(forces).max(initial=0))
        for column in np.flatnonzero(failing.any(axis=0) & loaded & strained):
            step, name = int(steps[column]), members[column]
            text = f"'{name}' reaches its peak {word} of {peaks[column]:.4g} {force_unit}"
            events.append(Event("member_peak", step, float(history.load_factor[step]), name, text))
    return events
