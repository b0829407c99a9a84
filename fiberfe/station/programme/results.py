"""What a plan finds. Numbers are in the model's units, loads are load factors, and angles are in degrees."""

from dataclasses import asdict, dataclass, field
from typing import Any

from fiberfe._version import __version__
from fiberfe.checked_model import Model
from fiberfe.station.results import Band, Row

FORMAT = 1


@dataclass(frozen=True)
class Resultants:
    """Of the growing loads above a panel's mid-height at load factor 1, without their signs."""

    shear: float
    torsion: float
    moment: float
    vertical: float


@dataclass(frozen=True)
class PanelLoads:
    bottom: float
    top: float
    designed: Resultants
    rigged: Resultants
    shear_error: float
    """With the torsion."""
    moment_error: float
    """With the vertical force."""


@dataclass(frozen=True)
class Lumping:
    """Errors are shares of what was designed."""

    ropes: int
    """That stand for the loads on the body."""
    panels: list[PanelLoads]
    panel_error: float
    member: str | None
    """The well-loaded one whose force changes most."""
    member_error: float
    """Below zero where the ropes load it less."""

    @property
    def worst(self) -> float:
        return max(self.panel_error, abs(self.member_error))


@dataclass(frozen=True)
class Heading:
    """From a rope's node to its anchor: from +x toward +y, and above the level. A plumb rope has no bearing."""

    bearing: float | None
    slope: float


@dataclass(frozen=True)
class RopePull:
    node: str
    anchor: list[float]
    force: float
    """At load factor 1."""
    drawn: Heading
    deflected: list[Heading | None]
    """At each hold point; None at one that the structure as drawn does not reach."""


@dataclass(frozen=True)
class Course:
    """Of one case alone, on the structure as drawn. A load is None where the analysis did not come to it."""

    capacity: float | None
    critical_member: str | None
    failure_mode: str | None
    first_yield: float | None
    first_slip: float | None


@dataclass(frozen=True)
class PlannedTest:
    case: str
    reason: str
    hold_points: list[float]
    ropes: dict[str, RopePull]
    kept: list[str]
    """The growing loads that no rope can apply."""
    lumping: Lumping
    rigged: Course
    designed_capacity: float | None


@dataclass(frozen=True)
class GroupCover:
    """A group of like members and a kind of failure, with its worst `member`, `case` and `use` as designed."""

    members: list[str]
    kind: str
    member: str
    case: str
    use: float
    test: str
    """That which comes nearest."""
    reached: float
    """The group's use in that test over its worst."""
    covered: bool


@dataclass(frozen=True)
class PlannedGauge:
    unit: str
    description: str
    place: list[float]
    is_new: bool
    expected: list[Band | None]
    """At each of the programme's `rows`, from the start of its case. None where most samples have failed."""


@dataclass(frozen=True)
class Programme:
    title: str
    model: Model
    """With the ropes, the tested cases as they are rigged, and the gauges."""
    tests: list[PlannedTest]
    order: str
    """Why they are in theirs."""
    left_out: dict[str, str]
    """By case, why."""
    share: float
    groups: list[GroupCover]
    rows: list[Row]
    gauges: dict[str, PlannedGauge]
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    analysed: int = 0
    """How many analyses were run, and not found in the journal."""

    @property
    def uncovered(self) -> list[GroupCover]:
        return [group for group in self.groups if not group.covered]

    def summary(self) -> dict[str, Any]:
        """As `fiberfe plan --json` prints it."""
        return {
            "fiberfe": __version__,
            "programme_format": FORMAT,
            "title": self.title,
            "units": self.model.units.model_dump(),
            "tests": [*map(asdict, self.tests)],
            "order": self.order,
            "left_out": self.left_out,
            "share": self.share,
            "groups": [*map(asdict, self.groups)],
            "rows": [*map(asdict, self.rows)],
            "gauges": {name: asdict(gauge) for name, gauge in self.gauges.items()},
            "assumptions": self.assumptions,
            "warnings": self.warnings,
        }
