"""One collapse case: pretension, constant loads, growing loads up to the end that was asked for, and unloading."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

from fiberfe.analysis.results.outcome import explained, recorded_result
from fiberfe.analysis.results.result import CaseResult, ConnectionFailure, Snap
from fiberfe.analysis.results.snaps import first_snap
from fiberfe.analysis.solvers.newton import Point
from fiberfe.analysis.stages.plan import Kind, Plan, Stage
from fiberfe.analysis.stages.stage import StageRun
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.mechanisms import IdleSpins
from fiberfe.analysis.system.state import State
from fiberfe.analysis.system.tensioning import MOST_ADJUSTMENTS, adjustment
from fiberfe.errors import ModelError


def stages_of(plan: Plan, pretension: Loads | None, constant: Loads, growing: Loads) -> list[Stage]:
    """A case that follows another has no `pretension`, and `constant` is what changes. Unloading comes after these."""
    stages = [Stage(Kind.CONSTANT, constant, plan.in_full()), Stage(Kind.GROWING, growing, plan)]
    if pretension is not None:
        stages.insert(0, Stage(Kind.PRETENSION, pretension, plan.in_full()))
        stages.insert(2, Stage(Kind.TENSIONING, pretension, plan.in_full()))
    return stages


class CaseRun:
    """The result tells of `stage`: that of the growing loads, unless the constant ones were too much."""

    def __init__(
        self,
        name: str,
        assembly: Assembly,
        idle: IdleSpins,
        should_stop: Callable[[], bool],
        on_step: Callable[[int, float], None],
        connection_failure: Callable[[CaseResult], ConnectionFailure | None],
    ) -> None:
        self._name, self._assembly, self._idle, self._should_stop = name, assembly, idle, should_stop
        self._on_step, self._connection_failure = on_step, connection_failure
        self.iterations = 0
        self.unloaded: State | None = None
        """Where the structure was left, if it was unloaded."""
        self.snap: Snap | None = None

    def run(self, stages: list[Stage], state: State, near: tuple[float, State] | None = None) -> bool:
        """The first stage may begin at a load factor and a state `near` an equilibrium. False if there is none."""
        members = list(self._assembly.mesh.structure.members)
        for stage in self._in_turn(stages):
            if stage.kind is not Kind.GROWING and not self._acts(stage.loads):
                state = replace(state, loads=state.loads.plus(1.0, stage.loads))
                continue
            self.stage, first = StageRun(self._assembly, self._idle, stage, state, self._should_stop), None
            if near is not None and (first := self.stage.balance(near[1], near[0])) is None:
                self.iterations += self.stage.newton.iterations
                return False
            state, near = self._follow(self.stage, first), None
            if stage.kind is not Kind.GROWING and (snap := first_snap(self.stage.recorder.history(), members)):
                self.snap = self.snap or replace(snap, load_factor=0.0)
            if self.stage.has_failed:
                break
            if self.stage.status == "stalled" and stage.kind is not Kind.GROWING:
                raise ModelError(f"the constant loads stopped at {self.stage.peak.height:.0%}: {self.stage.trouble}")
        case = self._assembly.mesh.structure.cases[self._name]
        self.recorded = recorded_result(self._name, case, self.stage.recorder, self.stage.section_forces)
        self.snap = self.snap or first_snap(self.recorded.history, members)
        self._broken = self._connection_failure(self.recorded)
        return True

    def unload(self) -> None:
        """Take the growing loads off, if the structure met its target and stands."""
        if self.has_failed or self.stage.status != "reached":
            return
        before, end = self.stage.start.loads, self.stage.end
        stage = Stage(Kind.UNLOADING, before.plus(-1.0, end.loads), self.stage.plan.in_full(self.stage.plan.step))
        run = StageRun(self._assembly, self._idle, stage, end, self._should_stop)
        if acts := self._acts(stage.loads):
            end = self._follow(run)
        if not acts or run.status == "reached":
            self.unloaded = replace(end, loads=before)
            self.recorded = replace(self.recorded, permanent_set=self.stage.recorder.nodes(end.at))
            readings = (run if acts else self.stage).recorder.history().gauges[-1]
            self.recorded = replace(self.recorded, unloaded_gauges=readings)
        else:
            cause = run.trouble or "the structure collapsed"
            warning = f"There is no permanent set: the unloading stopped at {run.peak.height:.0%}: {cause}."
            self.recorded.warnings.append(warning)

    @property
    def has_failed(self) -> bool:
        return self.stage.has_failed or self._broken is not None

    @property
    def strength(self) -> float:
        """That of its stage or of a connection; or, below zero, the share of the constant loads that was too much."""
        broken, breaking_load = self._broken, inf
        if broken is not None and broken.before_peak and not self.stage.plan.is_driven:
            breaking_load = float(self.recorded.history.load_factor[: broken.step].max(initial=broken.load_factor))
        return min(self.stage.strength, breaking_load) - (self.stage.kind is not Kind.GROWING)

    def result(self) -> CaseResult:
        return explained(self.recorded, self.stage)

    def _in_turn(self, stages: list[Stage]) -> Iterator[Stage]:
        """The loads of tensioning are found as it goes, from where the stage before has left the structure."""
        for stage in stages:
            if stage.kind is not Kind.TENSIONING:
                yield stage
            elif any(member.tension for member in self._assembly.mesh.structure.members.values()):
                for left in reversed(range(MOST_ADJUSTMENTS)):
                    self.stage.newton.start(self.stage.end.at, self.stage.last_factor)
                    if (change := adjustment(self._assembly, is_last=not left)) is None:
                        break
                    yield replace(stage, loads=change)

    def _acts(self, loads: Loads) -> bool:
        return bool((loads.direct * self._assembly.mesh.free).any() or loads.movement.any() or loads.imposed)

    def _follow(self, run: StageRun, first: Point | None = None) -> State:
        end = run.follow(self._on_step if run.kind is Kind.GROWING else lambda *_: None, first)
        self.iterations += run.newton.iterations
        return end
