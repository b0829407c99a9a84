"""Small structures to size."""

import fiberfe
from fiberfe.io.model_file import build_model

UNITS = {"length": "m", "force": "kN"}
ANGLES = ["L40x4", "L50x5", "L60x6", "L70x6", "L80x8", "L100x10"]


def tie(force, **member):
    """A bar of S235, 2 m long, that is pulled."""
    return {
        "units": UNITS,
        "nodes": {"A": [0, 0, 0], "B": [2, 0, 0]},
        "members": {"tie": {"nodes": ["A", "B"], "section": "RD20", "material": "S235", "type": "truss"} | member},
        "supports": {"A": "pinned", "B": ["uy", "uz"]},
        "cases": {"pull": {"loads": {"B": [force, 0, 0]}}},
    }


def tower(push, down=10, panels=2, twist=0, **keys):
    body = {"height": 1.9 * panels, "width": 1.4, "panels": panels} | keys.pop("body", {})
    top = [f"{corner}{panels}" for corner in "ABCD"[: keys.get("sides", 4)]]
    cases = {"wind": {"constant": {"dead": 1}, "loads": {node: [push, 0, 0] for node in top}}}
    if twist:
        cases["twist"] = {"constant": {"dead": 1}, "loads": {top[0]: [0, twist, 0]}}
    return {
        "units": UNITS,
        "tower": {"width": 2.0, "body": [body], "material": "S275", "leg": "L60x5", "brace": "L50x5"} | keys,
        "load_sets": {"dead": {"self_weight": 1.1, "loads": {node: [0, 0, -down] for node in top}}},
        "cases": cases,
    }


def sized(tables, code="en1993", **sizing):
    return fiberfe.size(build_model(tables), code, sizing=sizing, workers=1)


def strengthened(tables, **sizing):
    return sized(tables, **{"existing": True, "sections": ANGLES} | sizing)


def actions(result):
    return {change.action for change in result.changes}
