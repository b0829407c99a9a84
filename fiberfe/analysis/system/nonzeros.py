"""A copy of an array that is mostly zeros, as the state of a structure's fibers and bolts is."""

import numpy as np


class Nonzeros:
    def __init__(self, values: np.ndarray) -> None:
        is_kept = values != 0
        self._shape, self._values = values.shape, values[is_kept]
        self.places = np.flatnonzero(is_kept).astype(np.min_scalar_type(values.size))

    def whole(self) -> np.ndarray:
        values = np.zeros(self._shape)
        values.ravel()[self.places] = self._values
        return values
