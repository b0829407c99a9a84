"""All that is unknown of a structure as built, as one vector of independent standard normal values."""

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from fiberfe.checked_model import Model, structure_of
from fiberfe.model.station import Test
from fiberfe.station import priors
from fiberfe.station.geometry import Geometry
from fiberfe.station.measured import Measured
from fiberfe.station.properties import Properties
from fiberfe.station.quantity import Values
from fiberfe.structure.resolve import resolve


class Unknowns:
    """A `sample` is such a vector. `mixing` turns it into the correlated normal values of all quantities' entries."""

    def __init__(self, model: Model, test: Test) -> None:
        drawn = structure_of(model)
        self.drawn = drawn if drawn.paired is None else resolve(model, pair_bow=None)
        self._priors, measured = priors.priors_of(test), Measured(model, test.measured)
        self.geometry = Geometry(self.drawn, self._priors, measured)
        self.properties = Properties(model, self.drawn, self._priors, measured)
        self.quantities = self.geometry.quantities | self.properties.quantities
        edges = np.cumsum([0, *(len(each.entries) for each in self.quantities.values())]).tolist()
        self.rows = {name: slice(*edges[k : k + 2]) for k, name in enumerate(self.quantities)}
        blocks = [each.mixing() for each in self.quantities.values()]
        self.mixing = sparse.block_diag(blocks, format="csr") if blocks else sparse.csr_array((0, 1))
        self.size = self.mixing.shape[1]

    def normals(self, sample: np.ndarray) -> Values:
        found = self.mixing @ sample
        return {name: found[rows] for name, rows in self.rows.items()}

    def values(self, sample: np.ndarray) -> Values:
        return {name: self.quantities[name].values(own) for name, own in self.normals(sample).items()}

    def described(self) -> list[str]:
        kinds = {each.kind for each in self.quantities.values()}
        return [priors.described(kind, prior) for kind, prior in self._priors.items() if kind in kinds]


def standard_normals(count: int, size: int, *seed: int) -> np.ndarray:
    """(count, size) by a Latin hypercube, so that few samples still cover the range of each value."""
    from scipy.stats import qmc  # slow to import, and no worker needs it

    return ndtri(qmc.LatinHypercube(size, seed=np.random.default_rng(seed)).random(count))
