"""The design basis against the column curves that it was calibrated on.

A member that has begun to twist goes on gaining load, which a curve for flexural buckling leaves out, so shapes that
twist can lie above it. Very thin legs come out a little low, since their twisting counts in the element as well as in
Aeff.
"""

from math import pi, sqrt
from typing import Any

from fiberfe.materials.steel import Steel
from fiberfe.model.shapes import Section, cross_section_of
from fiberfe.structure.design_basis import curve_of, effective_share, equivalent_bow
from validation import code_predictions as code
from validation.common import splice, table, write_csv
from validation.struts import BALL_JOINTS, collapse_load

PAGE, E = "how-to/design-basis.md", 210_000
SLENDERNESSES = (0.2, 0.4, 0.7, 1.1, 2.0, 3.0)
SHAPES: dict[str, dict[str, Any]] = {
    "L100x13": {"shape": "angle", "b": 100, "t": 13, "r": 12},
    "L100x8": {"shape": "angle", "b": 100, "t": 8, "r": 12},
    "L100x6": {"shape": "angle", "b": 100, "t": 6, "r": 12},
    "L100x5": {"shape": "angle", "b": 100, "t": 5, "r": 12},
    "L100x65x8": {"shape": "angle", "b": 100, "h": 65, "t": 8, "r": 10},
    "Tube 60 × 4": {"shape": "tube", "d": 60, "t": 4},
    "Box 100 × 5": {"shape": "box", "b": 100, "t": 5},
    "I 200 × 200 × 8 × 12": {"shape": "i", "b": 200, "h": 200, "t": 8, "tf": 12, "r": 13},
    "60° angle 100 × 10": {"shape": "angle_60", "b": 100, "t": 10},
    "Rod 30": {"shape": "rod", "d": 30},
    "Channel 100 × 50 × 6": {"shape": "channel", "b": 50, "h": 100, "t": 6},
    "Tee 60 × 7": {"shape": "tee", "b": 60, "h": 60, "t": 7},
    "Cold-formed angle 60 × 5": {"shape": "cold_formed_angle", "b": 60, "t": 5},
    "Lipped angle 70 × 24 × 4": {"shape": "lipped_angle", "b": 70, "t": 4, "lip": 24},
}
GRADES = {"L100x13": (235, 460), "L100x8": (235, 355, 460), "L100x6": (235, 355, 460), "L100x5": (235, 355)}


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


def main() -> None:
    lines, found = [], []
    for name, shape in SHAPES.items():
        section = cross_section_of(Section(**shape))
        for fy in GRADES.get(name, (355,)):
            bow = f"L/{1 / equivalent_bow(section, Steel(E, fy=fy)):.0f}"
            found.append([over_curve(name, fy, slenderness) for slenderness in SLENDERNESSES])
            lines.append([name, fy, curve_of(section), bow, *(f"{ratio:.2f}" for ratio in found[-1])])
    first, *others = map(str, SLENDERNESSES)
    write_csv("design-basis-curves", ["Section", "fy", "Curve", "Bow", f"λ̄ = {first}", *others], lines)
    by_slenderness = list(zip(*found, strict=True))
    least = ["Least", *(f"{min(ratios):.2f}" for ratios in by_slenderness)]
    greatest = ["Greatest", *(f"{max(ratios):.2f}" for ratios in by_slenderness)]
    splice(PAGE, "curves", table(["λ̄", first, *others], [least, greatest]))
