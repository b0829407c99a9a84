"""The frames of the 3D view, thinned out and packed so that a tower's report stays small."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult, MeshLines, failure_event
from fiberfe.io.path_points import PathPoint, at_step, chief_point, within_step
from fiberfe.io.result_tables import lost_from, mode_shapes
from fiberfe.report.framing import magnification, size_of
from fiberfe.report.page import pack

MOST_FRAMES = 80
MOST_FRAMES_IN_TIME = 2000
FEWEST_FRAMES = 3
CHARACTERS_A_POINT = 4
"""About what a point or a member takes in a packed frame. It spares packing a tower's frames twice."""
FULL_DETAIL_LINES = 2000
PIECES_PER_SPAN = 4
"""What is left of a span in a mesh of more than FULL_DETAIL_LINES; the critical member and cables stay whole."""
_THREE_DIGITS = np.uint32(0xFFFFE000)
"""Of a single-precision number, the bits that a picture needs. The rest would not deflate."""
LEVELS = 8000
"""A frame's movements are drawn to one part in this many of its largest."""


def polylines(mesh: MeshLines, kept: np.ndarray | None = None) -> list[np.ndarray]:
    """The points along each member. `kept` says for each line whether its end point is wanted."""
    kept = np.ones(len(mesh.lines), dtype=bool) if kept is None else kept
    is_first = np.diff(mesh.member, prepend=-1) != 0
    wanted = np.column_stack([is_first, kept])
    starts = np.cumsum(wanted.ravel())[::2][is_first] - 1
    return np.split(mesh.lines[wanted], starts)[1:]


def scene_data(
    case: CaseResult, budget: int, cables: Collection[str] = (), gauges: Mapping[str, np.ndarray] | None = None
) -> dict[str, Any]:
    """The lines and as many frames as fit in `budget` characters. `gauges` are places, by their words."""
    mesh, history = case.mesh, case.history
    paths = polylines(mesh, _kept_ends(case, cables))
    used, order = np.unique(np.concatenate([np.arange(len(case.nodes)), *paths]), return_inverse=True)
    most = MOST_FRAMES_IN_TIME if case.transient else MOST_FRAMES
    count = int(np.clip(budget // (CHARACTERS_A_POINT * (len(used) + len(case.members))), FEWEST_FRAMES, most))
    while True:
        points = chosen_points(case, count)
        frames = _packed_frames(case, points, used)
        length = sum(len(frames[key]) for key in ("shapes", "forces", "states"))
        if length <= budget or count == FEWEST_FRAMES:
            break
        count = max(FEWEST_FRAMES, int(0.9 * min(count, len(points)) * budget / length))
    size = size_of(mesh.points)
    shapes = mode_shapes(case)
    modes = mode_movements(shapes[:, used, :3], shapes, size) if len(shapes) else np.zeros(0)
    is_cable = np.array([name in cables for name in case.members], dtype=bool)
    solid = np.union1d(np.arange(len(case.nodes)), mesh.lines[~is_cable[mesh.member]])
    return frames | {
        # About the first point, since single precision cannot hold survey coordinates.
        "origin": mesh.points[0].tolist(),
        "points": pack(mesh.points[used] - mesh.points[0], "f4"),
        "paths": pack(order[len(case.nodes) :], "i4"),
        "pathLengths": [len(path) for path in paths],
        "pathMembers": np.unique(mesh.member).tolist(),
        "supports": [case.nodes.index(node) for node in case.supports],
        "supportNames": case.supports,
        "positions": [point.position for point in points],
        "lostFrom": _lost_points(case, paths),
        "gauges": [int(np.linalg.norm(mesh.points[used] - at, axis=1).argmin()) for at in (gauges or {}).values()],
        "gaugeNames": list(gauges or {}),
        "nodeCount": len(case.nodes),
        "cables": np.flatnonzero(is_cable[np.unique(mesh.member)]).tolist(),
        "magnification": magnification(mesh.points, history.shapes[[chief_point(case).step, -1]][:, solid]),
        "modes": pack(modes.astype(np.float32).view(np.uint32) & _THREE_DIGITS, "u4"),
    }


def lost_along(case: CaseResult, paths: list[np.ndarray]) -> list[np.ndarray]:
    """For each point of the members' `paths`, the step from which no line of that member reaches it."""
    mesh, steps, found = case.mesh, lost_from(case), []
    starts = np.flatnonzero(np.diff(mesh.member, prepend=-1, append=-1)).tolist()
    for own, path in zip(map(slice, starts, starts[1:]), paths, strict=True):
        is_reached = (mesh.lines[own] == path[:, None, None]).any(axis=2)
        found.append((is_reached * steps[own]).max(axis=1))
    return found


def _lost_points(case: CaseResult, paths: list[np.ndarray]) -> dict[int, list[int]]:
    """`lost_along`, of the paths that lose anything."""
    found = lost_along(case, paths) if case.lost_spans else []
    return {index: steps.tolist() for index, steps in enumerate(found) if steps.min() <= case.steps}


def mode_movements(movements: np.ndarray, modes: np.ndarray, size: float) -> np.ndarray:
    """Scale each mode's `movements` to be plain to see. Those of a mode that only twists are noise, and stay small."""
    if not len(modes):
        return movements
    reach = np.abs(modes[:, :, :3]).max(axis=(1, 2))
    turn = np.abs(modes[:, :, 3:]).max(axis=(1, 2))
    largest = np.maximum(reach, 1e-4 * size * turn)
    return movements * (0.04 * size / np.where(largest > 0, largest, 1.0))[:, None, None]


def chosen_points(case: CaseResult, count: int) -> list[PathPoint]:
    """At most `count`: start, failure, end and peak, then the first event of each kind, then an even spread."""
    wanted = [at_step(case, 0), chief_point(case), at_step(case, case.steps), at_step(case, case.peak_step)]
    if (failure := failure_event(case)) is not None:
        wanted.append(within_step(case, failure.load_factor, failure.step))
    wanted += [at_step(case, step) for step in {event.kind: event.step for event in reversed(case.events)}.values()]
    points = list({point.position: point for point in wanted}.values())[:count]
    steps = np.arange(case.steps + 1)
    gaps = np.abs(steps[:, None] - [point.position for point in points]).min(axis=1)
    while len(points) < count and gaps.any():
        points.append(at_step(case, int(np.argmax(gaps))))
        gaps = np.minimum(gaps, np.abs(steps - points[-1].step))
    return sorted(points, key=lambda point: point.position)


def _kept_ends(case: CaseResult, cables: Collection[str]) -> np.ndarray | None:
    mesh = case.mesh
    if len(mesh.lines) <= FULL_DETAIL_LINES:
        return None
    starts = np.flatnonzero(np.r_[True, (np.diff(mesh.member) != 0) | (np.diff(mesh.span) != 0)])
    counts = np.diff(np.r_[starts, len(mesh.lines)])
    place, count = np.arange(len(mesh.lines)) - np.repeat(starts, counts), np.repeat(counts, counts)
    ends_a_piece = (place + 1) * PIECES_PER_SPAN // count > place * PIECES_PER_SPAN // count
    return (
        ends_a_piece | np.array([name == case.critical_member or name in cables for name in case.members])[mesh.member]
    )


def _packed_frames(case: CaseResult, points: list[PathPoint], used: np.ndarray) -> dict[str, Any]:
    """Each shape is scaled to its own largest movement, so frames barely differ, and only the differences are kept."""
    history, forces = case.history, case.history.member_force
    shapes = np.nan_to_num([point.of(history.shapes)[used] for point in points], posinf=0.0, neginf=0.0)
    quanta = np.abs(shapes).max(axis=(1, 2)) / LEVELS
    levels = np.rint(shapes / np.where(quanta > 0, quanta, 1.0)[:, None, None])
    return {
        "quanta": quanta.tolist(),
        "shapes": pack(np.diff(levels, axis=0, prepend=0).swapaxes(1, 2), "i2"),
        "forces": pack(np.array([point.of(forces) for point in points]), "f4"),
        "states": pack(history.member_state[[point.step for point in points]], "u1"),
    }
