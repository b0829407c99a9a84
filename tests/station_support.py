"""Small structures as built, and readings made from them."""

import numpy as np

from fiberfe import Model, run
from fiberfe.io.output import csv_text
from fiberfe.model.station import UNKNOWNS, Test
from fiberfe.station.runs import AsBuilt
from fiberfe.station.unknowns import Unknowns

POINTS = {"G1": [18, 0], "G2": [68, 0], "G3": [0, 18], "G4": [0, 68]}


def strut_tables(name="strut", y=0.0, **member):
    start, end = f"{name}-A", f"{name}-B"
    own = {"nodes": [start, end], "section": "L80x8", "material": "m", "y_axis": [0, 1, 0]}
    return {
        "units": {"force": "kN"},
        "materials": {"m": {"E": 200000, "fy": 350}},
        "nodes": {start: [0, y, 0], end: [1500, y, 0]},
        "members": {name: own | member},
        "supports": {start: ["ux", "uy", "uz", "rx"], end: ["uy", "uz", "rx"]},
        "cases": {name: {"loads": {end: [-100, 0, 0]}}},
    }


def strut(**member):
    gauges = {name: {"member": "strut", "at": 0.5, "point": point} for name, point in POINTS.items()}
    return Model(**strut_tables(**member), gauges=gauges)


def only(*kinds, **keys):
    """A `[test]` table in which all other unknowns are as drawn."""
    return {"unknowns": {kind: {"scatter": 0} for kind in UNKNOWNS if kind not in kinds}} | keys


def built(model, loadings=(), test=None, **values):
    """As drawn, but for the values of some quantities."""
    unknowns = Unknowns(model, Test(**test or {}))
    own = unknowns.values(np.zeros(unknowns.size))
    own |= {name.replace("_", " "): value + 0 * own[name.replace("_", " ")] for name, value in values.items()}
    return AsBuilt(unknowns.properties.structure(own), unknowns.geometry.shape(own), loadings, {})


def failure_load(structure, case):
    with np.errstate(all="ignore"):
        return structure.to_failure(case).run.result().capacity


def readings_of(model, case, factors):
    """By an ordinary run, so that they owe nothing to the code that fits them."""
    result = run(model.replace(cases={case: model.cases[case].replace(protocol={"load_factors": factors})}))[case]
    return result.history.gauges[result.turns]


def write_readings(path, model, case, factors, values):
    rows = ([case, factor, *own] for factor, own in zip(factors, values.tolist(), strict=True))
    path.write_text(csv_text(["case", "load_factor", *model.gauges], rows), encoding="utf-8")
    return path


def tie(**joint):
    tables = strut_tables(joints={"strut-B": "j"}, attach=[40, 0], bow=0.0)
    tables |= {"joints": {"j": {"diameter": 16, "bolts": 2, "slip_load": 5} | joint}}
    tables["supports"] = {"strut-A": "fixed", "strut-B": ["uy", "uz", "rx", "ry", "rz"]}
    return Model(**tables, gauges={"u": {"node": "strut-B", "dof": "ux"}})
