"""Hu et al. 2019: star-battened pairs of L160 angles, concentric and eccentric, over one and two spans.

Each has its own fy, E and batten positions. The ends are ball joints at the stated length that neither twist nor warp,
and two spans are held sideways at the middle. The battens' thickness, snug bolts and the root radius are assumed.

The eccentricity lies along the pair's major axis. It is a fraction of ρ, "the distance from the side of leg to the
centroid", which is read as from the back of one angle's leg to that angle's centroid. The other reading, to the toe,
mends the mean but nearly doubles the scatter, and leaves the concentric tests where they were.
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

GROUPS = {"L12": "one span, concentric", "L14": "one span, eccentric", "S14": "two spans, eccentric"}
BATTEN_THICKNESS = {"12": 16, "14": 18}


def tests() -> list[Row]:
    return read_rows("hu_star_angles")


def _section(row: Row, root: float = 16) -> Section:
    return Section(shape="angle", b=160, t=float(row["t"]), r=root)


def compute(row: Row, **changes: Any) -> float:
    """The peak load in kN."""
    return collapse_load(**tables(row, **changes))


def tables(
    row: Row, *, rho: float | None = None, hinge: float = 0.0, bolts: str = "snug", root: float = 16, **member: Any
) -> dict[str, Any]:
    """All but the case. The eccentricity is a fraction of `rho`; `hinge` is a rigid length at each end."""
    length, section = float(row["length"]), _section(row, root)
    # The pair's major axis is square to the line through the centroids of its chords.
    offset = float(row["eccentricity"]) * (rho or cross_section_of(section).centroid[0]) / 2**0.5
    nodes = {"A": [-hinge, 0, 0], "a": [0, 0, 0], "b": [length, 0, 0], "B": [length + hinge, 0, 0]}
    middle = {"M": [length / 2, 0, 0]} if row["spans"] == "2" else {}
    plates = [float(position) for position in row["battens"].split()]
    battens = {"gap": BATTEN_THICKNESS[row["t"]], "width": 140}
    keys = {
        "nodes": ["a", *middle, "b"],
        "section": "chord",
        "material": "coupon",
        "y_axis": [0, 1, 0],
        "attach": [offset, -offset],
        "warping": "fixed",
        "built_up": {"arrangement": "star", "plates": plates, "bolts": bolts, **battens},
    }
    return {
        "title": f"Hu {row['name']}",
        "materials": {"coupon": {"E": float(row["E"]), "fy": float(row["fy"])}},
        "sections": {"chord": section},
        "nodes": nodes | middle,
        "links": {"foot": {"nodes": ["A", "a"]}, "head": {"nodes": ["B", "b"]}},
        "members": {"strut": keys | member},
        "supports": BALL_JOINTS | {node: ["uy", "uz"] for node in middle},
    }


def _by_group(rows: list[Row], values: list[float]) -> list[list[float]]:
    return [[v for row, v in zip(rows, values, strict=True) if row["name"].startswith(group)] for group in GROUPS]


def main() -> None:
    rows = tests()
    ours, theirs = over_measured(rows, map(compute, rows)), over_measured(rows, paper_loads(rows))
    labels = [*(f"{name}: {kind}" for name, kind in GROUPS.items()), "All"]
    groups = zip(labels, [*_by_group(rows, ours), ours], [*_by_group(rows, theirs), theirs], strict=True)
    lines = [[label, *statistics(own), *statistics(paper)[1:]] for label, own, paper in groups]
    write_csv("hu", ["Specimens", *STATISTICS, "Mean of the paper's model", "Its COV", "Its worst"], lines)
    splice(PAGE, "hu", in_words(ours))

    changes: dict[str, dict[str, Any]] = {
        "None": {},
        "Fitted bolts": {"bolts": "fitted"},
        "No residual stress": {"residual_stress": 0},
        "Hinges 300 mm beyond each end": {"hinge": 300},
        "ρ measured to the toe, 169 mm": {"rho": 169},
        "A bow of L/250": {"bow": 1 / 250},
    }
    loads = {label: [compute(row, **change) for row in rows] for label, change in changes.items()}
    lines = []
    for label, found in loads.items():
        values = over_measured(rows, found)
        lines.append([label, *(statistics(group)[1] for group in _by_group(rows, values)), *statistics(values)[1:3]])
    write_csv("hu-changes", ["One change", *GROUPS, "All", "COV"], lines)
