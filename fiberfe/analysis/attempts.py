"""One run of a case with one shape, after the cases that it follows, on a mesh that is fine enough for it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

import numpy as np

from fiberfe.analysis import refinement
from fiberfe.analysis.discretised import DiscretisedModel, Job
from fiberfe.analysis.imperfections.modes import Modes
from fiberfe.analysis.imperfections.shape import Shape
from fiberfe.analysis.linear.first_order import FirstOrder
from fiberfe.analysis.progress import Running
from fiberfe.analysis.stages.case import CaseRun, stages_of
from fiberfe.analysis.stages.plan import Kind, Plan, node_rates, place_of
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.state import State
from fiberfe.errors import ModelError
from fiberfe.structure.sequence import changes_of

_RESTART_BELOW = 0.88
"""Of its target. A trial takes up another run's path no higher, so that yield has not yet decided the failure."""

Unloaded = list[tuple[str, Shape, State]]
"""The states that cases have left, each with the shape that it was run with."""


def nothing_to_follow(name: str) -> ModelError:
    return ModelError(f"it follows case '{name}', which did not leave the structure standing and unloaded")


@dataclass(frozen=True)
class Attempt:
    model: DiscretisedModel
    shape: Shape
    run: CaseRun

    @cached_property
    def modes(self) -> Modes:
        stage = self.run.stage
        return Modes(self.model.imperfections, stage.assembly, stage.start.material.condition, stage.idle, stage.peak)


class Attempts:
    """Of one case. `iterations` counts those of them all."""

    def __init__(self, job: Job, name: str, model: DiscretisedModel, unloaded: Unloaded) -> None:
        self._job, self._name, self._cases = job, name, job.structure.cases
        self.model, self.unloaded, self.iterations = model, list(unloaded), 0

    def is_followed(self, name: str) -> bool:
        return any(case.after == name for case in self._cases.values())

    def asked_plan(self, name: str) -> Plan:
        case, growing = self._cases[name], self.model.loads(name)[1]
        case = case.replace(unload=case.unload or self.is_followed(name))
        assembly = self.model.assembly
        plan = Plan.of(case, growing.push(assembly), bool(growing.movement.any()), self._job.is_design)
        if case.protocol is None or case.protocol.node is None:
            return plan
        assembly.renew()
        rates = node_rates(assembly, FirstOrder(assembly, self.model.idle).with_plain_bars(growing))
        return replace(plan, direction=-1.0 if rates[place_of(case.protocol, assembly, growing)] < 0 else 1.0)

    def remesh(self, fineness: np.ndarray) -> None:
        if not np.array_equal(fineness, self.model.fineness):
            self.model = DiscretisedModel(self._job, fineness, self.model.remains)

    def trusted(self, shape: Shape, plan: Plan, label: str = "", beside: Attempt | None = None) -> Attempt:
        """A run, repeated until no span had more to do than its mesh can."""
        attempt = self.once(shape, plan, label, beside)
        while not self._job.should_stop() and not refinement.is_trusted(self.model, attempt.run.course):
            self.remesh(np.maximum(self.model.fineness, refinement.needed_fineness(self.model, attempt.run.course)))
            attempt = self.once(shape, plan, label or "again, on a finer mesh", beside)
        return attempt

    def once(self, shape: Shape, plan: Plan, label: str, beside: Attempt | None = None) -> Attempt:
        """It may start part of the way up the path of the attempt that it runs `beside`."""
        self.model.build(shape)
        return Attempt(self.model, shape, self._run(self._name, shape, plan, label, beside))

    def unload(self, name: str, shape: Shape, run: CaseRun) -> None:
        before = run.iterations
        run.unload()
        self.iterations += run.iterations - before
        if run.unloaded is not None:
            self.unloaded.append((name, shape, run.unloaded))

    def _run(self, name: str, shape: Shape, plan: Plan, label: str, beside: Attempt | None = None) -> CaseRun:
        job, running = self._job, Running(self._name, label)

        def on_step(step: int, factor: float) -> None:
            if job.progress is not None:
                job.progress(running, step, factor)

        run = CaseRun(name, self.model, job.should_stop, on_step)
        any(run.run(*start) for start in self._starts(name, shape, plan, label, beside))
        self.iterations += run.iterations
        return run

    def _starts(self, name: str, shape: Shape, plan: Plan, label: str, beside: Attempt | None) -> Iterator[tuple]:
        """Arguments for `CaseRun.run`, the one that saves most work first. The last is sure to serve."""
        model, after = self.model, self._cases[name].after
        (constant, growing), mesh = model.loads(name), model.assembly.mesh
        had = Loads.pretension(mesh) if after is None else model.loads(after)[0]
        changes = changes_of(mesh.structure)[name]
        stages = stages_of(plan, changes, constant, had, growing, after is None)
        if after is None:
            model.assembly.change(model.first_condition(name))
            built = State.as_built(model.assembly)
            for start, factor, state in _checkpoints(beside, plan) if beside else ():
                # The joints keep their slip. The fibers start afresh, and forget the other run's bows.
                yield stages[-1:], start.carried_to(mesh, constant), (factor, state.carried_to(mesh, constant))
            yield stages, built
            return
        is_altered = changes.added or changes.removed  # which needs a true equilibrium to start from
        for case, other, state in self.unloaded:
            if case == after and state.mesh is mesh and other is shape:
                yield stages, state
            elif case == after and other.resembles(shape) and not (state.material.fit or is_altered):
                carried = state.carried_to(mesh, had)
                yield stages, carried, (0.0, carried)
        yield stages, self._repeated(after, shape, label)

    def _repeated(self, name: str, shape: Shape, label: str) -> State:
        run = self._run(name, shape, self.asked_plan(name), f"{label or 'another shape'}, in case {name}")
        self.unload(name, shape, run)
        if run.unloaded is None:
            raise nothing_to_follow(name)
        return run.unloaded


def _checkpoints(attempt: Attempt, plan: Plan) -> Iterator[tuple[State, float, State]]:
    """Each with the start of its stage, and lower than the last, since another shape may have no equilibrium there.

    Above its Euler load a strut may have taken sides, and would keep them against its new bow."""
    run, euler = attempt.run, attempt.model.euler_loads
    can_carry = run.stage.kind is Kind.GROWING and run.stage.start.material.fit is None
    highest = plan.until.load_factor if can_carry and not plan.is_driven else None
    unbuckled = list(takewhile(lambda each: (-each[2][: len(euler)] < euler).all(), run.stage.checkpoints))
    for factor, state, _ in reversed(unbuckled):
        if highest is not None and factor <= _RESTART_BELOW * highest:
            yield run.stage.start, (highest := factor), state
