"""How far a structure as built departs from its drawing, before any reading. See docs/how-to/prediction.md."""

from dataclasses import dataclass, replace
from math import exp

from fiberfe.errors import ModelError
from fiberfe.model.station import Test, Unknown

_JCSS = "JCSS Probabilistic Model Code"
_WITHIN_A_BATCH = 0.25
"""Of the whole standard deviation (JCSS)."""
_BY_BATCH = 1 - _WITHIN_A_BATCH**2
TENSILE_OVER_YIELD_SCATTER = 0.04 / 0.07
BOLT_STRENGTH_SCATTER = 0.05
GUSSET_THICKNESS_OVER_LENGTH_SCATTER = 1 / 8
_STRONGEST_COVERED = 380.0


@dataclass(frozen=True)
class Prior:
    """One with a `median` is a lognormal ratio; the others are normal about zero."""

    scatter: float
    shared: float
    of: str
    source: str = "assumed"
    median: float | None = None


DEFAULTS: dict[Unknown, Prior] = {
    "crookedness": Prior(0.001, 0.0, "the free length, about each axis", _JCSS),
    "twist": Prior(0.01, 0.0, "a radian at mid-length"),
    "eccentricity": Prior(0.001, 0.5, "the free length, at each end", f"{_JCSS}; the ends' share is assumed"),
    "lean": Prior(0.0015, 0.0, "a radian, between neighbouring nodes", _JCSS),
    "thickness": Prior(0.032, _BY_BATCH, "the drawing's", f"{_JCSS}, for the area; a batch's share is assumed", 1.0),
    "strength": Prior(0.07, _BY_BATCH, "the yield stress", _JCSS, 1.0),
    "modulus": Prior(0.03, 1.0, "E", _JCSS, 1.0),
    "residual_stress": Prior(0.3, 0.5, "the default pattern", median=1.0),
    "bolt_position": Prior(0.9, 0.25, "the clearance either way, evenly"),
    "preload": Prior(0.35, 0.5, "the drawing's", median=1.0),
    "friction": Prior(0.3, 0.75, "the drawing's", median=1.0),
    "gussets": Prior(0.25, 0.5, "the plate's free length", median=1.0),
    "springs": Prior(0.5, 0.5, "the drawing's stiffness", median=1.0),
    "footings": Prior(1.0, 0.5, "the flexibility of the stiffest span there", median=0.01),
    "pretension": Prior(0.1, 0.5, "the drawing's", median=1.0),
}


def priors_of(test: Test) -> dict[Unknown, Prior]:
    found = dict(DEFAULTS)
    for kind, given in test.unknowns.items():
        if given.median is not None and found[kind].median is None:
            raise ModelError(f"test.unknowns.{kind}: is about zero, so it has a scatter but no median")
        if kind == "bolt_position" and (given.scatter or 0) > found[kind].scatter:
            raise ModelError(f"test.unknowns.{kind}: at more than {found[kind].scatter} of its clearance a bolt bears")
        if changes := given.model_dump(exclude_none=True):
            found[kind] = replace(found[kind], source=f"{' and '.join(changes)} as given", **changes)
    return found


def overstrength(fy: float) -> float:
    """A grade's mean static yield stress over its nominal one, by the more cautious end of JCSS's range."""
    return exp(1.5 * DEFAULTS["strength"].scatter) - 20 / fy if fy <= _STRONGEST_COVERED else 1.0


def described(kind: Unknown, prior: Prior) -> str:
    about = "" if prior.median in (None, 1.0) else f" about a median of {prior.median:g}"
    shared = f", {prior.shared:.0%} of its variance shared" if prior.shared else ""
    return f"{kind.replace('_', ' ').capitalize()}: {prior.scatter:g}{about} of {prior.of}{shared} ({prior.source})."
