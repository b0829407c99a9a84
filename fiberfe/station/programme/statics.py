"""Forces along lines and at points, and their resultants above a level. In N and mm, with z up."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np


@dataclass(frozen=True)
class Forces:
    """Each is spread evenly from its start to its end, which are one for a force at a point. All are (forces, 3)."""

    start: np.ndarray
    end: np.ndarray
    force: np.ndarray

    @classmethod
    def at_points(cls, forces: Iterable[tuple[np.ndarray, np.ndarray]]) -> Self:
        """From each one's point and force."""
        pairs = np.array(list(forces), float).reshape(-1, 2, 3)
        return cls(pairs[:, 0], pairs[:, 0], pairs[:, 1])

    def __add__(self, other: "Forces") -> "Forces":
        return Forces(*(np.vstack(both) for both in zip(vars(self).values(), vars(other).values(), strict=True)))

    def above(self, centres: np.ndarray) -> np.ndarray:
        """(centres, 6) the force of all that acts above each centre, and its moment about it."""
        rises = self.end[:, 2:] >= self.start[:, 2:]
        low, high = np.where(rises, self.start, self.end), np.where(rises, self.end, self.start)
        share = np.clip((high[:, 2] - centres[:, 2:]) / np.maximum(high[:, 2] - low[:, 2], 1e-9), 0, 1)[:, :, None]
        force, lever = share * self.force, high - share / 2 * (high - low) - centres[:, None]
        return np.hstack([force.sum(axis=1), np.cross(lever, force).sum(axis=1)])


def sizes(resultants: np.ndarray) -> np.ndarray:
    """(4, centres) the shear, the torsion, the overturning moment and the vertical force, without their signs."""
    fx, fy, fz, mx, my, mz = resultants.T
    return np.array([np.hypot(fx, fy), np.abs(mz), np.hypot(mx, my), np.abs(fz)])
