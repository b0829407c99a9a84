"""What a study found. A sample that did not collapse has no capacity, only bounds, and those carry through."""

import json
from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile
from math import inf
from typing import Any

import numpy as np

from fiberfe.studies.journal import Outcome

SUMMARY_FORMAT = 1
STATUSES = ("collapsed", "reached", "stalled", "failed")
FRACTILES = (0.05, 0.5, 0.95)
CONFIDENCE = 0.9


@dataclass(frozen=True)
class Sample:
    """One set of values. Its status, member and mode are those of the case with the lowest load factor."""

    number: int
    values: dict[str, Any]
    outcomes: dict[str, Outcome]
    """By case."""
    status: str
    case: str
    critical_member: str | None
    failure_mode: str | None
    at_least: float
    at_most: float
    """The capacity lies between the two, which are equal for a sample that collapsed, or in time a level apart."""

    @property
    def capacity(self) -> float | None:
        return self.at_least if self.status == "collapsed" else None

    @property
    def collapse_time(self) -> float | None:
        return self.outcomes[self.case].collapse_time


def sample_of(number: int, values: dict[str, Any], outcomes: dict[str, Outcome], joint_failure: bool) -> Sample:
    """Take the lowest of a sample's cases."""
    bounds = {case: _bounds(outcome, joint_failure) for case, outcome in outcomes.items()}
    case = min(bounds, key=bounds.__getitem__)
    worst = outcomes[case]
    by_joint = joint_failure and worst.joint_load_factor is not None
    member, mode = (worst.joint_member, worst.joint_mode) if by_joint else (worst.critical_member, worst.failure_mode)
    status = "collapsed" if bounds[case][1] < inf and not worst.runs else worst.status
    return Sample(
        number, values, outcomes, status, case, member, mode, bounds[case][0], min(b[1] for b in bounds.values())
    )


def _bounds(outcome: Outcome, joint_failure: bool) -> tuple[float, float]:
    """A run that stalled proves nothing: it may have lost the path, and weaker imperfections were not all tried."""
    if outcome.runs:
        stood = [intensity for intensity, _ in takewhile(lambda run: run[1] == "reached", outcome.runs)]
        return max(stood, default=0.0), min((at for at, status in outcome.runs if status == "collapsed"), default=inf)
    for load in (outcome.joint_load_factor if joint_failure else None, outcome.failure_load):
        if load is not None:
            return load, load
    peak = 0.0 if outcome.status == "stalled" else outcome.peak_load_factor or 0.0
    return peak, peak if outcome.status == "collapsed" else inf


@dataclass(frozen=True)
class Fragility:
    """The probability of failure at or below each load factor: step curves that hold until the next factor."""

    load_factor: np.ndarray
    lower: np.ndarray
    """As if the samples that did not collapse never would."""
    upper: np.ndarray
    """As if each had failed at the highest load that it is known to carry."""
    confidence: tuple[np.ndarray, np.ndarray] | None
    """Clopper and Pearson's two-sided limits at each factor, outside both curves. None for a sweep."""


@dataclass(frozen=True)
class Group:
    """The draws at one combination of the swept values, or the whole of a sweep that draws nothing."""

    values: dict[str, Any]
    samples: list[Sample]
    random: bool
    records: int | None = None
    """How many records or seeds its samples share. More draws on them do not make the set larger."""

    @property
    def label(self) -> str:
        return ", ".join(f"{name} = {as_text(value)}" for name, value in self.values.items())

    @property
    def capacities(self) -> np.ndarray:
        """Of the samples that collapsed."""
        return np.array([sample.capacity for sample in self.samples if sample.capacity is not None])

    def fractile(self, share: float) -> tuple[float, float]:
        """Bounds on the capacity that this share of all the samples does not exceed."""
        lower, upper = (float(np.quantile(bound, share, method="inverted_cdf")) for bound in self._bounds())
        return lower, upper

    def lognormal(self) -> tuple[float, float] | None:
        """The median and the dispersion β. None unless every sample collapsed, since the rest would bias the fit."""
        capacities = self.capacities
        if not self.random or len(capacities) < max(2, len(self.samples)) or capacities.min() <= 0:
            return None
        return float(np.exp(np.log(capacities).mean())), float(np.log(capacities).std(ddof=1))

    def fragility(self) -> Fragility:
        at_least, at_most = self._bounds()
        factors = np.unique([0.0, *at_least, *at_most[np.isfinite(at_most)]])
        surely, possibly = (np.searchsorted(bound, factors, side="right") for bound in (at_most, at_least))
        total = len(self.samples)
        count = self.records or total
        confidence = _confidence(surely * count / total, possibly * count / total, count) if self.random else None
        return Fragility(factors, surely / total, possibly / total, confidence)

    def summary(self) -> dict[str, Any]:
        capacities, fit, curve = self.capacities, self.lognormal(), self.fragility()
        critical = Counter(sample.critical_member for sample in self.samples if sample.capacity is not None)
        return {
            "values": self.values,
            "counts": counts_of(self.samples),
            "collapsed": _statistics(capacities) if len(capacities) else None,
            "fractiles": [{"share": share} | _range(*self.fractile(share)) for share in FRACTILES],
            "lognormal": fit and {"median": fit[0], "beta": fit[1]},
            "critical_members": dict(critical.most_common()),
            "fragility": {
                "load_factor": curve.load_factor.tolist(),
                "lower": curve.lower.tolist(),
                "upper": curve.upper.tolist(),
                "confidence": curve.confidence and [limit.tolist() for limit in curve.confidence],
            },
        }

    def _bounds(self) -> tuple[np.ndarray, np.ndarray]:
        return np.sort([s.at_least for s in self.samples]), np.sort([s.at_most for s in self.samples])


@dataclass(frozen=True)
class StudyResult:
    """Capacities are load factors; or of transient cases, what `intensity` says."""

    title: str
    groups: list[Group]
    warnings: list[str] = field(default_factory=list)
    analysed: int = field(default=0, compare=False)
    """The analyses that were run this time, and not taken from the journal."""
    basis: str = "best_estimate"
    intensity: str = "load factor"

    @property
    def is_in_time(self) -> bool:
        return is_in_time(self.samples)

    @property
    def samples(self) -> list[Sample]:
        return [sample for group in self.groups for sample in group.samples]

    @property
    def counts(self) -> dict[str, int]:
        """The number of samples with each status."""
        return counts_of(self.samples)

    def summary(self) -> dict[str, Any]:
        """What `fiberfe study --json` prints. It is the same however and wherever the study ran."""
        return {
            "format": SUMMARY_FORMAT,
            "title": self.title,
            "basis": self.basis,
            "intensity": self.intensity,
            "counts": self.counts,
            "groups": [group.summary() for group in self.groups],
            "samples": [_sample_summary(sample) for sample in self.samples],
            "warnings": self.warnings,
        }


def is_in_time(samples: list[Sample]) -> bool:
    return any(outcome.runs for sample in samples for outcome in sample.outcomes.values())


def counts_of(samples: list[Sample]) -> dict[str, int]:
    return {status: sum(sample.status == status for sample in samples) for status in STATUSES}


def as_text(value: Any) -> str:
    """A parameter's value for a label."""
    if isinstance(value, float):
        return f"{value:.6g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _statistics(values: np.ndarray) -> dict[str, float | None]:
    std = float(values.std(ddof=1)) if len(values) > 1 else None
    return {"mean": float(values.mean()), "std": std, "min": float(values.min()), "max": float(values.max())}


def _range(at_least: float, at_most: float) -> dict[str, float | None]:
    return {"at_least": at_least, "at_most": at_most if at_most < inf else None}


def _sample_summary(sample: Sample) -> dict[str, Any]:
    keys = ("number", "values", "status", "capacity", "case", "critical_member", "failure_mode", "collapse_time")
    cases = {
        case: outcome.model_dump(mode="json", exclude={"lasting", "forces"})
        for case, outcome in sample.outcomes.items()
    }
    return {key: getattr(sample, key) for key in keys} | _range(sample.at_least, sample.at_most) | {"cases": cases}


def _confidence(surely: np.ndarray, possibly: np.ndarray, total: int) -> tuple[np.ndarray, np.ndarray]:
    from scipy.special import betaincinv

    tail = (1 - CONFIDENCE) / 2
    lower = np.where(surely > 0, betaincinv(surely, total - surely + 1, tail), 0.0)
    upper = np.where(possibly < total, betaincinv(possibly + 1, total - possibly, 1 - tail), 1.0)
    return lower, upper
