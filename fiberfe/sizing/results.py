"""What `size` returns."""

from dataclasses import dataclass
from typing import Any, Literal

from fiberfe.checked_model import Model
from fiberfe.checks.results import CheckResult, Status

Action = Literal["resize", "replace", "put back", "bolts", "star", "back_to_back", "redundant", "plan bracing"]


@dataclass(frozen=True)
class Change:
    """What is done to one member. `section` is the new one, or the second angle. Masses are in kg."""

    member: str
    group: str
    action: Action
    nodes: tuple[str, str]
    length: float
    old_section: str | None
    section: str | None
    material: str
    old_joints: str | None
    joints: str
    steel: float
    """Of the new member or angle."""
    fittings: float
    """Of its bolts and plates."""
    bolts: int
    needs_prop: bool
    cost: float | None


@dataclass(frozen=True)
class SteelItem:
    """A line of the order: members of one section, bolts of one size, or the plates of the pairs."""

    item: str
    material: str | None
    count: int | None
    length: float | None
    mass: float


@dataclass(frozen=True)
class CaseStrength:
    """The load factor at a case's first limit point. With no `mode` it was carried that far, and did not fail."""

    load_factor: float
    member: str | None
    mode: str | None


@dataclass(frozen=True)
class MovementCheck:
    """The largest deflection, twist or sway of one case at load factor 1; None if that was not reached."""

    kind: str
    case: str
    value: float | None
    limit: float
    unit: str
    place: str | None


@dataclass(frozen=True)
class Unresolved:
    members: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class Variant:
    """One state of the structure, and what the rules and the analysis find of it. Masses are in kg."""

    model: Model
    check: CheckResult
    status: Status
    weight: float
    """Of the members."""
    new_steel: float
    """Members, bolts and plates that must be brought to the site."""
    cost: float | None
    cases: dict[str, CaseStrength]
    limits: tuple[MovementCheck, ...]
    changes: tuple[Change, ...]
    steel: tuple[SteelItem, ...]

    @property
    def utilisation(self) -> float | None:
        return max((row.utilisation for row in self.check.rows if row.utilisation is not None), default=None)

    @property
    def collapse_factor(self) -> float | None:
        """The least of the cases'."""
        return min((case.load_factor for case in self.cases.values()), default=None)

    def summary(self) -> dict[str, Any]:
        """Its part of the JSON."""
        numbers = ("status", "weight", "new_steel", "cost", "utilisation", "collapse_factor")
        return {key: getattr(self, key) for key in numbers} | {
            "failed": self.check.failed,
            "cases": {name: vars(case) for name, case in self.cases.items()},
            "limits": [vars(each) for each in self.limits],
            "changes": [vars(each) | {"nodes": list(each.nodes)} for each in self.changes],
            "steel": [vars(each) for each in self.steel],
        }


@dataclass(frozen=True)
class SizingResult(Variant):
    """The best scheme, beside the structure as it was drawn and the next best."""

    existing: bool
    before: Variant | None
    """None if it was interrupted before that was analysed."""
    alternatives: tuple[Variant, ...]
    unresolved: tuple[Unresolved, ...]
    interrupted: bool
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """What `fiberfe size --json` prints."""
        return (
            {"format": 1, "code": self.check.code, "existing": self.existing}
            | super().summary()
            | {
                "units": self.model.units.model_dump(),
                "before": self.before and self.before.summary(),
                "alternatives": [each.summary() for each in self.alternatives],
                "unresolved": [{"members": list(each.members), "reason": each.reason} for each in self.unresolved],
                "interrupted": self.interrupted,
                "assumptions": list(self.assumptions),
                "warnings": list(self.warnings),
            }
        )
