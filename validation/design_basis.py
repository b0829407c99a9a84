"""The design basis against the column curves that it was calibrated on, and then against all the tests."""

from collections.abc import Callable
from math import pi, sqrt
from typing import Any

from fiberfe.evidence import SERIES
from fiberfe.materials.steel import Steel
from fiberfe.model.shapes import Section, cross_section_of
from fiberfe.structure.design_basis import curve_of, effective_share, equivalent_bow
from validation import code_predictions as code
from validation import han, he, hu, stubs
from validation.common import new_figure, ratios, save_figure, splice, table
from validation.morissette_frames import SPECIMENS, Specimen, analyse
from validation.struts import BALL_JOINTS, Row, collapse_load, on_basis, over_measured

PAGE, E = "design-basis.md", 210_000
BASES = ("best_estimate", "design")
SLENDERNESSES = (0.2, 0.4, 0.7, 1.1, 2.0, 3.0)
SHAPES: dict[str, dict[str, Any]] = {
    "L100x13": {"shape": "angle", "b": 100, "t": 13, "r": 12},
    "L100x8": {"shape": "angle", "b": 100, "t": 8, "r": 12},
    "L100x6": {"shape": "angle", "b": 100, "t": 6, "r": 12},
    "L100x5": {"shape": "angle", "b": 100, "t": 5, "r": 12},
    "L100x65x8": {"shape": "angle", "b": 100, "h": 65, "t": 8, "r": 10},
    "Tube 60 × 4": {"shape": "tube", "d": 60, "t": 4},
    "Rod 30": {"shape": "rod", "d": 30},
    "Channel 100 × 50 × 6": {"shape": "channel", "b": 50, "h": 100, "t": 6},
    "Tee 60 × 7": {"shape": "tee", "b": 60, "h": 60, "t": 7},
    "Cold-formed angle 60 × 5": {"shape": "cold_formed_angle", "b": 60, "t": 5},
    "Lipped angle 70 × 24 × 4": {"shape": "lipped_angle", "b": 70, "t": 4, "lip": 24},
}
GRADES = {"L100x13": (235, 460), "L100x8": (235, 355, 460), "L100x6": (235, 355, 460), "L100x5": (235, 355)}
Found = dict[str, list[float]]
"""Computed over measured, by basis and for "code"."""


def over_curve(name: str, fy: float, slenderness: float) -> float:
    """At a flexural slenderness. The code takes the twisting of an equal angle as local buckling, through Aeff."""
    shape = SHAPES[name]
    section = cross_section_of(Section(**shape))
    squash = effective_share(section, Steel(E, fy=fy)) * section.A * fy
    length = slenderness * pi * sqrt(E * section.I_weak / squash)
    twists = section.centre_line is not None and ("h" in shape or shape["shape"] == "lipped_angle")
    critical = code.critical_load(section, E, length, length) if twists else squash / slenderness**2
    load = collapse_load(
        title=f"{name} at relative slenderness {slenderness}",
        basis="design",
        materials={"steel": {"E": E, "fy": fy}},
        sections={"shape": shape},
        nodes={"A": [0, 0, 0], "B": [length, 0, 0]},
        members={"strut": {"nodes": ["A", "B"], "section": "shape", "material": "steel", "y_axis": [0, 1, 0]}},
        supports=BALL_JOINTS,
    )
    return 1000 * load / code.column(squash, critical, curve_of(section))


def brace_over_test(specimen: Specimen, basis: str) -> float:
    stress = analyse(specimen, "auto", basis=basis)
    if stress.failure_stress is None:
        raise RuntimeError(f"the brace of test {specimen.number} did not pass its peak")
    return stress.failure_stress / specimen.test


def _struts(rows: list[Row], compute: Callable[[Row], float], predict: Callable[[Row], float]) -> Found:
    found = {"code": over_measured(rows, map(predict, rows))}
    for basis in BASES:
        with on_basis(basis):
            found[basis] = over_measured(rows, map(compute, rows))
    return found


def compared(series: str) -> Found:
    """One of the evidence's series."""
    if series == "X-brace":
        found = {basis: [brace_over_test(specimen, basis) for specimen in SPECIMENS] for basis in BASES}
        return found | {"code": [specimen.ec3 / specimen.test for specimen in SPECIMENS]}
    if series == "stub":
        return {basis: [stubs.stresses(s, basis)[0] / s["stress_A"] for s in stubs.tests()] for basis in BASES}
    if series == "star":
        return _struts(hu.tests(), hu.compute, code.for_hu)
    if series in ("pinned", "damaged"):
        return _struts([r for r in he.tests() if (r["loss"] == "0") == (series == "pinned")], he.compute, code.for_he)
    rows = [row for row in han.tests() if ("bolt" in han.CONDITIONS[row["ends"]][0]) == ("bolted" in series)]
    return _struts(rows, han.compute, code.for_han)


def spread(low: float, mean: float, high: float) -> str:
    return f"{mean:.2f}" if low == high else f"{mean:.2f} ({low:.2f} to {high:.2f})"


def _cell(values: list[float]) -> str:
    return spread(min(values), ratios(values).mean, max(values)) if values else ""


def _curves() -> str:
    lines = []
    for name, shape in SHAPES.items():
        section = cross_section_of(Section(**shape))
        for fy in GRADES.get(name, (355,)):
            bow = f"L/{1 / equivalent_bow(section, Steel(E, fy=fy)):.0f}"
            found = (f"{over_curve(name, fy, slenderness):.2f}" for slenderness in SLENDERNESSES)
            lines.append([name, fy, curve_of(section), bow, *found])
    return table(["Section", "fy", "Curve", "Bow", f"λ̄ = {SLENDERNESSES[0]}", *map(str, SLENDERNESSES[1:])], lines)


def _plot(found: dict[str, Found]) -> None:
    figure = new_figure(8.5, 4.2)
    axes = figure.add_subplot()
    axes.axhline(1, color="0.4", linewidth=0.8)
    styles = {"best_estimate": ("Best estimate", "o"), "design": ("Design value", "s"), "code": ("EN 1993", "+")}
    for shift, (key, (label, marker)) in enumerate(styles.items()):
        points = [(x + 0.22 * (shift - 1), y) for x, each in enumerate(found.values()) for y in each.get(key, ())]
        axes.plot(*zip(*points, strict=True), marker, markersize=5, alpha=0.7, label=label)
    axes.set_xticks(range(len(found)), list(found))
    axes.set_ylabel("Computed / measured (above 1 is unsafe)")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    save_figure(figure, "design-basis")


def _tests() -> None:
    found = {name: compared(name) for name in SERIES}
    for name, each in found.items():
        if any(design > 1.005 * best for best, design in zip(*(each[basis] for basis in BASES), strict=True)):
            raise RuntimeError(f"{name}: a design value is above its best estimate: {each}")
    _plot(found)
    columns = (*BASES, "code")
    header = ["Best estimate", "Design value", "EN 1993"]
    lines = [
        [f"{len(each['design'])} {SERIES[name].what}", *(_cell(each.get(key, [])) for key in columns)]
        for name, each in found.items()
    ]
    splice(PAGE, "evidence", table(["Computed over measured", *header], lines))
    coded = [[ratio for each in found.values() if "code" in each for ratio in each[key]] for key in columns]
    lines = [
        *(
            [
                f"Overestimated: {SERIES[name].what.partition(' of ')[2]}",
                *(str(sum(r > 1 for r in each[key])) for key in columns),
            ]
            for name, each in found.items()
            if "code" in each
        ),
        ["Overestimated in all", *(str(sum(ratio > 1 for ratio in each)) for each in coded)],
        ["By more than 10 %", *(str(sum(ratio > 1.1 for ratio in each)) for each in coded)],
        ["Highest ratio", *(f"{max(each):.2f}" for each in coded)],
        ["Mean ratio", *(f"{ratios(each).mean:.2f}" for each in coded)],
    ]
    splice(PAGE, "overestimates", table([f"Of the {len(coded[0])} tests other than stubs", *header], lines))


def main() -> None:
    splice(PAGE, "curves", _curves())
    _tests()
