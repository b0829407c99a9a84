"""He et al. 2024: L125x8 struts with both legs ground thinner over 260 mm, at mid-height or at one end.

Rigid ends bring the distance between the ball joints to the stated slenderness. They neither twist nor warp, and the
load is at the centroid of the undamaged section. E and the root radius are assumed.
"""

from __future__ import annotations

from typing import Any

from fiberfe.model.shapes import Section, cross_section_of
from validation.common import splice, write_csv
from validation.struts import (
    BALL_JOINTS,
    PAGE,
    STATISTICS,
    Row,
    collapse_load,
    in_words,
    over_measured,
    paper_loads,
    read_rows,
    statistics,
)

SECTION = Section(shape="angle", b=125, t=8, r=14)
SPECIMEN_LENGTH, DAMAGED_LENGTH, TESTED_SLENDERNESS = 1150.0, 260.0, 50


def tests() -> list[Row]:
    return read_rows("he_corroded_angles")


def compute(row: Row, slenderness: float = TESTED_SLENDERNESS, **member: Any) -> float:
    """The peak load in kN."""
    return collapse_load(**tables(row, slenderness, **member))


def tables(row: Row, slenderness: float = TESTED_SLENDERNESS, **member: Any) -> dict[str, Any]:
    """The slenderness is between the pins, which lie beyond the ends of the angle."""
    section = cross_section_of(SECTION)
    radius = (section.I_weak / section.A) ** 0.5
    pin = (TESTED_SLENDERNESS * radius - SPECIMEN_LENGTH) / 2
    length = slenderness * radius - 2 * pin
    share = DAMAGED_LENGTH / length
    start = (1 - share) / 2 if row["place"] == "middle" else 0.0
    keys: dict[str, Any] = {"nodes": ["a", "b"], "section": "angle", "material": "coupon", "y_axis": [0, 1, 0]}
    if float(row["loss"]):
        keys["corrosion"] = [{"loss": float(row["loss"]), "start": start, "end": start + share, "face": "outer"}]
    return {
        "title": f"He {row['name']} at slenderness {slenderness}",
        "materials": {"coupon": {"E": 206_000, "fy": 391.4}},
        "sections": {"angle": SECTION},
        "nodes": {"A": [-pin, 0, 0], "a": [0, 0, 0], "b": [length, 0, 0], "B": [length + pin, 0, 0]},
        "links": {"foot": {"nodes": ["A", "a"]}, "head": {"nodes": ["B", "b"]}},
        "members": {"strut": keys | {"warping": "fixed"} | member},
        "supports": BALL_JOINTS,
    }


def _kern_point() -> list[float]:
    """The thrust that leaves one toe without stress, as the end gauges of the undamaged specimen showed."""
    section = cross_section_of(SECTION)
    shift = section.I_strong / (section.A * section.dimensions["b"])
    return [section.centroid[0] + shift, section.centroid[1] - shift]


def main() -> None:
    rows = tests()
    ours, theirs = [compute(row) for row in rows], paper_loads(rows)
    measured = [float(row["measured"]) for row in rows]
    lines = []
    for row, test, own, paper in zip(rows, measured, ours, theirs, strict=True):
        kept = [test / measured[0], own / ours[0], paper / theirs[0]]
        loads = [f"{load:.0f}" for load in (test, own, paper)]
        lines.append(
            [row["name"], *loads, *(f"{share:.2f}" for share in kept), f"{100 * (kept[1] / kept[0] - 1):+.0f} %"]
        )
    header = ["Specimen", "Measured, kN", "fiberfe, kN", "The paper's model, kN"]
    header += [f"Share kept: {whose}" for whose in ("measured", "fiberfe", "the paper's model")]
    write_csv("he", [*header, "Error of fiberfe's share"], lines)
    splice(PAGE, "he", in_words(over_measured(rows, ours)))

    loads_by = {
        "fiberfe": ours,
        "Their solid model": theirs,
        "fiberfe, no residual stress": [compute(row, residual_stress=0) for row in rows],
        "fiberfe, ends free to warp": [compute(row, warping="free") for row in rows],
        "fiberfe, a bow of L/250": [compute(row, bow=1 / 250) for row in rows],
        "fiberfe, one toe unstressed at the ends": [compute(row, attach=_kern_point()) for row in rows],
    }
    lines = [[label, *statistics(over_measured(rows, found))] for label, found in loads_by.items()]
    write_csv("he-loads", ["Load over measured", *STATISTICS], lines)

    lines = []
    for slenderness in (50, 75, 100):
        whole, *damaged = (compute(row, slenderness) for row in rows)
        lines.append([str(slenderness), f"{whole:.0f}", *(f"{load:.0f} ({load / whole:.2f})" for load in damaged)])
    places = [f"{row['loss']} mm at the {row['place']}" for row in rows[1:]]
    write_csv("he-trends", ["Slenderness", "Undamaged, kN (and the share kept)", *places], lines)
