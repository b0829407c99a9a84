"""Hot-rolled angles on knife edges, whose sizes, crookedness, eccentricity and steel were all measured.

They are stainless, with b/t of 8 to 12. Rigid ends reach knife edges that turn about one principal axis, and are
welded, so they do not warp. The coupon's second exponent and the sense of the bow are assumed. The tests carried more
than their coupons explain, as friction in the knife edges or the rate of loading would make them; neither is known.
"""

from __future__ import annotations

from functools import partial
from math import copysign, hypot, radians, sqrt
from typing import Any

from fiberfe.model.shapes import Section, cross_section_of
from validation.common import splice, write_csv
from validation.solid_structures import curves, peak
from validation.specimens import Series, Specimen, capacity_of
from validation.struts import (
    PAGE,
    STATISTICS,
    Row,
    collapse_load,
    in_words,
    over_measured,
    pushed,
    read_rows,
    statistics,
)

SERIES = Series(
    "Behzadi-Sofiani",
    "Behzadi-Sofiani, Gardner and Wadee, J. Constr. Steel Res. 208 (2023) and Thin-Walled Struct. 203 (2024)",
    "known",
    "seen",
    ("materials.coupon", "sections.angle", "members.strut.bow", "members.strut.twist", "members.strut.attach"),
)
RESIDUAL_STRESS = 70.0
"""In MPa, as the authors assume."""
SECOND_EXPONENT = 2.5
CROOKED = 1 / 400
"""Of the length. A central load may lie so far off a crooked strut's centroid."""
AS_THE_SOLIDS: dict[str, Any] = {"corners": {"r": 0, "r_toe": 0}, "residual_stress": 0, "twist": 0}


def tests() -> list[Row]:
    return read_rows("imperial_angles")


def coupon(row: Row) -> list[list[float]]:
    """Ramberg and Osgood's curve in two stages, through both proof stresses."""
    E, low, high, n = (float(row[key]) for key in ("E", "proof_02", "proof_10", "n"))
    shares = (0.5, 0.6, 0.68, 0.75, 0.81, 0.86, 0.91, 0.96, 1)
    first = [[low * x / E + 0.002 * x**n, low * x] for x in shares]
    straight = (high - low) * (1 / E + 0.002 * n / low)
    curved = 0.01 + high / E - first[-1][0] - straight
    beyond = (0.25, 0.5, 0.75, 1, 1.4, 2)
    return first + [[first[-1][0] + straight * x + curved * x**SECOND_EXPONENT, low + x * (high - low)] for x in beyond]


def tables(row: Row, corners: dict[str, float] | None = None, is_bilinear: bool = False, **member: Any) -> Any:
    """The strong axis lies along z. The bow in the plane of the load adds to its eccentricity."""
    length, total = float(row["length"]), float(row["eccentricity"])
    pin, about_weak = (float(row["between_pins"]) - length) / 2, row["axis"] == "weak"
    across, along = (length / float(row[key]) for key in ("strong_bow", "weak_bow"))
    if about_weak:
        along = -copysign(along, total)
    else:
        across = -copysign(across, total)
    y, z = (0.0, total + along) if about_weak else (total + across, 0.0)
    steel: dict[str, Any] = {"E": float(row["E"]), "fy": float(row["proof_02"]), "fu": float(row["fu"])}
    keys: dict[str, Any] = {"nodes": ["a", "b"], "section": "angle", "material": "coupon", "y_axis": [0, 1, 1]}
    keys |= {"warping": "fixed", "residual_stress": RESIDUAL_STRESS / steel["fy"]}
    keys |= {"bow": hypot(across, along) / length, "bow_direction": [along + across, along - across]}
    keys["twist"] = radians(float(row["twist"])) * length / 1000
    knife_edge = ["uy", "uz", "rx", "rz" if about_weak else "ry"]
    return {
        "title": f"Angle {row['name']}",
        "materials": {"coupon": steel | {"curve": None if is_bilinear else coupon(row)}},
        "sections": {"angle": _section(row) | (corners or {})},
        "nodes": {"A": [-pin, y, z], "a": [0, 0, 0], "b": [length, 0, 0], "B": [length + pin, y, z]},
        "links": {"foot": {"nodes": ["A", "a"]}, "head": {"nodes": ["B", "b"]}},
        "members": {"strut": keys | member},
        "supports": {"A": ["ux", *knife_edge], "B": knife_edge},
    }


def compute(row: Row, **changes: Any) -> float:
    """The peak load in kN."""
    return collapse_load(**tables(row, **changes))


def specimens() -> list[Specimen]:
    return [
        Specimen(SERIES, row["name"], _kind(row), float(row["measured"]), partial(pushed, tables, row), capacity_of)
        for row in tests()
    ]


def solids() -> list[tuple[Row, float]]:
    """The tests that have a solid model, with its peak load."""
    solved = curves("knife_edges")
    return [(row, peak(solved[row["name"]])) for row in tests() if row["name"] in solved]


def _section(row: Row) -> dict[str, Any]:
    return {"shape": "angle"} | {key: float(row[key]) for key in ("b", "t", "r", "r_toe")}


def _radius(row: Row) -> float:
    section = cross_section_of(Section(**_section(row)))
    return sqrt(section.I_weak / section.A)


def _kind(row: Row) -> str:
    is_eccentric = abs(float(row["eccentricity"])) > CROOKED * float(row["between_pins"])
    return "angle, eccentric" if is_eccentric else "angle, concentric"


def main() -> None:
    rows = tests()
    changes: dict[str, dict[str, Any]] = {
        "The rules": {},
        "Square toes": {"corners": {"r_toe": 0}},
        "Bilinear steel at the proof stress": {"is_bilinear": True},
        "Both": {"corners": {"r_toe": 0}, "is_bilinear": True},
        "No residual stress": {"residual_stress": 0},
    }
    found = {label: over_measured(rows, (compute(row, **keys) for row in rows)) for label, keys in changes.items()}
    lines = [[label, *statistics(each)[:3], f"{min(each):.2f} to {max(each):.2f}"] for label, each in found.items()]
    write_csv("angles", ["Computed over measured", *STATISTICS[:3], "Range"], lines)
    splice(PAGE, "angles", in_words(found["The rules"]))
    lines = []
    for row, solid in solids():
        test, slenderness = float(row["measured"]), float(row["between_pins"]) / _radius(row)
        case = [row["name"], f"{slenderness:.0f}", f"{row['eccentricity']} mm, {row['axis']} axis", f"{test:.0f}"]
        lines.append([*case, f"{solid / test:.2f}", f"{compute(row, **AS_THE_SOLIDS) / solid:.3f}"])
    header = ["Specimen", "L/r", "Eccentricity", "Test, kN", "Solid / test", "fiberfe / solid"]
    write_csv("angle-solids", header, lines)
