"""Linear buckling: the factors λ at which K + λ Kg is singular.

Cables and one-way springs make K depend on λ. The lowest factor is then the one that gives itself back.
"""

from functools import cache
from math import exp, log
from typing import Any

import numpy as np

from fiberfe.analysis.linear.eigen import OPPOSED_CABLES, Spectrum, assemble, shapes_of, spectrum
from fiberfe.analysis.linear.first_order import FirstOrder
from fiberfe.analysis.system.loads import Loads
from fiberfe.design.roots import root_between
from fiberfe.errors import ModelError

_NO_BUCKLING = 1e-7
"""Relative to the largest reciprocal factor of either sign, anything smaller is rounding."""
_ACCURACY = 1e-4
_LONGEST_STRIDE = log(10.0)
_STRIDES = 14
_SUDDEN = "The structure buckles as a cable goes slack or a spring opens: the lowest factor is where that happens."


class _Buckling:
    def __init__(self, first: FirstOrder, constant: Loads, growing: Loads, count: int) -> None:
        self._first, self._constant, self._growing, self._count = first, constant, growing, count
        first.factor()
        self._held = first.solve(constant) if first.is_linear else None
        if first.is_linear:  # a member that was fitted under load strains the structure under none
            self._grown = first.solve(growing) - first.solve(growing.times(0.0))
        else:
            self._grown = first.with_plain_bars(growing)
        self.at_yield = 1 / (self._largest_deformation() or 1.0)
        """A factor that gives strains of the size of yield, where subtracting the elastic part loses no accuracy."""
        self._geometric_at_start = self._first.geometric_stiffness(*self._state(0.0))

    def _largest_deformation(self) -> float:
        assembly, mesh, imposed = self._first.assembly, self._first.assembly.mesh, self._growing.imposed
        deformations = np.abs(assembly.deformations(self._grown))
        deformations[mesh.cables, 1:] = 0.0
        held = imposed.sizes(mesh) * mesh.ends["deformation_scales"][: mesh.bar_count, 0] if imposed else 0.0
        return max(deformations.max(), np.abs(held).max(initial=0))

    def _state(self, factor: float) -> tuple[np.ndarray, Loads]:
        loads = self._constant.plus(factor, self._growing)
        return self._first.solve(loads) if self._held is None else self._held + factor * self._grown, loads

    def about(self, factor: float) -> Spectrum:
        """With cables and springs as they are at this load factor."""
        assembly, state = self._first.assembly, self._state(factor)
        start, geometric = self._geometric_at_start.copy(), self._first.geometric_stiffness(*state)
        if self._first.cables_turn:  # their tension is all the stiffness that some movements have
            start[assembly.mesh.cables] = geometric[assembly.mesh.cables]
        levers, ropes = factor * self._growing.stiffness(assembly.rest), self._growing.rope_stiffness(factor=factor)
        softening = -assemble(assembly, geometric - start, self._growing.pivots, levers, ropes)
        found = spectrum(self._first, state, start, self._constant, softening, self._count, _NO_BUCKLING)
        return found._replace(values=factor * found.values)


def _consistent(buckling: _Buckling) -> tuple[Spectrum, list[str]]:
    about = cache(lambda at: buckling.about(exp(at)))

    def excess(at: float) -> float:
        lowest = min(about(at).values, default=np.inf)
        return float(np.clip(log(lowest) - at if lowest else -np.inf, -_LONGEST_STRIDE, _LONGEST_STRIDE))

    at = start = log(buckling.at_yield)
    for stride in range(_STRIDES):
        if abs(excess(at)) < _ACCURACY or at > start + 2.5 * _LONGEST_STRIDE:
            break
        ahead = at + excess(at) * (1 if stride < 3 or abs(excess(at)) > 1 else 2)
        if excess(at) * excess(ahead) < 0 and abs(excess(ahead)) >= _ACCURACY:
            at = root_between(excess, at, ahead, _ACCURACY)
            if abs(excess(at)) > 100 * _ACCURACY:
                beyond = about(at + 3 * _ACCURACY)
                return beyond._replace(values=np.maximum(beyond.values, exp(at))), [_SUDDEN]
            break
        at = ahead
    return about(at), []


def buckling_fields(first: FirstOrder, constant: Loads, growing: Loads, count: int) -> dict[str, Any]:
    """What a buckling analysis adds to a linear one's result."""
    assembly, buckling = first.assembly, _Buckling(first, constant, growing, count)
    found, warnings = (buckling.about(buckling.at_yield), []) if first.is_linear else _consistent(buckling)
    if not len(found.values):
        return {"warnings": ["These loads do not buckle the structure at any positive factor."]}
    if not found.values[0]:
        raise ModelError("the structure buckles under its constant loads alone")
    assembly.evaluate(assembly.rest, elastic=True)
    deformations = np.abs(assembly.deformations(found.modes[0])).max(axis=1)
    deformations[assembly.mesh.cables] *= 1e-6
    return {
        "buckling_factors": found.values.tolist(),
        "buckling_modes": shapes_of(assembly, found.modes),
        "critical_member": assembly.mesh.member_name(int(np.argmax(deformations))),
        "warnings": warnings,
        "assumptions": [OPPOSED_CABLES] * found.counts_slack_cables,
    }
