"""Seeded towers as drawn, and mock ones built from them with hidden flaws, loaded and read with noise."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fiberfe import Model, run, tower
from fiberfe.analysis.mesh.spans import USUAL
from fiberfe.analysis.refinement import least_fineness
from fiberfe.checked_model import structure_of
from fiberfe.io.output import csv_text
from fiberfe.model.station import Test
from fiberfe.station.batch import Batch
from fiberfe.station.instruments import place_gauges
from fiberfe.station.runs import AsBuilt, Loading
from fiberfe.station.unknowns import Unknowns

STRAIN_GAUGES = 16
HOLD_POINTS = (0.0, 0.5, 0.75, 0.9, 1.0, 0.0)
FLAWS = ("thin member", "bent member", "weak steel", "loose bolts", "missing bolts", "sinking footing")
"""Those that the prior does not have."""
FAULTS = ("dead", "reversed", "drifting")
_TESTED_MARGINS, _OTHER_MARGINS = (1.2, 1.5), (0.9, 1.9)
"""Of the drawing's capacity. Some of the untested cases are meant to fail, or no wrong decision could be seen."""


@dataclass(frozen=True)
class Design:
    model: Model
    tested: list[str]
    drawn: dict[str, float]
    """The drawing's capacities."""
    critical: dict[str, str]


@dataclass(frozen=True)
class Mock:
    capacities: dict[str, float]
    carried: dict[str, float]
    """Up to any snap."""
    readings: str
    """As CSV."""
    faults: dict[str, str]


def design(seed: int, journal: Path | None = None) -> Design:
    """A bolted tower of three or four panels with one pair of arms, five cases, and gauges for two chosen by lot."""
    rng = np.random.default_rng([seed, 0])
    model = _tower(rng)
    results = run(model, threads=1).cases
    tested = [str(name) for name in rng.permutation(list(model.cases))[:2]]
    drawn = {name: rng.uniform(*(_TESTED_MARGINS if name in tested else _OTHER_MARGINS)) for name in model.cases}
    factors = {name: (results[name].capacity or results[name].peak_load_factor) / drawn[name] for name in drawn}
    model = model.replace(cases={name: case.replace(sets={name: factors[name]}) for name, case in model.cases.items()})
    with Batch(journal, workers=1) as batch:
        gauges = place_gauges(model, Test(), tested, STRAIN_GAUGES, batch)
    critical = {name: str(case.critical_member) for name, case in results.items()}
    return Design(model.replace(gauges=model.gauges | gauges), tested, drawn, critical)


def _tower(rng: np.random.Generator) -> Model:
    width, top = round(rng.uniform(1.8, 2.6), 1), round(rng.uniform(0.9, 1.2), 1)
    lower = np.round(np.linspace(width, top, 2 * int(rng.integers(2, 4)) + 1)[1::2], 1).tolist()
    leg, brace = str(rng.choice(["L65x5", "L70x6", "L80x6"])), str(rng.choice(["L45x4", "L50x4", "L55x5"]))
    parts: dict[str, Any] = {
        "leg": leg,
        "brace": {"section": brace, "joints": f"M12x{rng.integers(2, 4)}"},
        "horizontals": False,
    }
    parts["horizontal"] = {"section": "L65x6", "joints": "M16x2"}
    body = [
        parts | {"height": sum(lower), "width": top, "panels": lower, "bracing": str(rng.choice(["X", "single"]))},
        parts | {"height": top, "width": top, "panels": [top], "bracing": "single"},
    ]
    tips, down = ("arm-left", "arm-right"), -rng.uniform(0.5, 1.5)
    loads = {
        "across": {tip: [1, 0, down] for tip in tips},
        "oblique": {tip: [1, rng.uniform(0.6, 1.2), down] for tip in tips},
        "ice": {tip: [0.1, 0, -1] for tip in tips},
        "broken-left": {tips[0]: [0, 1, down], tips[1]: [0, 0, down]},
        "cascade": {tip: [0, -1, down / 2] for tip in tips},
    }
    arm = {"section": "L80x8", "joints": "M20x4"}
    return tower(
        units={"length": "m", "force": "kN"},
        width=width,
        material=str(rng.choice(["S275", "S355"])),
        redundant="L45x4",
        plan="L45x4",
        chord=arm,
        tie=arm,
        body=body,
        arms={"arm": {"height": sum(lower), "reach": round(rng.uniform(1.4, 1.9), 1), "bays": 1}},
        load_sets={"steel": {"self_weight": 1.1}} | {name: {"loads": own} for name, own in loads.items()},
        cases={name: {"sets": {name: 1}, "constant": {"steel": 1}} for name in loads},
        gauges={f"{tip}-{dof}": {"node": tip, "dof": dof} for tip in tips for dof in ("ux", "uy")},
    )


def mock(drawing: Design, seed: int, flaw: str | None, fault: str | None) -> Mock:
    """Its unknowns are drawn from the prior. It has the full mesh throughout, and is followed in the usual steps."""
    rng = np.random.default_rng([seed, 1])
    model, known = _flawed(drawing, flaw, rng)
    unknowns = Unknowns(model, Test(unknowns=known))
    values = unknowns.values(rng.standard_normal(unknowns.size))
    structure, shape = unknowns.properties.structure(values), unknowns.geometry.shape(values)
    meshes = dict.fromkeys(("", *model.cases), [USUAL] * len(least_fineness(structure)))
    with np.errstate(all="ignore"):
        built = AsBuilt(structure, shape, [Loading(case, HOLD_POINTS) for case in drawing.tested], meshes)
        legs = [(case, own.legs) for case, own in zip(drawing.tested, built.through_the_test(), strict=True)]
        capacities, carried = {}, {}
        for case in model.cases:
            result = (pushed := built.to_failure(case, is_rough=False).run).result()
            capacities[case] = result.capacity or result.peak_load_factor
            carried[case] = min(capacities[case], pushed.snap.load_factor if pushed.snap else np.inf)
    rows = [(case, factor) for case, own in legs for factor in HOLD_POINTS[: len(own)]]
    true = [own[0].recorder.history().gauges[[leg.last_step for leg in own]] for _, own in legs if own]
    readings, faults = _read(model, true, fault, rng)
    text = csv_text(
        ["case", "load_factor", *_headings(model)],
        ([*row, *own] for row, own in zip(rows, readings.tolist(), strict=True)),
    )
    return Mock(capacities, carried, text, faults)


def _headings(model: Model) -> list[str]:
    return [f"{name} ({'m' if gauge.node else 'µε'})" for name, gauge in model.gauges.items()]


def _flawed(drawing: Design, flaw: str | None, rng: np.random.Generator) -> tuple[Model, dict[str, Any]]:
    """A flaw of one member is put where it matters: in the critical member of an untested case."""
    model, untested = drawing.model, [case for case in drawing.model.cases if case not in drawing.tested]
    name = drawing.critical[str(rng.choice(untested))]
    member, resolved = model.members[name], structure_of(model).members[name]
    if flaw == "thin member":
        member = member.replace(corrosion=[{"loss": 0.2 * resolved.section.dimensions["t"], "face": "inner"}])
    elif flaw == "bent member":
        span, at = resolved.lengths[0], resolved.lengths[0] / 2 / resolved.lengths.sum()
        member = member.replace(bends=[{"at": at, "size": span / 150, "direction": [-1, -1]}])
    elif flaw == "missing bolts":
        name = next(name for name in (name, *drawing.critical.values(), *model.members) if _spare_bolts(model, name))
        member = model.members[name].replace(missing_bolts=_spare_bolts(model, name))
    known = {
        "weak steel": {"strength": {"median": 0.8}},
        "loose bolts": {"preload": {"median": 0.1}},
        "sinking footing": {"footings": {"median": 3.0, "shared": 0.0}},
    }
    return model.replace(members=model.members | {name: member}), known.get(flaw or "", {})


def _spare_bolts(model: Model, name: str) -> dict[str, int]:
    """All but one of those at its first end."""
    member = structure_of(model).members[name]
    bolts = member.bolts_at(member.nodes[0])
    return {member.nodes[0]: bolts.bolts - 1} if bolts and bolts.bolts > 1 else {}


def _read(
    model: Model, true: list[np.ndarray], fault: str | None, rng: np.random.Generator
) -> tuple[np.ndarray, dict[str, str]]:
    """Zeroed before each case, with errors of the gauges' factors and of the load cells, and noise."""
    names, noise = list(model.gauges), np.array([1e-4 if gauge.node else 5.0 for gauge in model.gauges.values()])
    readings = np.concatenate([(own - own[0]) * rng.normal(1, 0.01) for own in true]) * rng.normal(1, 0.02, len(names))
    strained = np.flatnonzero((noise > 1) & (np.abs(readings).max(axis=0) > 200))
    gauge = int(rng.choice(strained)) if fault and len(strained) else None
    if gauge is not None:
        drift = 0.4 * np.abs(readings[:, gauge]).max() * np.linspace(0, 1, len(readings))
        readings[:, gauge] = {"dead": 0.0, "reversed": -readings[:, gauge], "drifting": readings[:, gauge] + drift}[
            str(fault)
        ]
    return readings + noise * rng.standard_normal(readings.shape), {} if gauge is None else {names[gauge]: str(fault)}
