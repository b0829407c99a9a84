"""Each face before and after, with what fails and what is changed."""

from collections.abc import Mapping

import numpy as np

from fiberfe.checked_model import structure_of
from fiberfe.checks.verdict import use_words
from fiberfe.report.elevations import Drawing, bearing
from fiberfe.report.faces import View, views
from fiberfe.report.framing import up_axis
from fiberfe.report.numbers import short
from fiberfe.report.paper import Labels, Line, Text
from fiberfe.sizing.results import Change, SizingResult, Variant
from fiberfe.sizing.words import by_work, work_words

_ROOM, _PLAN_ROOM = np.array([74.0, 205.0]), np.array([74.0, 60.0])
"""In mm on paper, for each of the two drawings."""
_MARGINS = np.array([[11.0, 4.0], [4.0, 4.0]])
_LETTER = 2.6
KINDS = {
    "fails": "fails",
    "added": "added",
    "paired": "second angle",
    "heavier": "replaced, or heavier",
    "lighter": "lighter",
    "bolted": "other bolts",
}
Mark = tuple[str, str, str]
"""A member's kind, its label, and the words that a pointer shows."""


def before_and_after(result: SizingResult) -> list[tuple[str, list[Drawing]]]:
    """Every face, and the plans in which anything is marked."""
    structure = structure_of(result.model).as_written
    members = list(structure.members.values())
    ends = np.array([[structure.points[node] for node in (m.nodes[0], m.nodes[-1])] for m in members])
    areas, is_body = np.array([m.section.A for m in members]), np.array([m.type != "cable" for m in members])
    states = [("Before", result.before, _failures(result.before))] if result.before else []
    states += [("After", result, _changes(result) | _failures(result))] if result.changes or not states else []
    found, up, unit = [], up_axis(ends.reshape(-1, 3)), structure.units.length_in_mm
    for view in views(ends, areas, is_body):
        names = [
            members[index].name for index in view.members if is_body[index] or members[index].name in states[-1][2]
        ]
        if view.level is None:
            title = f"Face toward {bearing(np.cross(*view.axes.T), up)}"
        else:
            title = f"Plan at {'xyz'[up]} = {short(view.level / unit)} {structure.units.length}"
            is_level = np.abs(ends[:, :, up] - view.level).max(axis=1) < 1e-3 * np.ptp(ends[:, :, up]) + 1e-6
            if not any(name in marks for _, _, marks in states for name in names):
                continue
            names = [*dict.fromkeys([*names, *(members[index].name for index in np.flatnonzero(is_level))])]
        if names:
            extent = np.vstack([[structure.points[node] for node in structure.members[name].nodes] for name in names])
            found.append((title, [_drawing(*state, view, names, extent @ view.axes * [1, -1]) for state in states]))
    return found


def _failures(variant: Variant) -> dict[str, Mark]:
    failed = (row for row in variant.check.rows if row.status == "fail")
    marks = {row.member: ("fails", use_words(row.utilisation), f"{row.rule}, case {row.case}") for row in failed}
    fallen = (own for own in (variant.check.analysis or {}).values() if own.status == "fail" and own.member)
    return {own.member or "": ("fails", "", f"{own.outcome} in case {own.case}") for own in fallen} | marks


def _changes(result: SizingResult) -> dict[str, Mark]:
    """Each is labelled with the number of its row in the table of the work."""
    return {
        change.member: (_kind(change, result), str(number), work_words(changes))
        for number, changes in enumerate(by_work(result), start=1)
        for change in changes
    }


def _kind(change: Change, result: SizingResult) -> str:
    if change.action != "resize":
        kinds = {"replace": "heavier", "bolts": "bolted", "star": "paired", "back_to_back": "paired"}
        return kinds.get(change.action, "added")
    if change.section == change.old_section or result.before is None:
        return "bolted" if result.before else "heavier"
    new, old = (
        structure_of(each.model).as_written.members[change.member].section.A for each in (result, result.before)
    )
    return "heavier" if new > old else "lighter"


def _drawing(
    title: str, variant: Variant, marks: Mapping[str, Mark], view: View, names: list[str], extent: np.ndarray
) -> Drawing:
    structure = structure_of(variant.model).as_written
    low, size = extent.min(axis=0), np.maximum(np.ptp(extent, axis=0), 1e-9)
    scale = float(np.min((_ROOM if view.level is None else _PLAN_ROOM) / size))
    labels, lines, heights, said = Labels(_LETTER), [], set[float](), set[tuple[str, str]]()
    for name in sorted((name for name in names if name in structure.members), key=lambda name: name in marks):
        member = structure.members[name]
        path = np.array([structure.points[node] for node in member.nodes]) @ view.axes * [1, -1]
        at, (kind, label, words) = (scale * (path - low) + _MARGINS[0]).tolist(), marks.get(name, ("plain", "", ""))
        spans = [
            Line.between(a, b, kind, f"{name}, {member.section_name}{': ' * bool(words)}{words}")
            for a, b in zip(at, at[1:], strict=False)
        ]
        lines += spans
        if label and (kind, label) not in said and labels.along(label, max(spans, key=lambda span: span.length), kind):
            said |= {(kind, label)} if kind != "fails" else set()
        heights.update(np.round(path[[0, -1], 1], 1).tolist() if member.design.role in (None, "leg") else ())
    last, texts = np.inf, labels.texts
    for height in sorted(heights, reverse=True) if view.level is None else ():
        if last - (y := scale * (height - low[1]) + _MARGINS[0, 1]) > 2 * _LETTER:
            texts.append(Text(4.0, last := y, short(-height / structure.units.length_in_mm + 0.0), kind="level"))
    width, depth = (scale * size + _MARGINS.sum(axis=0)).round(1).tolist()
    return Drawing(title, width, depth, lines, texts, 0)
