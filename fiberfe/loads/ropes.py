"""The pull of ropes as they are drawn, and the refusal of ropes that would have to push."""

from collections.abc import Mapping

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.model.cases import Case
from fiberfe.structure.geometry import SHORTEST_SPAN
from fiberfe.structure.resolved import Structure

_ROUNDING = 1e-9


def anchor_of(structure: Structure, name: str) -> np.ndarray:
    """In mm."""
    return structure.units.length_in_mm * np.array(structure.ropes[name].anchor)


def run_of(structure: Structure, name: str) -> np.ndarray:
    """From a rope's node to its anchor as they are drawn, in mm."""
    return anchor_of(structure, name) - structure.points[structure.ropes[name].node]


def pull_of(structure: Structure, name: str, tension: float) -> np.ndarray:
    """The force on a rope's node before anything moves."""
    run = run_of(structure, name)
    return tension * run / np.linalg.norm(run)


def tensions(structure: Structure, factors: Mapping[str, float], own: Mapping[str, float]) -> dict[str, float]:
    """By rope, in N: of the named load sets, each times its factor, and of a case's `own` ropes."""
    parts: dict[str, list[float]] = {}
    for factor, ropes in ((1.0, own), *((factor, structure.load_sets[key].ropes) for key, factor in factors.items())):
        for name, force in ropes.items():
            parts.setdefault(name, []).append(factor * force * structure.units.force_in_n)
    # Sets that cancel must not leave a push of rounding.
    return {name: sum(own) if abs(sum(own)) > _ROUNDING * max(own) else 0.0 for name, own in parts.items()}


def pushing(structure: Structure, case: Case, factor: float, rounding: float = _ROUNDING) -> list[str]:
    """The ropes whose force is below zero at a load factor, by more than a share of what the case gives them."""
    constant, growing = tensions(structure, case.constant, {}), tensions(structure, case.sets, case.ropes)
    parts = {name: (constant.get(name, 0.0), growing.get(name, 0.0)) for name in constant | growing}
    return [name for name, (held, grown) in parts.items() if held + factor * grown < -rounding * abs(grown)]


def check_ropes(structure: Structure) -> None:
    """Raise a ModelError for a rope with no direction, or one that a case is sure to make push."""
    for name, rope in structure.ropes.items():
        if np.linalg.norm(run_of(structure, name)) < SHORTEST_SPAN:
            raise ModelError(f"rope '{name}': its anchor is at its node '{rope.node}', so it has no direction")
    for name, case in structure.cases.items() if structure.ropes else ():
        for factor, when in _extremes(case):
            for pushed in pushing(structure, case, factor):
                raise ModelError(f"case '{name}': rope '{pushed}' would have to push {when}")


def _extremes(case: Case) -> list[tuple[float, str]]:
    """The load factors between which a case is known to go, each with its words."""
    found = [(0.0, "under the constant loads; check the signs of their factors")]
    if (protocol := case.protocol) is not None:
        cure = "give the rope a constant force that outweighs this, or use loads in its place"
        if protocol.load_factors:
            return found + [(turn, f"at the protocol's load factor of {turn:g}; {cure}") for turn in protocol.turns]
        goes_both_ways = min(protocol.turns) < 0 < max(protocol.turns) and not (case.constant or case.after)
        return found + [(turn, f"when the protocol reverses the load; {cure}") for turn in (-1, 1) * goes_both_ways]
    if case.history:
        ends = (extreme(case.history, key=lambda point: point[1]) for extreme in (min, max))
        return found + [(factor, f"at {time:g} s, when the history's factor is {factor:g}") for time, factor in ends]
    if case.analysis in ("linear", "modal", "transient") or (case.until and case.until.load_factor):
        last = (case.until and case.until.load_factor) or 1.0
        return [*found, (last, f"at a load factor of {last:g}; check the signs of the sets' factors")]
    cure = ", or end the case at an until.load_factor" * (case.analysis == "collapse")
    return [*found, (1 / _ROUNDING, f"as the load factor grows; check the signs of the sets' factors{cure}")]
