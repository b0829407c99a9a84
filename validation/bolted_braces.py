"""Wakabayashi's single and crossed angles on bolted gussets.

These are assumed:

- Two of the four bolts at each end, at fiberfe's default spacing in the middle of the leg, preloaded to 0.7 of their
  strength, with a friction of 0.3.
- Gussets of the default width and the angle's steel, held at the ends of the total length. The clear length lies
  between their edges.
- The angle's radii, and the hot-rolled curve of `brace_models`.
- A square, rigid frame with a pin at the crossing. A single brace is straight between clamps.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from math import pi, sqrt
from typing import Any

import numpy as np

import fiberfe
from fiberfe.analysis.results.result import CaseResult
from fiberfe.design import asce10, rupture
from fiberfe.io.comparison import compare
from fiberfe.io.measured import MeasuredCurve
from fiberfe.model.shapes import Section, cross_section_of
from fiberfe.structure.bolting import CLEARANCE, END_DISTANCE_IN_DIAMETERS, PITCH_IN_DIAMETERS
from validation.brace_curves import AFTER_BUCKLING, MEASURES, REACH, up_to
from validation.brace_models import hot_rolled
from validation.common import new_figure, save_figure, write_csv
from validation.specimens import Series, Specimen, result_of
from validation.struts import Row, read_rows

SERIES = Series(
    "Wakabayashi, bolted angles",
    "Wakabayashi, Nakamura and Yoshida, Bull. DPRI Kyoto 29 (1980), from the database of Lignos, Karamanci and Martin",
    "unknown",
    "seen",
    ("materials.steel.fy", "sections.*.t"),
)
E, FY, FU, DIAMETER = 200_000.0, 348.0, 489.0, 16.0
HOLE = DIAMETER + CLEARANCE
BOLTS = {"diameter": DIAMETER, "bolt_fu": 1000, "preload": 0.7 * 1000 * 157, "friction": 0.3, "plate_thickness": 19}


@dataclass(frozen=True)
class Layout:
    """Of the bolts at one end."""

    bolts: int
    end_distance: float
    pitch: float

    @property
    def lap(self) -> float:
        return 2 * self.end_distance + (self.bolts - 1) * self.pitch


DEFAULT = Layout(2, END_DISTANCE_IN_DIAMETERS * DIAMETER, PITCH_IN_DIAMETERS * DIAMETER)
LAYOUTS = {
    "Two bolts at fiberfe's default spacing (the rule)": DEFAULT,
    "Two bolts, 40 mm from the end and 60 apart": Layout(2, 40, 60),
    "Four bolts, as close as the gusset needs": Layout(4, 24, 34),
}


def sound() -> list[Row]:
    """No strut carries more than the Euler load of fixed ends."""

    def euler(row: Row) -> float:
        return 4 * pi**2 * E * cross_section_of(_section(row)).I_weak / float(row["clear"]) ** 2 / 1000

    return [row for row in read_rows("wakabayashi_angles") if _is_crossed(row) or float(row["measured"]) < euler(row)]


def model_of(row: Row, layout: Layout = DEFAULT, **case: Any) -> fiberfe.Model:
    """To a shortening of REACH. The load factor is in kN along the brace, and of an X the sum of both braces'."""
    clear, slant = float(row["clear"]), sqrt(2) if _is_crossed(row) else 1.0
    length, gap = clear + layout.lap, (float(row["length"]) - clear) / 2 - layout.lap
    joint = BOLTS | vars(layout) | {"plate_gap": max(gap, 0.0)}
    steel: dict[str, Any] = {"E": E, "fy": FY, "fu": FU, "curve": hot_rolled(FY, FU)}
    if _is_crossed(row):
        model = fiberfe.x_brace(_section(row), steel, width=length / slant, height=length / slant, bolts=joint)
    else:
        member = {"nodes": ["C", "B"], "section": "angle", "material": "steel", "y_axis": [0, 1, 0], "joints": "end"}
        tables: dict[str, Any] = {
            "materials": {"steel": steel},
            "sections": {"angle": _section(row)},
            "joints": {"end": joint},
            "nodes": {"C": [0, 0, 0], "B": [length, 0, 0]},
            "members": {"compression": member | {"attach": [float(row["b"]) / 2, 0]}},
            "supports": {"B": "fixed", "C": ["uy", "uz", "rx", "ry", "rz"]},
        }
        model = fiberfe.Model(**tables)
    until = {"node": "C", "dof": "ux", "displacement": slant * REACH * float(row["length"])}
    push = {"loads": {"C": [1000 / slant, 0, 0]}, "until": until} | case
    return model.replace(cases={"push": push})


def run(row: Row, layout: Layout = DEFAULT, **case: Any) -> CaseResult:
    return result_of(model_of(row, layout, **case))


def capacity(row: Row) -> float:
    return _highest(run(row))


def _highest(case: CaseResult) -> float:
    if case.capacity is None and case.load_factor > 0.9 * case.peak_load_factor:
        raise RuntimeError("it neither broke nor passed its peak")
    return case.capacity or case.peak_load_factor


def specimens() -> list[Specimen]:
    """The crossed ones are computed to fail in their ties' joints, so they speak for connections."""
    kinds = {True: "connection", False: "one leg"}
    return [
        Specimen(SERIES, row["name"], kinds[_is_crossed(row)], float(row["measured"]), partial(model_of, row), _highest)
        for row in sound()
    ]


def joint_strengths(row: Row, layout: Layout) -> tuple[float, float]:
    """Of the tie's end in N, the lesser of its net section and its block: by ASCE 10's rule, and by the mean one."""
    section, b, t = cross_section_of(_section(row)), float(row["b"]), float(row["t"])
    sizes: dict[str, Any] = {"t": t, "fy": FY, "fu": FU, "hole": HOLE, "edge_distance": b / 2, "bolts": layout.bolts}
    net = rupture.one_leg_net_section(area=section.A, leg=b, **sizes)
    sizes |= {"end_distance": layout.end_distance, "pitch": layout.pitch}
    return min(net, asce10.block_shear(**sizes).capacity), min(net, rupture.block_shear(**sizes))


def highest_before(case: CaseResult, strength: float) -> float:
    """The load until the tie's force first reaches this, on a path on which no joint breaks."""
    pull, loads = case.history.member_tension[:, case.members.index("tension")], case.history.load_factor
    if pull.max() < strength:
        return float(loads.max())
    step = int(np.argmax(pull >= strength))
    return float(max(loads[:step].max(), np.interp(strength, pull[step - 1 : step + 1], loads[step - 1 : step + 1])))


def _is_crossed(row: Row) -> bool:
    return row["name"].startswith("D")


def _section(row: Row) -> Section:
    return Section(shape="angle", b=float(row["b"]), t=float(row["t"]), r=6.5, r_toe=3)


def _write_layouts() -> None:
    """Each cell is the load at which the tie reaches its joint's strength, over the highest measured."""
    crossed, lines = [row for row in sound() if _is_crossed(row)], []
    for label, layout in LAYOUTS.items():
        found = []
        for row in crossed:
            case = run(row, layout, joint_failure=False)
            limits = (*joint_strengths(row, layout), np.inf)
            found.append([highest_before(case, limit) / float(row["measured"]) for limit in limits])
        cells = [f"{each.mean():.2f} ({each.min():.2f} to {each.max():.2f})" for each in np.transpose(found)]
        lines.append([label, *cells])
    header = [f"{len(crossed)} X-braces", "Block shear by ASCE 10", "Mean resistances", "Joints that hold"]
    write_csv("bolted-braces", header, lines)


def _write_curves() -> None:
    """The records are nearly as stiff as a bar that is loaded through its centroid, which an angle on one leg cannot
    be. DAM2's is stiffer still, and is left out."""
    points, lines, figure = read_rows("wakabayashi_angle_curves"), [], new_figure(9, 3.0)
    rows = [row for row in sound() if any(point["name"] == row["name"] for point in points)]
    for row, axes in zip(rows, figure.subplots(1, len(rows)), strict=True):
        name, length, slant = row["name"], float(row["length"]), sqrt(2) if _is_crossed(row) else 1.0
        u, f = np.array([[float(p["shortening"]), float(p["load"])] for p in points if p["name"] == name]).T
        test, case = up_to((u, f), REACH * length), run(row, joint_failure=False)
        own = up_to((case.displacement("C", "ux") / slant, case.history.load_factor), test[0][-1])
        errors = compare(MeasuredCurve(name, *test), *own)
        after = [up_to(curve, AFTER_BUCKLING * length)[1][-1] for curve in (own, test)]
        pairs = [(each.computed, each.measured) for each in (errors.stiffness, errors.peak, errors.area)]
        pairs.insert(2, (after[0], after[1]))
        lines.append([name, *(f"{(ours or np.nan) / (theirs or np.nan):.2f}" for ours, theirs in pairs)])
        axes.plot(*test, "o-", color="#222222", linewidth=0.8, markersize=2.2, label="Measured")
        axes.plot(*own, color="#d55e00", linewidth=1.3, label="fiberfe, with joints that hold")
        axes.set_title(f"{name}: {'X' if _is_crossed(row) else 'single'}, {length / 1000:.1f} m", fontsize=9)
        axes.set(xlabel="Shortening, mm", xlim=(0, None), ylim=(0, None))
        axes.grid(color="#e4e4e4")
    figure.axes[0].set_ylabel("Load, kN")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
    save_figure(figure, "bolted-braces")
    write_csv("bolted-curves", ["Computed over measured", *MEASURES], lines)


def main() -> None:
    _write_layouts()
    _write_curves()
