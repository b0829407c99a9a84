"""What a design check returns."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf, isfinite
from typing import Any, Literal, NamedTuple

from fiberfe.checks.lengths import Unbraced
from fiberfe.errors import ModelError, suggestion
from fiberfe.model.design import Role
from fiberfe.model.units import Units

Status = Literal["fail", "not checked", "pass"]
STATUSES: tuple[Status, ...] = ("fail", "not checked", "pass")
MECHANISM = "its removal leaves a mechanism"
"""The rule of a member that fails so."""
COLUMNS = (
    *("member", "section", "role", "status", "force", "capacity", "utilisation", "rule", "case"),
    *("slenderness", "effective_slenderness", "axis", "length_v", "length_y", "length_z"),
    *("eccentric_ends", "restrained_ends", "notes"),
)


class Step(NamedTuple):
    """One line of a calculation, in N, mm and MPa."""

    symbol: str
    formula: str
    value: float
    unit: str = ""


@dataclass(frozen=True)
class Limit:
    """One rule at its worst place and case. `force` is positive in tension; it and `capacity` are in N."""

    rule: str
    case: str
    force: float
    capacity: float | None
    utilisation: float | None
    """None under a unit load."""
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class MemberCheck:
    """One member's verdict, in the model's units. `section_steps`, `lengths` and `limits` are its working, in N and mm.

    A member that is not checked has no capacity and no utilisation, and its notes say why."""

    member: str
    section: str
    role: Role
    status: Status
    force: float | None = None
    capacity: float | None = None
    utilisation: float | None = None
    rule: str = ""
    case: str | None = None
    slenderness: float | None = None
    """L/r about `axis`."""
    effective_slenderness: float | None = None
    axis: str | None = None
    length_v: float | None = None
    length_y: float | None = None
    length_z: float | None = None
    eccentric_ends: int | None = None
    restrained_ends: int | None = None
    notes: tuple[str, ...] = ()
    section_steps: tuple[Step, ...] = ()
    lengths: tuple[Unbraced, ...] = ()
    limits: tuple[Limit, ...] = ()
    by_case: dict[str, Limit] = field(default_factory=dict)
    """In each case, the most used of the rules that have a capacity."""
    assumed: tuple[str, ...] = ()
    """Where `rule` is a joint's, the keys that bear on it and that were left to their defaults."""

    def summary(self, working: bool = False) -> dict[str, Any]:
        """The member's entry in the JSON summary."""
        entry = {column: _finite(getattr(self, column)) for column in COLUMNS} | {"notes": list(self.notes)}
        entry["assumed"] = list(self.assumed)
        if working:
            entry["working"] = {
                "section": _steps(self.section_steps),
                "lengths": [vars(length) for length in self.lengths],
                "limits": [
                    {key: _finite(value) for key, value in vars(limit).items()} | {"steps": _steps(limit.steps)}
                    for limit in self.limits
                ],
            }
        return entry


@dataclass(frozen=True)
class CaseCheck:
    """What the nonlinear analysis shows of one case. `load_factor` is where `outcome` comes about."""

    case: str
    outcome: Literal["carried", "collapses", "snaps", "stalled", "stopped", "not analysed"]
    load_factor: float | None = None
    member: str | None = None
    mode: str | None = None
    constant_share: float | None = None
    assumed: tuple[str, ...] = ()
    """Where it collapses in a joint, the keys that bear on that and that were left to their defaults."""
    reason: str | None = None
    """Why it could not be analysed."""

    @property
    def status(self) -> Status:
        if self.outcome == "carried":
            return "pass"
        return "fail" if self.outcome in ("collapses", "snaps") else "not checked"

    def summary(self) -> dict[str, Any]:
        """The case's entry in the JSON summary."""
        return {"status": self.status} | vars(self) | {"assumed": list(self.assumed)}


@dataclass(frozen=True)
class CheckResult:
    """The members of a model by one code, worst first: those that fail, those not checked, those that pass."""

    code: str
    code_title: str
    units: Units
    cases: tuple[str, ...]
    factors: dict[str, float]
    rows: tuple[MemberCheck, ...]
    notes: tuple[str, ...]
    """What was assumed, and what is not covered."""
    warnings: tuple[str, ...] = ()
    """Doubts about the model, cases that buckle, and cases that were left out."""
    reactions: dict[str, dict[str, tuple[float, ...]]] = field(default_factory=dict)
    """By case and support, three forces and three moments at load factor 1."""
    buckling_factors: dict[str, float] = field(default_factory=dict)
    """Of the cases in which the structure was found to buckle before its members' own rules say."""
    unit_load_cases: tuple[str, ...] = ()
    analysis: dict[str, CaseCheck] | None = None
    """By case; None where the rules alone were asked for."""

    def __getitem__(self, member: str) -> MemberCheck:
        if member not in self._by_name:
            raise ModelError(f"there is no member '{member}'{suggestion(member, self._by_name)}")
        return self._by_name[member]

    @property
    def failed(self) -> list[str]:
        return [row.member for row in self.rows if row.status == "fail"]

    @property
    def not_checked(self) -> list[str]:
        return [row.member for row in self.rows if row.status == "not checked"]

    @property
    def rules_only(self) -> bool:
        return self.analysis is None

    @property
    def rules_status(self) -> Status:
        """The worst of the members': "pass" only when every member was checked and passes."""
        return self.rows[0].status if self.rows else "not checked"

    @property
    def analysis_status(self) -> Status | None:
        """The worst of the cases'."""
        return min((case.status for case in (self.analysis or {}).values()), key=STATUSES.index, default=None)

    @property
    def status(self) -> Status:
        """The worse of the rules' and the analysis's."""
        return min(self.rules_status, self.analysis_status or "pass", key=STATUSES.index)

    def summary(self) -> dict[str, Any]:
        """What `fiberfe check --json` prints."""
        return {
            "format": 1,
            "code": self.code,
            "status": self.status,
            "rules_only": self.rules_only,
            "rules_status": self.rules_status,
            "analysis_status": self.analysis_status,
            "analysis": self.analysis and {name: case.summary() for name, case in self.analysis.items()},
            "counts": {status: sum(row.status == status for row in self.rows) for status in STATUSES},
            "units": self.units.model_dump(),
            "factors": self.factors,
            "cases": list(self.cases),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "buckling_factors": self.buckling_factors,
            "members": [row.summary() for row in self.rows],
        }

    @cached_property
    def _by_name(self) -> dict[str, MemberCheck]:
        return {row.member: row for row in self.rows}


def worst_first(row: MemberCheck) -> tuple[int, float]:
    return STATUSES.index(row.status), -inf if row.utilisation is None else -row.utilisation


def _finite(value: Any) -> Any:
    """JSON has no infinity."""
    return None if isinstance(value, float) and not isfinite(value) else value


def _steps(steps: tuple[Step, ...]) -> list[dict[str, Any]]:
    return [step._asdict() | {"value": _finite(step.value)} for step in steps]
