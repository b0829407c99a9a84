"""The table of physical tests, which `python -m validation evidence` writes. Loads are in kN."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

TABLE = Path(__file__).with_name("tests.csv")


@dataclass(frozen=True)
class Tested:
    """One specimen. docs/background/validation.md says what `kind`, `rig` and `use` may be."""

    series: str
    specimen: str
    kind: str
    rig: str
    use: str
    measured: float
    best_estimate: float
    design: float
    code: float | None
    """EN 1993's prediction, where one was made."""
    source: str

    def ratio(self, basis: str = "best_estimate") -> float:
        """Computed over measured."""
        return (self.design if basis == "design" else self.best_estimate) / self.measured


@cache
def all_tests() -> tuple[Tested, ...]:
    with TABLE.open(encoding="utf-8", newline="") as file:
        return tuple(
            Tested(series, specimen, kind, rig, use, float(test), float(best), float(design), _number(code), source)
            for series, specimen, kind, rig, use, test, best, design, code, source in list(csv.reader(file))[1:]
        )


def tests_of(kind: str) -> list[Tested]:
    """Those that speak for a kind of failure. Where some had a known rig, those with an unknown one add nothing."""
    found = [test for test in all_tests() if test.kind == kind]
    has_known = any(test.rig == "known" for test in found)
    return [test for test in found if not (has_known and test.rig == "unknown")]


def _number(cell: str) -> float | None:
    return float(cell) if cell else None
