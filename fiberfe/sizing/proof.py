"""A model proved by nonlinear analysis: each case is run to collapse, and judged at its first limit point.

In a transient case it must stand, with no part giving way."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fiberfe.checked_model import Model, structure_of
from fiberfe.checking import check, pushed
from fiberfe.checks.results import CaseCheck, CheckResult
from fiberfe.checks.standing import case_check, doubts_of, with_cases
from fiberfe.errors import ModelError
from fiberfe.runner import run_alone
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.movements import Movement
from fiberfe.station.batch import Batch, Found

MARGIN = 1.01
"""Runs with other steps or imperfections differ by up to this factor, and a search would favour the lucky ones."""
_FAR_ENOUGH = 10.0
"""Times the factor that is asked for: a case that is carried so far is followed no further."""
_SHARE_IN_TIME = 0.6
"""A run in time gives no load factor, so what gives way in it counts as having this share of the strength it needs."""


@dataclass(frozen=True)
class Strength:
    """A case's first limit point, or first failure of any kind. With no `mode` it was not seen to fail."""

    load_factor: float
    member: str | None = None
    mode: str | None = None
    is_in_a_joint: bool = False
    lost_in_time: tuple[str, ...] | None = None
    """Of a transient case, the members that gave way."""


@dataclass(frozen=True)
class Proof:
    """`movements` are the largest value of each limit, and its place. `short` are the cases that fell short."""

    rules: CheckResult
    check: CheckResult
    strengths: dict[str, Strength]
    short: dict[str, Strength]
    movements: list[tuple[float, str] | None]
    moves_too_far: bool

    @property
    def holds(self) -> bool:
        return not (self.short or self.moves_too_far)


@dataclass(frozen=True)
class _Run:
    tables: dict[str, Any]
    case: str
    load_factor: float
    key = None

    def run(self) -> Found:
        model, name = Model(**self.tables), self.case
        case = pushed(model.cases[name], self.load_factor)
        if self.load_factor > 1:
            case = pushed(case, self.load_factor, drop=0.2).replace(hold_points=(1.0,))
        model = model.replace(cases=model.cases | {name: case})
        structure = structure_of(model)
        try:
            path = run_alone(model, name)
        except ModelError as error:
            return {"check": case_check(structure, name, None, str(error)), "strength": Strength(0.0, mode=str(error))}
        limits = [(path.capacity, path.critical_member, path.failure_mode)]
        limits += [(path.first_snap.load_factor, path.first_snap.member, "a snap")] if path.first_snap else []
        limits += [(path.first_limit_point, path.critical_member, "a snap")]
        known = [(factor, member, mode or "collapse") for factor, member, mode in limits if factor is not None]
        stalled = "an analysis that stalled" if path.status == "stalled" else None
        factor, member, mode = min(known, key=lambda each: each[0], default=(path.peak_load_factor, None, stalled))
        member = structure.whole_member(member).name if member in structure.members else None
        in_a_joint = path.failure_cause == "connection" and factor == path.capacity
        moved = path.hold_points.get(1.0)
        return {
            "check": case_check(structure, name, path, None),
            "doubts": doubts_of(path),
            "strength": Strength(factor, member, mode, in_a_joint),
            "moved": None if moved is None else moved[[path.nodes.index(node) for node in model.nodes]],
        }


@dataclass(frozen=True)
class _RunInTime(_Run):
    """`load_factor` is the strength that a failure is counted as."""

    def run(self) -> Found:
        model = Model(**self.tables)
        structure = structure_of(model)
        try:
            path = run_alone(model, self.case)
        except ModelError as error:
            return {"short": Strength(0.0, mode=str(error), lost_in_time=())}
        if path.status == "reached" and not path.failures:
            return {}
        parts = [*(each.member for each in path.failures), path.critical_member]
        lost = tuple(dict.fromkeys(structure.whole_member(part).name for part in parts if part in structure.members))
        mode = "an analysis that stalled" if path.status == "stalled" else path.failure_mode or "a part that gives way"
        in_a_joint = path.failure_cause == "connection"
        return {"short": Strength(self.load_factor, next(iter(lost), None), mode, in_a_joint, lost)}


class Prover:
    """`cases` are the user's own that are checked."""

    def __init__(self, brief: Brief, cases: list[str], movements: list[Movement], batch: Batch) -> None:
        self._brief, self._cases, self._movements, self._batch = brief, cases, movements, batch
        self.target = MARGIN * brief.spec.collapse_factor
        self.transient_cases = [name for name, case in brief.model.cases.items() if case.analysis == "transient"]

    def prove(self, model: Model, stage: str) -> Proof:
        """A case that only fits new steel, or has a unit load, has only to be carried."""
        rules = check(model, self._brief.code, rules_only=True)
        pushes = [name for name in self._cases if name not in rules.unit_load_cases]
        found = self._runs(
            stage, model, {name: _FAR_ENOUGH * self.target if name in pushes else 1.0 for name in rules.cases}
        )
        strengths: dict[str, Strength] = {name: found[name]["strength"] for name in pushes}
        short = _fallen(found) | {name: own for name, own in strengths.items() if own.load_factor < self.target}
        moved = [_largest(movement, found[movement.case].get("moved")) for movement in self._movements]
        too_far = any(own and own[0] > each.limit for own, each in zip(moved, self._movements, strict=True))
        if self.transient_cases and not (short or too_far):  # last, as they take longest
            runs = [_RunInTime(model.to_dict(), name, _SHARE_IN_TIME * self.target) for name in self.transient_cases]
            in_time = zip(self.transient_cases, self._batch.run(f"{stage}, in time", runs), strict=True)
            short = {name: each["short"] for name, each in in_time if each}
        return Proof(rules, _with_runs(rules, found), strengths, short, moved, too_far)

    def confirmed(self, model: Model, proof: Proof) -> Proof:
        """By the very runs that `check` makes, which end at load factor 1."""
        found = self._runs("Checking the best scheme", model, dict.fromkeys(proof.rules.cases, 1.0))
        return replace(proof, check=_with_runs(proof.rules, found), short=_fallen(found) | proof.short)

    def _runs(self, stage: str, model: Model, ends: dict[str, float]) -> dict[str, Found]:
        tables = model.to_dict()
        return dict(zip(ends, self._batch.run(stage, [_Run(tables, *each) for each in ends.items()]), strict=True))


def _with_runs(rules: CheckResult, found: dict[str, Found]) -> CheckResult:
    checks: dict[str, CaseCheck] = {name: each["check"] for name, each in found.items()}
    return with_cases(rules, checks, {name: each.get("doubts", ()) for name, each in found.items()})


def _fallen(found: dict[str, Found]) -> dict[str, Strength]:
    return {name: each["strength"] for name, each in found.items() if each["check"].status != "pass"}


def _largest(movement: Movement, displacements: np.ndarray | None) -> tuple[float, str] | None:
    if displacements is None:
        return None
    values = movement.values(displacements)
    return float(values.max()), movement.places[int(values.argmax())].words
