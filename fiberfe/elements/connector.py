"""Six springs between two points at one place, in axes that turn with the first: springs, pins and bolted joints.

Nine rows describe a small change in those axes: the separation Δ, the first point's spin ρ, and the second point's
spin b relative to it. To second order the gap d becomes d + Δ - ρ × d - ρ × Δ + ρ × (ρ × d) / 2.
"""

import numpy as np

from fiberfe._jit import Record, add_row, inlined, prefetch, scratch
from fiberfe.elements.layout import END, WIDTH, Motion
from fiberfe.elements.mixed_joint import add_mixed_joint
from fiberfe.elements.rotations import compose, inverse, log_rate, logarithm, quat, rotate, scaled, triad, vec
from fiberfe.elements.rows import (
    add_congruence,
    add_lever_curvature,
    add_log_curvature,
    add_log_rows,
    add_triple_product,
    probed,
    put,
    put_separation,
    separation,
    start_response,
)
from fiberfe.materials.spring_law import spring_response

_SEPARATION, _FIRST, _RELATIVE = 0, 3, 6


@inlined
def _second_order_force(
    previous: Record, k: int, force: float, stiffness: float, rows: np.ndarray, ends: Record, motion: Motion, at: float
) -> float:
    """What a spring carries only from moving along a tangent, which is kept out of the geometric stiffness.

    In a rigid one that may be nearly all, and the rest cannot be told; its last force then stands in."""
    excess = 0.0
    if len(motion.change) and stiffness > 0:
        excess = stiffness * (probed(rows, k, ends, motion.change) - at + previous.spring_deformations[k])
        if abs(excess) > abs(force - excess):
            excess = force - previous.spring_forces[k]
    previous.spring_deformations[k], previous.spring_forces[k] = at, force - excess
    return excess


@inlined
def connector_response(
    ends: Record, connector: Record, curves: np.ndarray, motion: Motion, elastic: bool, previous: Record, out: Record
) -> None:
    """End forces and the consistent tangent of one connector. An `elastic` joint sticks, and does not yield."""
    prefetch(connector, 0)
    prefetch(out, 3)
    moved, arms = separation(ends, motion)
    frame = compose(quat(motion.rotations, ends.turns[0]), quat(ends.triads, 0))
    gap = rotate(inverse(frame), moved)
    theta = logarithm(compose(inverse(frame), compose(quat(motion.rotations, ends.turns[1]), quat(ends.triads, 1))))

    prefetch(connector, 1)
    prefetch(connector, 2)
    frame_rows, rows, axes = scratch((9, WIDTH)), scratch((6, WIDTH)), triad(frame)
    for k in range(3):
        put_separation(frame_rows, _SEPARATION + k, 1.0, axes[k], arms)
        put(frame_rows, _FIRST + k, 3, 1.0, axes[k])
        put(frame_rows, _RELATIVE + k, 3, -1.0, axes[k])
        put(frame_rows, _RELATIVE + k, END + 3, 1.0, axes[k])
    for k in range(3):
        i, j = (k + 1) % 3, (k + 2) % 3
        add_row(rows, k, 1.0, frame_rows, _SEPARATION + k)
        add_row(rows, k, -gap[j], frame_rows, _FIRST + i)
        add_row(rows, k, gap[i], frame_rows, _FIRST + j)
        out.strains[k], out.strains[3 + k] = gap[k], theta[k]
    add_log_rows(rows, 3, theta, frame_rows, _RELATIVE)

    prefetch(connector, 3)
    prefetch(out, 0)
    forces, tangent, second_order = scratch(6), scratch((6, 6)), scratch(6)
    for k in range(6):
        rest = connector.rest_deformations[k]
        out.strains[k] -= 0.0 if len(motion.probe) else rest
        forces[k], tangent[k, k] = spring_response(connector.laws[k], curves, out.strains[k])
        if len(motion.probe):
            out.strains[k] = probed(rows, k, ends, motion.probe) - rest
            forces[k] = tangent[k, k] * out.strains[k]
        second_order[k] = _second_order_force(previous, k, forces[k], tangent[k, k], rows, ends, motion, out.strains[k])
    prefetch(out, 1)
    prefetch(out, 2)
    if connector.joint.stations:
        add_mixed_joint(connector, elastic, motion, previous, forces, tangent, out.strains)
    for k in range(6):
        out.resultants[k] = forces[k]
        forces[k] -= second_order[k]
    start_response(out, rows, forces, tangent, arms)

    force, moment, matrix = vec(forces, 0), vec(forces, 3), scratch((9, 9))
    add_triple_product(matrix, _FIRST, _SEPARATION, -1.0, force)
    add_lever_curvature(matrix, _FIRST, force, gap)
    add_triple_product(matrix, _FIRST, _RELATIVE, -0.5, log_rate(scaled(-1.0, theta), moment))
    add_log_curvature(matrix, _RELATIVE, theta, moment)
    add_congruence(out.stiffness, frame_rows, matrix)
    for k in range(6):
        add_row(out.force, 0, second_order[k], rows, k)
        add_row(out.deformation_rows, k, ends.deformation_scales[k], rows, k)
