"""One collapse case: constant loads, members added and removed, growing loads up to their end, and unloading."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from fiberfe.analysis.discretised import DiscretisedModel
from fiberfe.analysis.results.course import Course
from fiberfe.analysis.results.outcome import explained, recorded_result
from fiberfe.analysis.results.result import CaseResult, Snap
from fiberfe.analysis.results.snaps import first_snap
from fiberfe.analysis.solvers.newton import ROUNDING, Interrupted, Point
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL
from fiberfe.analysis.stages.alteration import fitted, removed
from fiberfe.analysis.stages.plan import Kind, Plan, Stage
from fiberfe.analysis.stages.release import Aftermath, come_to_rest
from fiberfe.analysis.stages.stage import StageRun
from fiberfe.analysis.system.condition import spans_of_members
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.state import State
from fiberfe.analysis.system.tensioning import MOST_ADJUSTMENTS, adjustment
from fiberfe.errors import ModelError
from fiberfe.structure.sequence import Changes


def stages_of(plan: Plan, changes: Changes, constant: Loads, had: Loads, growing: Loads, is_first: bool) -> list[Stage]:
    """What the structure `had` is the constant loads of the case before, or else its pretension. Unloading is apart."""
    in_full = plan.in_full()
    stages = [Stage(Kind.CONSTANT, constant.plus(-1.0, had), in_full)]
    if is_first:
        stages = [Stage(Kind.PRETENSION, had, in_full), *stages, Stage(Kind.TENSIONING, had, in_full)]
    if added := changes.added:
        stages += [Stage(kind, constant, in_full, added) for kind in (Kind.FITTING, Kind.TENSIONING)]
    if changes.removed:
        stages.append(Stage(Kind.REMOVAL, constant, in_full, changes.removed))
    return [*stages, Stage(Kind.GROWING, growing.times(plan.sense), plan)]


class CaseRun:
    """The result shows the path of the growing loads, unless the structure fell before it came to them."""

    def __init__(
        self, name: str, model: DiscretisedModel, should_stop: Callable[[], bool], on_step: Callable[[int, float], None]
    ) -> None:
        self._name, self._assembly = name, model.assembly
        self._remains, self._breaks = model.remains, model.breaks(name)
        self._should_stop, self._on_step = should_stop, on_step
        self.course, self.iterations = Course(), 0
        self.unloaded: State | None = None
        """Where the structure was left, if it was unloaded."""
        self.snap: Snap | None = None

    def run(self, stages: list[Stage], state: State, near: tuple[float, State] | None = None) -> bool:
        """The first stage may begin at a load factor and a state `near` an equilibrium. False if there is none."""
        mesh, course, self._state, self._near = self._assembly.mesh, self.course, state, near
        for stage in self._in_turn(stages):
            if stage.kind is not Kind.GROWING and not (stage.loads.act(self._assembly.mesh) or stage.members):
                self._state = replace(self._state, loads=self._state.loads.plus(1.0, stage.loads))
                continue
            course.begin()
            stands = self._through_protocol(stage) if stage.plan.protocol else self._through(stage, stages[-1].loads)
            if not course.runs and not stands:
                return False
            if course.runs and stage.plan.is_recorded and not stage.plan.protocol and self.snap is None:
                history = course.runs[0].recorder.history(course.runs[0].last_step)
                snap = first_snap(history, list(mesh.structure.members))
                self.snap = snap and (snap if stage.kind is Kind.GROWING else replace(snap, load_factor=0.0))
            if not stands:
                break
        if not course.runs:  # no load acts
            return True
        if (last := course.runs[-1]).status == "stalled" and last.kind is not Kind.GROWING and not self.has_failed:
            what = "taking the members out" if last.kind is Kind.REMOVAL else "the constant loads"
            raise ModelError(f"{what} stopped at {last.peak.height:.0%}: {last.trouble}")
        if last.plan.is_recorded:
            self.recorded = recorded_result(self._name, mesh.structure.cases[self._name], last.recorder, self._forces)
        return True

    def unload(self) -> None:
        """Take the growing loads off, if the structure met its target and stands."""
        last, end = self.course.runs[-1], self._state
        if not self.course.stands:
            return
        plan, recorder = replace(last.plan.in_full(last.plan.step), breaks=False), last.recorder
        run = self._stage_run(Stage(Kind.UNLOADING, last.stage.loads.times(-last.load_factor), plan), end)
        if acts := abs(last.load_factor) > ROUNDING and run.stage.loads.act(self._assembly.mesh):
            end, recorder = self._follow(run), run.recorder
        if not acts or run.status == "reached":
            self.unloaded, readings = replace(end, loads=last.start.loads), recorder.history().gauges[-1]
            self.recorded = replace(self.recorded, permanent_set=recorder.nodes(end.at), unloaded_gauges=readings)
        else:
            cause = run.trouble or "the structure collapsed"
            warning = f"There is no permanent set: the unloading stopped at {run.peak.height:.0%}: {cause}."
            self.recorded.warnings.append(warning)

    @property
    def state(self) -> State:
        """Where the stages left the structure."""
        return self._state

    @property
    def stage(self) -> StageRun:
        """The run in which the structure first failed, or else the last."""
        return self.course.first_failed or self.course.runs[-1]

    @property
    def has_failed(self) -> bool:
        return self.stage.has_failed

    @property
    def strength(self) -> float:
        """That of its stage; or, below zero, the share of the constant loads or of a removal that was too much."""
        return self.stage.strength - (self.stage.kind is not Kind.GROWING)

    def result(self) -> CaseResult:
        return explained(self.recorded, self.course)

    def _in_turn(self, stages: list[Stage]) -> Iterator[Stage]:
        """Each with the loads that it has in the state that the one before has left."""
        for stage in stages:
            if stage.kind is Kind.TENSIONING:
                yield from self._tensioning(stage)
            elif stage.kind in (Kind.FITTING, Kind.REMOVAL):
                alter = fitted if stage.kind is Kind.FITTING else removed
                self._state, loads = alter(self._assembly, self._remains, self._state, stage)
                yield replace(stage, loads=loads)
            else:
                lost = self._state.material.condition.lost_spans
                yield replace(stage, loads=stage.loads.without(self._assembly.mesh, lost))

    def _tensioning(self, stage: Stage) -> Iterator[Stage]:
        """Of the cables that were added, or else of all that are in place."""
        mesh, lost = self._assembly.mesh, self._state.material.condition.lost_spans
        members = (mesh.structure.members[name] for name in stage.members or mesh.structure.members)
        cables = [each.name for each in members if each.tension and not spans_of_members(mesh, (each.name,)) & lost]
        for left in reversed(range(MOST_ADJUSTMENTS)) if cables else ():
            self._assembly.restore(self._state.material)
            self._stage_run(stage, self._state).newton.start(self._state.at, 0.0)
            if (change := adjustment(self._assembly, cables, is_last=not left)) is None:
                break
            yield replace(stage, loads=change, members=())

    def _through(self, stage: Stage, growing: Loads) -> bool:
        """Whether the structure stands at the end of the stage, with whatever broke on the way."""
        run, first = self._stage_run(stage, self._state), None
        if self._near is not None:
            if (first := self._balanced(run)) is None:
                return False
        elif (stands := self._is_done_at_once(run, growing)) is not None:
            return stands
        return self._to_its_end(run, first)

    def _is_done_at_once(self, run: StageRun, growing: Loads) -> bool | None:
        """Whether a structure that has just been changed stands; or None, if there is a path to follow."""
        assembly, stage, state = self._assembly, run.stage, self._state
        if not state.material.condition.lost_spans and not stage.members:
            return None
        assembly.restore(state.material)
        to_come = [growing.without(assembly.mesh, assembly.condition.lost_spans)] * (stage.kind is Kind.REMOVAL)
        mechanism = self._remains.mechanism(assembly, state.loads.plus(1.0, stage.loads), *to_come)
        if mechanism is not None and stage.kind is not Kind.REMOVAL and not self.course.failures:
            raise mechanism.until_members_are_added()
        if not stage.members:
            return None
        if mechanism is None and state.at is assembly.rest:
            return None if stage.loads.act(self._assembly.mesh) else True
        if mechanism is None:
            is_slight = run.newton.residual.evaluate(state.at, 1.0).error < CLEAR_FALL
            with suppress(Interrupted):
                if (point := come_to_rest(run.newton, state.at, float(is_slight), None)) is not None:
                    run.start = replace(state, at=point.at, material=assembly.material_state())
                    self._state = replace(run.start, loads=run.newton.residual.loads(1.0))
                    self.iterations += run.newton.iterations * is_slight
                    return True if is_slight else None
        run.fall_at_once(mechanism)
        self.iterations, self._forces = self.iterations + run.newton.iterations, run.section_forces
        self.course.runs.append(run)
        return False

    def _through_protocol(self, stage: Stage) -> bool:
        assert stage.plan.protocol is not None
        start = self._state
        if self._near is not None:
            run = self._stage_run(stage, start)
            if (first := self._balanced(run)) is None:
                return False
            start = replace(start, at=first.at, material=self._assembly.material_state())
        for turn in stage.plan.protocol.turns:
            if not self._to_its_end(self._stage_run(stage.toward(turn, self._assembly, start.at), start), None):
                return False
            last = self.course.runs[-1]
            start = replace(last.end, loads=last.start.loads)
            stage = replace(stage, loads=last.stage.loads, factor=last.load_factor)
            self.course.turns.append(last.last_step)
        return True

    def _balanced(self, run: StageRun) -> Point | None:
        assert self._near is not None
        first, self._near = run.balance(self._near[1], self._near[0]), None
        self.iterations += run.newton.iterations * (first is None)
        return first

    def _to_its_end(self, run: StageRun, first: Point | None) -> bool:
        """A run ends early where a part gives way, and where the load factor passes zero."""
        while True:
            self._state, self._forces = self._follow(run, first), run.section_forces
            self.course.runs.append(run)
            stage, start = replace(run.stage, factor=run.load_factor), replace(run.end, loads=run.start.loads)
            if run.breaking is not None:
                if (after := self._after_a_break(run, stage, start)) is None:
                    return False
                stage, start = after
            elif run.status != "reached" or (run.has_failed and not run.plan.goes_to_a_place):
                return False
            elif not run.has_more_to_go:
                return True
            run, first = self._stage_run(stage, start), None

    def _after_a_break(self, run: StageRun, stage: Stage, start: State) -> tuple[Stage, State] | None:
        """None if the structure has collapsed."""
        assembly, course, point = self._assembly, self.course, replace(run.last, factor=stage.factor)
        after = Aftermath(assembly, self._remains, self._breaks, self._should_stop, start.loads, stage.loads)
        assembly.restore(start.material)
        try:
            after.follow(point, is_driven=run.plan.is_driven)
            if after.has_lost_something:
                self._record(run, after)
            if after.is_spent and stage.distance is not None and not run.plan.protocol:
                after.slide(run.plan.until)
                self._record(run, after)
        except Interrupted:
            after.rest, course.trouble = None, "it was interrupted"
        self.iterations += after.iterations
        course.note(run, after.parts)
        course.mechanism = after.mechanism if after.is_spent else None
        if after.rest is None or (after.is_spent and not after.has_slid):
            course.has_fallen = not course.trouble
            return None
        state = State(assembly.mesh, after.rest.at, after.constant, assembly.material_state())
        return replace(stage, loads=after.growing, factor=after.rest.factor), state

    def _record(self, run: StageRun, after: Aftermath) -> None:
        if (rest := after.rest) is not None:
            loads = after.constant.plus(rest.factor, after.growing)
            self._forces = run.recorder.section_forces(rest.at, loads)
            run.recorder.record(rest.factor, rest.at, rest.reactions, loads)

    def _stage_run(self, stage: Stage, start: State) -> StageRun:
        """It adds to the record of the stage that is under way."""
        goes_on = self.course.runs and self.course.runs[-1].kind is stage.kind
        recorder = self.course.runs[-1].recorder if goes_on else None
        idle = self._remains.idle(start.material.condition)
        return StageRun(self._assembly, idle, stage, start, self._should_stop, self._breaks, recorder)

    def _follow(self, run: StageRun, first: Point | None = None) -> State:
        end = run.follow(self._on_step if run.kind is Kind.GROWING else lambda *_: None, first)
        self.iterations += run.newton.iterations
        return end
