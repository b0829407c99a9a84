"""The runs of one case: on a coarse mesh, to collapse, with other imperfections, and at last as it was asked for.

The search is for the shape that collapses soonest, however the case is to end, so that every end has one verdict.
No rule foresees the weaker sense of an angle that is loaded through one leg, and the other can be a sixth stronger.
A structure fails at its weakest place, so one trial with all members reversed tries every one of them.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np

from fiberfe.analysis.attempts import Attempt, Attempts
from fiberfe.analysis.discretised import DiscretisedModel, Job
from fiberfe.analysis.imperfections.shape import Shape
from fiberfe.analysis.mesh.spans import COARSE, FINE, USUAL
from fiberfe.analysis.precedent import Precedent, failure_of
from fiberfe.analysis.refinement import critical_spans, least_fineness, needed_fineness
from fiberfe.analysis.results.events import limit_steps
from fiberfe.analysis.results.result import TELLING_SNAP, Snap
from fiberfe.analysis.solvers.newton import ROUNDING
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL
from fiberfe.analysis.stages.plan import DEFAULT_DROP, Plan
from fiberfe.errors import ModelError
from fiberfe.model.cases import Until

_WEAKER = 0.004
"""Imperfections are changed for others only when those lower the strength by this share: less is lost in the mesh."""
_RESERVE = 2.0
"""A structure still elastic at so many times its target needs no search: no shape of this size halves a strength."""
_UNFINISHED = "A run with other imperfections did not finish, so the strength may be lower."
_ROUNDS = _NEAR_MODES = 3
"""More of either have not been seen to find a weaker shape."""
_BOWS = "critical others"
_SENSES = ("", "twists", "twists lean", f"{_BOWS} twists", f"{_BOWS} lean", f"{_BOWS} twists lean", "others")
"""What each trial reverses: the bows of the critical member or of the others, the twists, and the lean.

They hold the mode either way, with either twist, and twice with its bows against its lean. The last is for a
failure of two members together."""
_SENSES_AFTER_A_PRECEDENT = ("", f"{_BOWS} twists lean")
_EVERY_SENSE = list(map(" ".join, product(("", "critical"), ("", "others"), ("", "twists"), ("", "lean"))))


def coarse_model(job: Job) -> DiscretisedModel:
    return DiscretisedModel(job, np.maximum(least_fineness(job.structure), COARSE))


class Search:
    """It starts from the coarse model, or from the search of the case before. `warnings` says where it fell short."""

    attempts: Attempts
    kept: Attempt

    def __init__(
        self, job: Job, name: str, start: "DiscretisedModel | Search", precedent: Precedent | None = None
    ) -> None:
        self._job, self._name, self._case = job, name, job.structure.cases[name]
        if isinstance(start, Search):
            model, unloaded, self._given = start.kept.model, start.attempts.unloaded, start.kept.shape
            self._least: np.ndarray = model.fineness
        else:
            model, unloaded, self._given, self._least = start, [], start.guess(name), least_fineness(job.structure)
        self.attempts, self.has_searched = Attempts(job, name, model, unloaded), False
        self.attempts.remesh(np.maximum(self._least, COARSE))
        self._searches = job.searches and self._case.imperfections == "search" and model.imperfections.are_open
        is_plain = not (self._case.after or self._case.protocol or self._case.thorough)
        self._precedent = precedent if self._searches and is_plain else None
        self.warnings: list[str] = []
        self._is_in_doubt, self._snaps = False, list[Snap]()

    @property
    def first_snap(self) -> Snap | None:
        return min(self._snaps, key=lambda snap: snap.load_factor, default=None)

    def run(self) -> Attempt:
        """The attempt that is kept, with its model in its shape."""
        asked = self.attempts.asked_plan(self._name)
        self.kept = self._usual(replace(asked, step=self._case.step))
        is_in_doubt = self._is_in_doubt and not (asked.protocol and asked.is_driven)  # that has no capacity to doubt
        if (self._case.thorough or is_in_doubt) and not self._job.should_stop():
            self.kept = self._thorough(self.kept, replace(asked, step=self._case.step / 2))
        self._note_snaps(self.kept)
        if (snap := self.first_snap) and not snap.load_factor:
            self.warnings.append("It snaps under its constant loads, before any others are put on.")
        elif snap and snap.load_factor < (1 - TELLING_SNAP) * _first_turn(self.kept):
            self.warnings.append(f"With other imperfections it snaps first, at load factor {snap.load_factor:.4g}.")
        self.kept.model.build(self.kept.shape)
        if self._case.unload or self.attempts.is_followed(self._name):
            self.attempts.unload(self._name, self.kept.shape, self.kept.run)
        return self.kept

    def _usual(self, asked: Plan) -> Attempt:
        """A protocol gets the imperfections of the sense in which it fails first, or has the least to spare."""
        found = [(way, *self._searched(way), self.attempts.model.fineness) for way in asked.one_way()]
        self._way, shape, best, _ = min(found, key=lambda each: _reserve(asked, each[0], each[2]))
        if best is not None and self._job.should_stop() and best.run.stage.newton.is_rough:
            return best
        if asked.protocol is not None:  # what gives way once will fold, and a second run would be dear
            fineness = np.max([each[3] for each in found], axis=0)
            self.attempts.remesh(np.where((fineness >= USUAL) & asked.goes_to_a_place, FINE, fineness))
        return self._as_asked(shape, best, asked)

    def _searched(self, asked: Plan) -> tuple[Shape, Attempt | None]:
        """The weakest shape, and its run to collapse if one was made."""
        attempts, shape, plan = self.attempts, self._given, _to_collapse(asked)
        if not self._searches and (asked.goes_to_a_place or COARSE not in attempts.model.fineness):
            return shape, None
        if (best := self._as_before(plan)) is not None:
            return best.shape, best
        first = attempts.once(shape, plan.rough(CLEAR_FALL), "on a coarse mesh")
        if self._job.should_stop() and _has_stalled(first):
            return shape, first
        fineness, turn = np.maximum(self._least, needed_fineness(first.model, first.run.course)), _first_turn(first)
        goes_on = self._searches and _gives_way(first)
        # A case that follows another keeps its shape unless a weaker is found.
        shape = _as_it_failed(first) if goes_on and self._case.after is None else shape
        del first  # it is half of the memory that a large structure needs
        attempts.remesh(fineness)
        if not goes_on:
            return shape, None
        best = attempts.trusted(shape, plan, "to collapse" * (plan.until != asked.until))
        best = self._weakest(self._beside_the_first(best, turn, plan), plan, is_thorough=False)
        return best.shape, best

    def _as_before(self, plan: Plan) -> Attempt | None:
        """The run with the precedent's mesh and shape, if it fails as that did and is no weaker reversed."""
        attempts, coarse, before = self.attempts, self.attempts.model, self._precedent
        if before is None or (shape := before.shape_for(coarse, self._given)) is None:
            return None
        attempts.remesh(np.maximum(self._least, before.fineness))
        with suppress(ModelError):  # the search from the start says why
            best = attempts.trusted(shape, plan)
            if best.run.has_failed and failure_of(best) == before.failure:
                shapes = _untried(_reversed(best, _SENSES_AFTER_A_PRECEDENT), [shape])
                if not any(self._trial(each, best, best, plan, "a trial") for each in shapes):
                    self.has_searched = True
                    return best
        attempts.model = coarse
        return None

    def _thorough(self, usual: Attempt, asked: Plan) -> Attempt:
        """A check must not talk a capacity up, so the usual run stands where it is clearly the weaker."""
        self.attempts.remesh(np.full(len(self._least), FINE))
        plan, best = _to_collapse(replace(self._way, step=asked.step)), None
        if self._searches:
            best = self._weakest(self.attempts.trusted(usual.shape, plan, "thoroughly"), plan, is_thorough=True)
        slow = self._as_asked(best.shape if best else usual.shape, best, asked)
        is_higher = slow.run.strength - CLEAR_FALL * abs(usual.run.strength) > usual.run.strength
        if not (usual.run.has_failed and (is_higher or not slow.run.has_failed)):
            return slow
        self.warnings.append(f"A thorough run carried {slow.run.strength:.4g}. This is the usual one, which is weaker.")
        return usual

    def _as_asked(self, shape: Shape, best: Attempt | None, asked: Plan) -> Attempt:
        """The run to collapse serves where the one that was asked for would have been the same."""
        if asked.goes_to_a_place:  # it is read beyond its peak, where any span may fold
            self.attempts.remesh(np.maximum(self.attempts.model.fineness, USUAL))
        if best is None or asked.goes_to_a_place or asked.protocol:
            return self.attempts.trusted(shape, asked)
        self._note_snaps(best)
        stage, history, target = best.run.stage, best.run.recorded.history, asked.until.load_factor
        is_true = not stage.limits.include_a_break  # in a search the parts hold
        if target is None or (stage.has_failed and stage.peak.height < target and stage.has_yielded):
            return best if is_true else self.attempts.trusted(shape, asked)
        if best.run.strength > target and not history.member_state[np.argmax(history.load_factor >= target)].any():
            shape = self._given  # far from its failure, a structure is not made to lean toward it
        aimed = self.attempts.trusted(shape, asked)
        is_missed = best.run.has_failed and best.run.strength < target and not aimed.run.has_failed
        return best if is_missed and is_true else aimed

    def _beside_the_first(self, best: Attempt, coarse_turn: float, plan: Plan) -> Attempt:
        """A coarse mesh is too strong. Where it turned sooner, the new shape has hidden a failure or a snap."""
        turn = _first_turn(best)
        if best.shape.resembles(self._given) or coarse_turn >= turn - _WEAKER * abs(turn):
            return best
        first = self._in_full(self._given, plan, "with the first shape", best)
        return best if first is None or _is_below(best, _a_little_less(first)) else first

    def _weakest(self, best: Attempt, plan: Plan, is_thorough: bool) -> Attempt:
        tried, self.has_searched = [best.shape], True
        for _ in range(_ROUNDS):
            shapes = _untried(_other_shapes(best, is_thorough), tried) if _gives_way(best) else []
            if (weaker := self._challenged(best, shapes, plan)) is best:  # even a small gain can lead to a large one
                break
            tried.append((best := weaker).shape)
        if self._job.should_stop() and not _has_stalled(best):
            self.warnings.append("Not all imperfections were tried, so the strength may be lower.")
        return best

    def _challenged(self, best: Attempt, shapes: list[Shape], plan: Plan) -> Attempt:
        """Each shape is tried until it has proved no weaker. Those that are weaker are run in full, weakest first."""
        tried = (self._trial(each, best, best, plan, f"trial {k} of {len(shapes)}") for k, each in enumerate(shapes, 1))
        found = sorted(filter(None, tried), key=lambda trial: trial.run.strength)
        for shape in _untried([_as_it_failed(trial) for trial in found], list(shapes)):
            if turned := self._trial(shape, best, found[0], plan, "a weaker trial, turned"):
                found.insert(0, turned)
        for trial in found:
            if _is_below(trial, _a_little_less(best)):
                full = self._in_full(trial.shape, plan, "the weakest trial, in full", best)
                self._is_in_doubt |= full is not None and _contradicts(full, trial)
                best = full if full is not None and _is_below(full, best.run.strength) else best
        return best

    def _trial(self, shape: Shape, beside: Attempt, against: Attempt, plan: Plan, label: str) -> Attempt | None:
        """None unless it is weaker."""
        # Where the load did not come back in full, a trial ends at its first fall. A full run then judges it.
        peaked_once = _first_turn(beside) >= _a_little_less(beside)
        ceiling, plan = _a_little_less(against), plan.rough(2 * CLEAR_FALL if peaked_once else plan.until.drop)
        if not plan.is_driven:  # where the constant loads alone were too much, it has only to carry those
            plan = replace(plan, until=plan.until.replace(load_factor=max(ceiling, ROUNDING)))
        trial = self._tried(shape, replace(plan, is_recorded=False), label, beside)
        return trial if trial is not None and _is_below(trial, ceiling) else None

    def _in_full(self, shape: Shape, plan: Plan, label: str, best: Attempt) -> Attempt | None:
        """None where it does not finish, although the best so far did."""
        full = self._tried(shape, plan, label, None)
        self._note_snaps(best, full)
        if full is None or _has_stalled(best) or not _has_stalled(full):
            return full
        self.warnings += [_UNFINISHED] * _is_below(full, best.run.strength)
        return None

    def _note_snaps(self, *attempts: Attempt | None) -> None:
        self._snaps += [each.run.snap for each in attempts if each and each.run.snap]

    def _tried(self, shape: Shape, plan: Plan, label: str, beside: Attempt | None) -> Attempt | None:
        try:
            attempt = None if self._job.should_stop() else self.attempts.trusted(shape, plan, label, beside)
        except ModelError:  # with this shape an earlier case fails, or the constant loads stall
            self.warnings.append(_UNFINISHED)
            return None
        return None if self._job.should_stop() else attempt


def _reserve(asked: Plan, way: Plan, best: Attempt | None) -> tuple[float, float]:
    """The first turn of a protocol that is beyond the strength in one sense, and that strength over the highest."""
    if best is None or asked.protocol is None:
        return inf, inf
    if asked.goes_to_a_place:
        return 0, best.run.strength
    beyond = (k for k, turn in enumerate(asked.protocol.turns) if way.sense * turn > best.run.strength)
    return next(beyond, inf), best.run.strength / (way.until.load_factor or 1.0)


def _reversed(best: Attempt, senses: Sequence[str]) -> list[Shape]:
    reverse, own = best.model.imperfections.reversed, _as_it_failed(best)
    is_critical = critical_spans(best.model, best.run.stage)
    return [
        reverse(own, np.where(is_critical, "critical" in sense, "others" in sense), "twists" in sense, "lean" in sense)
        for sense in senses
    ]


def _other_shapes(best: Attempt, is_thorough: bool) -> list[Shape]:
    reverse, own = best.model.imperfections.reversed, _as_it_failed(best)
    shapes = _reversed(best, _EVERY_SENSE if is_thorough else _SENSES)
    near = best.modes.other_shapes(own)[: None if is_thorough else _NEAR_MODES]
    return shapes + near + [reverse(each, True, True, True) for each in near] + best.modes.against_the_bracing(own)


def _untried(shapes: list[Shape], tried: list[Shape]) -> list[Shape]:
    """They are added to `tried`."""
    count = len(tried)
    for shape in shapes:
        if not any(shape.resembles(other) for other in tried):
            tried.append(shape)
    return tried[count:]


def _to_collapse(asked: Plan) -> Plan:
    """The plan of the search. Where supports drive the structure, their greatest push stands for its collapse."""
    if asked.is_driven:
        return replace(asked, ends_at_first_peak=True, breaks=False)
    until = Until(drop=asked.until.drop or DEFAULT_DROP, plastic_strain=asked.until.plastic_strain)
    return replace(asked, until=until, enough=_RESERVE * (asked.until.load_factor or np.inf), breaks=False)


def _gives_way(attempt: Attempt) -> bool:
    """Whether there is a failure to learn from. An elastic structure that stalls has none."""
    run = attempt.run
    has_more_to_go = run.stage.status == "stalled" or run.stage.plan.is_driven
    return run.stage.peak.height > 0 and (
        run.has_failed or run.stage.limits.include_a_break or (has_more_to_go and run.stage.has_yielded)
    )


def _as_it_failed(attempt: Attempt) -> Shape:
    stage = attempt.run.stage
    has_a_mode = stage.status == "collapsed" or stage.peak.responses["inelastic"].any()
    return attempt.modes.as_it_failed(attempt.shape) if has_a_mode else attempt.shape


def _contradicts(full: Attempt, trial: Attempt) -> bool:
    """Whether one shape failed clearly sooner in long steps. A trial may merely have ended at the first snap."""
    carried, margin = trial.run.strength, TELLING_SNAP * abs(trial.run.strength)
    return trial.run.has_failed and full.run.strength > carried + margin and abs(_first_turn(full) - carried) > margin


def _first_turn(attempt: Attempt) -> float:
    """Its first limit point, or else its strength."""
    factors = attempt.run.recorded.history.load_factor
    return min([attempt.run.strength, *factors[limit_steps(factors)[:1]]])


def _a_little_less(attempt: Attempt) -> float:
    return attempt.run.strength - _WEAKER * abs(attempt.run.strength)


def _is_below(attempt: Attempt, strength: float) -> bool:
    return attempt.run.strength < strength - 2 * ROUNDING * abs(strength)


def _has_stalled(attempt: Attempt) -> bool:
    return attempt.run.stage.status == "stalled"
