"""The tables of what was analysed: steels, sections, joints, supports and load sets, with defaults filled in."""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import sqrt
from typing import Any

import numpy as np

from fiberfe.loads.ropes import run_of
from fiberfe.model.cases import DOFS
from fiberfe.model.loading import LoadSet
from fiberfe.report.numbers import short
from fiberfe.report.table import Table, from_columns, some
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.gauges import gauges_of
from fiberfe.structure.resolved import Structure

_PLATE_SIZES = ("thickness", "width", "gap")
_LISTED_LOADS = ("loads", "line_loads")


def input_tables(structure: Structure, load_sets: Mapping[str, LoadSet]) -> dict[str, Table]:
    """By their titles. `load_sets` are the model's own, without the copies that a sweep turns."""
    tables = {
        "Steels": _steels(structure),
        "Sections": _sections(structure),
        "Joints": _joints(structure.as_written),
        "Cables": _cables(structure),
        "Supports": _supports(structure),
        "Ropes": _ropes(structure),
        "Gauges": _gauges(structure),
        "Load sets": _load_sets(load_sets),
    }
    return {title: table for title, table in tables.items() if table.rows or table.note}


def _steels(structure: Structure) -> Table:
    steels = {member.steel_name: member.steel for member in structure.members.values()}
    unit, size = structure.units.stress, structure.units.stress_in_mpa

    def stresses(key: str) -> list[str]:
        values = [getattr(steel, key) for steel in steels.values()]
        return [short(value and value / size) for value in values]

    assumed = [name for name, steel in steels.items() if steel.assumes_fu]
    columns: dict[str, Any] = {
        "Steel": list(steels),
        f">E [{unit}]": stresses("E"),
        ">ν": [short(steel.nu) for steel in steels.values()],
        f">fy [{unit}]": stresses("fy"),
        f">fu [{unit}]": stresses("tensile_strength"),
        f">Et [{unit}]": [
            "curve" if steel.curve else Et for steel, Et in zip(steels.values(), stresses("Et"), strict=True)
        ],
        ">Density [kg/m³]": [short(steel.density) for steel in steels.values()],
    }
    return from_columns(columns, f"fu is assumed for {some(assumed)}." * bool(assumed))


def _sections(structure: Structure) -> Table:
    sections = {member.section_name: member.section for member in structure.members.values()}
    sections = dict(sorted(sections.items(), key=lambda entry: -entry[1].A))
    unit, size = structure.units.section, structure.units.section_in_mm

    def radii(key: str) -> list[float | None]:
        return [sqrt(getattr(section, key) / section.A) / size or None for section in sections.values()]

    columns: dict[str, Any] = {
        "Section": list(sections),
        "Shape": [section.shape.replace("_", " ") for section in sections.values()],
        f"Sizes [{unit}]": [
            ", ".join(f"{key} {short(value / size)}" for key, value in section.dimensions.items())
            if section.shape != "general"
            else "–"
            for section in sections.values()
        ],
        f">A [{unit}²]": [short(section.A / size**2) for section in sections.values()],
        f"r weak [{unit}]": radii("I_weak"),
        f"r about y [{unit}]": radii("Iy"),
        f"r about z [{unit}]": radii("Iz"),
        f">J [{unit}⁴]": [short(section.J / size**4) for section in sections.values()],
    }
    return from_columns(columns)


def _joints(structure: Structure) -> Table:
    uses: dict[str, list[Bolting]] = {}
    others: Counter[str] = Counter()
    for member in structure.members.values():
        for joint in member.joints:
            if not isinstance(joint, str):
                uses.setdefault(joint.name, []).append(joint)
        ends = (member.joints[0], member.joints[-1])
        others.update(joint if member.type == "beam" else "pin" for joint in ends if isinstance(joint, str))
    uses, units = dict(sorted(uses.items())), structure.units

    def spread(key: str, unit: float = 1.0) -> list[str]:
        return [_range(getattr(joint, key) / unit for joint in joints) for joints in uses.values()]

    sizes = {"Diameter": "diameter", "Hole": "hole", "End distance": "end_distance", "Pitch": "pitch"}
    columns: dict[str, Any] = {
        "Joint": list(uses),
        ">Used": [str(len(joints)) for joints in uses.values()],
        ">Bolts": spread("bolts"),
        **{f">{title} [{units.section}]": spread(key, units.section_in_mm) for title, key in sizes.items()},
        "Plate": [" or ".join(sorted({_plate(joint) for joint in joints})) for joints in uses.values()],
        **{f">Its {key} [{units.section}]": spread(f"plate_{key}", units.section_in_mm) for key in _PLATE_SIZES},
        ">Shear planes": spread("shear_planes"),
        f">Bolt fu [{units.stress}]": spread("bolt_fu", units.stress_in_mpa),
        f">Slip load [{units.force}]": spread("slip_load", units.force_in_n),
    }
    counts = [f"{count} {'pinned' if kind == 'pin' else kind}" for kind, count in others.items()]
    return from_columns(columns, f"Member ends with no bolts modelled: {' and '.join(counts)}." * bool(counts))


def _plate(joint: Bolting) -> str:
    return "gusset" if joint.plate_heel is None else "flange"


def _range(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(short, (ordered[0], ordered[-1]))))


def _cables(structure: Structure) -> Table:
    cables, units = [member for member in structure.members.values() if member.type == "cable"], structure.units

    def forces(key: str) -> list[str]:
        return [short((force := getattr(cable, key)) and max(force, 0) / units.force_in_n) for cable in cables]

    columns: dict[str, Any] = {
        "Cable": [cable.name for cable in cables],
        "From": [cable.nodes[0] for cable in cables],
        "To": [cable.nodes[-1] for cable in cables],
        "Section": [cable.section_name for cable in cables],
        "Steel": [cable.steel_name for cable in cables],
        f">Pretension [{units.force}]": forces("pretension"),
        f">Breaking strength [{units.force}]": forces("breaking_strength"),
    }
    if any(cable.tension for cable in cables):
        columns[f">Tension under the constant loads [{units.force}]"] = forces("tension")
    if any(cable.slack for cable in cables):
        lengths = [cable.slack and (1 + cable.slack) * cable.lengths.sum() / units.length_in_mm for cable in cables]
        columns[f">Unstressed length [{units.length}]"] = [short(length or None, 6) for length in lengths]
    return from_columns(columns)


def _supports(structure: Structure) -> Table:
    units, nodes = structure.units, list(structure.supports)
    columns: dict[str, Any] = {"Node": nodes}
    for axis, name in enumerate("xyz"):
        columns[f">{name} [{units.length}]"] = [
            f"{round(structure.points[node][axis] / units.length_in_mm, 4) + 0.0:.12g}".replace("-", "−")
            for node in nodes
        ]
    columns["Held"] = [", ".join(DOFS[dof] for dof in held) for held in structure.supports.values()]
    counts = {"Rigid links": len(structure.links), "Springs": len(structure.springs)}
    return from_columns(columns, " ".join(f"{kind}: {count}." for kind, count in counts.items() if count))


def _ropes(structure: Structure) -> Table:
    ropes, units = structure.ropes, structure.units
    columns: dict[str, Any] = {"Rope": list(ropes), "Node": [rope.node for rope in ropes.values()]}
    for axis, name in enumerate("xyz"):
        columns[f">Anchor {name} [{units.length}]"] = [short(rope.anchor[axis], 6) for rope in ropes.values()]
    lengths = [float(np.linalg.norm(run_of(structure, name))) / units.length_in_mm for name in ropes]
    return from_columns(columns | {f">Length [{units.length}]": [short(length) for length in lengths]})


def _gauges(structure: Structure) -> Table:
    gauges = gauges_of(structure)
    return from_columns({"Gauge": list(gauges), "Reads": [gauge.description for gauge in gauges.values()]})


def _load_sets(load_sets: Mapping[str, LoadSet]) -> Table:
    rows = []
    for name, load_set in load_sets.items():
        given = load_set.model_dump(mode="json", exclude_unset=True, exclude_none=True)
        parts = {f"wire {wire}": _worded(keys) for wire, keys in given.pop("wires", {}).items()}
        listed = {key: f"{len(given.pop(key))} given" for key in _LISTED_LOADS if key in given}
        parts = {key: _worded(value) for key, value in given.items()} | listed | parts
        rows += [[name * (i == 0), key, words] for i, (key, words) in enumerate(parts.items())]
    note = "The keys and values are those of the model file. The forces that they make follow, case by case."
    return Table(["Set", "Load", "As given"], rows, (), note * bool(rows))


def _worded(value: Any, nested: bool = False) -> str:
    if isinstance(value, dict):
        text = ", ".join(f"{key} {_worded(entry, nested=True)}" for key, entry in value.items())
        return f"({text})" if nested else text
    if isinstance(value, list):
        return f"[{some([_worded(entry, nested=True) for entry in value], 12)}]"
    return f"{value:.10g}" if isinstance(value, float) else str(value)
