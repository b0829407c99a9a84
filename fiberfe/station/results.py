"""What a prediction finds. Loads are load factors, and readings are in each gauge's own unit."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from fiberfe._version import __version__

FORMAT = 1
GaugeState = Literal["sound", "dead", "reversed", "drifting", "unexplained"]


@dataclass(frozen=True)
class Band:
    """The 5, 50 and 95 % values."""

    low: float
    median: float
    high: float


@dataclass(frozen=True)
class CriticalMember:
    member: str
    chance: float
    """That it is the one that fails first."""
    failure_mode: str
    seen: float
    """The share of the doubt about its shape that the readings have removed."""


@dataclass(frozen=True)
class CasePrediction:
    capacity: Band
    chance_to_carry: float
    """Load factor 1."""
    tested_to: float | None
    """The highest load factor among its readings."""
    critical_members: list[CriticalMember]
    unknowns: dict[str, float]
    """By kind of unknown, its share of the variance of the failure load, the largest first."""
    quantiles: list[float]
    """The failure load at 1, 2, ... 99 %."""


@dataclass(frozen=True)
class GaugeFit:
    """Its lists have an entry for each of the prediction's `rows`, which is None where there is no value."""

    state: GaugeState
    unit: str
    description: str
    readings: list[float | None]
    low: list[float | None]
    median: list[float | None]
    high: list[float | None]


@dataclass(frozen=True)
class Row:
    case: str
    load_factor: float


@dataclass(frozen=True)
class Decision:
    risk: float
    """The greatest chance that is accepted of any skipped case failing below load factor 1."""
    passed: list[str]
    """The cases that were tested to load factor 1."""
    skip: list[str]
    risk_of_skipping: float
    test: list[str]
    """The other cases, with the one to test next first."""
    reason: str


@dataclass(frozen=True)
class Prediction:
    title: str
    samples: int
    seed: int
    cases: dict[str, CasePrediction]
    decision: Decision
    explains_readings: bool | None = None
    """None where there are none."""
    rows: list[Row] = field(default_factory=list)
    """The loads at which readings were compared, in the order of the test."""
    gauges: dict[str, GaugeFit] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    analysed: int = 0
    """How many analyses were run, and not found in the journal."""

    def summary(self) -> dict[str, Any]:
        """As `fiberfe predict --json` prints it."""
        fields = {key: value for key, value in asdict(self).items() if key != "analysed"}
        return {"fiberfe": __version__, "prediction_format": FORMAT} | fields
