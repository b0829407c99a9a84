"""The page of `fiberfe view`: the model as it would be built, with its supports and loads."""

import os
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.output import write_output
from fiberfe.loads.loading import Loading, combine
from fiberfe.loads.ropes import pull_of
from fiberfe.model.cases import DOFS, Case
from fiberfe.model.units import Units
from fiberfe.report.case_loads import case_words
from fiberfe.report.damage import damage_of
from fiberfe.report.framing import frame
from fiberfe.report.numbers import figure
from fiberfe.report.page import plain, render
from fiberfe.sections.cross_section import opening_of
from fiberfe.structure.doubts import doubts
from fiberfe.structure.gauges import gauge_places
from fiberfe.structure.resolved import ResolvedMember, Structure

LEG_B, LEG_H, OTHER_FACE = range(3)
MOST_CORNERS = 12


def write_view(model: Model, path: str | os.PathLike[str]) -> Path:
    """Write a self-contained HTML page that shows the model in 3D."""
    if not model.nodes:
        raise ModelError("nodes: there are none, so there is nothing to draw")
    warnings = doubts(model, structure_of(model))
    data = model_data(model)
    cases = (entry for entry in model.cases.items() if entry[1].analysis == "transient")
    in_time = {name: case_words(structure_of(model), case) for name, case in cases}
    context = {"model": model, "warnings": warnings, "is_damaged": data["damage"], "in_time": in_time}
    page = render("model.html", ["go_to.js", "model.js"], data, **context)
    return write_output(path, page)


def model_data(model: Model) -> dict[str, Any]:
    """What model.js draws, in the model's length unit. A built-up member is drawn as its two chords."""
    structure = structure_of(model)
    unit, gauges = structure.units.length_in_mm, gauge_places(structure)
    index = {name: i for i, name in enumerate(structure.points)}
    points = np.array(list(structure.points.values())) / unit
    profiles: dict[tuple[Any, ...], int] = {}
    outlines: list[Any] = []
    members = []
    for name, member in structure.members.items():
        key = (member.section_name, member.attach, _is_oriented(member))
        if key not in profiles:
            profiles[key] = len(outlines)
            outlines.append(_profile(structure, member))
        seats = (member.points - [structure.points[node] for node in member.nodes]) / unit
        members.append(
            {
                "name": name,
                "nodes": [index[node] for node in member.nodes],
                "axes": plain(member.axes.swapaxes(1, 2)[:, 1:]),
                "seats": plain(seats) if seats.any() else None,
                "cable": member.type == "cable",
                "profile": profiles[key],
                "facts": _facts(member, structure.units),
            }
        )
    return {
        "frame": frame(points),
        "nodes": list(structure.points),
        "points": points.tolist(),
        "profiles": outlines,
        "members": members,
        "schedule": _schedule(structure),
        "links": [{"name": name, "nodes": [index[n] for n in link]} for name, link in structure.links.items()],
        "springs": [{"name": name, "node": index[spring.nodes[0]]} for name, spring in structure.springs.items()],
        "supports": [
            {"node": index[node], "held": [DOFS[dof] for dof in support]}
            for node, support in structure.supports.items()
        ],
        "ropes": [
            {"name": name, "node": index[rope.node], "anchor": list(rope.anchor)}
            for name, rope in structure.ropes.items()
        ],
        "gauges": [place.tolist() for place in gauges.values()],
        "gaugeNames": list(gauges),
        "damage": [{"at": (at / unit).tolist(), "text": f"{name}: {text}"} for name, text, at in damage_of(model)],
        "cases": [_arrows(structure, case) for case in structure.cases.values()],
    }


def _schedule(structure: Structure) -> list[dict[str, Any]]:
    """The members as the schedule numbers them, each with the indices of those that are drawn for it."""
    index = {name: i for i, name in enumerate(structure.members)}
    return [
        {"name": name, "drawn": [index[part] for part in member.parts]}
        for name, member in structure.as_written.members.items()
    ]


def _is_oriented(member: ResolvedMember) -> bool:
    return member.y_axis is not None or member.type == "beam"


def _profile(structure: Structure, member: ResolvedMember) -> list[dict[str, Any]]:
    """The section's outlines about its attach point. A truss with no y_axis has no orientation to show."""
    section = member.section
    loops = []
    for outline in section.outline if _is_oriented(member) else ():
        corners = _corners(outline)
        y, z = ((corners + np.roll(corners, -1, axis=0)) / 2).T
        faces = (
            np.where(((y + 1j * z) / opening_of(section.shape).bisector).imag < 0, LEG_B, LEG_H)
            if "angle" in section.shape
            else np.full(len(y), OTHER_FACE)
        )
        if section.shape in ("i", "box"):
            faces = np.where(np.less(*np.abs(np.roll(corners, -1, axis=0) - corners).T), LEG_H, LEG_B)
        offsets = (corners - member.attach) / structure.units.length_in_mm
        loops.append({"corners": plain(offsets), "faces": faces.tolist()})
    return loops


def _corners(outline: np.ndarray) -> np.ndarray:
    """The outline without a repeated point, and with its arcs thinned: the corners that span least area go first."""
    corners = outline[np.any(outline != np.roll(outline, 1, axis=0), axis=1)]
    while len(corners) > MOST_CORNERS:
        before, after = np.roll(corners, 1, axis=0) - corners, np.roll(corners, -1, axis=0) - corners
        areas = np.abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0])
        corners = np.delete(corners, np.argmin(areas), axis=0)
    return corners


def _facts(member: ResolvedMember, units: Units) -> list[str]:
    def listed(values: Any) -> str:
        return f"[{', '.join(f'{value:.4g}' for value in values)}]"

    ends = f"{member.nodes[0]} → {member.nodes[-1]}"
    facts = [f"{member.section_name}, {member.steel_name}, {member.type}", ends]
    if pull := member.tension or max(member.pretension, 0):
        facts.append(f"{'tension' if member.tension else 'pretension'} {figure(pull / units.force_in_n)} {units.force}")
    if member.slack:
        length = (1 + member.slack) * member.lengths.sum() / units.length_in_mm
        facts.append(f"unstressed length {figure(length)} {units.length}")
    if member.y_axis is not None:
        facts.append(f"y_axis {listed(member.y_axis)}, attach {listed(np.divide(member.attach, units.section_in_mm))}")
    named = zip(member.nodes, (getattr(joint, "name", joint) for joint in member.joints), strict=True)
    joints = [f"{node}: {joint}" for node, joint in named if joint != "rigid"]
    return [*facts, f"joints {', '.join(joints)}"] if joints else facts


def _arrows(structure: Structure, case: Case) -> list[dict[str, Any]]:
    """Each load of a case: its kind, where it acts, its vector and its words."""
    arrows = _load_arrows(structure, combine(structure, case.sets, case.loads, case.ropes), held=False)
    arrows += _load_arrows(structure, combine(structure, case.constant, {}), held=True)
    for node, movement in case.displacements.items():
        vector = np.array([movement.get(dof, 0.0) for dof in DOFS])
        for part, unit in ((vector[:3], structure.units.length), (vector[3:], "rad")):
            arrows += _arrow(
                "movement",
                structure.points[node] / structure.units.length_in_mm,
                part,
                f"movement of {node}",
                unit,
                held=False,
            )
    return arrows


def _load_arrows(structure: Structure, loading: Loading, *, held: bool) -> list[dict[str, Any]]:
    units, arrows = structure.units, []
    for node, load in loading.nodal.items():
        force, moment = load[:3] / units.force_in_n, load[3:] / (units.force_in_n * units.length_in_mm)
        arrows += _arrow(
            "force", structure.points[node] / structure.units.length_in_mm, force, f"force on {node}", units.force, held
        )
        arrows += _arrow(
            "moment",
            structure.points[node] / structure.units.length_in_mm,
            moment,
            f"moment on {node}",
            f"{units.force}·{units.length}",
            held,
        )
    for name, tension in loading.ropes.items():
        node, size = structure.ropes[name].node, tension / units.force_in_n
        at, what = structure.points[node] / units.length_in_mm, f"rope {name} on {node}, {figure(size)} {units.force}"
        arrows += _arrow("force", at, pull_of(structure, name, size), what, units.force, held)
    for name, line in loading.line.items():
        for (start, end), load in zip(pairwise(structure.members[name].nodes), line, strict=True):
            middle = (structure.points[start] + structure.points[end]) / (2 * units.length_in_mm)
            per_length = load * units.length_in_mm / units.force_in_n
            arrows += _arrow("line", middle, per_length, f"along {name}", f"{units.force}/{units.length}", held)
    return arrows


def _arrow(kind: str, at: Any, vector: np.ndarray, what: str, unit: str, held: bool) -> list[dict[str, Any]]:
    if not vector.any():
        return []
    largest = float(np.abs(vector).max())
    text = f"{what}: [{', '.join(figure(part, largest) for part in vector)}] {unit}{', constant' if held else ''}"
    return [{"kind": kind, "at": plain(at, 9), "vector": plain(vector, 4), "text": text, "held": held}]
