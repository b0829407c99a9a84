"""Each physical test against its 90 % band without readings, whose model error has not seen the test's laboratory."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, sqrt
from statistics import NormalDist

from fiberfe.evidence.model_error import Departure, ErrorOfKind, departures, model_error

TARGET = 0.80, 0.97
"""The share of all tests that their bands should hold."""
_REACH = NormalDist().inv_cdf(0.95)
_RELATED = (
    ("Morissette", "Pourshargh"),
    ("Black", "Zayas"),
    ("Behzadi-Sofiani", "Nip", "Broderick"),
    ("Shaback", "Haddad"),
)
"""Investigators who share a paper, an author or a university, and so perhaps a rig and its errors."""


@dataclass(frozen=True)
class Judged:
    test: Departure
    error: ErrorOfKind

    @property
    def band(self) -> tuple[float, float]:
        """The 5 and 95 % values, over the median as built."""
        reach = _REACH * sqrt(self.test.variance + self.error.shared**2 + self.error.own**2)
        return exp(self.error.bias - reach), exp(self.error.bias + reach)

    @property
    def is_below(self) -> bool:
        return exp(self.test.error) < self.band[0]

    @property
    def is_inside(self) -> bool:
        return self.band[0] <= exp(self.test.error) <= self.band[1]


def laboratory(series: str) -> str:
    """A series' name begins with its investigator's."""
    investigator = series.split(",")[0]
    return next((group[0] for group in _RELATED if investigator in group), investigator)


def judged(tests: Sequence[Departure] | None = None) -> list[Judged]:
    tests = departures() if tests is None else tests
    errors = {
        (series, kind): model_error(kind, [each for each in tests if laboratory(each.series) != laboratory(series)])
        for series, kind in {(test.series, test.kind) for test in tests}
    }
    return [Judged(test, errors[test.series, test.kind]) for test in tests]
