"""What a series tells the table of tests about itself and each of its specimens."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import fiberfe
from fiberfe.analysis.results.result import CaseResult


@dataclass(frozen=True)
class Series:
    """`rig` is "known" where the ends and the point of load were measured or are beyond doubt, "partly known" where
    the kind of end is stated but its stiffness or place is assumed, and "unknown" otherwise.

    `use` is "blind" where its rules were fixed before its first run and its results changed nothing in the solver,
    "seen" where they were known while the solver was developed, and "calibration" where it chose a constant.

    `measured` has the paths, as in `[test]`, of the inputs that the source reports as measured.
    """

    name: str
    source: str
    rig: Literal["known", "partly known", "unknown"]
    use: Literal["blind", "seen", "calibration"]
    measured: tuple[str, ...]


@dataclass(frozen=True)
class Specimen:
    """`read` takes the load in kN from the result of the `model`'s one case. `code` is EN 1993's, where it has one."""

    series: Series
    name: str
    kind: str
    measured: float
    model: Callable[[], fiberfe.Model]
    read: Callable[[CaseResult], float]
    code: float | None = None

    def compute(self, basis: str) -> float:
        """On the basis "best_estimate" or "design"."""
        return self.read(result_of(self.model().replace(basis=basis)))


def result_of(model: fiberfe.Model) -> CaseResult:
    (case,) = fiberfe.run(model, threads=1).cases.values()
    return case


def capacity_of(case: CaseResult) -> float:
    """A run that finds no capacity is an error."""
    if case.capacity is None:
        raise RuntimeError(f"the analysis ended as {case.status}")
    return case.capacity
