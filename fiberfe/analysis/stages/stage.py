"""One stage as it is run: loads grow from a state until the end that was asked for, or failure."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from fiberfe.analysis.results.diagnosis import FailureWatch
from fiberfe.analysis.results.events import first_slip
from fiberfe.analysis.results.limits import DEFAULT_PLASTIC_STRAIN, Limit, Limits
from fiberfe.analysis.results.recorder import Recorder
from fiberfe.analysis.results.result import Event, Status
from fiberfe.analysis.solvers.newton import ROUNDING, Interrupted, Newton, Point
from fiberfe.analysis.solvers.path import Path, Stalled
from fiberfe.analysis.solvers.relaxation import settle, unstable_direction
from fiberfe.analysis.solvers.step_rules import AIMED_ERROR, CLEAR_FALL, RIPPLE
from fiberfe.analysis.solvers.stepping import Goal, Step, at_load_factor
from fiberfe.analysis.stages.peak import Peak
from fiberfe.analysis.stages.plan import DEFAULT_DROP, Stage
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.breaks import AT_ITS_STRENGTH, Break, Breaks, gives_way
from fiberfe.analysis.system.mechanisms import IdleSpins, Mechanism
from fiberfe.analysis.system.residual import Residual
from fiberfe.analysis.system.state import State

MOST_STEPS = 3000
"""Thirty times what a hard path takes."""
_AT_A_BREAK = Goal(lambda point: float(point.usage.max()) - 1, is_target=True, tolerance=AT_ITS_STRENGTH)


class StageRun:
    """Follows and records a path. Whatever happens, the steps so far are kept."""

    def __init__(
        self,
        assembly: Assembly,
        idle: IdleSpins,
        stage: Stage,
        start: State,
        should_stop: Callable[[], bool],
        breaks: Breaks | None = None,
        recorder: Recorder | None = None,
    ) -> None:
        """`start` has the loads at load factor zero. A `recorder` has the path up to it, and that step too."""
        self.assembly, self.idle, self.stage, self.start = assembly, idle, stage, start
        self.kind, self.plan, breaks = stage.kind, stage.plan, breaks or Breaks(assembly, None)
        constant = start.loads.plus(stage.origin, stage.loads) if stage.origin else start.loads
        residual = Residual(assembly, idle, constant, stage.loads if stage.sense > 0 else stage.loads.times(-1.0))
        self.newton = Newton(residual, stage.plan.tolerance, should_stop, breaks.usage)
        self._recorder = recorder
        self.first_step = self.last_step = max(len(recorder.usage) - 1, 0) if recorder else 0
        self.limits = Limits(assembly, breaks, stage.plan.until.plastic_strain or DEFAULT_PLASTIC_STRAIN)
        self.breaking: Break | None = None
        """The part that is at its strength, where the run ends for that."""
        self.mechanism: Mechanism | None = None
        self._breaks, self.has_more_to_go = breaks, False
        self.status: Status = "stalled"
        self.trouble = ""
        """Why the path could not be followed further."""
        self.events: list[Event] = []
        self.checkpoints: list[tuple[float, State, np.ndarray]] = []
        """Load factors on the way up, each with its state less fibers and loads, and the elements' axial forces."""
        self._has_turned, self._is_cut_short, self._forks_above = False, False, -np.inf
        self._before_slip: tuple[int, Point, float, State] | None = None

    @cached_property
    def recorder(self) -> Recorder:
        return self._recorder or Recorder(self.assembly)

    def balance(self, near: State, factor: float) -> Point | None:
        """A stable equilibrium close to a state that came from another mesh or shape."""
        self.assembly.restore(near.material)
        newton, guess = self.newton, self.newton.start(near.at, factor)
        with suppress(Interrupted):
            point = newton.solve(guess, 0 * guess.tangent, 0.0, None)
            if point is None and not factor:  # part of the way up a path, settling might jump to another
                point = settle(newton, newton.evaluate(near.at, factor), None, 0.0)
            if point is not None and not point.unstable_modes:
                self.assembly.commit()
                return point
        return None

    def follow(self, on_step: Callable[[int, float], None], first: Point | None = None) -> State:
        """From the start, or from a point that has just been balanced."""
        stage, assembly = self.stage, self.assembly
        if first is None:
            assembly.restore(self.start.material)
        self._begin(first or self.newton.start(self.start.at, max(stage.own(stage.factor), 0.0)))
        self.stage = stage.setting_out(assembly, self.last)
        goals = self.stage.goals(assembly)
        targets = [goal for goal in goals if goal.is_target]
        if any(goal.is_met(self.last) for goal in targets) or self._is_breaking:
            self.status = "reached"
        else:
            goals = [goal for goal in goals if not goal.is_met(self.last)]
            goals += [at_load_factor(stage.own(0.0), is_target=True)] if stage.origin else []
            goals += [_AT_A_BREAK] if self.plan.breaks and len(self.last.usage) else []
            self._take_steps(goals, on_step)
            if self.status == "reached" and any(goal.is_missed(self.last) for goal in targets):
                self.trouble = "the structure jumps past it"
        self.has_more_to_go = bool(stage.origin) and not any(goal.is_met(self.last) for goal in targets)
        if self._is_breaking:
            self.status, self.breaking = "collapsed", self._breaks.part(int(np.argmax(self.last.usage)))
        return self._finish()

    def fall_at_once(self, mechanism: Mechanism | None) -> None:
        """In place of following: the structure is a mechanism from the start, or unstable with no rest nearby."""
        self.assembly.restore(self.start.material)
        self._begin(self.newton.start(self.start.at, 0.0))
        if mechanism is None and (mode := unstable_direction(self.assembly)) is not None:
            self.watch.buckles_by(self.assembly.deformations(mode))
        self.status, self.mechanism = "collapsed", mechanism
        self._finish()

    def _begin(self, point: Point) -> None:
        self.last = point
        if self.plan.is_recorded and not self.recorder.usage:
            self._record(point)
        self.limits.observe(self.first_step, point)
        self.watch = FailureWatch(self.assembly)
        drive = self.newton.residual.growing.movement if self.plan.is_driven else None
        self.peak = Peak(point, self.first_step, self.assembly, drive, keeps_tangents=self.plan.is_recorded)

    def _take_steps(self, goals: list[Goal], on_step: Callable[[int, float], None]) -> None:
        plan, assembly = self.plan, self.assembly
        path = Path(self.newton, self.last, goals, plan.until.drop, plan.step, falls_roughly=not plan.goes_to_a_place)
        try:
            for count, step in enumerate(path, self.first_step + 1):
                point = step.point
                self._refuse_endless(count - self.first_step, point)
                if plan.ends_at_first_peak and point.factor > self.last.factor < (1 - RIPPLE) * path.peak:
                    self.status = "collapsed"
                    assembly.evaluate(self.last.at)
                    return
                if plan.is_recorded:
                    self._record(point)
                self.last, self.last_step = point, count
                self.limits.observe(count, point)
                self._observe(count, path, step)
                on_step(count, self.load_factor)
                has_failed = not self._is_breaking and self._has_failed(path, point)
                if has_failed or (point.factor > plan.enough and not assembly.has_yielded()):
                    self.status = "collapsed" if has_failed else "reached"
                    return
            self.status = "reached"
        except (Stalled, Interrupted) as error:
            self.trouble = str(error) or "it was interrupted"
            has_fallen = self.last.factor < (1 - CLEAR_FALL) * path.peak and isinstance(error, Stalled)
            if not plan.goes_to_a_place and (has_fallen or self.limits.are_spent):
                self.status = "collapsed"
            assembly.evaluate(self.last.at)

    def _finish(self) -> State:
        self.end = self._state(self.last)
        is_shown = self.plan.is_recorded
        self.section_forces = self.recorder.section_forces(self.last.at, self.end.loads) if is_shown else np.zeros(0)
        self.has_yielded = self.assembly.has_yielded()
        self.deciding_responses = [self.peak.responses]
        """The elements' at the highest load; and at the end, if only their strain kept the load from rising again."""
        if self._is_cut_short:
            self.deciding_responses.append(self.assembly.strained())
        return self.end

    @property
    def _is_breaking(self) -> bool:
        return self.plan.breaks and gives_way(self.last.usage)

    @property
    def load_factor(self) -> float:
        """At the last step."""
        return self.stage.load_factor(self.last.factor)

    def slip_events(self) -> list[Event]:
        """This changes the assembly's state."""
        if self._before_slip is None:
            return []
        count, here, extra, state = self._before_slip
        self.assembly.restore(state.material)
        newton = Newton(self.newton.residual, self.newton.tolerance, lambda: False)
        event = first_slip(newton, self.recorder, count, here, extra or ROUNDING)
        return [replace(event, load_factor=self.stage.load_factor(event.load_factor))]

    def _state(self, point: Point) -> State:
        loads, material = self.newton.residual.loads(point.factor), self.assembly.material_state()
        return State(self.assembly.mesh, point.at, loads, material)

    @property
    def limit(self) -> Limit | None:
        """The one that the structure reached before it had fallen from its highest load, if any."""
        first = None if self.plan.is_driven else self.limits.first
        is_too_late = first is not None and first.after_a_fall and first.load_factor >= self.peak.height
        is_driven_on = self.plan.protocol is not None and self.plan.has_a_displacement  # so no peak is its failure
        return None if is_too_late and not is_driven_on else first

    @property
    def has_failed(self) -> bool:
        return self.status == "collapsed" or self.limit is not None

    @property
    def strength(self) -> float:
        """The most that the structure was seen to carry."""
        return self.peak.height if self.limit is None else self.limit.load_factor

    def _record(self, point: Point) -> None:
        work, ends = 0.0, (self.last, point)
        if not self.newton.is_rough:
            forces = sum(self.stage.load_factor(p.factor) * self.stage.loads.vector(p.at) + p.reactions for p in ends)
            work = float(forces @ (point.at.displacements - self.last.at.displacements)) / 2
        loads = self.newton.residual.loads(point.factor)
        self.recorder.record(self.stage.load_factor(point.factor), point.at, point.reactions, loads, work)

    def _observe(self, count: int, path: Path, step: Step) -> None:
        """The step is not yet committed, so the assembly's state is still that of `here`."""
        here, point = path.here, step.point
        kept, before = self.checkpoints[-1][0] if self.checkpoints else 0.0, self.stage.load_factor(here.factor)
        self._has_turned |= point.factor < here.factor
        may_be_taken_up = not (self.newton.is_rough or self._has_turned or self.plan.breaks)
        if may_be_taken_up and here.factor > (1 + 2 * CLEAR_FALL) * kept:
            state = replace(self.start, at=here.at, material=self.assembly.material_state(with_fibers=False))
            self.checkpoints.append((here.factor, state, self.watch.axial_forces))
        if self._before_slip is None and self.plan.is_recorded and (self.recorder.usage[-1].slipping > 1).any():
            self._before_slip = count, here, point.factor - here.factor, self._state(here)
        if "peak" not in self.limits.reached:
            self.watch.observe(point.factor, point.at.displacements - here.at.displacements, step.deformation)
            self.peak.observe(count, point)
        if path.is_at_bifurcation and here.factor > self._forks_above:
            # Equal modes leave one that is neutral, whose sign is rounding from then on.
            self._forks_above = np.inf if here.unstable_modes > 1 else (1 + AIMED_ERROR) * here.factor
            self.events.append(Event("bifurcation", count - 1, before, None, "the path leaves an unstable branch"))
        if step.settled and here.factor - point.factor > AIMED_ERROR * path.peak:
            text = f"the structure snaps: at constant displacement the load factor falls to {self.load_factor:.4g}"
            self.events.append(Event("snap", count, before, None, text))

    def _has_failed(self, path: Path, point: Point) -> bool:
        """For good, so that the path ends."""
        plan, drop = self.plan, self.plan.until.drop
        has_dropped = path.peak > 0 and point.factor < (1 - (drop or DEFAULT_DROP)) * path.peak
        if has_dropped and drop is not None:
            return True
        if plan.goes_to_a_place:
            return plan.is_driven and plan.ends_at_first_peak and not self.peak.is_near
        if has_dropped and "peak" not in self.limits.reached and not self.assembly.has_yielded():
            # An elastic snap is followed on to the target load, but it is the failure that a run to collapse finds.
            self.limits.reached["peak"] = Limit("peak", self.watch.critical_element(), self.peak.step, path.peak, False)
        is_level = point.factor > path.here.factor - RIPPLE * path.peak
        self._is_cut_short = self.limits.are_spent and is_level
        return self._is_cut_short or (has_dropped and self.assembly.has_yielded())

    def _refuse_endless(self, count: int, point: Point) -> None:
        """End a path that will never come to its goal, before it shows loads that mean nothing."""
        mesh, until = self.assembly.mesh, self.plan.until
        if count > MOST_STEPS / min(self.plan.step, 1):
            raise Stalled(f"the end that was asked for was not met in {count - 1} steps")
        has_target = until.load_factor is not None or self.plan.enough < np.inf
        if until.displacement is not None or (has_target and point.factor >= self.peak.height):
            return
        reach = 2 * mesh.size if mesh.bar_count else 1e3 * max(mesh.size, np.abs(mesh.curves[:, 0]).max(initial=0))
        if np.abs(point.at.displacements).max() > reach * (5 if has_target else 1):
            raise Stalled("the displacements outgrew the structure; give the case an `until` if it has no peak")
        if self.assembly.responses["strains"][: mesh.bar_count, 0].min(initial=0) < -0.95:
            raise Stalled("a member was squeezed to nothing without buckling; check its length, or give an `until`")
