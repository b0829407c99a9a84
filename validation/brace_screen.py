"""What statics has against a row of the brace database. Nothing here runs an analysis.

Only some records were read, so some rows that are kept may have yielded in tension before they buckled. The database's
other rows are not modelled: pairs of angles and channels, flat and round bars, braces in complete frames, and those
whose gussets, sizes or steel are not given well enough.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator, Sequence

from validation.brace_tests import Brace, E

SIZES = 0.10
"""Catalogues count as little as 93 % of a tube's wall."""
BOUND = 1.05
"""Room for E and the sizes, above a load that cannot be exceeded."""
LEAST_TENSION = 0.85
TWINS = 0.25
WEAKER = 0.9
# A gusset is no stiffer than a clamp, and the other diagonal of an X at most clamps the middle.
_EFFECTIVE_LENGTH = {"pinned": 1.0, "propped": 0.7, "fixed": 0.5, "gusset": 0.5, "x-in": 0.25, "x-out": 0.25}


def objections(brace: Brace, others: Sequence[Brace]) -> list[str]:
    """Empty for a sound row."""
    return [*_against_sizes(brace), *_against_loads(brace), *_against_siblings(brace, others)]


def axial_stiffness(brace: Brace) -> float:
    """In kN/mm, of the straight brace, or of both of an X."""
    return (1 + brace.is_crossed) * E * brace.constants.A / brace.length / 1000


def _against_sizes(brace: Brace) -> Iterator[str]:
    section = brace.constants
    if abs(brace.area / section.A - 1) > SIZES:
        yield f"its area is {brace.area:.0f} mm², and its sizes give {section.A:.0f}"
    slenderness = _EFFECTIVE_LENGTH[brace.ends] * brace.length / math.sqrt(section.I_weak / section.A)
    if brace.slenderness and abs(slenderness / brace.slenderness - 1) > SIZES:
        yield f"its slenderness is {brace.slenderness:.0f}, and its length gives {slenderness:.0f}"


def _against_loads(brace: Brace) -> Iterator[str]:
    section = brace.constants
    yielding, breaking = section.A * brace.fy / 1000, section.A * brace.fu / 1000
    euler = math.pi**2 * E * section.I_weak / (_EFFECTIVE_LENGTH[brace.ends] * brace.free_length) ** 2 / 1000
    most = min(euler, breaking) + brace.is_crossed * breaking
    if brace.measured > BOUND * most:
        yield f"its load is {brace.measured / most:.2f} times {'the Euler load' if euler < breaking else 'A fu'}"
    if brace.tension is not None and brace.tension < LEAST_TENSION * yielding:
        yield f"its highest tension is {brace.tension / yielding:.2f} A fy"
    if brace.tension is not None and brace.tension > BOUND * breaking:
        yield f"its highest tension is {brace.tension / breaking:.2f} A fu"
    if brace.pulled is not None and brace.pulled > yielding:
        yield f"its record has a pull of {brace.pulled / yielding:.2f} A fy before the load"


def _against_siblings(brace: Brace, others: Sequence[Brace]) -> Iterator[str]:
    alike = [other for other in others if _is_alike(brace, other)]
    twins = [other.measured for other in alike if math.isclose(other.length, brace.length, rel_tol=0.02)]
    if twins and abs((share := brace.measured / statistics.median(twins)) - 1) > TWINS:
        yield f"its load is {share:.2f} of its twins' median"
    longer = [other.measured for other in alike if other.length > 1.25 * brace.length]
    if longer and brace.measured < WEAKER * min(longer):
        yield f"its load is {brace.measured / min(longer):.2f} of that of the same brace made longer"


def _is_alike(brace: Brace, other: Brace) -> bool:
    """In all but length."""
    return (
        (brace.series, brace.ends, brace.gusset, brace.steel) == (other.series, other.ends, other.gusset, other.steel)
        and math.isclose(brace.constants.A, other.constants.A, rel_tol=0.05)
        and math.isclose(brace.constants.I_weak, other.constants.I_weak, rel_tol=0.05)
        and math.isclose(brace.fy, other.fy, rel_tol=0.05)
    )
