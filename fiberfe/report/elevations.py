"""The elevations and plans, at a scale at which their labels can be read on paper.

Each face is seen from outside. Lines are heavier the more a member is used, so that a drawing reads without colour.
Where labels would collide, the least used members go without, and the drawing says how many.
"""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from fiberfe.report.faces import View, views
from fiberfe.report.framing import up_axis
from fiberfe.report.numbers import short
from fiberfe.report.paper import Labels, Line, Text
from fiberfe.report.schedule import Item
from fiberfe.structure.resolved import Structure

PAGE = np.array([178.0, 225.0])
"""The room for a drawing on A4 or Letter, in mm."""
MARGINS = np.array([[11.0, 4.0], [4.0, 4.0]])
"""Left and top, then right and bottom."""
LETTER = 2.1
SHORT_MEMBER, LONG_MEMBER = 14.0, 45.0
"""In mm on paper: what three members in four should reach to hold their labels, and need not pass."""
GUY_STUB = 2.0
"""How much of a guy is drawn, in lengths of a usual member."""
MOST_STRIPS = 12
FEWEST_MEMBERS = 3
BANDS = ((0.5, "low"), (0.8, "middle"), (1.0, "high"))


@dataclass(frozen=True)
class Drawing:
    title: str
    width: float
    height: float
    lines: list[Line]
    texts: list[Text]
    unlabelled: int


def drawings(structure: Structure, items: list[Item]) -> list[list[Drawing]]:
    """Each face as its strips from the top down, and last the plans. `items` are the structure's members."""
    if len(items) < FEWEST_MEMBERS:
        return []
    items = _with_guys_cut(structure, [_on_its_nodes(structure, item) for item in items])
    ends = np.array([item.member.points[[0, -1]] for item in items])
    areas, is_body = np.array([item.area for item in items]), np.array([item.member.type != "cable" for item in items])
    faces, plans, up = [], [], up_axis(ends.reshape(-1, 3))
    for view in views(ends, areas, is_body):
        own = [items[member] for member in view.members]
        if view.level is None:
            faces.append(_strips(structure, view, own, [], f"Face toward {bearing(np.cross(*view.axes.T), up)}"))
        else:
            level = np.abs(ends[:, :, up] - view.level).max(axis=1) < 1e-3 * np.ptp(ends[:, :, up]) + 1e-6
            around = [items[member] for member in np.setdiff1d(np.flatnonzero(level), view.members)]
            height = f"{short(view.level / structure.units.length_in_mm)} {structure.units.length}"
            plans += _strips(structure, view, own, around, f"Plan at {'xyz'[up]} = {height}")
    if all(len(strips) == 1 for strips in faces):  # they may then stand side by side
        faces = [[strips[0] for strips in faces]] * bool(faces)
    return faces + [plans] * bool(plans)


def _on_its_nodes(structure: Structure, item: Item) -> Item:
    """A brace that lies on a flange is drawn on the line that it was given."""
    points = np.array([structure.as_written.points[node] for node in item.member.nodes])
    return replace(item, member=replace(item.member, points=points))


def _with_guys_cut(structure: Structure, items: list[Item]) -> list[Item]:
    """Whole guys would take the page's width, and leave a mast too small to read."""
    body = [float(item.member.lengths.sum()) for item in items if item.member.type != "cable"]
    stub, found = GUY_STUB * float(np.median(body or [np.inf])), []
    for item in items:
        member = item.member
        anchored = [node in structure.supports for node in (member.nodes[0], member.nodes[-1])]
        if member.type == "cable" and sum(anchored) == 1 and (length := member.lengths.sum()) > 2 * stub:
            top, anchor = member.points[[-1, 0] if anchored[0] else [0, -1]]
            item = replace(item, member=replace(member, points=np.array([top, top + stub / length * (anchor - top)])))
        found.append(item)
    return found


def usage_band(item: Item) -> str:
    """The class that gives a member its colour."""
    if item.use is not None and item.use.fails:
        return "fails"
    if item.ratio is None:
        return "unchecked"
    return next((band for limit, band in BANDS if item.ratio <= limit), "high")


def bearing(normal: np.ndarray, up: int) -> str:
    axis = int(np.argmax(np.abs(normal)))
    if abs(normal[axis]) > 0.9999:
        return f"{'+' if normal[axis] > 0 else '−'}{'xyz'[axis]}"
    other = 3 - up
    return f"{np.degrees(np.arctan2(normal[other], normal[0])) % 360:.0f}° from x to {'xyz'[other]}"


def _strips(structure: Structure, view: View, items: list[Item], around: list[Item], title: str) -> list[Drawing]:
    paths = [item.member.points @ view.axes * [1, -1] for item in items + around]
    ends = np.array([path[[0, -1]] for path in paths])
    lengths = np.linalg.norm(ends[: len(items), 1] - ends[: len(items), 0], axis=1)
    room, extent = PAGE - MARGINS.sum(axis=0), np.maximum(np.ptp(np.vstack(paths), axis=0), 1e-9)
    typical = max(float(np.percentile(lengths, 25)), 1e-3 * extent.max())
    legible = min(SHORT_MEMBER / typical, room[0] / extent[0])
    count = 1 if view.level is not None else min(ceil(legible * extent[1] / room[1]), MOST_STRIPS)
    middles = ends[:, :, 1].mean(axis=1)
    strip = np.minimum(((middles - middles.min()) / (np.ptp(middles) or 1.0) * count).astype(int), count - 1)
    strips = [np.flatnonzero(strip == index).tolist() for index in np.unique(strip)]
    sizes = np.array([np.ptp(np.vstack([paths[i] for i in chosen]), axis=0) for chosen in strips])
    enough = LONG_MEMBER if view.level is None else 1.3 * SHORT_MEMBER
    scale = min(enough / typical, float(np.min(room / np.maximum(sizes, 1e-9))))
    found = []
    for number, chosen in enumerate(strips, start=1):
        name = f"{title}, {number} of {len(strips)}" if len(strips) > 1 else title
        own = [(items[i] if i < len(items) else None, paths[i]) for i in chosen]
        found.append(_drawing(name, own, scale, None if view.level is not None else structure.units.length_in_mm))
    return found


def _drawing(title: str, members: list[tuple[Item | None, np.ndarray]], scale: float, unit: float | None) -> Drawing:
    """A member with no item is drawn faintly, for its place. With a length `unit`, heights are written at the left."""
    points = np.vstack([path for _, path in members])
    low, size = points.min(axis=0), scale * np.ptp(points, axis=0) + MARGINS.sum(axis=0)
    labels, lines, unlabelled = Labels(LETTER), [], 0
    # The most used members are labelled first, and drawn last.
    for item, path in sorted(members, key=lambda entry: -(entry[0].rank if entry[0] else -2)):
        at = (scale * (path - low) + MARGINS[0]).tolist()
        kind, words = (usage_band(item), item.description) if item else ("around", "")
        spans = [Line.between(start, end, kind, words) for start, end in zip(at, at[1:], strict=False)]
        lines += spans
        if item is not None:
            label = (
                f"{item.number}" if item.ratio is None else f"{item.number}:{min(ceil(100 * item.ratio - 1e-7), 999)}"
            )
            roomy = [span for span in spans if span.length > 0.7 * SHORT_MEMBER]
            whole = Line(*at[0], *at[-1])
            is_straight = whole.length > 0.999 * sum(span.length for span in spans)
            # The middle of a whole diagonal is where another crosses it.
            places = sorted(roomy, key=lambda span: -span.length) + ([whole] if is_straight else spans)
            unlabelled += not any(labels.along(label, line, kind) for line in places)
    texts = labels.texts
    if unit is not None:
        last = np.inf
        nodes = [path[[0, -1], 1] for item, path in members if item and item.role not in ("redundant", "cable")]
        for height in np.unique(np.round(nodes, 1))[::-1].tolist():
            if last - (y := scale * (height - low[1]) + MARGINS[0, 1]) > 2 * LETTER:
                texts.append(Text(4.0, last := y, short(-height / unit + 0.0), kind="level"))
    return Drawing(title, round(size[0], 1), round(size[1], 1), lines[::-1], texts, unlabelled)
