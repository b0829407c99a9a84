"""fiberfe against the solid models of star pairs, bolted joints, a frame and a panel, which calculix/ makes.

`python -m validation.calculix` recomputes any curve that is deleted from data/solid_*.csv, and needs `ccx`.

In Morissette's frame 3 fiberfe reaches the strength of the tie's net section first, and the compression brace's peak
in the table lies beyond it. The solid stubs slip sooner in tension because the lap pries at the bolts.
"""

from collections import defaultdict
from typing import Any

import numpy as np

import fiberfe
from validation import hu, morissette_frames
from validation.calculix import bolting, braces, joints, panel, stars
from validation.calculix.joints import Bolted
from validation.common import new_figure, save_figure, splice, table, write_csv
from validation.struts import Row, read_rows

PAGE = "background/validation-solids.md"
_CURVE = bolting.hardening(joints.FY, joints.FU)
STEEL = {"E": bolting.E, "fy": joints.FY, "fu": joints.FU, "Et": (_CURVE[1][0] - joints.FY) / _CURVE[1][1]}
"""Et is the slope with which the solids begin to harden."""
CROOKED = {"bow": braces.BOW, "bow_direction": [1, 1], "twist": braces.TWIST}
STRAIGHT = {"bow": 0, "twist": 0}
FRICTION = {"friction": bolting.FRICTION}
TRAVELS = (0.5, 2.0, 3.0, 4.5)


def curves(series: str, column: str = "load_kN") -> dict[str, np.ndarray]:
    """By name, (points, 2) travel in mm and force in kN, from the origin."""
    points: dict[str, list[tuple[float, float]]] = defaultdict(lambda: [(0, 0)])
    for row in read_rows(f"solid_{series}"):
        points[row["name"]].append((float(row["travel"]), float(row[column])))
    return {name: np.array(curve) for name, curve in points.items()}


def peak(curve: np.ndarray) -> float:
    highest = float(curve[:, 1].max())
    if curve[-1, 1] > 0.995 * highest:
        raise RuntimeError(f"a curve ends at {curve[-1, 0]:g} mm without having passed its peak")
    return highest


def _curve(tables: dict[str, Any], node: str, sense: int, travel: float | None = None) -> np.ndarray:
    """(points, 2) the node's travel along x in mm, and its load in kN; until `travel`, or else until collapse."""
    until = travel and {"node": node, "dof": "ux", "displacement": sense * travel}
    case: dict[str, Any] = {"loads": {node: [sense * 1000, 0, 0]}, "until": until, "imperfections": "first_order"}
    case["joint_failure"] = False  # nothing breaks in the solid models
    result = fiberfe.run(fiberfe.Model(**tables, cases={"load": case}), threads=1)["load"]
    return np.column_stack([sense * result.displacement(node, "ux"), result.history.load_factor])


def star(row: Row) -> float:
    tables = hu.tables(row, root=0, bolts="fitted", residual_stress=0, bow=stars.BOW, twist=stars.TWIST)
    return peak(_curve(tables, "B", -1))


def _angle(b: float, t: float) -> dict[str, Any]:
    return {"shape": "angle", "b": b, "t": t}


def bolted(case: Bolted) -> np.ndarray:
    """(points, 2) travel in mm and load in kN."""
    strut, sense = case.kind == "strut", 1 if case.kind == "tension" else -1
    joint = {key: getattr(case, key) for key in ("bolts", "plate_thickness", "plate_width", "plate_gap")}
    member: dict[str, Any] = {"nodes": ["A", "B"], "y_axis": [0, 1, 0], "attach": [case.b / 2, 0]}
    member |= {"joints": {"A": "end", "B": "end" if strut else "rigid"}} | (CROOKED if strut else STRAIGHT)
    tables = {
        "materials": {"steel": STEEL},
        "sections": {"angle": _angle(case.b, case.t)},
        "joints": {"end": joint | {"diameter": case.d, **FRICTION}},
        "nodes": {"A": [0, 0, 0], "B": [case.length, 0, 0]},
        "members": {"brace": member | {"section": "angle", "material": "steel", "residual_stress": 0}},
        "supports": {"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]},
    }
    return _curve(tables, "B", sense, None if strut else joints.TRAVEL)


def frame(specimen: morissette_frames.Specimen) -> float:
    """The peak force in the compression brace, in kN."""
    variant = morissette_frames.Variant(joint=FRICTION, keys={"residual_stress": 0})
    outcome = morissette_frames.analyse(specimen, "auto", variant)
    return peak(np.column_stack([outcome.case.displacement("C", "ux"), outcome.stress * specimen.area / 1000]))


def braced_panel() -> np.ndarray:
    """(points, 2) sway in mm and load in kN. As in a tower, the nodes lie on the legs' centroids."""
    side, stub, inset = panel.SIDE, panel.STUB, panel.CENTROID - panel.LEG[0] / 2
    nodes: dict[str, list[float]] = {}
    supports: dict[str, list[str]] = {}
    members: dict[str, dict[str, Any]] = {}
    for leg, x, inward, level in (("left", inset, 1, side), ("right", side - inset, -1, 0)):
        foot, head = f"{leg} foot", f"{leg} head"
        nodes |= {name: [x, panel.CENTROID, z] for name, z in ((foot, -stub), (leg, level), (head, side + stub))}
        supports |= {foot: ["ux", "uy", "uz", "rz"], head: ["uy", "rz"]}
        members[leg] = {"nodes": [foot, leg, head][::inward], "section": "leg", "y_axis": [inward, 0, 0]}
        members[leg] |= {"warping": "fixed", **STRAIGHT}
    members["diagonal"] = {"nodes": ["right", "left"], "section": "brace", "y_axis": [-1, 0, -1], **CROOKED}
    members["diagonal"] |= {"attach": [panel.BRACE[0] / 2, 0], "joints": {"right": "end", "left": "end"}}
    members["top"] = {"nodes": ["left head", "right head"], "type": "truss", "section": "leg", "material": "stiff"}
    tables = {
        "materials": {"steel": STEEL, "stiff": {"E": 100 * bolting.E}},
        "sections": {"leg": _angle(*panel.LEG), "brace": _angle(*panel.BRACE)},
        "joints": {"end": {"bolts": panel.BOLTS, "diameter": panel.DIAMETER, "plate": "member", **FRICTION}},
        "defaults": {"material": "steel", "residual_stress": 0},
        "nodes": nodes,
        "members": members,
        "supports": supports,
    }
    return _curve(tables, "left head", 1)


def _strengths(cases: dict[Bolted, tuple[np.ndarray, np.ndarray]]) -> str:
    found: list[tuple[str, float | None, float, float]] = []
    tests = {row["name"]: row for row in hu.tests()}
    for name, curve in curves("stars").items():
        found.append((f"Hu's star {name}", float(tests[name]["measured"]), peak(curve), star(tests[name])))
    for specimen in morissette_frames.SPECIMENS:
        if (brace := curves("frames", "brace_kN").get(f"test-{specimen.number}")) is not None:
            test = specimen.test * specimen.area / 1000
            found.append((f"Morissette's frame {specimen.number}, its brace", test, peak(brace), frame(specimen)))
    for case, (solid, beam) in cases.items():
        if case.kind == "strut":
            found.append((f"Strut, {case.bolts} × M{case.d:g} an end", None, peak(solid), peak(beam)))
    found.append(("Panel with its legs", None, peak(curves("panel")["panel"]), peak(braced_panel())))
    rows = [
        [
            name,
            *("" if load is None else f"{load:.0f}" if load > 1000 else f"{load:.1f}" for load in (test, solid, beam)),
            f"{solid / test:.2f}" if test else "",
            f"{beam / solid:.2f}",
        ]
        for name, test, solid, beam in found
    ]
    return table(["Peak load, kN", "Test", "Solid", "fiberfe", "Solid / test", "fiberfe / solid"], rows)


def over_stub(solid: np.ndarray, beam: np.ndarray, travel: float) -> tuple[float, float]:
    """The solid's load at a travel, and fiberfe's over it."""
    load, own = (float(np.interp(travel, curve[:, 0], curve[:, 1], right=np.nan)) for curve in (solid, beam))
    return load, own / load


def over_gusset(case: Bolted) -> float:
    return float(bolted(case)[:, 1].max()) / peak(curves("gussets")[case.name])


def _write_load_slip(cases: dict[Bolted, tuple[np.ndarray, np.ndarray]]) -> None:
    rows = [
        [
            f"{case.bolts} × M{case.d:g}, {case.kind}",
            *("{:.0f} ({:.2f})".format(*over_stub(*pair, travel)) for travel in TRAVELS),
        ]
        for case, pair in cases.items()
        if case.kind != "strut"
    ]
    header = ["Stub: the solid's kN (fiberfe over it)", *(f"At {travel:g} mm" for travel in TRAVELS)]
    write_csv("load-slip", header, rows)


def _write_long_gussets() -> None:
    found = {case: over_gusset(case) for case in joints.LONG_GUSSETS + joints.BLIND_GUSSETS}
    rows = [
        [
            f"L{case.b:g}x{case.t:g}, {case.length:g} mm, {case.bolts} × M{case.d:g}",
            f"{case.plate_width:g} × {case.plate_thickness:g}",
            f"{case.plate_gap / case.plate_thickness:.0f}",
            "blind" if case in joints.BLIND_GUSSETS else "calibration",
            f"{peak(curves('gussets')[case.name]):.1f}",
            f"{ratio:.2f}",
        ]
        for case, ratio in found.items()
    ]
    header = ["Strut", "Gusset, mm", "Gap in thicknesses", "Use", "Solid, kN", "fiberfe / solid"]
    write_csv("long-gussets", header, rows)
    groups = ([found[case] for case in group] for group in (joints.LONG_GUSSETS, joints.BLIND_GUSSETS))
    first, blind = (f"{min(group):.2f} to {max(group):.2f}" for group in groups)
    splice(PAGE, "long-gussets", f"fiberfe carries {first} of the solid's load in calibration, and {blind} blind.")


def _draw(cases: dict[Bolted, tuple[np.ndarray, np.ndarray]]) -> None:
    figure, colours = new_figure(10, 3.8), {1: "#0072b2", 2: "#d55e00", 3: "#009e73"}
    titles = {"tension": "Stub in tension", "compression": "Stub in compression", "strut": "Strut"}
    plots = dict(zip(titles, figure.subplots(1, 3), strict=True))
    for case, (solid, beam) in cases.items():
        bolts = f"{case.bolts} bolt{'s' * (case.bolts > 1)}"
        plots[case.kind].plot(*solid.T, "o", markersize=3, color=colours[case.bolts], label=f"{bolts}, solid")
        plots[case.kind].plot(*beam.T, color=colours[case.bolts], label=f"{bolts}, fiberfe")
    for kind, axes in plots.items():
        axes.set(title=titles[kind], xlabel="Travel, mm", ylabel="Load, kN", xlim=(0, None), ylim=(0, None))
        axes.grid(color="#e6e6e6")
    figure.legend(*plots["strut"].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    save_figure(figure, "solid-joints")


def main() -> None:
    solids = curves("joints")
    cases = {case: (solids[case.name], bolted(case)) for case in joints.STUBS + joints.STRUTS if case.name in solids}
    splice(PAGE, "strengths", _strengths(cases))
    _write_load_slip(cases)
    _write_long_gussets()
    _draw(cases)
