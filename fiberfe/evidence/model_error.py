"""How far a measured failure load departs from that of the structure as built, by the table of tests.

The logarithm of measured over computed is the sum of an error that a whole series shares, as its rig does, and one of
each specimen. A new structure is a new series. Most kinds of failure have one or two, so each borrows from the others.
"""

import csv
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import log, sqrt
from statistics import fmean
from typing import NamedTuple

from fiberfe.evidence.kinds import STAND_INS
from fiberfe.evidence.table import TABLE, all_tests

AS_BUILT = TABLE.with_name("as_built.csv")
"""Each test's median load as built in kN, and the scatter of its logarithm. `python -m validation bands` writes it."""
_BORROWED_SERIES, _BORROWED_SPECIMENS = 2, 4
"""The weight that all tests together have beside those of one kind."""
_LEAST_UNEXPLAINED = 0.25
"""Of the specimens' variance. The scatter of the unknowns is itself a guess, so it may not account for all."""


class Departure(NamedTuple):
    series: str
    kind: str
    rig: str
    error: float
    """The logarithm of the measured load over the median as built."""
    variance: float
    """Of the logarithm of the load as built."""


@dataclass(frozen=True)
class ErrorOfKind:
    """Of the logarithm. The `bias` is never above zero: tests may lower a prediction, but not raise it."""

    bias: float
    shared: float
    own: float
    tests: int


@cache
def departures() -> tuple[Departure, ...]:
    """In the order of the table of tests."""
    with AS_BUILT.open(encoding="utf-8", newline="") as file:
        rows = {(row["series"], row["specimen"]): row for row in csv.DictReader(file)}
    found = []
    for test in all_tests():
        median, scatter = (float(rows[test.series, test.specimen][key]) for key in ("median", "scatter"))
        found.append(Departure(test.series, test.kind, test.rig, log(test.measured / median), scatter**2))
    return tuple(found)


def model_error(kind: str | None, among: Sequence[Departure] | None = None) -> ErrorOfKind:
    """A kind that no test speaks for has the error of them all."""
    kind, among = STAND_INS.get(kind or "", (kind,))[0], departures() if among is None else among
    own = [each for each in among if each.kind == kind]
    if any(each.rig == "known" for each in own):
        own = [each for each in own if each.rig != "unknown"]
    (all_means, all_squares, all_freedom), (means, squares, freedom) = _by_series(among), _by_series(own)
    bias = min(0.0, sum(means) / (len(means) + 1))
    between = _BORROWED_SERIES * fmean(mean**2 for mean in all_means) + sum((mean - bias) ** 2 for mean in means)
    within = (_BORROWED_SPECIMENS * all_squares / all_freedom + squares) / (_BORROWED_SPECIMENS + freedom)
    as_built = (_BORROWED_SPECIMENS * fmean(each.variance for each in among) + sum(each.variance for each in own)) / (
        _BORROWED_SPECIMENS + len(own)
    )
    unexplained = max(within - as_built, _LEAST_UNEXPLAINED * within)
    return ErrorOfKind(bias, sqrt(between / (_BORROWED_SERIES + len(means))), sqrt(unexplained), len(own))


def _by_series(tests: Sequence[Departure]) -> tuple[list[float], float, int]:
    """The mean of each series and kind, and the sum of squares about those with its degrees of freedom."""
    groups = defaultdict(list)
    for test in tests:
        groups[test.series, test.kind].append(test.error)
    squares = sum((error - fmean(errors)) ** 2 for errors in groups.values() for error in errors)
    return [fmean(errors) for errors in groups.values()], squares, len(tests) - len(groups)
