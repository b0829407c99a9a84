"""What the manual says of the physical tests, all of it read from the package's table of tests."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from fiberfe.evidence.kinds import TESTED_KINDS
from fiberfe.evidence.table import Tested, all_tests, tests_of
from validation.common import new_figure, ratios, save_figure, splice, table

README, PAGE = "../README.md", "background/validation.md"
_BLIND = {"blind": "Yes", "seen": "No", "calibration": "No: they chose the softening"}
_STYLES = {
    "blind": ("Blind", "#0072b2", "o"),
    "seen": ("Seen during development, and not fitted", "#d55e00", "s"),
    "calibration": ("Used in calibration", "#767676", "^"),
}
_SHAPES = {
    "one leg": "bolted angles",
    "lipped": "lipped angles",
    "star": "star pairs",
    "damaged": "angles",
    "box": "boxes",
}
_BRACES = ("I section", "tube", "box", "tee")
_MEMBERS = "docs/background/validation-members.md"
_FIGURES = ("Count", "Mean", "COV", "Range", "Rig", "Blind")
_DATABASE = ", from the database of Lignos, Karamanci and Martin"
FAMILIES: dict[str, Callable[[Tested], bool]] = {
    f"[Pinned angles]({_MEMBERS}#angles-on-knife-edges), with measured bows and steel": lambda test: (
        test.kind.startswith("angle") and test.rig == "known"
    ),
    "[Angles bolted through one leg](docs/background/validation-frames.md), single and crossed": lambda test: (
        test.kind in ("one leg", "connection")
    ),
    "[Braces](docs/background/validation-braces.md) of I sections, tees, tubes and boxes": lambda test: (
        test.kind.startswith(_BRACES) and test.use == "blind"
    ),
    "More such braces, and X-braces": lambda test: test.kind.startswith(_BRACES) and test.use != "blind",
    "[Stubs](docs/background/local-buckling.md#against-the-stub-tests) of angles": lambda test: test.kind == "stub",
    f"[Lipped angles]({_MEMBERS}#han-lipped-angles)": lambda test: test.kind.startswith("lipped"),
    f"[Star pairs]({_MEMBERS}#hu-star-pairs)": lambda test: test.kind == "star",
    f"[Damaged angles]({_MEMBERS}#he-local-damage), and one sound one": lambda test: test.series == "He",
}


def by_series() -> dict[str, list[Tested]]:
    return {name: [test for test in all_tests() if test.series == name] for name in _distinct("series", all_tests())}


def blocks() -> dict[tuple[str, str], str]:
    """By page and name."""
    families = [
        [label, *_figures([test for test in all_tests() if belongs(test)])] for label, belongs in FAMILIES.items()
    ]
    series = [[name, *_figures(tests)] for name, tests in by_series().items()]
    return {
        (README, "tests"): table(["Tests", *_FIGURES], families),
        (PAGE, "series"): table(["Series", *_FIGURES], [*series, ["All", *_figures(all_tests())[:4], "", ""]]),
        (PAGE, "kinds"): _kinds(),
        (PAGE, "sources"): _sources(),
        ("how-to/design-basis.md", "overestimates"): _overestimates(),
    }


def _distinct(column: str, tests: Iterable[Tested]) -> list[str]:
    return list(dict.fromkeys(getattr(test, column) for test in tests))


def _sources() -> str:
    sources = _distinct("source", all_tests())
    papers = "; ".join(source for source in sources if not source.endswith(_DATABASE))
    quoted = "; ".join(source.removesuffix(_DATABASE) for source in sources if source.endswith(_DATABASE))
    return f"From papers: {papers}.\n\nFrom the database of Lignos, Karamanci and Martin: {quoted}."


def _figures(tests: Sequence[Tested]) -> list[str]:
    found = ratios(test.ratio() for test in tests)
    rigs, blind = " or ".join(_distinct("rig", tests)), "; ".join(_BLIND[use] for use in _distinct("use", tests))
    spread = f"{found.lowest:.2f} to {found.highest:.2f}"
    return [str(found.count), f"{found.mean:.2f}", f"{100 * found.cov:.0f} %", spread, rigs.capitalize(), blind]


def _cell(values: Sequence[float]) -> str:
    return f"{ratios(values).mean:.2f} ({min(values):.2f} to {max(values):.2f})" if values else ""


def _over_code(tests: Iterable[Tested]) -> list[float]:
    return [test.code / test.measured for test in tests if test.code]


def _kinds() -> str:
    lines = []
    for kind, what in TESTED_KINDS.items():
        tests = tests_of(kind)
        cells = (_cell([test.ratio(basis) for test in tests]) for basis in ("best_estimate", "design"))
        lines.append([f"`{kind}`", what[0].upper() + what[1:], str(len(tests)), *cells])
    return table(["Kind", "Tests of", "Count", "Best estimate", "Design value"], lines)


def _overestimates() -> str:
    coded = [test for test in all_tests() if test.code]
    columns = {
        f"All {len(all_tests())}: best estimate": [test.ratio() for test in all_tests()],
        "Design value": [test.ratio("design") for test in all_tests()],
        f"The {len(coded)} with a code's prediction: design value": [test.ratio("design") for test in coded],
        "EN 1993": _over_code(coded),
    }
    measures: dict[str, Callable[[list[float]], str]] = {
        "Overestimated": lambda each: str(sum(ratio > 1 for ratio in each)),
        "By more than 10 %": lambda each: str(sum(ratio > 1.1 for ratio in each)),
        "Highest ratio": lambda each: f"{max(each):.2f}",
        "Mean ratio": lambda each: f"{ratios(each).mean:.2f}",
    }
    return table(["Tests", *columns], [[label, *map(of, columns.values())] for label, of in measures.items()])


def _plot() -> None:
    rigs = ("known", "partly known", "unknown")
    groups = [{name: tests for name, tests in by_series().items() if tests[0].rig == rig} for rig in rigs]
    figure = new_figure(8.5, 6.4)
    plots = figure.subplots(len(rigs), sharex=True, height_ratios=[len(group) + 0.3 for group in groups])
    for rig, group, axes in zip(rigs, groups, plots, strict=True):
        axes.axvspan(0.9, 1.1, color="#eeeeee")
        axes.axvline(1, color="0.3", linewidth=0.8)
        for row, tests in enumerate(group.values()):
            _, colour, marker = _STYLES[tests[0].use]
            heights = row + 0.5 * (np.arange(1, len(tests) + 1) * 0.618 % 1 - 0.5)
            axes.plot([test.ratio() for test in tests], heights, marker, color=colour, markersize=4, alpha=0.75)
        axes.set_yticks(range(len(group)), [_label(name, tests) for name, tests in group.items()], fontsize=8)
        axes.set_ylim(len(group) - 0.4, -0.6)
        axes.set_title(f"Rig {rig}", loc="left", fontsize=9, fontweight="bold")
    plots[-1].set_xlabel("Computed / measured failure load. Above 1 is unsafe; the band is ±10 %")
    keys = [plots[0].plot([], [], marker, color=colour, label=label)[0] for label, colour, marker in _STYLES.values()]
    figure.legend(handles=keys, loc="outside upper center", ncols=3, frameon=False, fontsize=9)
    save_figure(figure, "tests")


def _label(name: str, tests: list[Tested]) -> str:
    kinds = [test.kind.partition(",")[0] for test in tests]
    shapes = dict.fromkeys(_SHAPES.get(kind, f"{kind}s") for kind in kinds)
    return f"{name if ',' in name else ', '.join([name, *shapes])} ({len(tests)})"


def main() -> None:
    for (page, name), text in blocks().items():
        splice(page, name, text)
    _plot()
