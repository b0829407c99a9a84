"""Han et al. 2017: cold-formed lipped angles under six end conditions.

The length is the slenderness times the least radius of gyration. The inside bend radius is assumed equal to t, and
there is no residual stress. An eccentric or bolted end is loaded at the middle of one leg, and no end can twist.

B1 to B3 are clamped to plates on ball joints, so they turn freely but do not warp. Short lipped angles bend and twist
together, so this matters. B4 to B6 are bolted to a plate and warp freely: one bolt is a ball joint, and two also hold
the turn about the bolts. The real plate resisted bending, since the most slender carried more than a pinned strut's
Euler load, but the paper does not give its size.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from fiberfe.model.shapes import Section, cross_section_of
from validation.common import splice, table, write_csv
from validation.struts import PAGE, STATISTICS, Row, collapse_load, over_measured, paper_loads, read_rows, statistics

Reading = Callable[[Row], float]
SECTION = Section(shape="lipped_angle", b=70, t=4, lip=24)
MID_LEG = (35.0, 2.0)
CONDITIONS = {
    "B1": ("centroid", "centroid"),
    "B2": ("centroid", "leg"),
    "B3": ("leg", "leg"),
    "B4": ("one bolt", "one bolt"),
    "B5": ("one bolt", "two bolts"),
    "B6": ("two bolts", "two bolts"),
}
HELD = {"centroid": [], "leg": [], "one bolt": [], "two bolts": ["rz"]}
"""The rotations that each kind of end holds besides the twist. The bolts lie along z."""


def tests() -> list[Row]:
    return read_rows("han_lipped_angles")


def compute(row: Row, held: dict[str, list[str]] = HELD, **member: Any) -> float:
    """The peak load in kN."""
    return collapse_load(**tables(row, held, **member))


def tables(row: Row, held: dict[str, list[str]] = HELD, **member: Any) -> dict[str, Any]:
    section = cross_section_of(SECTION)
    length = float(row["slenderness"]) * (section.I_weak / section.A) ** 0.5
    first, second = ends = CONDITIONS[row["ends"]]
    a, b = (section.centroid if end == "centroid" else MID_LEG for end in ends)
    keys: dict[str, Any] = {"nodes": ["a", "b"], "section": "lipped", "material": "coupon", "y_axis": [0, 1, 0]}
    # The ball joints of B1 to B3 are on plates to which the whole section is clamped.
    keys["residual_stress"] = 0
    keys["warping"] = "free" if "bolt" in first else "fixed"
    nodes = {"A": [0, *a], "B": [length, *b], "a": [0, *section.centroid], "b": [length, *section.centroid]}
    return {
        "title": f"Han {row['ends']} at slenderness {row['slenderness']}",
        "materials": {"coupon": {"E": 210_000, "fy": 442}},
        "sections": {"lipped": SECTION},
        "nodes": nodes,
        "links": {"foot": {"nodes": ["A", "a"]}, "head": {"nodes": ["B", "b"]}},
        "members": {"strut": keys | member},
        "supports": {"A": ["ux", "uy", "uz", "rx", *held[first]], "B": ["uy", "uz", "rx", *held[second]]},
    }


def with_joints(row: Row, plate_thickness: float) -> float:
    """A bolted specimen as a user would model it, with assumed M16 bolts and the default gusset on fixed supports."""
    section = cross_section_of(SECTION)
    length = float(row["slenderness"]) * (section.I_weak / section.A) ** 0.5
    keys: dict[str, Any] = {
        "nodes": ["A", "B"],
        "section": "lipped",
        "material": "coupon",
        "y_axis": [0, 1, 0],
        "attach": MID_LEG,
    }
    keys["residual_stress"] = 0
    joint = {"diameter": 16, "plate_thickness": plate_thickness}
    return collapse_load(
        title=f"Han {row['ends']} at slenderness {row['slenderness']}, bolted",
        materials={"coupon": {"E": 210_000, "fy": 442}},
        sections={"lipped": SECTION},
        nodes={"A": [0, 0, 0], "B": [length, 0, 0]},
        joints={"one bolt": joint | {"bolts": 1}, "two bolts": joint | {"bolts": 2}},
        members={"strut": keys | {"joints": dict(zip("AB", CONDITIONS[row["ends"]], strict=True))}},
        supports={"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]},
    )


def main() -> None:
    rows = tests()
    ours, theirs = over_measured(rows, map(compute, rows)), over_measured(rows, paper_loads(rows))
    groups = {f"{name}: {', '.join(ends)}": (name,) for name, ends in CONDITIONS.items()} | {"All": tuple(CONDITIONS)}
    lines = []
    for label, names in groups.items():
        chosen = [index for index, row in enumerate(rows) if row["ends"] in names]
        lines.append([label, *statistics(ours[i] for i in chosen), statistics(theirs[i] for i in chosen)[1]])
    splice(PAGE, "han", table(["Ends", *STATISTICS, "Mean of the paper's model"], lines))

    clamped: dict[str, Reading] = {
        "No warping at the ends (the rule)": compute,
        "Ends free to warp": partial(compute, warping="free"),
        "A bow of L/500": partial(compute, bow=1 / 500),
    }
    bolted: dict[str, Reading] = {
        "The plate does not resist bending (the rule)": compute,
        **{
            f"fiberfe's joints, assuming M16 bolts and a plate of {size} mm": partial(with_joints, plate_thickness=size)
            for size in (8, 12, 16, 25)
        },
        "It is rigid": partial(compute, held=HELD | {"one bolt": ["ry"], "two bolts": ["ry", "rz"]}),
    }
    _write_readings("han-clamped", ("B1", "B2", "B3"), clamped)
    _write_readings("han-bolted", ("B4", "B5", "B6"), bolted)


def _write_readings(file: str, names: tuple[str, ...], readings: dict[str, Reading]) -> None:
    """How the mean of each end condition moves with what the paper leaves open."""
    groups = [[row for row in tests() if row["ends"] == name] for name in names]
    lines = [
        [label, *(statistics(over_measured(group, map(reading, group)))[1] for group in groups)]
        for label, reading in readings.items()
    ]
    write_csv(file, ["Mean of computed over measured", *names], lines)
