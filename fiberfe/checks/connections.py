"""The forces at which a bolt, or the steel around it, ruptures."""

from math import inf
from typing import NamedTuple

import numpy as np

from fiberfe.analysis.results.result import CaseResult, ConnectionFailure
from fiberfe.analysis.system.breaks import JOINT_MODES, JointStrengths
from fiberfe.checks.bolted import (
    BoltedJoint,
    bolted_joint,
    en_bearing,
    en_block,
    en_net_section,
    en_shear,
    thickness_loss,
)
from fiberfe.design import rupture
from fiberfe.materials.steel import Steel
from fiberfe.model.design import Design
from fiberfe.structure.resolved import Structure
from fiberfe.structure.variants import by_structure

_PLATEAU = 0.98
"""The bearing law of the analysis peaks at 0.985 of its strength, so a limit above that would never be met."""


class _Strengths(NamedTuple):
    """In N. The first three are of one hole, as its bolt moves toward the member's tip, away from it, and across."""

    pulling: float = inf
    pushing: float = inf
    sideways: float = inf
    net_section: float = inf
    block: float = inf


def connection_failure(
    structure: Structure, case_result: CaseResult, partial_factor: float | None = None
) -> ConnectionFailure | None:
    """The first joint to reach a strength along a path on which they all held, or None."""
    if not case_result.joints:
        return None
    ratios = _utilisations(structure, case_result, partial_factor)
    reached = np.flatnonzero((ratios >= 1).any(axis=(1, 2)))
    if not reached.size:
        return None
    step = int(reached[0])
    earlier = max(step - 1, 0)
    before, after = ratios[earlier], ratios[step]
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.where(after >= 1, (1 - before) / (after - before) if step else -after, inf)
    joint, mode = np.unravel_index(np.argmin(share), share.shape)
    factors = case_result.history.load_factor
    load_factor = float(factors[earlier] + share[joint, mode] * (factors[step] - factors[earlier]))
    member, node = case_result.joints[joint]
    return ConnectionFailure(load_factor, member, node, JOINT_MODES[mode], step <= case_result.peak_step, step)


def _utilisations(structure: Structure, result: CaseResult, partial_factor: float | None) -> np.ndarray:
    """(steps, joints, modes) force over strength."""
    force, column = structure.units.force_in_n, {name: index for index, name in enumerate(result.members)}
    forces = force * result.history.joint_forces * (1, 1, structure.units.length_in_mm)
    passing = force * result.history.member_tension[:, [column[member] for member, _ in result.joints]]
    return joint_strengths(structure, tuple(result.joints), partial_factor).usage(forces, passing)


@by_structure
def joint_strengths(
    structure: Structure, joints: tuple[tuple[str, str], ...], partial_factor: float | None
) -> JointStrengths:
    """Best estimates; with a `partial_factor`, those of EN 1993-1-8 divided by it. A tower has few kinds of joint."""
    known: dict[tuple, tuple[float, ...]] = {}
    rows = []
    for name, node in joints:
        member = structure.members[name]
        joint = bolted_joint(member, node, thickness_loss(member, node))
        if joint is None:
            raise ValueError(f"member '{name}' has no bolted joint at node '{node}'")
        if (key := (joint.kind, member.steel)) not in known:
            known[key] = _constants(joint, member.steel, structure.design, partial_factor)
        rows.append(known[key])
    return JointStrengths(*np.array(rows).T)


def _constants(joint: BoltedJoint, own: Steel, design: Design, partial_factor: float | None) -> tuple[float, ...]:
    """Whether at an end, the bolts, their moment arm, one bolt's strength in shear, and the steel's strengths."""
    bolts, fy, fu = joint.bolting, own.fy, own.tensile_strength
    by_code = en_shear(joint, design.threads_in_shear_plane)
    shear = bolts.shear_planes * by_code.capacity * (1.0 if partial_factor else rupture.BOLT_SHEAR / by_code.alpha_v)
    if fy is None or fu is None:
        steel = _Strengths()
    elif partial_factor is None:
        steel = _best_estimates(joint, fy, fu, bolts.plate_steel or own)
    else:
        steel = _by_the_eurocode(joint, fy, fu, partial_factor / design.gamma_M0)
    if bolts.bearing_strength is not None:
        given = _PLATEAU * bolts.bearing_strength
        steel = steel._replace(pulling=given, pushing=given, sideways=given)
    # A hole that leaves no steel fails at once; 1 N keeps the ratio finite.
    strengths = (max(strength / (partial_factor or 1.0), 1.0) for strength in (shear, *steel))
    return joint.at_end, bolts.bolts, joint.moment_arm, *strengths


def _best_estimates(joint: BoltedJoint, fy: float, fu: float, plate: Steel) -> _Strengths:
    bolts = joint.bolting
    plate_t, plate_fu = bolts.plate_thickness * bolts.shear_planes, plate.tensile_strength or fu
    t, weaker_fu = min((joint.thickness, fu), (plate_t, plate_fu), key=lambda ply: ply[0] * ply[1])

    def hole(reach: float) -> float:
        return _PLATEAU * rupture.tear_out(reach, diameter=bolts.diameter, t=t, fu=weaker_fu)

    inner = hole(bolts.pitch - bolts.hole / 2)
    pulling, pushing = (
        (hole(first) + (joint.rows - 1) * inner) / joint.rows
        for first in (bolts.end_distance if joint.at_end else inf, inf)
    )
    net = _net_section(joint, fy, fu)
    if joint.at_end and bolts.plate == "gusset" and bolts.leg != "both" and "plate_width" not in bolts.assumed:
        net = min(net, (bolts.plate_width - bolts.hole) * plate_t * plate_fu)
    sizes = joint.block(bolts.hole)
    block = joint.lines * rupture.block_shear(fy=fy, fu=fu, **sizes) if sizes and joint.rows > 1 else inf
    return _Strengths(pulling, pushing, hole(joint.edge_distance or inf), net, block)


def _net_section(joint: BoltedJoint, fy: float, fu: float) -> float:
    if joint.area is None:
        return inf
    bolts = joint.bolting
    if not (joint.one_leg and joint.leg_width and joint.edge_distance):
        return joint.lag * (joint.area - bolts.hole * joint.holed) * fu
    return rupture.one_leg_net_section(
        area=joint.area,
        leg=joint.leg_width,
        t=joint.thickness,
        hole=bolts.hole,
        bolts=bolts.bolts,
        edge_distance=joint.edge_distance,
        fy=fy,
        fu=fu,
    )


def _by_the_eurocode(joint: BoltedJoint, fy: float, fu: float, yield_gain: float) -> _Strengths:
    """Before the partial factor for rupture, which is `yield_gain` times that for the part of a block that yields."""
    pulling, pushing = (en_bearing(joint, fu, pulls).capacity for pulls in (True, False))
    net, block = en_net_section(joint, fu), en_block(joint, fy, fu)
    tearing = joint.lines * (block.rupture + yield_gain * block.yielding) if block else inf
    return _Strengths(pulling, pushing, pushing, net.capacity if net else inf, tearing)
