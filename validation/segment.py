"""Bezas and Beyer: the foot of a tower whose two diagonals buckle together and twist the leg between them.

They give its sections and lengths. The rest is assumed: the faces are square in plan, members meet at their centroids,
the diagonals are pinned, a pinned bar closes each triangle, and the leg carries no load and cannot turn about the
vertical at its ends. Their FINELG model was a whole tower, whose leg force and restraints the slides do not give.

The table has elastic load factors. Its last two columns are those of `Mode`, and are 1 in a pure segment mode.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

import fiberfe
from fiberfe.design.angelhy import segment_final, segment_simplified
from fiberfe.model.shapes import named_section
from validation.common import write_csv
from validation.struts import Row, read_rows

E = 210_000
LEG, DIAGONAL, HORIZONTALS = 5000.0, 6000.0, (1827.0, 913.0)
WIDTH = sum(HORIZONTALS)
"""At the top, since the horizontals are at the third points."""
LEAN = (DIAGONAL**2 - LEG**2 - WIDTH**2) / (2 * WIDTH)
HEIGHT = (LEG**2 - 2 * LEAN**2) ** 0.5
TOPS = {"L": (LEAN, LEAN, HEIGHT), "X": (LEAN + WIDTH, LEAN, HEIGHT), "Y": (LEAN, LEAN + WIDTH, HEIGHT)}
"""Of the leg and of the diagonals in the faces along x and y. The foot is at the origin."""


@dataclass(frozen=True)
class Mode:
    """The lowest one. The turns are about the leg's axis at the upper triangle, over that of diagonal X."""

    factor: float
    turn_of_other_diagonal: float
    twist_of_leg: float


def cases() -> list[Row]:
    return read_rows("bezas_segment")


def foot(row: Row, holds_leg: bool = True) -> fiberfe.Model:
    """The horizontals are pinned to the diagonals, and rigid at the leg if `holds_leg`."""
    nodes = {f"{line}{level}": [level / 3 * x for x in top] for line, top in TOPS.items() for level in (1, 2, 3)}
    members: dict[str, dict[str, Any]] = {
        "leg": {"nodes": ["F", "L1", "L2", "L3"], "section": "L150x13", "y_axis": [1, 0, 0]},
        "X": {"nodes": ["F", "X1", "X2", "X3"], "section": "L75x4", "y_axis": [1, 0, 0], "joints": "pin"},
        "Y": {"nodes": ["Y3", "Y2", "Y1", "F"], "section": "L75x4", "y_axis": [0, 1, 0], "joints": "pin"},
    }
    for level in (1, 2):
        members[f"closing{level}"] = {"nodes": [f"X{level}", f"Y{level}"], "section": "L60x4", "type": "truss"}
        for line in "XY":
            ends = [f"L{level}", f"{line}{level}"]
            fixing = {"y_axis": [0, 0, 1], "joints": {ends[1]: "pin"}} if holds_leg else {"type": "truss"}
            members[f"horizontal{line}{level}"] = {"nodes": ends, "section": "L60x4", **fixing}
    down = -1000 * HEIGHT / DIAGONAL
    loads = {"X3": [0, 0, down * float(row["P1"])], "Y3": [0, 0, down * float(row["P2"])]}
    return fiberfe.Model(
        materials={"steel": {"E": E}},
        nodes={"F": [0, 0, 0], **nodes},
        defaults={"material": "steel"},
        members=members,
        supports={"F": ["ux", "uy", "uz", "rz"]} | {f"{line}3": ["ux", "uy", "rz"] for line in TOPS},
        cases={"buckle": {"analysis": "buckling", "loads": loads, "modes": 1}},
    )


def lowest_mode(row: Row, holds_leg: bool = True) -> Mode:
    model = foot(row, holds_leg)
    case = fiberfe.run(model, threads=1)["buckle"]
    shape = dict(zip(case.nodes, case.buckling_modes[0], strict=False))
    axis = np.array(TOPS["L"]) / LEG

    def turn(node: str) -> float:
        across = np.cross(axis, np.subtract(model.nodes[node], model.nodes["L2"]))
        return float((shape[node][:3] - shape["L2"][:3]) @ across / (across @ across))

    return Mode(case.buckling_factors[0], turn("Y2") / turn("X2"), float(shape["L2"][3:] @ axis) / turn("X2"))


def formulas(row: Row) -> tuple[float, float]:
    """The simplified and the final load factor, with the authors' own Iy."""
    forces = 1000 * float(row["P1"]), 1000 * float(row["P2"])
    diagonal = {"E": E, "Iy": 31.4e4, "length": DIAGONAL, "area": named_section("L75x4").A, "fy": 355}
    torsion = E / 2.6 * (2 * 150 - 13) * 13**3 / 3
    final = segment_final(*forces, **diagonal, leg_GJ=torsion, leg_length=LEG, horizontals=HORIZONTALS)
    return segment_simplified(*forces, **diagonal).alpha_cr, final.alpha_cr


def main() -> None:
    lines = []
    for row in cases():
        mode, (simplified, final) = lowest_mode(row), formulas(row)
        factors = simplified, lowest_mode(row, holds_leg=False).factor, final, mode.factor, float(row["finelg"])
        shape = mode.turn_of_other_diagonal, mode.twist_of_leg
        lines.append([row["name"], *(f"{value:.2f}" for value in (*factors, *shape))])
    header = ["Loads", "Simplified formula", "fiberfe, leg not held", "Final formula", "fiberfe", "FINELG"]
    write_csv("segment", [*header, "Turn of second diagonal", "Twist of leg"], lines)
