"""Small structures whose choices are few enough to try them all. A seed sets their loads and proportions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Tables = dict[str, Any]
UNITS = {"length": "m", "force": "kN"}
ANGLES = ["L40x4", "L45x5", "L50x4", "L50x6", "L60x5", "L60x6", "L70x6", "L80x6", "L80x8", "L90x9", "L100x10"]
US_ANGLES = ["L2x2x1/8", "L2x2x1/4", "L2-1/2x2-1/2x3/16", "L3x3x3/16", "L3x3x1/4", "L3x3x3/8", "L4x4x1/4", "L4x4x3/8"]
TUBES = ["CHS21.3x2", "CHS26.9x2.6", "CHS33.7x2.6", "CHS42.4x2.6", "CHS48.3x3.2", "CHS60.3x3.2", "CHS76.1x3.6"]
TUBES += ["CHS88.9x4", "CHS114.3x4"]
BEAMS = [f"I{h}x{b}x{t}x{tf}" for h, b, t, tf in ((120, 120, 5, 8), (160, 82, 5, 7.4), (140, 140, 5.5, 8.5))]
BEAMS += [f"I{h}x{b}x{t}x{tf}" for h, b, t, tf in ((200, 100, 5.6, 8.5), (160, 160, 6, 9), (240, 120, 6.2, 9.8))]
BEAMS += [f"I{h}x{b}x{t}x{tf}" for h, b, t, tf in ((200, 200, 6.5, 10), (300, 150, 7.1, 10.7), (360, 170, 8, 12.7))]
BODY = {"legs": "leg-*", "braces": "brace-*", "horizontals": "horizontal-*"}


@dataclass(frozen=True)
class Problem:
    words: str
    code: str
    tables: Tables


def problems(seed: int) -> list[Problem]:
    rng = np.random.default_rng(seed)
    return [make(lambda low, high: round(float(rng.uniform(low, high)), 2)) for make in _KINDS]


Draw = Callable[[float, float], float]


def _tower(draw: Draw, panels: int = 3, load: float = 1.0, **keys: Any) -> Tables:
    push, weight = load * draw(8, 22), load * draw(5, 30)
    body = {"height": panels * draw(1.3, 1.9), "width": draw(0.9, 1.3), "panels": panels} | keys.pop("body", {})
    parts: Tables = {"material": "S355", "connections": "rigid", "leg": "L60x5", "brace": "L50x4"} | keys
    corners = [f"{corner}{panels}" for corner in "ABCD"[: parts.get("sides", 4)]]
    cases = {
        "push": {"loads": {node: [push, 0, -weight] for node in corners}},
        "twist": {"loads": {corners[0]: [0, 1.5 * push, -weight], corners[2]: [0, -0.4 * push, -weight]}},
    }
    return {"units": UNITS, "tower": {"width": draw(1.6, 2.2), "body": [body]} | parts, "cases": cases}


def _weight_and_wind(draw: Draw) -> Problem:
    tables = _tower(draw)
    sets = {"steel": {"self_weight": 1.2}, "wind": {"wind": {"speed": draw(35, 50), "direction": 45}}}
    tables["cases"]["push"] |= {"constant": {"steel": 1}, "sets": {"wind": 1}}
    sizing = {"sections": ANGLES, "groups": BODY}
    return Problem("X-braced tower in wind", "en1993", tables | {"load_sets": sets, "sizing": sizing})


def _zigzag(draw: Draw) -> Problem:
    tables = _tower(draw, 4, 0.8, connections="pinned", body={"bracing": "single", "plan_bracing": "diagonal"})
    groups = {"low": "leg-?1", "high": ["leg-?2", "leg-?3", "leg-?4"], "braces": "brace-*", "level": ["hor*", "plan-*"]}
    return Problem("Zigzag tower, US angles", "asce10", tables | {"sizing": {"sections": US_ANGLES, "groups": groups}})


def _reserve(draw: Draw) -> Problem:
    sizing = {"sections": ANGLES, "groups": BODY, "collapse_factor": draw(2.2, 3.0)}
    return Problem("Tower with a collapse factor", "angelhy", _tower(draw, 2) | {"sizing": sizing})


def _stiff_mast(draw: Draw) -> Problem:
    tables = _tower(draw, 4, 0.3, sides=3, leg="CHS60.3x3.2", brace="CHS33.7x2.6", body={"bracing": "single"})
    sizing = {"sections": TUBES, "groups": BODY, "limits": {"deflection": draw(6, 11) / 1000}}
    return Problem("Tube mast with a limit on deflection", "en1993", tables | {"sizing": sizing})


def _guyed(draw: Draw) -> Problem:
    guy = {"section": "strand", "material": "strand", "pretension": 6, "breaking_strength": 150}
    tower = {"sides": 3, "width": 0.5, "body": [{"height": draw(4, 5), "panels": 5, "bracing": "single"}], "guy": guy}
    tower |= {"guys": [{"anchor": 4}], "connections": "rigid", "material": "S355", "leg": TUBES[4], "brace": TUBES[1]}
    tables = {"materials": {"strand": {"E": 165000}}, "sections": {"strand": {"shape": "general", "A": 90}}}
    loads = {f"{corner}{level}": [draw(3, 7), 0, -draw(10, 25)] for corner in "ABC" for level in (3, 5)}
    tables |= {"units": UNITS, "tower": tower, "cases": {"wind": {"loads": loads}}}
    return Problem("Guyed mast", "en1993", tables | {"sizing": {"sections": TUBES, "groups": BODY}})


def _girder(draw: Draw) -> Problem:
    bay, depth = draw(1.4, 1.9), draw(1.1, 1.5)
    nodes = {f"{row}{k}": [k * bay, 0, z] for row, z in (("B", 0), ("T", depth)) for k in range(4)}
    lines = {"post": [("B", "T", 0, k) for k in range(4)], "top": [("T", "T", 1, k) for k in range(3)]}
    lines |= {"bottom": [("B", "B", 1, k) for k in range(3)]}
    lines |= {"web": [(a, b, 1, k) for k in range(3) for a, b in ("BT", "TB")]}
    members = {
        f"{kind}-{a}{k}": {"nodes": [f"{a}{k}", f"{b}{k + step}"]}
        for kind, own in lines.items()
        for a, b, step, k in own
    }
    supports: Tables = {node: ["uy"] for node in nodes} | {"B0": ["ux", "uy", "uz"], "B3": ["uy", "uz"]}
    cases = {"down": {"loads": {"T1": [0, 0, -draw(80, 160)], "T2": [draw(0, 40), 0, -draw(20, 100)]}}}
    cases["up"] = {"loads": {"B2": [0, 0, draw(30, 90)]}}
    tables = {"units": UNITS, "nodes": nodes, "members": members, "supports": supports, "cases": cases}
    defaults = {"type": "truss", "section": "L60x5", "material": "S275"}
    sizing = {"sections": ANGLES[2:10], "groups": {kind: f"{kind}-*" for kind in lines}}
    return Problem("Cross-braced girder of bars", "asce10", tables | {"defaults": defaults, "sizing": sizing})


def _three_bars(draw: Draw) -> Problem:
    nodes = {"P": [0, 0, 0], "L": [-draw(1, 2), 0, 1.5], "M": [0, 0, 1.5], "R": [draw(1, 2), 0, 1.5]}
    members = {name: {"nodes": [name, "P"], "type": "truss", "section": TUBES[3], "material": "S235"} for name in "LMR"}
    cases = {
        name: {"loads": {"P": [sense * draw(40, 110), 0, -draw(60, 160)]}} for name, sense in (("a", 1), ("b", -1))
    }
    supports = dict.fromkeys("LMR", "pinned") | {"P": ["uy"]}
    tables = {"units": UNITS, "nodes": nodes, "members": members, "supports": supports, "cases": cases}
    sizing = {"sections": TUBES, "groups": {name: name for name in members}}
    return Problem("Three bars that share a load", "en1993", tables | {"sizing": sizing})


def _portal(draw: Draw) -> Problem:
    span, height = draw(4, 6), draw(2.8, 3.6)
    nodes = {"A": [0, 0, 0], "B": [0, 0, height], "M": [span / 2, 0, height], "C": [span, 0, height], "D": [span, 0, 0]}
    members = {"left": {"nodes": ["A", "B"]}, "beam": {"nodes": ["B", "M", "C"]}, "right": {"nodes": ["D", "C"]}}
    supports: Tables = {"A": "fixed", "D": "fixed"} | dict.fromkeys("BMC", ["uy", "rx"])
    cases = {"all": {"loads": {"B": [draw(15, 35), 0, -draw(20, 80)], "M": [0, 0, -draw(30, 70)]}}}
    tables = {"units": UNITS, "nodes": nodes, "members": members, "supports": supports, "cases": cases}
    defaults = {"section": BEAMS[4], "material": "S275", "y_axis": [0, 1, 0]}
    sizing = {"sections": BEAMS, "groups": {name: name for name in members}, "limits": {"deflection": height / 250}}
    return Problem(
        "Portal of I sections with a limit on sway", "en1993", tables | {"defaults": defaults, "sizing": sizing}
    )


def _bolted_bracket(draw: Draw) -> Problem:
    nodes = {"A": [0, 0, 0], "B": [0, 0, draw(0.9, 1.3)], "T": [draw(1.4, 2.0), 0, 0]}
    own = {"section": "L60x5", "material": "S355", "y_axis": [0, 0, -1], "attach": [30, 0]}
    members = {
        name: own | {"nodes": [foot, "T"], "joints": {foot: "bolts"}} for name, foot in (("strut", "A"), ("tie", "B"))
    }
    supports = {"A": "fixed", "B": "fixed", "T": ["uy", "rx", "rz"]}
    cases = {"down": {"loads": {"T": [0, 0, -draw(25, 60)]}}, "up": {"loads": {"T": [0, 0, draw(5, 20)]}}}
    tables = {"units": UNITS, "nodes": nodes, "members": members, "supports": supports, "cases": cases}
    sizing = {"sections": ANGLES[:9], "groups": {name: name for name in members}, "bolt_diameters": [12, 16]}
    joints = {"bolts": {"diameter": 16, "bolts": 2, "plate_thickness": 10}}
    return Problem("Bolted bracket, with its bolts", "en1993", tables | {"joints": joints, "sizing": sizing})


def _overloaded(draw: Draw) -> Problem:
    tables = _tower(draw, 2, 1.7, leg="L60x6", brace="L40x4")
    groups = {"low legs": "leg-?1", "high legs": "leg-?2", "braces": "brace-*"}
    sizing = {"existing": True, "remedies": ["replacement"], "sections": ANGLES, "groups": groups}
    return Problem("Overloaded tower, by replacement", "en1993", tables | {"sizing": sizing})


_KINDS = (
    *(_weight_and_wind, _zigzag, _reserve, _stiff_mast, _guyed),
    *(_girder, _three_bars, _portal, _bolted_bracket, _overloaded),
)
