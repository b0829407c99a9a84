"""What the report's scripts draw for one case."""

from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult, Event
from fiberfe.analysis.results.transient import Transient
from fiberfe.checked_model import Model, structure_of
from fiberfe.io.code_check import CodeCheck
from fiberfe.io.path_points import motion_of
from fiberfe.io.result_tables import STATE_NAMES, lost_members, mode_shapes
from fiberfe.report.curve import UNREAL, Curve, event_marks, runs_negative
from fiberfe.report.frames import scene_data
from fiberfe.report.motion_data import MOST_CHART_POINTS, motion_data, thinned
from fiberfe.report.page import plain
from fiberfe.report.tables import shown_point
from fiberfe.report.verdict import mode_words
from fiberfe.structure.gauges import gauge_places

MOST_MEASURED_POINTS = 4000
MOST_EVENT_LINES = 6
MOST_UTILISATION = 1000.0
"""JSON has no infinity, which is the utilisation of a member with no resistance."""


def case_data(case: CaseResult, model: Model, curve: Curve, budget: int) -> dict[str, Any]:
    """`budget` is the number of characters that the 3D view's frames may take."""
    point, words = shown_point(case)
    lost = lost_members(case, case.steps)
    gauges = gauge_places(structure_of(model))
    motion, scene = motion_of(case), scene_data(case, budget, _cables(model), gauges)
    has_path = case.analysis == "collapse" or curve.overlay is not None or motion is not None
    forces = {"caption": words, "force": plain(point.of(case.history.member_force), 5)}
    return {
        "name": case.name,
        "loadFactors": plain(case.history.load_factor),
        "opensAt": point.position,
        "failsAt": None if case.capacity is None else point.position,
        "modes": mode_words(case)[: len(mode_shapes(case))],
        "critical": case.members.index(case.critical_member) if case.critical_member in case.members else -1,
        "curve": _curve(case, curve) if has_path else None,
        "scene": scene | {"links": _links(case, model)},
        "motion": motion and motion_data(case, motion, structure_of(model).cases[case.name], scene["positions"]),
        "section": _section(case, model),
        "member": _member_curve(case, model) if has_path else None,
        "joint": _joint_curve(case, model) if has_path else None,
        "gauges": [] if motion else _gauge_charts(case),
        "table": {
            **(_peak_columns(case, motion) if motion else forces),
            "state": [
                len(STATE_NAMES) if name in lost else state
                for name, state in zip(case.members, case.history.member_state[-1].tolist(), strict=True)
            ],
        },
    }


def _peak_columns(case: CaseResult, motion: Transient) -> dict[str, Any]:
    unit, static = case.units.force, motion.static_peaks()
    more = {f"Least N [{unit}]": motion.member_forces[0], f"Greatest N [{unit}]": motion.member_forces[1]}
    if static is not None:
        more |= {f"Static N [{unit}]": static, "Peak / static": motion.amplifications()}
    return {
        "caption": "with their peak forces in any time step",
        "force": plain(motion.peak_forces(), 5),
        "more": [[title, plain(values, 5)] for title, values in more.items()],
    }


def member_list(case: CaseResult, model: Model) -> dict[str, Any]:
    """What the cases of a model have in common about its members."""
    mesh, units = case.mesh, model.units
    lengths = np.linalg.norm(mesh.points[mesh.lines[:, 1]] - mesh.points[mesh.lines[:, 0]], axis=1)
    members = [structure_of(model).members.get(name) for name in case.members]
    areas = np.array([member.section.A if member else np.nan for member in members])
    return {
        "names": case.members,
        "sections": [member.section_name if member else "" for member in members],
        "lengths": plain(np.bincount(mesh.member, lengths, len(members))),
        "stressPerForce": plain(units.force_in_n / areas / units.stress_in_mpa),
    }


def code_columns(case: CaseResult, check: CodeCheck, is_nominal: bool) -> dict[str, Any] | None:
    """Each member's check in this case alone."""
    uses = [check.members[name].by_case.get(case.name) if name in check.members else None for name in case.members]
    if is_nominal or not any(uses):
        return None
    rules = list(dict.fromkeys(use.rule if use else "" for use in uses))
    return {
        "force": plain([use.force if use else np.nan for use in uses], 5),
        "utilisation": plain(
            [min(use.ratio, MOST_UTILISATION) if use and use.ratio is not None else np.nan for use in uses]
        ),
        "rules": rules,
        "rule": [rules.index(use.rule if use else "") for use in uses],
    }


def _cables(model: Model) -> set[str]:
    return {name for name, member in structure_of(model).members.items() if member.type == "cable"}


def _gauge_charts(case: CaseResult) -> list[dict[str, Any]]:
    """One for each unit."""
    charts: dict[str, list[dict[str, Any]]] = {}
    for name, unit in zip(case.gauges, case.gauge_units, strict=True) if case.history.load_factor.any() else ():
        charts.setdefault(unit, []).append({"name": name, "x": plain(case.gauge(name), 5)})
    return [{"unit": unit.replace("*", "·"), "gauges": gauges} for unit, gauges in charts.items()]


def _links(case: CaseResult, model: Model) -> list[list[int]]:
    index = {node: i for i, node in enumerate(case.nodes)}
    return [[index[node] for node in link if node in index] for link in structure_of(model).links.values()]


def _curve(case: CaseResult, curve: Curve) -> dict[str, Any]:
    events = [
        {
            "label": label,
            "colour": colour,
            "marker": marker,
            "x": plain([mark.x for mark in marks]),
            "y": plain([mark.y for mark in marks]),
            "positions": [mark.point.position for mark in marks],
            "texts": [_lines(mark.events) for mark in marks],
        }
        for (label, colour, marker), marks in event_marks(case, curve)
    ]
    measured = None
    if (overlay := curve.overlay) is not None:
        spread = np.linspace(0, len(overlay.x) - 1, MOST_MEASURED_POINTS).round().astype(int)
        kept = np.union1d(spread, [np.argmax(overlay.y), np.argmin(overlay.y)])
        measured = {"x": plain(overlay.x[kept]), "y": plain(overlay.y[kept])}
    drawn = thinned(curve.y, MOST_CHART_POINTS) if case.transient else slice(None)
    return {
        "x": plain(curve.x[drawn]),
        "y": plain(curve.y[drawn]),
        "xTitle": curve.x_title,
        "yTitle": curve.y_title,
        "reversed": curve.reversed,
        "levels": [{"y": y, "text": text, "colour": colour} for y, text, colour in curve.levels],
        "unreal": curve.unreal and {"x": plain(curve.unreal[0]), "y": plain(curve.unreal[1]), "label": UNREAL},
        "events": events,
        "measured": measured,
    }


def _lines(events: list[Event]) -> list[str]:
    more = len(events) - MOST_EVENT_LINES
    return [event.text for event in events[:MOST_EVENT_LINES]] + [f"and {more} more"] * (more > 0)


def _section(case: CaseResult, model: Model) -> dict[str, Any] | None:
    if (stresses := case.critical_section) is None:
        return None
    member = structure_of(model).members.get(stresses.member)
    outlines = member.section.outline if member else ()
    return {
        "title": f"{stresses.member}, at {100 * stresses.position:.0f} % of its length",
        "outlines": [plain(np.vstack([loop, loop[:1]]).T / model.units.section_in_mm) for loop in outlines],
        "y": plain(stresses.y),
        "z": plain(stresses.z),
        "atPeak": plain(stresses.at_peak),
        "atEnd": plain(stresses.at_end),
    }


def _member_curve(case: CaseResult, model: Model) -> dict[str, Any] | None:
    if case.critical_member is None or case.critical_member not in case.members:
        return None
    elongation = case.history.member_elongation[:, case.members.index(case.critical_member)]
    return _force_curve(case.critical_member, "Elongation", elongation, case.axial_force(case.critical_member), model)


def _joint_curve(case: CaseResult, model: Model) -> dict[str, Any] | None:
    """The joint that gives way first, or else the one that slips most: of the critical member, if it has any."""
    if not case.joints:
        return None
    forces, slips = case.history.joint_forces[:, :, 0], case.history.joint_slips[:, :, 0]
    failure, slipped = case.connection_failure, np.abs(slips).max(axis=0)
    if failure is not None and failure.before_peak and (failure.member, failure.node) in case.joints:
        joint, why = case.joints.index((failure.member, failure.node)), "gives way first"
    else:
        own = [i for i, (member, _) in enumerate(case.joints) if member == case.critical_member]
        joint = max(own or range(len(case.joints)), key=slipped.__getitem__)
        why = "its largest slip" if own else "the largest slip of all"
    member, node = case.joints[joint]
    return _force_curve(f"{member} at {node}: {why}", "Slip and bearing", slips[:, joint], forces[:, joint], model)


def _force_curve(title: str, movement: str, x: np.ndarray, force: np.ndarray, model: Model) -> dict[str, Any]:
    return {
        "title": title,
        "x": plain(x),
        "y": plain(force),
        "xTitle": f"{movement} [{model.units.length}]",
        "yTitle": f"Axial force [{model.units.force}]",
        "reversed": runs_negative(force),
    }
