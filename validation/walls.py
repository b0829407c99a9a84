"""The local buckling of tubes, boxes and I sections against solid models; calculix/walls.py describes those."""

from typing import Any

import numpy as np

import fiberfe
from validation.calculix import sixty, struts
from validation.calculix.walls import BOW, ET, SPECIMENS, E, Specimen
from validation.common import Ratios, ratios, splice, table, write_csv
from validation.struts import read_rows


def solid_curve(one: Specimen) -> np.ndarray:
    """(points, 2) travel and load."""
    return np.array(
        [(row["travel"], row["load"]) for row in read_rows("solid_walls") if row["name"] == one.name], float
    )


def beam_curve(one: Specimen, travel: float, **keys: Any) -> np.ndarray:
    """The same by fiberfe, up to a travel. `keys` override those of the member."""
    sizes = {"d": one.b} if one.shape == "tube" else {"b": one.b, "h": one.h} | ({"tf": one.tf} if one.tf else {})
    member: dict[str, Any] = {"nodes": ["A", "B"], "section": "own", "material": "steel", "y_axis": [0, 1, 0]}
    member |= {"residual_stress": 0, "twist": 0, "warping": "fixed"}
    member |= {"bow": BOW, "bow_direction": np.eye(2)[one.axis - 1].tolist()} if one.load == "column" else {"bow": 0}
    held = [
        "uy",
        "uz",
        "rx",
        *{"stub": ["ry", "rz"], "beam": ["rz"], "column": ["ry" if one.axis == 1 else "rz"]}[one.load],
    ]
    dof, loads = "ux", {"B": [-1000.0, 0, 0]}
    if one.load == "beam":
        dof, loads = "ry", {"A": [0, 0, 0, 0, 1e6, 0], "B": [0, 0, 0, 0, -1e6, 0]}
    model = fiberfe.Model(
        materials={"steel": {"E": E, "fy": one.fy, "Et": ET}},
        sections={"own": {"shape": one.shape, "t": one.t, **sizes}},
        nodes={"A": [0, 0, 0], "B": [one.length, 0, 0]},
        members={"one": member | keys},
        supports={"A": ["ux", *held], "B": held},
        cases={"push": {"loads": loads, "until": {"node": "B", "dof": dof, "displacement": -travel}}},
    )
    case = fiberfe.run(model)["push"]
    return np.column_stack([-case.displacement("B", dof), case.history.load_factor])


def _spread(found: Ratios) -> str:
    return f"{found.mean:.2f} ({found.lowest:.2f} to {found.highest:.2f})"


def compared(one: Specimen, **keys: Any) -> tuple[float, float | None]:
    """Ratios of the peak load, and of the load at the solid's last travel if it went on well past its peak."""
    solid = solid_curve(one)
    (travel, last), peak = solid[-1], solid[:, 1].max()
    own = beam_curve(one, travel if last < 0.95 * peak else 1.3 * travel, **keys)
    return own[:, 1].max() / peak, own[-1, 1] / last if last < 0.95 * peak and own[-1, 0] > 0.99 * travel else None


def sixty_ratio(strut: sixty.SixtyStrut, **keys: Any) -> float:
    """Of the peak loads."""
    member: dict[str, Any] = {"nodes": ["A", "B"], "section": "own", "material": "steel", "y_axis": [0, 1, 0]}
    member |= {"bow": struts.BOW, "bow_direction": sixty.BOW_DIRECTION, "twist": struts.TWIST, "warping": "fixed"}
    model = fiberfe.Model(
        materials={"steel": {"E": struts.E, "fy": strut.fy, "Et": struts.ET}},
        sections={"own": {"shape": "angle_60", "b": strut.b, "t": strut.t}},
        nodes={"A": [0, 0, 0], "B": [strut.length, 0, 0]},
        members={"strut": member | {"attach": strut.attach, "residual_stress": 0} | keys},
        supports={"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]},
        cases={"push": {"loads": {"B": [-1000, 0, 0]}}},
    )
    solid = max(float(row["load_kN"]) for row in read_rows("solid_sixty") if row["name"] == strut.name)
    return fiberfe.run(model)["push"].peak_load_factor / solid


def main() -> None:
    rows = []
    for use, load in dict.fromkeys((one.use, one.load) for one in sorted(SPECIMENS, key=lambda s: (s.use, s.load))):
        group = [one for one in SPECIMENS if (one.use, one.load) == (use, load)]
        for law in ("auto", "off"):
            found = [compared(one, local_buckling=law) for one in group]
            cells = [ratios(value for value in column if value) for column in zip(*found, strict=True)]
            spreads = list(map(_spread, cells))
            rows.append([f"{load}s, {use}", law, cells[0].count, spreads[0], cells[1].count, spreads[1]])
    for law in ("auto", "off"):
        peaks = ratios(sixty_ratio(strut, local_buckling=law) for strut in sixty.STRUTS)
        rows.append(["60° struts, check", law, peaks.count, _spread(peaks), 0, ""])
    write_csv("wall-buckling", ["Solids", "Law", "Count", "Peak", "Count", "Last load"], rows)
    shown = [[solids, count, peak, last] for solids, law, count, peak, _, last in rows if law == "auto"]
    splice("background/wall-buckling.md", "walls", table(["Solids", "Count", "Peak", "Last load"], shown))
