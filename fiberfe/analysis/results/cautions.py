"""What the defaults chose, and what bears on trust in a result."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fiberfe.analysis.mesh.connectors import RIGID_SPRING
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.results.course import Course
from fiberfe.analysis.results.events import limit_steps
from fiberfe.analysis.results.joints import joint_assumptions
from fiberfe.analysis.results.result import TELLING_SNAP, CaseResult, History
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL, RIPPLE
from fiberfe.analysis.stages.plan import Kind, Plan
from fiberfe.analysis.system.mechanisms import Mechanism
from fiberfe.loads.ropes import pushing
from fiberfe.materials.fiber_law import PUBLISHED

MAY_NOT_SURVIVE = "Under dead loads the structure would snap there, and may not survive it."
_FEWEST_ELEMENTS = 4
_STIFFENED_BUCKLING = 0.6
"""Above this √(fy / Euler stress), a member's strength depends on its stiffness."""


def name_some(members: list[str]) -> str:
    """A few members by name, and the rest by number."""
    distinct = list(dict.fromkeys(members))
    quoted = ", ".join(f"'{name}'" for name in distinct[:3])
    more = f" and {len(distinct) - 3} more" if len(distinct) > 3 else ""
    return f"member{'s' if len(distinct) > 1 else ''} {quoted}{more}"


def _members_of(mesh: Mesh, elements: np.ndarray) -> str:
    names = list(mesh.structure.members)
    return name_some([names[index] for index in np.unique(mesh.bar_member[elements])])


def assumptions(mesh: Mesh, collapse: bool) -> list[str]:
    structure, found = mesh.structure, []
    counts = np.diff(mesh.spans.starts)[: mesh.spans.beams]
    if any(member.elements is None and member.type == "beam" for member in structure.members.values()):
        each = f"{counts.min()} to {counts.max()}" if counts.min() < counts.max() else f"{counts.max()}"
        found.append(f"Mesh: {each} elements a span, {mesh.bar_count} in all.")
    if any("rigid" in spring.stiffness for spring in structure.springs.values()):
        found.append(f"Rigid components of springs are {RIGID_SPRING:g} times as stiff as the stiffest span.")
    if any(member.bends for member in structure.as_written.members.values()):
        found.append("A bend is free of stress, its steel and section are sound, and the usual bow is added to it.")
    if not collapse:
        return found
    found += [
        f"Local buckling of {p.label}: {p.law.name} law, λp = {p.law.lambda_p:.2f}."
        for p in mesh.profiles
        if p.law.lambda_p is not None
    ]
    if peaks := {m.residual_stress for m in structure.members.values() if m.residual_stress and m.steel.fy}:
        sizes = ", ".join(sorted(f"{np.abs(peak).max():g}" for peak in peaks))
        found.append(
            f"Residual stress: up to {sizes} fy. Rolled angles have 0.3 unless it is given, I sections their own "
            "pattern, other shapes none."
        )
    return list(dict.fromkeys(found + joint_assumptions(mesh)))


def ends(plan: Plan, plastic_strain: float) -> list[str]:
    until = plan.until
    fatigue = ["Cycles do not fatigue the steel or wear the joints: no crack is foreseen."] * bool(plan.protocol)
    if plan.has_a_displacement:
        return fatigue
    drop = f"the load has fallen by {until.drop:.0%}, though it might rise again, or " if until.drop else ""
    return [f"Failure: when {drop}steel reaches a plastic strain of {100 * plastic_strain:g} %, or fu.", *fatigue]


def left_a_mechanism(mechanism: Mechanism, removed: Sequence[str]) -> dict[str, Any]:
    """The fields of a result."""
    return {
        "status": "collapsed",
        "failure_cause": "mechanism",
        "failure_mode": f"a mechanism: {mechanism.words}",
        "mechanism": mechanism.node,
        "failure_load": 0.0,
        "failure_step": 0,
        "warnings": [f"Without {name_some(list(removed))} the structure is a mechanism: {mechanism.words}."],
    }


def lost_path(result: CaseResult, cause: str, has_ended: bool) -> str:
    if has_ended:
        return f"The path ends at load factor {result.load_factor:.5g}, beyond its target: {cause}."
    if result.status == "collapsed":
        return f"After the failure, the path was not followed beyond load factor {result.load_factor:.5g}: {cause}."
    return (
        f"The analysis stalled at load factor {result.load_factor:.5g}: {cause}. The highest load factor so far, "
        f"{result.peak_load_factor:.5g}, is not the capacity."
    )


def warnings(mesh: Mesh, result: CaseResult, course: Course) -> list[str]:
    """Of a collapse analysis."""
    return [
        *_break_warnings(result, course),
        *(() if course.runs[-1].plan.protocol else _path_warnings(result)),
        *of_the_members(mesh, result.history, result.history),
        *_unfelt_warnings(mesh, result, course),
        *_rope_warnings(mesh, result, course),
    ]


def of_the_members(mesh: Mesh, peaks: History, history: History) -> list[str]:
    """`peaks` has their greatest compression."""
    return [
        *_mesh_warnings(mesh, peaks),
        *_concentric_warnings(mesh),
        *_law_warnings(mesh),
        *_reversal_warnings(mesh, history),
        *_truss_warnings(mesh, peaks),
    ]


def _path_warnings(result: CaseResult) -> list[str]:
    """A real structure under dead loads does not wait for the path to come back up."""
    factors = result.history.load_factor[: result.failures[0].step + 1 if result.failures else None]
    limits, peak = factors[limit_steps(factors)], factors.max()
    for high, low in zip(limits[::2], limits[1::2], strict=False):
        if high == peak:
            break
        if low < (1 - CLEAR_FALL / 2) * high or high < (1 - TELLING_SNAP) * peak:
            return [
                f"The load passes a first maximum at load factor {high:.4g} and falls to {low:.4g} before it rises to "
                f"{peak:.4g}. {MAY_NOT_SURVIVE}"
            ]
    return []


def _mesh_warnings(mesh: Mesh, history: History) -> list[str]:
    spans = mesh.spans
    is_given = np.array([member.elements is not None for member in mesh.structure.members.values()], bool)
    yields = (mesh.profile_records["fibers"][spans.profile] > 1) & is_given[mesh.bar_member]
    coarse = yields & (np.diff(spans.starts)[spans.span] < _FEWEST_ELEMENTS)
    if not coarse.any():
        return []
    compression = -history.member_compression.min(axis=0)[mesh.bar_member] * mesh.structure.units.force_in_n
    over = np.flatnonzero(coarse & (compression > 0.1 * mesh.euler_loads()))
    text = f"fewer than {_FEWEST_ELEMENTS} elements a span overestimate the buckling strength; leave `elements` out"
    return [f"{_members_of(mesh, over)}: {text}"] if len(over) else []


def _break_warnings(result: CaseResult, course: Course) -> list[str]:
    if not result.failures:
        return []
    (_, part, first), count, carried = course.failures[0], len(result.failures) - 1, result.carried_after_failure
    text = f"At load factor {first.load_factor:.4g}, member '{first.member}' gives way: {first.mode}."
    if part.cause == result.failure_cause == "connection":
        text = (
            f"A connection fails first, at load factor {first.load_factor:.4g}: {part.mode} in member "
            f"'{part.member}' at node '{part.node}'."
        )
    text += f" {count} more {'part gives' if count == 1 else 'parts give'} way after it." * (count > 0)
    if carried:
        text += f" What is left carries load factor {carried:.4g}, if it survives the jolt, which is not analysed."
    if course.has_fallen:
        text += f" In the end {course.mechanism.words}." if course.mechanism else " In the end it finds no rest."
    return [text]


def _unfelt_warnings(mesh: Mesh, result: CaseResult, course: Course) -> list[str]:
    """Of the failures before the highest load that the elements do not feel."""
    found = {cause: (run, limit) for run in course.runs[::-1] for cause, limit in run.limits.reached.items()}
    return [
        f"At load factor {run.stage.load_factor(limit.load_factor):.4g}, member '{mesh.member_name(limit.element)}' "
        f"yields in {cause}. The element stays elastic in {cause}, so the loads beyond are too high."
        for cause, (run, limit) in found.items()
        if cause in ("shear", "torsion") and (limit.step <= result.peak_step or result.turns)
    ]


def _rope_warnings(mesh: Mesh, result: CaseResult, course: Course) -> list[str]:
    """A target displacement may take the load factor to where the model's checks could not foresee."""
    if not mesh.structure.ropes or course.runs[-1].kind is not Kind.GROWING:
        return []
    case, factors = mesh.structure.cases[result.name], result.history.load_factor
    rounding = RIPPLE * np.abs(factors).max()
    return [
        f"At load factor {factor:.4g}, rope '{rope}' pushes. A real rope would go slack, so that part of the path "
        "cannot be followed in a test."
        for factor in (factors.min(), factors.max())
        for rope in pushing(mesh.structure, case, factor, rounding)
    ]


def _concentric_warnings(mesh: Mesh) -> list[str]:
    ends = ((m.name, m.bolts_at(node)) for m in mesh.structure.members.values() for node in (m.nodes[0], m.nodes[-1]))
    names = [name for name, bolts in ends if bolts and bolts.is_centred and bolts.is_concentric]
    text = "bolted through one leg but attached at the centroid, which overestimates the strength; leave `attach` out"
    return [f"{name_some(names)}: {text}"] if names else []


def _law_warnings(mesh: Mesh) -> list[str]:
    found = []
    for index, profile in enumerate(mesh.profiles):
        if not profile.law.warnings and profile.law.kind != PUBLISHED:
            continue
        elements = np.flatnonzero(mesh.spans.profile == index)
        found += [f"{_members_of(mesh, elements)} ({profile.label}): {text}" for text in profile.law.warnings]
        if profile.law.kind == PUBLISHED and profile.steel.fy is not None:
            slender = mesh.euler_loads()[elements] < profile.section.A * profile.steel.fy / _STIFFENED_BUCKLING**2
            if slender.any():
                found.append(
                    f"{_members_of(mesh, elements[slender])}: the published law is stiffer than steel above 100 MPa, "
                    "so the buckling load of a member this slender is overestimated, and can exceed Euler's"
                )
    return found


def _reversal_warnings(mesh: Mesh, history: History) -> list[str]:
    """Of members that are pushed when they have been stretched for good: the Bauschinger effect is understated."""
    members = list(mesh.structure.members.values())
    units, lengths = mesh.structure.units, np.array([member.lengths.sum() for member in members])
    stretch = history.member_elongation * units.length_in_mm / lengths
    push = -history.member_tension * units.force_in_n / [member.section.A * member.steel.E for member in members]
    yield_strain = np.array([(member.steel.fy or np.inf) / member.steel.E for member in members])
    is_reversed = (history.member_state > 0) & (stretch + push > yield_strain / 2) & (push > yield_strain / 10)
    names = [member.name for member, reverses in zip(members, is_reversed.any(axis=0), strict=True) if reverses]
    text = (
        "compressed after yield in tension. Real steel then softens early, and tested braces buckled at as little as "
        "half of the computed load"
    )
    return [f"{name_some(names)}: {text}"] if names else []


def _truss_warnings(mesh: Mesh, history: History) -> list[str]:
    """A truss bar buckles only if it can yield and has second moments."""
    trusses, euler = np.arange(mesh.beam_count, mesh.cables.start), mesh.euler_loads()
    compression = -history.member_compression.min(axis=0)[mesh.bar_member[trusses]] * mesh.structure.units.force_in_n
    is_elastic = mesh.profile_records["fibers"][mesh.spans.profile[trusses]] == 0
    is_pushed = compression > RIPPLE * np.abs(history.member_force).max(initial=0) * mesh.structure.units.force_in_n
    matters = {
        "compressed beyond the Euler load, but a truss cannot buckle without fy, so the strength is overestimated; "
        "give it one, or use a beam": is_elastic & (compression > euler[trusses]),
        "compressed, but buckling cannot be judged from an area alone, so the strength may be far less than is shown; "
        "give the section a shape, or its second moments": is_pushed & np.isinf(euler[trusses]),
    }
    return [f"{_members_of(mesh, trusses[at])}: {text}" for text, at in matters.items() if at.any()]
