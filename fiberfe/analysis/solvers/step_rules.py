"""The rules of step control: whether a step can be believed, and how long the next may be.

Steps are sized by the largest scaled deformation of any one element, so neither the size of the reference load nor
that of the structure matters, and a single buckling member is as visible as the whole tower's sway.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.solvers.newton import ROUNDING

PEAK_ACCURACY = 4e-4
"""The most that a limit point or bifurcation may lie beyond the computed points, as a fraction of its load."""
RIPPLE = PEAK_ACCURACY / 2
"""A smaller reversal of the load is fibers yielding one by one, and no limit point."""
CLEAR_FALL = 0.01
"""A load that has fallen by this share has passed a peak: it is the accuracy that a capacity is promised."""
AIMED_ERROR = 0.006
"""How far a step's load should miss its predictor, over the highest load. A chord then strays a quarter of that."""
CUT, GROWTH = 0.4, 3.0
"""What a refused step is multiplied by, and at most a good one. Their product is not one, so sizes do not cycle."""
FAR = 4.0
"""A step that does so many times what it was aimed at is not the step that was meant."""
LOAD_STEP = 1 / 6
"""Of the load that is expected: enough points to draw a curve that is nearly straight."""
DEFORMATION_STEP = 0.2
"""Yield spreads by this share at a time, so that a fiber which turns back is noticed. Nothing turns more radians."""
_AIMED_ITERATIONS = 8
"""With more, two shorter steps are cheaper."""
_SLACK = 100
"""A structure that has become so many times stiffer has taken up slack."""


@dataclass(frozen=True)
class Evidence:
    """What a converged step is judged by. Loads are changes of the load factor, positive the way that it was going."""

    predicted: float
    gained: float
    end_slope: float
    """What it would have gained along the tangent at its end."""
    highest: float
    """The greatest load factor so far, this step's included."""
    allowed: float
    """The change of load within which a turn of the path has to be found."""
    size: float = 1.0
    deformation: float = 1.0
    """The largest scaled deformation that was aimed at, and the one that came."""
    headings: tuple[int, int] = (1, 1)
    """Before and after: +1 where the load rises as the path goes on, -1 where it falls."""
    unstable_modes: tuple[int, int] = (0, 0)
    reaction_error: float = 0.0
    scale: float = 1.0
    """Of the steps, as a multiple of the usual."""

    @property
    def turns(self) -> bool:
        return self.headings[0] != self.headings[1] or self.unstable_modes[0] == 0 < self.unstable_modes[1]

    @property
    def error(self) -> float:
        return abs(self.gained - self.predicted) / self.highest if self.highest else np.inf


Rule = Callable[[Evidence], float | None]
"""Gives the fraction of its size at which a step must be taken again, or None if it has nothing against the step."""


def jumped(step: Evidence) -> float | None:
    """A step that deforms far more than was asked has landed on another branch."""
    return CUT if step.deformation > max(FAR * step.size, 2 * DEFORMATION_STEP) else None


def unloaded(step: Evidence) -> float | None:
    """A load that falls on a stable structure is elastic unloading, not failure."""
    return CUT if step.headings[1] < 0 and step.unstable_modes[1] == 0 else None


def overshot_a_turn(step: Evidence) -> float | None:
    """The tangents at the two ends meet above a peak, which bounds it and says about where it is."""
    if not step.turns:
        return None
    start, gained, end = step.predicted, step.gained, step.end_slope
    # A step that needed no correction gains just what was predicted, and rounding must not decide its fate.
    if end < 0 < start and end <= gained <= start + ROUNDING * step.highest:
        meeting = (gained - end) / (start - end)
        is_near = start * meeting - max(gained, 0) <= step.allowed
        return None if is_near else float(np.clip(meeting, CUT**2, 1 - CUT**2))
    return None if max(start, gained) <= step.allowed else CUT


def hid_a_peak(step: Evidence) -> float | None:
    """With much less gain than either end's slope gives, or a loss, there may be a peak and a trough in between."""
    is_hollow = step.gained < CUT * min(abs(step.predicted), abs(step.end_slope))
    matters = abs(step.predicted) > FAR * step.allowed or step.gained < -step.allowed / FAR
    return CUT if not step.turns and is_hollow and matters else None


def missed_its_load(step: Evidence) -> float | None:
    """The curve is drawn through the steps, so none may stray far from its predictor; unless it took up slack."""
    took_up_slack = 0 < _SLACK * max(step.predicted, step.highest - step.gained) < step.gained < 2 * step.end_slope
    aimed = AIMED_ERROR * max(1.0, step.scale)
    if step.turns or took_up_slack or step.error <= FAR * aimed:
        return None
    return max(float(np.sqrt(aimed / step.error)), CUT**2)


def kinked_the_reactions(step: Evidence) -> float | None:
    """Where supports drive the structure the load factor shows no peak, so their reactions have to be smooth."""
    return CUT if step.reaction_error > AIMED_ERROR else None


def grew_less_stable(step: Evidence) -> float | None:
    """A falling path has one unstable mode. With more, a second member has given way and the path has forked."""
    before, after = step.unstable_modes
    is_sound = after == (0 if step.headings[1] > 0 else 1) or (step.headings[1] < 0 and after <= before)
    return CUT if before and not is_sound else None


RULES: tuple[Rule, ...] = (
    jumped,
    unloaded,
    overshot_a_turn,
    hid_a_peak,
    missed_its_load,
    grew_less_stable,
    kinked_the_reactions,
)


def objection(step: Evidence) -> tuple[Rule, float] | None:
    """The first rule that has something against a step, and its cut."""
    return next(((rule, cut) for rule in RULES if (cut := rule(step)) is not None), None)


def growth(step: Evidence, iterations: int, was_cut: bool) -> float:
    """Of the next step: toward the aimed error and number of iterations, but not up again right after a cut."""
    by_error = step.scale * np.sqrt(AIMED_ERROR / (step.error + 1e-300))
    return float(np.clip(min(by_error, _AIMED_ITERATIONS / iterations), CUT, 1.0 if was_cut else GROWTH))
