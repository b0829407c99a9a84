"""What has become of a structure's parts. Spans and connectors have the same numbers on every mesh."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fiberfe.analysis.mesh.mesh import Mesh


@dataclass(frozen=True)
class Condition:
    taken: frozenset[int] = frozenset()
    """The spans that are yet to be added, were removed, or broke."""
    unbolted: frozenset[int] = frozenset()
    """The joints that broke."""
    buckled: frozenset[int] = frozenset()
    """Spans of trusses."""
    lost_spans: frozenset[int] = frozenset()
    lost_connectors: frozenset[int] = frozenset()
    """All that carry nothing: the above, and what hung on them."""

    def lost_elements(self, mesh: Mesh) -> np.ndarray:
        """A mask."""
        connectors = np.isin(np.arange(len(mesh.connectors)), list(self.lost_connectors))
        return np.append(np.isin(mesh.spans.span, list(self.lost_spans)), connectors)


WHOLE = Condition()


class Fit(NamedTuple):
    """The shape in which the elements of one mesh are unstressed, once some were fitted to a loaded structure."""

    ends: np.ndarray
    bar_strains: np.ndarray
    connector_deformations: np.ndarray


def spans_of_members(mesh: Mesh, names: frozenset[str] | tuple[str, ...]) -> frozenset[int]:
    numbers = [number for number, name in enumerate(mesh.structure.members) if name in names]
    return frozenset(np.flatnonzero(np.isin(mesh.spans.member, numbers)).tolist())


def unreached(mesh: Mesh, lost: np.ndarray) -> np.ndarray:
    """By unknown, whether it is free and only `lost` elements reach it."""
    found = mesh.free.copy()
    found[mesh.dofs[~lost]] = False
    return found
