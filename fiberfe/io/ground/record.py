"""What a model says of a record's file, and the accelerations that are found in it."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from fiberfe.errors import ModelError
from fiberfe.model.base import Entity, Name, Number
from fiberfe.model.units import GRAVITY, MILLIMETRES, spellings, unit_key

_PER_SECOND_SQUARED = ("/s2", "/s/s", "/sec2", "/sec/sec", "s2", "s−2", "ps2")
ACCELERATIONS = {"g": GRAVITY, "mg": GRAVITY / 1000, "%g": GRAVITY / 100, "gal": 0.01, "gals": 0.01} | {
    length + per: MILLIMETRES[unit] / 1000
    for length, unit in spellings(MILLIMETRES).items()
    for per in _PER_SECOND_SQUARED
}
"""By `unit_key`, in m/s²."""


class GroundFile(Entity):
    """A PEER AT2 file, a CSV file or a workbook. Its path starts at the model file's folder."""

    file: Name
    column: Name | None = None
    """Its heading, or its number from 1."""
    unit: Name | None = None
    """Of the accelerations, where the file states none."""
    time_step: Annotated[Number, Field(gt=0, le=1)] | None = None
    """In seconds, where the file has no times."""
    scale: Number = 1.0

    def unit_of(self, stated: str, advice: str) -> str:
        """The file's own unit or the one given, which must agree. None is ever guessed."""
        units = [unit for unit in (stated, self.unit) if unit]
        if not units:
            raise ModelError(f'states no unit of acceleration; {advice}give {{ file = "{self.file}", unit = "g" }}')
        for unit in units:
            if unit_key(unit) not in ACCELERATIONS:
                raise ModelError(f"'{unit}' is not a unit of acceleration, such as g, m/s2, cm/s2, gal or in/s2")
        if len({ACCELERATIONS[unit_key(unit)] for unit in units}) > 1:
            raise ModelError(f"is in {stated} by its own header, and unit says {self.unit}")
        return units[0]


@dataclass(frozen=True)
class Component:
    """One direction of a record, as its file has it."""

    times: np.ndarray
    """In seconds."""
    values: np.ndarray
    unit: str
    label: str = ""
    """Its column, or a PEER file's line of event and station."""
    is_vertical: bool = False
    """By that label."""

    @property
    def accelerations(self) -> np.ndarray:
        """In m/s²."""
        return self.values * ACCELERATIONS[unit_key(self.unit)]
