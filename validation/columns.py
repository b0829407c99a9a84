"""Pinned columns against EN 1993-1-1, and a pair against its shear formula."""

from __future__ import annotations

from math import pi
from typing import Any

import fiberfe
from fiberfe.design.angelhy import built_up_compression, shear_stiffness
from fiberfe.design.en1993 import buckling
from fiberfe.model.shapes import Section, cross_section_of, named_section
from validation.common import splice, table, write_csv
from validation.struts import BALL_JOINTS, PAGE, collapse_load

SECTION = Section(shape="angle", b=100, t=10, r=12)
E = 210_000
SLENDERNESSES = (0.4, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0)
RESIDUAL_PEAK = 70.0
"""In MPa: 0.3 fy of S235. Cooling stresses do not grow with the grade."""


def reduction(slenderness: float, fy: float, **member: Any) -> float:
    """The peak load over A fy, at a relative slenderness about the weak axis."""
    section = cross_section_of(SECTION)
    length = slenderness * pi * (E * section.I_weak / (section.A * fy)) ** 0.5
    load = collapse_load(
        title=f"Column at relative slenderness {slenderness}",
        materials={"steel": {"E": E, "fy": fy}},
        sections={"angle": SECTION},
        nodes={"A": [0, 0, 0], "B": [length, 0, 0]},
        members={"strut": {"nodes": ["A", "B"], "section": "angle", "material": "steel", "y_axis": [0, 1, 0]} | member},
        supports=BALL_JOINTS,
    )
    return 1000 * load / (section.A * fy)


def pair_critical_loads(plates: int, length: float = 3600.0) -> tuple[float, float, float]:
    """In kN, across the gap of two L70x7: as a solid section, by Bezas and Beyer, and by analysis."""
    chord, gap = named_section("L70x7"), 10
    inertia = 2 * (chord.Iy + chord.A * (chord.centroid[1] + gap / 2) ** 2)
    Sv = shear_stiffness(E=E, chord_Iv=chord.I_weak, spacing=length / (plates + 1))
    formula = built_up_compression(area=2 * chord.A, inertia=inertia, length=length, fy=355, E=E, Sv=Sv)
    built_up = {"arrangement": "back_to_back", "plates": plates, "gap": gap, "bolts": "fitted"}
    keys = {"section": "L70x7", "material": "steel", "y_axis": [0, 1, 0], "built_up": built_up}
    model = fiberfe.Model(
        materials={"steel": {"E": E}},
        nodes={"A": [0, 0, 0], "B": [length, 0, 0]},
        members={"pair": {"nodes": ["A", "B"], **keys}},
        supports=BALL_JOINTS,
        cases={"buckle": {"analysis": "buckling", "loads": {"B": [-1000, 0, 0]}}},
    )
    # The first mode is along the gap, where the chords bend side by side.
    return formula.Ncr / 1000, formula.Ncr_Sv / 1000, fiberfe.run(model, threads=1)["buckle"].buckling_factors[1]


def main() -> None:
    curves = {name: [buckling(value, name).chi for value in SLENDERNESSES] for name in "ab"}
    lines = [[f"Curve {name}", *(f"{chi:.3f}" for chi in values), ""] for name, values in curves.items()]
    cases = (
        ("S235", 235, None),
        ("S355", 355, None),
        ("S355, 0.2 fy (70 MPa)", 355, RESIDUAL_PEAK / 355),
        ("S235, no residual stress", 235, 0.0),
        ("S355, no residual stress", 355, 0.0),
    )
    for label, fy, residual in cases:
        found = [reduction(value, fy, residual_stress=residual) for value in SLENDERNESSES]
        over_b = [chi / b for chi, b in zip(found, curves["b"], strict=True)]
        lines.append([label, *(f"{chi:.3f}" for chi in found), f"{min(over_b):.2f} to {max(over_b):.2f}"])
    splice(PAGE, "columns", table(["χ at λ̄ =", *map(str, SLENDERNESSES), "Over curve b"], lines))
    loads = {plates: pair_critical_loads(plates) for plates in (2, 3, 5, 8, 18)}
    lines = [[str(n), *(f"{load:.0f}" for load in found), f"{found[2] / found[1]:.2f}"] for n, found in loads.items()]
    header = ["Plates", "Solid section, kN", "Formula", "fiberfe", "fiberfe / formula"]
    write_csv("pair-critical-loads", header, lines)
