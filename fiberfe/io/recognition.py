"""Telling which angle, tube or rod a section is from its constants, where they leave no doubt. All is in mm.

An H or a tee can have the area and second moments of some angle. So a fit counts only if it is a usual size to the
last digit of a table, or has more constants than sizes and is exact; and a torsion constant must bear it out.

With Iyz, an angle along the axes must fit within 2 %. Without it, a usual rolled angle must fit within 1 %, or an equal
one of round sizes within 0.02 %; a tube or rod has J equal to the sum of its second moments. An area alone must be that
of one usual equal angle within 0.35 %.
"""

from collections.abc import Mapping
from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.io.angles import Angle, Constants, angle_name, angle_of_area, usual_angles
from fiberfe.io.sources import listed

Legs = tuple[complex, complex]
"""The directions, as y + i z, in which an angle's legs b and h leave its heel."""
_EXACT, _ROUNDED, _TABULATED = 2e-4, 0.0035, 0.01
_FILLETS = 0.02
"""What they change in the constants of an angle of the same area."""
_TORSION = (0.9, 1.4)
"""An angle's torsion constant over that of its two plates, from rounded toes to a large fillet."""


class Shape(NamedTuple):
    kind: str
    sizes: dict[str, float]
    legs: Legs | None = None
    """If the constants show how an angle is turned. They never show on which side its heel is."""


def shape_of(constants: Mapping[str, float]) -> Shape:
    """From A, Iy and Iz, with any Iyz and J. Else a ModelError says why not."""
    given = Constants(*(constants.get(key, 0.0) for key in Constants._fields))
    (area, iy, iz, iyz), torsion = given, constants.get("J", 0.0)
    if min(area, iy, iz) <= 0:
        raise ModelError("they are too few to show one")
    if not iyz and abs(torsion / (iy + iz) - 1) < _FILLETS and (ring := round_shape(given)):
        return ring
    # No shape is stiffer in torsion than a circle: such a J is only there to keep the twist small.
    torsion = 0.0 if torsion > 1.05 * (iy + iz) else torsion
    for angle, legs in _with_product(given) if iyz else _without_product(given):
        if _TORSION[0] < torsion / angle.torsion < _TORSION[1] or (not torsion and (iyz or not _is_even(given))):
            return Shape("angle", angle._asdict(), legs)
    raise ModelError("they are not clearly those of an angle, a tube or a rod")


def round_shape(given: Constants) -> Shape | None:
    """The tube or rod that has these constants, in any unit."""
    outer, inner = ((given.Iy + given.Iz) / given.A + sign * given.A / (2 * pi) for sign in (1, -1))
    if not _is_even(given) or inner < -_TABULATED * outer:
        return None
    if inner < _TABULATED * outer:
        return Shape("rod", {"d": 2 * sqrt(given.A / pi)})
    return Shape("tube", {"d": 2 * sqrt(outer), "t": sqrt(outer) - sqrt(inner)})


def usual_angle_of(area: float, inches: bool) -> Angle:
    """The one usual equal angle that has this area. About one area in five has one by chance."""
    usual = [(angle, abs(own.A / area - 1)) for angle, own in usual_angles(inches) if angle.b == angle.h]
    exact = {angle: None for angle, _ in usual if abs(angle.area / area - 1) < _EXACT / 2}
    near = exact or {angle: None for angle, error in usual if error < _ROUNDED}
    if len(near) == 1:
        return next(iter(near))
    nearest = list(dict.fromkeys(angle for angle, _ in sorted(usual, key=lambda pair: pair[1])))[:2]
    names = listed(map(angle_name, near or nearest))
    raise ModelError(f"its area {'fits' if near else 'fits no usual angle; the nearest are'} {names}")


def _is_even(given: Constants) -> bool:
    return abs(given.Iy / given.Iz - 1) < _TABULATED


def _error(own: tuple[float, ...], given: tuple[float, ...]) -> float:
    return max(abs(abs(a / b) - 1) for a, b in zip(own, given, strict=True))


def _with_product(given: Constants) -> list[tuple[Angle, Legs | None]]:
    """The legs lie along the axes."""
    found = []
    for angle, own in (*usual_angles(False), *usual_angles(True)):
        if _error(own, given) < _TABULATED:
            found.append(angle)
        elif _error(own._replace(Iy=own.Iz, Iz=own.Iy), given) < _TABULATED:
            found.append(Angle(angle.h, angle.b, angle.t))
    if not found and (fitted := _fitted(given, _FILLETS)):
        found.append(fitted)
    return [(angle, (1 + 0j, 1j if given.Iyz < 0 else -1j)) for angle in found]


def _without_product(given: Constants) -> list[tuple[Angle, Legs | None]]:
    """The axes are the principal ones; or they lie along the legs, and the product was left out."""
    values = (given.A, *given.principal())
    readings = [
        (error, angle, is_principal)
        for angle, own in (*usual_angles(False), *usual_angles(True))
        for is_principal, pair in ((True, own.principal()), (False, sorted(own[1:3])))
        if (error := _error((own.A, *pair), values)) < _TABULATED
    ]
    if fitted := _fitted(given, _EXACT):
        readings.append((_EXACT, fitted, True))
    turns = [(angle, given.weak_axis() / angle.constants().weak_axis() * on) for _, angle, on in sorted(readings)]
    return [(angle, (turn, 1j * turn) if turn else None) for angle, turn in turns]


def _fitted(given: Constants, tolerance: float) -> Angle | None:
    """The nearest angle, if near enough. Without Iyz it is an equal one of round sizes, on its principal axes."""
    from scipy.optimize import least_squares

    def angle(logs: np.ndarray) -> Angle:
        t, *outstands = np.exp(logs).tolist()
        return Angle(t + outstands[0], t + outstands[-1], t)

    def errors(logs: np.ndarray) -> np.ndarray:
        own = angle(logs).constants()
        pairs = (own, given) if given.Iyz else ((own.A, *own.principal()), (given.A, *given.principal()))
        return np.log(np.abs(np.divide(*pairs)) + 1e-300)

    if not all(1e-3 < abs(value) / given.A**2 < 1e3 for value in given[1:] if value) or not 1e-3 < given.A < 1e9:
        return None
    b, h, t = angle_of_area(given.A)
    start = np.log([t, b, h] if given.Iyz and not _is_even(given) else [t, b])  # an idle unknown stalls the fit
    best = least_squares(errors, start, bounds=(start - 4, start + 4))
    if np.abs(best.fun).max() > tolerance:
        return None
    return angle(best.x).rounded(10 * _EXACT) or (angle(best.x) if given.Iyz else None)
