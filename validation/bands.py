"""Whether the bands without readings hold the physical tests: their loads as built, and the page's tables."""

import csv
from collections.abc import Sequence
from math import exp, sqrt
from statistics import fmean

from fiberfe.evidence.kinds import TESTED_KINDS
from fiberfe.evidence.model_error import AS_BUILT, model_error
from validation import as_built, morissette_bands
from validation.common import splice, table, write_csv
from validation.coverage import Judged, judged

PAGE = "background/validation-prediction.md"
_OTHERS = ("stub", "I section", "tube", "box", "tee")
_HEADER = ("Count", "Inside", "Below: unsafe", "Measured / median", "Band / median", "Scatter as built")


def blocks() -> dict[str, str]:
    tests = judged()
    whole = {
        "All": tests,
        "Of angles, without the stubs": [each for each in tests if not each.test.kind.startswith(_OTHERS)],
        "Of a kind that another laboratory tested": [each for each in tests if each.error.tests],
        "Of a kind that none did": [each for each in tests if not each.error.tests],
    }
    coverage = table(["Tests", *_HEADER], [[name, *_coverage(own)] for name, own in whole.items()])
    return {"coverage": f"{coverage}\n\n{_failed_samples()}"}


def details() -> dict[str, list[list[str]]]:
    """The CSV tables by name, each with its header first."""
    tests = judged()
    groups = {name: [each for each in tests if each.test.series == name] for name in _series(tests)}
    return {
        "coverage-by-series": [["Series", *_HEADER], *([name, *_coverage(own)] for name, own in groups.items())],
        "model-error": [["Kind", "Tests", "Factor", "Shared", "Own"], *map(_error, [*TESTED_KINDS, None])],
    }


def _series(tests: Sequence[Judged]) -> list[str]:
    return list(dict.fromkeys(each.test.series for each in tests))


def _coverage(tests: Sequence[Judged]) -> list[str]:
    counts = sum(each.is_inside for each in tests), sum(each.is_below for each in tests)
    return [
        str(len(tests)),
        *(f"{count} ({_percent(count / len(tests))})" if count else "0" for count in counts),
        f"{exp(fmean(each.test.error for each in tests)):.2f}",
        " to ".join(f"{fmean(each.band[side] for each in tests):.2f}" for side in (0, 1)),
        _percent(sqrt(fmean(each.test.variance for each in tests))),
    ]


def _error(kind: str | None) -> list[str]:
    error = model_error(kind)
    name = kind or "Any other"
    return [name, str(error.tests), f"{exp(error.bias):.2f}", _percent(error.shared), _percent(error.own)]


def _failed_samples() -> str:
    rows = list(csv.DictReader(AS_BUILT.read_text(encoding="utf-8").splitlines()))
    count, failed = (sum(int(row[key]) for row in rows) for key in ("samples", "failed"))
    return f"Of the {count} samples, {failed or 'none'} stalled or gave no load."


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def main() -> None:
    as_built.write_table()
    for name, text in blocks().items():
        splice(PAGE, name, text)
    for name, (header, *rows) in details().items():
        write_csv(name, header, rows)
    morissette_bands.draw()
