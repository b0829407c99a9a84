"""The gusts that come out, and the peaks that they cause against the gust factors of the codes."""

from collections.abc import Sequence
from math import pi
from typing import Any

import numpy as np
from scipy import signal

import fiberfe
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.transient.air import Air
from fiberfe.analysis.transient.excitation import Bodies
from fiberfe.checked_model import structure_of
from fiberfe.loads.codes import Asce7, code_of
from fiberfe.loads.loading import combine
from fiberfe.loads.spans import spans_of
from fiberfe.loads.turbulence import Turbulence
from validation.common import splice, table, write_csv

PAGE = "how-to/storms.md"
SPEED, SCALE, APART, RATE = 30.0, 120.0, 3.0, 12
BANDS = ((0.01, 0.05), (0.05, 0.2), (0.2, 0.5), (0.5, 1), (1, 2), (2, 4.9))
FIRST_SEED = 7001
WINDS = {"en1993": ("II", 28), "en50341": ("II", 28), "asce7": ("C", 42), "asce74": ("C", 42)}
HEIGHT, DIAMETER, WALL, DAMPING = 30.0, 0.6, 0.008, 0.008
WIRE = {"nodes": ["n6"], "span": 400, "diameter": 30}


def _write_field() -> None:
    ends = np.repeat(np.array([(0, 0, 0), (0, 0.6 * APART, 0.8 * APART)])[:, None], 2, axis=1)
    fields = (Turbulence(FIRST_SEED + each, ends, np.full(2, SCALE / SPEED), SPEED) for each in range(20))
    gusts = np.array([[field.at(step / RATE)[:, 0] for step in range(600 * RATE)] for field in fields]).T.swapaxes(1, 2)
    f, densities = signal.csd(gusts[:, None], gusts, RATE, "boxcar", 600 * RATE)
    (first, shared), (_, second) = densities.real.mean(axis=2)
    spectrum = 6.8 * SCALE / SPEED / (1 + 10.2 * f * SCALE / SPEED) ** (5 / 3)
    rows = {
        "Spectrum over its formula": (first + second) / 2 / spectrum,
        f"Coherence over {APART:g} m": shared / np.sqrt(first * second),
        "Its formula": np.exp(-11.5 * f * APART / SPEED),
    }
    bands = [(low <= f) & (f < high) for low, high in BANDS]
    lines = [[name, *(f"{values[band].mean():.2f}" for band in bands)] for name, values in rows.items()]
    write_csv("gust-field", ["Hz", *(f"{low:g} to {high:g}" for low, high in BANDS)], lines)


def _storm(code: str, gusts: dict, wind: dict, **load_set: Any) -> dict[str, Any]:
    terrain, speed = WINDS[code]
    return {
        "units": {"length": "m"},
        "materials": {"elastic": {"E": 210_000}},
        "load_sets": {"gale": {"wind": {"code": code, "terrain": terrain, "speed": speed} | wind, **load_set}},
        "cases": {"storm": {"analysis": "transient", "sets": {"gale": 1}, "gusts": gusts, "damping": DAMPING}},
    }


def _mast(code: str, gusts: dict, wind: dict | None = None, **load_set: Any) -> fiberfe.Model:
    nodes = {f"n{level}": [0, 0, HEIGHT * level / 6] for level in range(7)}
    return fiberfe.Model(
        **_storm(code, gusts, wind or {}, **load_set),
        sections={"tube": {"shape": "tube", "d": 1000 * DIAMETER, "t": 1000 * WALL}},
        nodes=nodes,
        members={"mast": {"nodes": list(nodes), "section": "tube", "material": "elastic", "bow": 0}},
        supports={"n0": "fixed"},
    )


def _wire(code: str, gusts: dict) -> fiberfe.Model:
    return _mast(code, gusts, {"members": []}, wires={"wire": WIRE})


def _tower(code: str, gusts: dict) -> fiberfe.Model:
    body = [{"height": HEIGHT, "width": 1.2, "panels": 8}]
    return fiberfe.tower(
        **_storm(code, gusts, {}), width=3.6, body=body, material="elastic", leg="L110x10", brace="L60x5"
    )


def _peak_at_rest(model: fiberfe.Model) -> float:
    """The greatest moment of the wind about the foot, in N mm, on the structure held still."""
    structure = structure_of(model)
    mesh, case = Mesh(structure), structure.cases["storm"]
    air, bars, nodes = Air(Assembly(mesh), case), slice(mesh.bar_count), np.array(list(structure.points.values()))
    bodies = Bodies(mesh.ends["chord"][bars], np.zeros((mesh.bar_count, 3)), 0 * nodes)
    heights = np.append(mesh.points.positions[mesh.element_points[bars], 2].mean(axis=1), nodes[:, 2])
    return max(heights @ np.concatenate(air.forces(time, bodies))[:, 0] for time in np.arange(10, 600, 0.2))


def _peak_in_time(model: fiberfe.Model) -> float:
    transient = fiberfe.run(model).cases["storm"].transient
    assert transient is not None and transient.energy_error < 0.01
    units = structure_of(model).units
    return float(np.abs(transient.reactions[:, 0, 4]).max()) * units.force_in_n * units.length_in_mm


def _static_moment(model: fiberfe.Model) -> float:
    """By the code, without Kd."""
    structure = structure_of(model)
    loading, spans = combine(structure, {"gale": 1}, {}), spans_of(structure)
    levers = spans.length * (spans.start + spans.end)[:, 2] / 2
    moment = sum(levers[spans.rows(spans.index[name])] @ line[:, 0] for name, line in loading.line.items())
    moment += sum(structure.points[node][2] * load[0] for node, load in loading.nodal.items())
    wind = structure.load_sets["gale"].wind
    return moment / (Asce7.directionality if wind and wind.code == "asce7" else 1.0)


def _resonant(code: str) -> dict[str, float]:
    """The mast's frequency and its damping with the air's, which a code asks for, by the closed forms."""
    wind = structure_of(_mast(code, {})).load_sets["gale"].wind
    assert wind is not None
    mass, gyration = 7850 * pi * (DIAMETER - WALL) * WALL, np.hypot(DIAMETER, DIAMETER - 2 * WALL) / 4
    omega = 3.516 / HEIGHT**2 * gyration * (210e9 / 7850) ** 0.5
    speed = float(code_of(wind).mean_wind(np.array(0.6 * HEIGHT)).speed)
    aerodynamic = code_of(wind).density * 1.2 * DIAMETER * speed / (2 * mass * omega)
    return {"frequency": float(omega / (2 * pi)), "damping": float(DAMPING + aerodynamic)}


def _row(name: str, code: str, static: float, mean: float, peaks: Sequence[float]) -> list[object]:
    spread = f"{min(peaks) / mean:.2f} to {max(peaks) / mean:.2f}"
    figures = f"{static / mean:.2f}", f"{np.mean(peaks) / mean:.2f}", spread, f"{np.mean(peaks) / static:.2f}"
    return [name, code, len(peaks), *figures]


def _gust_factors() -> list[list[object]]:
    """A gust factor is the peak moment about the foot in 600 s, over that of the mean wind."""
    rows, steady = [], {"intensity": 0}
    for code in ("en1993", "asce7"):
        peaks = [_peak_in_time(_mast(code, {"seed": FIRST_SEED + each})) for each in range(5)]
        static = _static_moment(_mast(code, steady, _resonant(code)))
        rows.append(_row("Mast, in motion", code, static, _peak_at_rest(_mast(code, steady)), peaks))
    for name, make in (("Lattice, held still", _tower), ("Wire, as a load", _wire)):
        for code in WINDS:
            peaks = [_peak_at_rest(make(code, {"seed": FIRST_SEED + each})) for each in range(12)]
            rows.append(_row(name, code, _static_moment(make(code, steady)), _peak_at_rest(make(code, steady)), peaks))
    return rows


def _summary(rows: list[list[object]]) -> str:
    """The last column, by structure and code."""
    ratio = {(row[0], row[1]): row[-1] for row in rows}
    names = dict.fromkeys(row[0] for row in rows)
    lines = [[name, *(ratio.get((name, code), "") for code in WINDS)] for name in names]
    return table(["Structure", *(f"`{code}`" for code in WINDS)], lines)


def main() -> None:
    _write_field()
    rows = _gust_factors()
    header = ["Structure", "Code", "Seeds", "Its gust factor", "In time", "Range", "In time over code"]
    write_csv("gust-factors", header, rows)
    splice(PAGE, "gust-factors", _summary(rows))
