"""The files that a case's `ground` names, as points in m/s²."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.io.cells import WORKBOOK_ENDINGS, read_sheets
from fiberfe.io.ground import peer
from fiberfe.io.ground.columns import is_data, read_columns
from fiberfe.io.ground.record import Component, GroundFile
from fiberfe.io.sources import Tables, beside, checked
from fiberfe.io.text import blaming, read_text
from fiberfe.model.time_history import AXES, Axis
from fiberfe.model.units import GRAVITY
from fiberfe.structure.doubts import DOUBT, READ

Points = list[list[float]]
_IMPOSSIBLE, _FAINT = 10.0, 0.005
"""Peaks in g. Values in cm/s² that are called g or m/s² lie above the first, and the reverse below the second."""


def read_ground(ground: str | os.PathLike[str] | Mapping[str, Any]) -> dict[str, Points]:
    """By axis, [time, m/s²] points for `Case(ground=...)`, from any form that `ground` has in a model file."""
    if not isinstance(ground, str | os.PathLike | Mapping):
        raise ModelError(f"ground: should be a file's name, or a table by axis (got {ground!r:.60})")
    return ground_points(ground, Path(), "ground", [])


def with_ground_read(tables: Tables, folder: Path) -> Tables:
    """With points in place of every case's files, and a note of each."""
    cases, given = tables.get("cases"), tables.get("notes", ())
    if not (isinstance(cases, dict) and isinstance(given, list | tuple)):
        return tables
    cases, notes = dict(cases), list(given)
    for name, case in cases.items():
        if isinstance(case, dict) and "ground" in case:
            cases[name] = case | {"ground": ground_points(case["ground"], folder, f"cases.{name}.ground", notes)}
    return tables | {"cases": cases} | ({"notes": notes} if notes else {})


def ground_points(ground: Any, folder: Path, place: str, notes: list[str], axis: Axis | None = None) -> Any:
    """Of a whole `ground`, or of one `axis` of it. What names no file is left for the model to check."""
    if axis is None and isinstance(ground, Mapping) and "file" not in ground:
        return {
            key: ground_points(each, folder, f"{place}.{key}", notes, key) if key in AXES else each
            for key, each in ground.items()
        }
    if not isinstance(ground, str | os.PathLike | Mapping):
        return ground
    keys = dict(ground) if isinstance(ground, Mapping) else {"file": ground}
    spec = checked(GroundFile, {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in keys.items()}, place)
    if spec.column and axis is None:
        raise ModelError(f"{place}: column is for one axis, as in ground.x = {{ file = ..., column = ... }}")
    with blaming(f"{place}: {spec.file}"):
        components = _components(beside(folder, spec.file), spec, axis, notes)
        points = {its: _points(component, spec.scale) for its, component in components.items()}
    for its, component in components.items():
        notes += _notes(component, spec, place if axis else f"{place}.{its}", its)
    return points[axis] if axis else points


def _components(path: Path, spec: GroundFile, axis: Axis | None, notes: list[str]) -> dict[Axis, Component]:
    ending = path.suffix.lower()
    if ending not in (".csv", ".tsv", *WORKBOOK_ENDINGS):
        text = read_text(path, [])
        if ending in peer.ENDINGS or peer.has_peer_header(text):
            component = peer.read_peer(text, spec)
            if axis is None:
                raise ModelError(f'holds one direction; say which, as in ground = {{ x = "{spec.file}" }}')
            return {axis: component}
    sheets = [sheet for sheet in read_sheets(path, notes, is_data) if any(map(is_data, sheet.rows.values()))]
    if not sheets:
        raise ModelError("holds no record: it needs rows of a time and accelerations, as numbers without units")
    if len(sheets) > 1:
        raise ModelError(f"has numbers on several sheets ({', '.join(s.name for s in sheets)}); keep one record")
    return read_columns(sheets[0], spec, axis)


def _points(component: Component, scale: float) -> Points:
    if len(component.times) < 2:
        raise ModelError("holds no record: it needs two times at least")
    if not (peak := np.abs(component.accelerations).max() / GRAVITY) <= _IMPOSSIBLE:
        raise ModelError(f"peaks at {peak:.3g} g, which no earthquake does; is it really in {component.unit}?")
    pairs = zip(component.times.tolist(), (scale * component.accelerations).tolist(), strict=True)
    return [[float(f"{time:.12g}"), float(f"{value:.12g}")] for time, value in pairs]  # short in a written model


def _notes(component: Component, spec: GroundFile, place: str, axis: Axis) -> list[str]:
    at = np.abs(component.values).argmax()
    peak, times = abs(component.accelerations[at]) / GRAVITY, component.times
    source = f"{spec.file} ({component.label})" if component.label else spec.file
    scaled = f" Times {spec.scale:g}, that is {abs(spec.scale) * peak:.3g} g." * (spec.scale != 1)
    notes = [
        f"{READ}{place} from {source}: {len(times)} values in {component.unit} over {times[-1]:.4g} s, "
        f"with a peak of {peak:.3g} g at {times[at]:.4g} s.{scaled}"
    ]
    if 0 < peak < _FAINT:
        notes.append(f"{DOUBT} {source} peaks at only {peak:.2g} g. Is it really in {component.unit}?")
    if component.is_vertical and axis != "z":
        notes.append(f"{DOUBT} {source} seems to be a vertical component, and is given along {axis}; z is up.")
    return notes
