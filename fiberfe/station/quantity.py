"""One thing that the drawing leaves uncertain, at all the places where it is."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from math import pi, sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import erf

from fiberfe.model.station import Unknown

Part = tuple[Any, ...]
"""("span", member, position), ("joint", member, node), ("spring", name) or ("support", node)."""
Values = dict[str, np.ndarray]
"""By quantity, the value of each of its entries."""
_FURTHEST = 5.0
"""Standard deviations. Readings that the model cannot explain must not drive a ratio to where nothing can be built."""


class Form(Enum):
    """How a value follows from a standard normal one."""

    RATIO = auto()
    OFFSET = auto()
    SIGN = auto()
    UNIFORM = auto()


class Entry(NamedTuple):
    place: Any
    reach: Sequence[Part]
    """The parts whose forces it changes. Readings do not update an entry that has none."""
    group: Hashable = None
    """With which it shares a part of its variance."""
    scale: float = 1.0
    """Of its value."""


@dataclass(frozen=True, eq=False)
class Quantity:
    kind: Unknown
    form: Form
    scatter: float
    shared: float
    entries: list[Entry]
    is_shape: bool = False
    """Whether it leaves sections, steels and joints as they are."""

    @cached_property
    def places(self) -> list[Any]:
        return [entry.place for entry in self.entries]

    @cached_property
    def _scales(self) -> np.ndarray:
        return np.array([entry.scale for entry in self.entries])

    def mixing(self) -> sparse.csr_array:
        """From independent standard normal values, those of the entries and then of their groups, to the entries'."""
        groups: dict[Hashable, int] = {}
        own = [groups.setdefault(entry.group, len(groups)) for entry in self.entries]
        common = sparse.csr_array((np.full(len(own), sqrt(self.shared)), (np.arange(len(own)), own)))
        parts = [sqrt(1 - self.shared) * sparse.eye_array(len(own))] * (self.shared < 1) + [common] * (self.shared > 0)
        return sparse.hstack(parts, format="csr")

    def values(self, normal: np.ndarray) -> np.ndarray:
        if self.form is Form.RATIO:
            return self._scales * np.exp(self.scatter * np.clip(normal, -_FURTHEST, _FURTHEST))
        if self.form is Form.SIGN:
            return self._scales * np.where(normal < 0, -1.0, 1.0)
        return self._scales * self.scatter * (normal if self.form is Form.OFFSET else erf(normal / sqrt(2)))

    def slopes(self, normal: np.ndarray) -> np.ndarray:
        """Of the values. That of a sign is its regression's."""
        if self.form is Form.RATIO:
            return self.scatter * self.values(normal)
        if self.form is Form.SIGN:
            return self._scales * sqrt(2 / pi)
        return (
            self._scales * self.scatter * (1 if self.form is Form.OFFSET else sqrt(2 / pi) * np.exp(-(normal**2) / 2))
        )
