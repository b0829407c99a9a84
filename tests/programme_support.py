"""Small structures to plan tests of."""

import fiberfe

HEIGHT, WIDTH, PANELS = 8.0, 1.0, 4
WIND = 0.25
"""The wind on each leg, in kN/m."""


def mast_tables(**tables):
    """A square mast of rigidly jointed angles, with parallel legs. Its top nodes are A4 to D4."""
    tower = {"width": WIDTH, "body": [{"height": HEIGHT, "panels": PANELS}], "material": "S355"}
    tower |= {"leg": "L60x6", "brace": {"section": "L40x4", "joints": "rigid"}}
    return {"units": {"length": "m", "force": "kN"}, "tower": tower} | tables


def mast(**tables):
    tables = mast_tables(**tables)
    return fiberfe.tower(**tables.pop("tower"), **tables)


def struts_tables(**cases):
    """Two unlike pinned struts side by side, which are pushed at B and at D. A case is the two forces, in kN."""
    return {
        "units": {"force": "kN"},
        "nodes": {"A": [0, 0, 0], "B": [2000, 0, 0], "C": [0, 0, 500], "D": [1500, 0, 500]},
        "defaults": {"section": "L60x6", "material": "S355", "y_axis": [0, 1, 0]},
        "members": {"long": {"nodes": ["A", "B"]}, "short": {"nodes": ["C", "D"]}},
        "supports": dict.fromkeys("AC", ["ux", "uy", "uz", "rx"]) | dict.fromkeys("BD", ["uy", "uz", "rx"]),
        "cases": {name: {"loads": {"B": [-b, 0, 0], "D": [-d, 0, 0]}} for name, (b, d) in cases.items()},
    }


def struts(**cases):
    return fiberfe.Model(**struts_tables(**cases))
