"""The runs of a transient case: until its mesh is fine enough, and with its imperfections reversed if they matter."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fiberfe.analysis.attempts import Attempt
from fiberfe.analysis.discretised import DiscretisedModel, Job
from fiberfe.analysis.imperfections.shape import Shape
from fiberfe.analysis.imperfections.words import described
from fiberfe.analysis.mesh.spans import COARSE, FINE, SINGLE, USUAL
from fiberfe.analysis.progress import Running
from fiberfe.analysis.refinement import MARGIN, fineness_for, least_fineness
from fiberfe.analysis.results.result import CaseResult
from fiberfe.analysis.transient.air import Air
from fiberfe.analysis.transient.damage import Fall
from fiberfe.analysis.transient.damping import Mode
from fiberfe.analysis.transient.excitation import Excitation
from fiberfe.analysis.transient.line import line_of
from fiberfe.analysis.transient.line_result import Pulls, with_pulls, without_line
from fiberfe.analysis.transient.motion import PERIODS, Motion, Start
from fiberfe.analysis.transient.outcome import fallen_at_rest, motion_result
from fiberfe.analysis.transient.pushover import pushover
from fiberfe.analysis.transient.start import (
    Rest,
    at_rest,
    cable_pieces,
    first_model,
    monitor_of,
    preloaded,
    slow_plan,
)
from fiberfe.analysis.transient.sudden_loss import slow_state
from fiberfe.errors import ModelError
from fiberfe.loads.storm import duration_of


class TransientCase:
    """`iterations` counts those of all its runs."""

    def __init__(self, job: Job, name: str) -> None:
        self._given, self._line = job, line_of(job.structure, name)
        job = replace(job, structure=self._line.structure) if self._line else job
        self._job, self._name, self._case = job, name, job.structure.cases[name]
        self._least = np.maximum(least_fineness(job.structure), FINE if self._case.thorough else COARSE)
        self._model, mechanism = first_model(job, name, self._least)
        self._fall = Fall.of(mechanism)
        self._excitation, self.iterations = Excitation.of(self._case), 0
        self._pieces, self._cable_period, self._duration = dict[int, int](), 0.0, self._case.duration
        self._mode: Mode | None = None

    def result(self) -> CaseResult:
        model, name = self._model, self._name
        self._refuse_what_cannot_move()
        static = pushover(self._given, name, self._excitation, model)
        self._monitor, self.iterations, shape = monitor_of(model, name, static.works), static.iterations, static.shape
        self._cut_cables(shape)
        kept = self._trusted(shape, "")
        if isinstance(kept, Motion) and self._senses_matter(kept):
            first = self._explained(kept, shape, static.has_searched)
            other = model.imperfections.reversed(shape, True, True, True)
            severity, kept = kept.severity, self._trusted(other, "with its imperfections reversed")
            if isinstance(kept, Motion) and (kept.severity <= severity or self._job.should_stop()):
                return replace(first, iterations=self.iterations)
            shape = other
        return self._explained(kept, shape, static.has_searched)

    def driven_by(
        self, excitation: Excitation, duration: float, mode: Mode, monitor: tuple[int, int], static: Attempt
    ) -> Motion | Rest:
        """The motion of a collapse case, with the imperfections that its search found."""
        self._excitation, self._duration, self._mode, self._monitor = excitation, duration, mode, monitor
        self._remesh(np.maximum(self._model.fineness, static.model.fineness))
        self._cut_cables(static.shape)
        return self._trusted(static.shape, "through the snap")

    def _cut_cables(self, shape: Shape) -> None:
        model = self._model
        if model.assembly.mesh.cable_count and (rest := self._at_rest(shape)).stands:
            self._pieces, self._cable_period = cable_pieces(model, self._name, rest.run.state)
            if self._line:
                self._pieces |= self._line.pieces(model.assembly.mesh, self._case)
                self._cable_period = max(self._cable_period, self._line.time_of_fall)
            self._remesh(model.fineness)

    def _refuse_what_cannot_move(self) -> None:
        case, history, growing = self._case, self._excitation.history, self._model.loads(self._name)[1]
        if not (growing or case.ground or case.remove or case.remove_bolts or case.has_storm):
            raise ModelError("nothing sets it moving; give it growing loads, a ground motion, or members to remove")
        jumps = history.jumps if history else np.zeros(0 if self._excitation.at_rest else 1)
        if growing.movement.any() and (jumps < (case.duration or np.inf)).any():
            raise ModelError(
                f"a support would jump at {jumps[0]:g} s; its displacement needs a history that starts at 0, and that "
                "ends at 0 or lasts for the duration"
            )

    def _remesh(self, fineness: np.ndarray) -> None:
        self._model = DiscretisedModel(self._job, fineness, self._model.remains, self._pieces)

    def _at_rest(self, shape: Shape) -> Rest:
        job, name, model = self._job, self._name, self._model
        rest = preloaded(job, name, model, at_rest(job, name, model, shape), self._excitation.at_rest)
        self.iterations += rest.run.iterations
        return rest

    def _trusted(self, shape: Shape, label: str) -> Motion | Rest:
        """A run, repeated until no span had more to do than its mesh can; or the static one in which it fell.

        Once the mesh has been refined a collapse stands, since a finer mesh is weaker and every fall is different."""
        while (rest := self._at_rest(shape)).stands:
            motion, fineness = self._moved(rest, label), self._model.fineness
            has_fallen = motion.collapse is not None and (fineness > self._least).any()
            if self._job.should_stop() or has_fallen or (self._needed(motion, MARGIN) <= fineness).all():
                return motion
            self._remesh(np.maximum(fineness, self._needed(motion, 1.0)))
            label = label or "again, on a finer mesh"
        return rest

    def _moved(self, rest: Rest, label: str) -> Motion:
        job, excitation, running = self._job, self._excitation, Running(self._name, label)
        air = Air(self._model.assembly, self._case) if self._case.has_storm else None
        pulls = Pulls(self._line, self._model.assembly) if self._line else None
        start = Start(rest, replace(excitation, outside=air), self._monitor, self._mode, self._fall, pulls)
        motion = Motion(self._model, self._name, self._case, start, job.should_stop)
        self._mode = motion.mode  # for the runs that follow
        period = motion.mode.period if motion.mode else self._cable_period
        if self._duration is None and not period:
            raise ModelError("it has no natural period by which to end; give it a duration")
        usual = max(excitation.knots[-1] + max(PERIODS * period, self._cable_period), duration_of(self._case))
        duration = self._duration or usual
        motion.follow(duration, period or duration, _told(job, running))
        self.iterations += motion.iterations
        return motion

    def _needed(self, motion: Motion, margin: float) -> np.ndarray:
        """Two elements serve a span that stays well short of yield, whatever its thrust: no peak load is sought."""
        extremes = motion.record.extremes
        strain, thrust = np.abs(extremes["strains"]).max(axis=0), -extremes["axial forces"][0]
        is_strained = fineness_for(self._model, strain, 0 * thrust) > SINGLE
        return np.where(is_strained, fineness_for(self._model, strain, thrust, margin), SINGLE)

    def _senses_matter(self, motion: Motion) -> bool:
        """Whether it is driven both ways and stood, although a span yielded or all but buckled."""
        is_open = self._job.searches and self._model.imperfections.are_open and self._excitation.reverses
        stands = motion.collapse is None and not motion.trouble
        return is_open and stands and bool((self._needed(motion, 1.0) >= USUAL).any())

    def _explained(self, run: Motion | Rest, shape: Shape, has_searched: bool) -> CaseResult:
        job, name, model = self._job, self._name, self._model
        if isinstance(run, Rest):
            result = fallen_at_rest(run.run.result())
        else:
            rest, slow = run.start.rest, None
            if run.start.excitation.is_steady and run.collapse is None and not run.trouble:
                sudden = rest.growing.times(1 - self._excitation.at_rest)
                slow = slow_state(model, name, rest.run.state, sudden, slow_plan(self._case, job), job.should_stop)
            result = motion_result(name, run, slow)
            if self._line and run.start.pulls:  # the last evaluation was of the slow state
                result = with_pulls(result, self._line, run.record, run.start.pulls() if slow else None)
        result = without_line(result, self._line) if self._line else result
        assumed = described(model.assembly.mesh, model.imperfections, shape, has_searched, result.critical_member)
        return replace(result, assumptions=assumed + result.assumptions, iterations=self.iterations)


def _told(job: Job, running: Running) -> Callable[[int, float, float], None]:
    def on_step(step: int, time: float, factor: float) -> None:
        if job.progress is not None:
            running.time = time
            job.progress(running, step, factor)

    return on_step
