"""The units of a model. Everything past the model is in N and mm."""

import re
import unicodedata
from collections.abc import Collection
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from fiberfe.model.base import Entity

GRAVITY = 9.80665
"""In m/s², or N/kg."""
POUND = 0.45359237
"""In kg."""
_POUND_FORCE = 4.4482216152605
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8, "um": 1e-3}
NEWTONS = {"N": 1.0, "kN": 1000.0, "lbf": _POUND_FORCE, "kip": 1000 * _POUND_FORCE}
NEWTONS |= {"daN": 10.0, "MN": 1e6, "kgf": GRAVITY, "tf": 1000 * GRAVITY}
MEGAPASCALS = {"Pa": 1e-6, "MPa": 1.0, "GPa": 1000.0, "psi": _POUND_FORCE / 25.4**2}
MEGAPASCALS |= {"ksi": 1000 * _POUND_FORCE / 25.4**2, "kPa": 1e-3, "kN/cm2": 10.0}
_OTHER_SPELLINGS = {"inch": "in", "inches": "in", "feet": "ft", "foot": "ft", "μm": "um"}
_OTHER_SPELLINGS |= {"lb": "lbf", "lbs": "lbf", "kips": "kip", "n/mm2": "MPa", "n/m2": "Pa", "kn/m2": "kPa"}
_OTHER_SPELLINGS |= {"newton": "N", "newtons": "N", "kilonewton": "kN", "kilonewtons": "kN"}
_OTHER_SPELLINGS |= {
    f"{prefix}{word}": unit
    for prefix, unit in (("", "m"), ("centi", "cm"), ("milli", "mm"))
    for word in ("metre", "metres", "meter", "meters")
}


def unit_key(unit: str) -> str:
    """A unit without case, spaces or punctuation."""
    return re.sub(r"[\s.·⋅*^_()\[\]-]", "", unicodedata.normalize("NFKC", unit)).casefold()


def spellings(units: Collection[str]) -> dict[str, str]:
    """By every `unit_key` that stands for one of some units: that unit."""
    return {unit_key(unit): unit for unit in units} | {k: unit for k, unit in _OTHER_SPELLINGS.items() if unit in units}


def _any_spelling(units: Collection[str]) -> BeforeValidator:
    known = spellings(units)

    def usual(unit: Any) -> Any:
        return known.get(unit_key(unit), unit) if isinstance(unit, str) else unit

    return BeforeValidator(usual)


LengthUnit = Annotated[Literal["mm", "cm", "m", "in", "ft", "um"], _any_spelling(MILLIMETRES)]
ForceUnit = Annotated[Literal["N", "kN", "lbf", "kip", "daN", "MN", "kgf", "tf"], _any_spelling(NEWTONS)]
StressUnit = Annotated[Literal["Pa", "MPa", "GPa", "psi", "ksi", "kPa", "kN/cm2"], _any_spelling(MEGAPASCALS)]


class Units(Entity):
    """`length` is for nodes, displacements, lever arms and springs; `section` for sections, attach points, bolts."""

    length: LengthUnit = "mm"
    section: LengthUnit = "mm"
    force: ForceUnit = "N"
    stress: StressUnit = "MPa"

    @property
    def length_in_mm(self) -> float:
        return MILLIMETRES[self.length]

    @property
    def section_in_mm(self) -> float:
        return MILLIMETRES[self.section]

    @property
    def force_in_n(self) -> float:
        return NEWTONS[self.force]

    @property
    def stress_in_mpa(self) -> float:
        return MEGAPASCALS[self.stress]
