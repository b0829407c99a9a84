"""A guyed tube by fiberfe and by OpenSees: `python -m benchmarks.guyed_mast` prints the table of docs/how-to/cables.md.

In OpenSees each guy is a chain of corotational trusses with an initial strain, so no cable theory is shared.
"""

from math import cos, pi, radians, sin
from typing import Any

import numpy as np

import fiberfe

LEVELS, ANCHOR = (15_000.0, 30_000.0), 18_000.0
DIAMETER, WALL, E, FY, HARDENING = 168.3, 6.0, 200_000.0, 355.0, 2000.0
GUY_AREA, GUY_E, PRETENSION = 58.0, 165_000.0, 4000.0
TOP_KG, GRAVITY, DENSITY = 300.0, 9806.65, 7850e-12
WIND = np.array([cos(radians(25)), sin(radians(25)), 0.0])
ON_MAST, ON_GUYS = 0.5, 0.015
ANCHORS = [np.array([ANCHOR * cos(2 * pi * k / 3), ANCHOR * sin(2 * pi * k / 3), 0.0]) for k in range(3)]
GUYS = {f"guy{level}{k}": (level, k) for level in (1, 2) for k in range(3)}
_MAST_ELEMENTS, _GUY_ELEMENTS, _MODES = 60, 32, 14


def model() -> fiberfe.Model:
    guy = {"type": "cable", "section": "strand", "material": "strand", "pretension": PRETENSION}
    mast = {"nodes": ["M0", "M1", "M2"], "section": "tube", "material": "steel", "bow": 0, "residual_stress": 0}
    tables: dict[str, Any] = {
        "materials": {"steel": {"E": E, "fy": FY, "Et": HARDENING}, "strand": {"E": GUY_E}},
        "sections": {
            "tube": {"shape": "tube", "d": DIAMETER, "t": WALL},
            "strand": {"shape": "general", "A": GUY_AREA},
        },
        "nodes": {f"M{k}": [0, 0, z] for k, z in enumerate((0, *LEVELS))}
        | {f"G{k}": anchor.tolist() for k, anchor in enumerate(ANCHORS)},
        "members": {"mast": mast} | {name: {"nodes": [f"G{k}", f"M{at}"]} | guy for name, (at, k) in GUYS.items()},
        "supports": {"M0": ["ux", "uy", "uz", "rz"]} | {f"G{k}": "pinned" for k in range(3)},
        "load_sets": {
            "dead": {"self_weight": 1, "loads": {"M2": [0, 0, -TOP_KG / 1000 * GRAVITY]}},
            "wind": {"line_loads": {"mast": (ON_MAST * WIND).tolist(), "guy*": (ON_GUYS * WIND).tolist()}},
        },
        "cases": {
            "service": {"constant": {"dead": 1}, "sets": {"wind": 1}, "until": {"load_factor": 1}},
            "collapse": {"constant": {"dead": 1}, "sets": {"wind": 1}},
            "modes": {"constant": {"dead": 1}, "analysis": "modal", "masses": {"M2": TOP_KG}, "modes": _MODES},
        },
    }
    return fiberfe.Model(**tables)


def by_fiberfe() -> dict[str, float]:
    result = fiberfe.run(model(), threads=1)
    service = result["service"]
    pulls = [np.linalg.norm(reaction[:3]) for reaction in service.history.reactions[-1, 1:]]
    sways = [service.displacement(node, "ux")[-1] for node in ("M1", "M2")]
    return _named(sways, pulls, result["collapse"].peak_load_factor, result["modes"].frequencies)


def _named(sways: list, pulls: list, peak: float, frequencies: list) -> dict[str, float]:
    values = {"Sway at the lower guys, mm": sways[0], "Sway at the top, mm": sways[1]}
    values |= {f"Pull on anchor {k + 1}, N": pull for k, pull in enumerate(pulls)}
    values |= {"Peak load factor": peak} | {f"Frequency {k}, Hz": frequencies[k - 1] for k in (1, 3, 7, _MODES)}
    return {name: float(value) for name, value in values.items()}


def _build(ops: Any) -> tuple[dict[int, float], dict[int, float]]:
    """Returns the mass and the wind load by node. The nodes of the mast count from 0, and the anchors from 100."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    masses: dict[int, float] = {_MAST_ELEMENTS: TOP_KG / 1000}
    winds: dict[int, float] = {}

    def lump(ends: tuple[int, int], mass: float, wind: float) -> None:
        for node in ends:
            masses[node], winds[node] = masses.get(node, 0.0) + mass / 2, winds.get(node, 0.0) + wind / 2

    piece, area = LEVELS[1] / _MAST_ELEMENTS, pi * WALL * (DIAMETER - WALL)
    ops.uniaxialMaterial("Steel01", 1, FY, E, HARDENING / E)
    ops.section("Fiber", 1, "-GJ", E / 2.6 * area * (DIAMETER - WALL) ** 2 / 4)
    ops.patch("circ", 1, 72, 2, 0, 0, DIAMETER / 2 - WALL, DIAMETER / 2, 0, 360)
    ops.beamIntegration("Legendre", 1, 1, 3)
    ops.geomTransf("Corotational", 1, 1, 0, 0)
    for k in range(_MAST_ELEMENTS + 1):
        ops.node(k, 0.0, 0.0, k * piece)
    for k in range(_MAST_ELEMENTS):
        ops.element("dispBeamColumn", k, k, k + 1, 1, 1)
        lump((k, k + 1), DENSITY * area * piece, ON_MAST * piece)
    ops.fix(0, 1, 1, 1, 0, 0, 1)
    ops.uniaxialMaterial("Elastic", 2, GUY_E)
    ops.uniaxialMaterial("InitStrainMaterial", 3, 2, PRETENSION / (GUY_E * GUY_AREA))
    for k, anchor in enumerate(ANCHORS):
        ops.node(100 + k, *anchor)
        ops.fix(100 + k, 1, 1, 1, 1, 1, 1)
    for number, (level, k) in enumerate(GUYS.values(), 2):
        places = np.linspace(ANCHORS[k], (0, 0, LEVELS[level - 1]), _GUY_ELEMENTS + 1)
        chain = [100 + k, *range(100 * number + 1, 100 * number + _GUY_ELEMENTS), level * _MAST_ELEMENTS // 2]
        for node, place in zip(chain[1:-1], places[1:-1], strict=True):
            ops.node(node, *place)
            ops.fix(node, 0, 0, 0, 1, 1, 1)
        link = float(np.linalg.norm(places[1] - places[0]))
        for j in range(_GUY_ELEMENTS):
            ops.element("corotTruss", 100 * number + j, chain[j], chain[j + 1], GUY_AREA, 3)
            lump((chain[j], chain[j + 1]), DENSITY * GUY_AREA * link, ON_GUYS * link)
    return masses, winds


def by_opensees() -> dict[str, float]:
    import openseespy.opensees as ops

    def load(pattern: int, forces: dict[int, np.ndarray], steps: int) -> None:
        ops.timeSeries("Linear", pattern)
        ops.pattern("Plain", pattern, pattern)
        for node, force in forces.items():
            ops.load(node, *force, 0.0, 0.0, 0.0)
        ops.integrator("LoadControl", 1 / steps)
        ops.analysis("Static")
        if ops.analyze(steps):
            raise RuntimeError("OpenSees did not converge")

    masses, winds = _build(ops)
    for node, mass in masses.items():
        ops.mass(node, mass, mass, mass, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-6, 60)
    ops.algorithm("Newton")
    load(1, {node: np.array([0, 0, -mass * GRAVITY]) for node, mass in masses.items()}, 4)
    frequencies = list(np.sqrt(ops.eigen(2 * _MODES)) / (2 * pi))
    ops.loadConst("-time", 0.0)
    load(2, {node: wind * WIND for node, wind in winds.items()}, 40)
    ops.reactions()
    sways = [ops.nodeDisp(node, 1) for node in (_MAST_ELEMENTS // 2, _MAST_ELEMENTS)]
    pulls = [np.linalg.norm(ops.nodeReaction(100 + k)[:3]) for k in range(3)]
    ops.integrator("DisplacementControl", _MAST_ELEMENTS // 4, 1, 8.0)
    peak = 1.0
    while ops.getLoadFactor(2) > 0.99 * peak:
        if ops.analyze(1):
            raise RuntimeError(f"OpenSees did not converge beyond load factor {peak:.4g}")
        peak = max(peak, ops.getLoadFactor(2))
    return _named(sways, pulls, peak, frequencies)


def main() -> None:
    ours, theirs = by_fiberfe(), by_opensees()
    print("| | fiberfe | OpenSees | Difference |\n|---|---|---|---|")
    for name, value in ours.items():
        print(f"| {name} | {value:.5g} | {theirs[name]:.5g} | {100 * (value / theirs[name] - 1):+.2f} % |")


if __name__ == "__main__":
    main()
