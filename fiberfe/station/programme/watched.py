"""The axial forces of a case's well-loaded members under pulls, as shares of those designed."""

from collections.abc import Sequence

import numpy as np

from fiberfe.analysis.linear.elastic import ElasticModel
from fiberfe.model.cases import Case
from fiberfe.station.programme.lumping import Pull


class WatchedMembers:
    """Each is read where its force is largest as `designed`, a pair's angles summed. Pulls are added to `kept`."""

    def __init__(self, elastic: ElasticModel, designed: Case, kept: Case, names: Sequence[str]) -> None:
        self._elastic, self._case, self._kept = elastic, designed, kept
        structure, axial, owners = elastic.structure, self._axial(designed), elastic.lines.member.repeat(2)
        numbers = {part: number for number, part in enumerate(structure.members)}
        places: dict[str, list[int]] = {}
        for name in names:
            owns = (np.flatnonzero(owners == numbers[part]) for part in structure.as_written.members[name].parts)
            places[name] = [own[np.abs(axial[own]).argmax()] for own in owns]
        self._places = {name: own for name, own in places.items() if axial[own].sum()}
        self._designed = self._read(axial)
        self.names = list(self._places)

    def shares(self, pulls: Sequence[Pull]) -> np.ndarray:
        return self._under(self._kept, pulls)

    def influence(self, pull: Pull) -> np.ndarray:
        """For each N of it. It is added to the loads as designed, since guys are not linear."""
        return (self._under(self._case, [pull]) - 1) / pull.force

    def _under(self, case: Case, pulls: Sequence[Pull]) -> np.ndarray:
        """The pulls act as nodal loads, which is what ropes are before anything moves."""
        if not self.names:
            return np.zeros(0)
        loads = {node: np.pad(load, (0, 6 - len(load))) for node, load in case.loads.items()}
        for node, direction, force in pulls:
            loads.setdefault(node, np.zeros(6))[:3] += force / self._elastic.structure.units.force_in_n * direction
        case = case.replace(loads={node: load.tolist() for node, load in loads.items()})
        return self._read(self._axial(case)) / self._designed

    def _axial(self, case: Case) -> np.ndarray:
        return self._elastic.respond(case).section_forces[:, :, 0].ravel()

    def _read(self, axial: np.ndarray) -> np.ndarray:
        return np.array([axial[own].sum() for own in self._places.values()])
