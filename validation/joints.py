"""Bolted joints against solid struts that cannot slip, and their elastic turn against the shell model."""

from collections.abc import Callable
from typing import Any

from fiberfe.analysis.mesh.joints import joint_parts
from fiberfe.checked_model import Model, structure_of
from fiberfe.materials.plate_law import LAYERS
from validation import lap_shell
from validation.common import ratios, splice, table, write_csv
from validation.lap_shell import End, Shells
from validation.struts import Row, collapse_load, read_rows

PAGE = "reference/joints.md"
CLAMPED = {"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]}
NO_SLIP = {"clearance": 0, "bearing_stiffness": 1e7, "bearing_strength": 1e7, "bolt_fu": 1e5}
_JOINT_KEYS = ("diameter", "plate_thickness", "plate_width", "plate_gap")
GROUPS: dict[str, Callable[[Row], bool]] = {
    "One bolt": lambda row: row["bolts"] == "1",
    "More, on a plate under twice the leg's thickness": lambda row: row["bolts"] != "1" and _is_thin(row),
    "More, on a thicker plate": lambda row: row["bolts"] != "1" and not _is_thin(row),
    "All": lambda row: True,
}


def struts() -> list[Row]:
    return read_rows("solid_bolted_struts")


def _is_thin(row: Row) -> bool:
    return float(row["plate_thickness"]) < 2 * float(row["t"])


def over_solid(row: Row) -> float:
    length, held = float(row["length"]), row["spans"] == "2"
    member: dict[str, Any] = {"nodes": list("AXB" if held else "AB"), "section": "angle", "material": "steel"}
    member |= {"y_axis": [0, 1, 0], "attach": [float(row["b"]) / 2, 0], "joints": "end", "residual_stress": 0}
    if row["bow_y"]:
        direction = [float(row["bow_y"]), float(row["bow_z"])]
        member |= {"bow": 0.001, "bow_direction": direction, "twist": float(row["twist"])}
    peak = collapse_load(
        title=f"L{row['b']}x{row['h']}x{row['t']}, {length:g} mm long",
        materials={"steel": {"E": 200_000, "fy": float(row["fy"]), "Et": float(row["Et"])}},
        sections={"angle": {"shape": "angle"} | {key: float(row[key]) for key in "bht"}},
        joints={"end": {"bolts": int(row["bolts"])} | {key: float(row[key]) for key in _JOINT_KEYS} | NO_SLIP},
        nodes={"A": [0, 0, 0], "B": [length, 0, 0]} | ({"X": [length / 2, 0, 0]} if held else {}),
        members={"strut": member},
        supports=CLAMPED | ({"X": ["uy", "uz"]} if held else {}),
    )
    return peak / float(row["peak_kN"])


def _turns(end: End) -> tuple[float, float]:
    """The element's, under a unit moment that presses the tip on the plate and under one that lifts it."""
    keys = {key: getattr(end, key) for key in ("bolts", "pitch", "end_distance", *_JOINT_KEYS[1:])}
    ends = {"nodes": ["A", "B"], "y_axis": [0, 1, 0], "attach": [end.gauge, 0], "joints": "end"}
    tables: dict[str, Any] = {
        "materials": {"steel": {"E": lap_shell.E}},
        "sections": {"angle": {"shape": "angle", "b": end.b, "h": end.h, "t": end.t}},
        "joints": {"end": keys | {"diameter": end.d}},
        "nodes": {"A": [0, 0, 0], "B": [1000, 0, 0]},
        "members": {"strut": ends | {"section": "angle", "material": "steel"}},
    }
    member = structure_of(Model(**tables)).members["strut"]
    bolts = member.bolts_at("A")
    assert bolts is not None
    record = joint_parts(bolts, member.steel, False, True, 0.5).record
    layers = sum((layer - (LAYERS - 1) / 2) ** 2 for layer in range(LAYERS))
    plate = sum(1 / (layers * record[name]["stiffness"] * record[name]["spacing"] ** 2) for name in ("held", "tip"))
    plate += 1 / record["middle"][1]
    leg = record["leg"]
    return float(plate + 1 / leg["stiffness"]), float(plate + 1 / (leg["stiffness"] * leg["lifted"]))


def over_shell(end: End) -> tuple[float, float]:
    """Each turn includes that of two leg widths of the member, since a stiff joint's own may be nothing."""
    shells, (pressed, lifted) = Shells(end), _turns(end)
    member = 2 * end.b * shells.curvature(0, 1)
    return (pressed + member) / (member - shells.turn(0, -1)), (lifted + member) / (member + shells.turn(0, 1))


def _row(label: str, values: list[float]) -> list[str]:
    fit = ratios(values)
    return [
        label,
        str(fit.count),
        f"{fit.mean:.3f}",
        f"{100 * fit.cov:.1f} %",
        f"{fit.lowest:.2f}",
        f"{fit.highest:.2f}",
    ]


def main() -> None:
    header = ["Cases", "Mean", "COV", "Lowest", "Highest"]
    found = [(row, over_solid(row)) for row in struts()]
    rows = [_row(label, [ratio for row, ratio in found if belongs(row)]) for label, belongs in GROUPS.items()]
    write_csv("bolted-struts", ["Peak load over the solid's", *header], rows)
    pressed, lifted = zip(*map(over_shell, lap_shell.sample(24, seed=1)), strict=True)
    rows = [
        _row("Peak load of solids", [ratio for _, ratio in found]),
        _row("Rotation of shells, tip pressed", list(pressed)),
        _row("Rotation of shells, tip lifted", list(lifted)),
    ]
    splice(PAGE, "bolted-struts", table(["Ratio", *header], rows))
