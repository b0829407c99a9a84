"""A case as ropes apply it, and how far that is from the case as designed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fiberfe.analysis.linear.elastic import ElasticModel
from fiberfe.checked_model import Model, structure_of
from fiberfe.model.cases import Case
from fiberfe.model.loading import LoadSet
from fiberfe.station.programme.anchors import Anchors
from fiberfe.station.programme.body import body_of
from fiberfe.station.programme.loads import Sorted, Sorter
from fiberfe.station.programme.lumping import Demand, Pull, lumpings, panel_errors
from fiberfe.station.programme.results import Lumping, PanelLoads, Resultants
from fiberfe.station.programme.statics import Forces, sizes
from fiberfe.station.programme.watched import WatchedMembers
from fiberfe.structure.sequence import alterations_of

GOOD_ENOUGH = 0.05
"""No level is added once no panel's resultants, and no well-loaded member's force, are further out."""
_NEXT_TO_NOTHING = 0.02
_PROBE = 0.1
"""Of the loads to be lumped: the pull by which a rope's influence is found."""
_TOLERABLE, _WORTH_MORE_ROPES = 0.06, 1.05
"""Where none is good enough, the fewest ropes are taken with this usual error, or this multiple of the least."""


@dataclass(frozen=True)
class Rigging:
    case: Case
    load_sets: dict[str, LoadSet]
    """New ones, for the loads that no rope can apply."""
    kept: list[str]
    """Those loads in words."""
    lumping: Lumping


def obstacle(model: Model, name: str) -> str | None:
    """Why a collapse case cannot be one of a series of tests on one structure."""
    if model.cases[name].protocol is not None:
        return "it follows a protocol, and a programme's cases rise through their hold points"
    if alterations_of(structure_of(model), name):
        return "members are added or removed in it or in a case that goes with it, which would alter the other tests"
    return None


class Rigger:
    def __init__(self, model: Model, distance: float | None = None) -> None:
        self._model, self._structure = model, structure_of(model)
        self.body = body_of(self._structure)
        self.anchors, self._sorter = Anchors(model, self.body, distance), Sorter(model, self.body)
        self._elastic: ElasticModel | None = None

    def rig(self, name: str, well_loaded: Sequence[str]) -> Rigging | None:
        """None if it has nothing for a rope to pull, and nothing else that grows."""
        loads = self._sorter.sorted(name)
        direct = list(self._direct(loads.on_nodes))
        pulls, lumping = self._best(name, loads, direct, well_loaded)
        forces = dict(loads.ropes)
        for pull in direct + pulls:
            rope = self.anchors.rope_for(pull)
            forces[rope] = forces.get(rope, 0.0) + pull.force / self._model.units.force_in_n
        if not forces and not loads.kept_words:
            return None
        ropes = {rope: float(f"{force:.6g}") for rope, force in forces.items()}
        case = loads.kept.replace(ropes=ropes) if ropes else loads.kept
        return Rigging(case, loads.kept_sets, loads.kept_words, lumping)

    def model_with(self, riggings: Mapping[str, Rigging]) -> Model:
        """With these cases in place of its own, and the ropes that they need."""
        model, needed = self._model, {rope for rigging in riggings.values() for rope in rigging.case.ropes}
        ropes = {name: rope for name, rope in self.anchors.ropes.items() if name in needed or name in model.ropes}
        sets = model.load_sets | {name: each for own in riggings.values() for name, each in own.load_sets.items()}
        cases = model.cases | {name: rigging.case for name, rigging in riggings.items()}
        tables = {"ropes": ropes, "load_sets": sets, "cases": cases}
        return model.replace(**{key: table for key, table in tables.items() if table})

    def _direct(self, on_nodes: Mapping[str, np.ndarray]) -> Iterator[Pull]:
        """A station pulls a tower's node along each axis. Anything else gets one jack to a node."""
        for node, force in on_nodes.items():
            for part in np.diag(force)[force != 0] if self.body else [force]:
                yield Pull(node, part / np.linalg.norm(part) + 0.0, float(np.linalg.norm(part)))

    def _best(
        self, name: str, loads: Sorted, direct: list[Pull], well_loaded: Sequence[str]
    ) -> tuple[list[Pull], Lumping]:
        case, rigged = self._structure.cases[name], {(pull.node, *pull.direction) for pull in direct}
        kept = case.replace(sets=loads.kept.sets, loads=loads.kept.loads, ropes=loads.ropes)
        watched = WatchedMembers(self._elastic_with(loads.kept_sets), case, kept, well_loaded)

        def judged(pulls: list[Pull]) -> tuple[list[Pull], Lumping]:
            changes = dict(zip(watched.names, (watched.shares(direct + pulls) - 1).tolist(), strict=True))
            member = max(changes, key=lambda each: abs(changes[each]), default=None)
            panels, ropes = self._panels(loads, direct, pulls), {(pull.node, *pull.direction) for pull in pulls}
            error = max((max(panel.shear_error, panel.moment_error) for panel in panels), default=0.0)
            return pulls, Lumping(len(ropes - rigged), panels, error, member, changes[member] if member else 0.0)

        unlumped = judged([])
        if (body := self.body) is None or unlumped[1].worst <= _NEXT_TO_NOTHING:
            return unlumped
        spread = loads.spread.above(body.centres)
        designed = spread + (loads.on_ropes + self._forces(direct)).above(body.centres)
        probe = _PROBE * float(np.linalg.norm(spread[:, :3], axis=1).max()) or 1.0

        def influence(node: str, direction: np.ndarray) -> np.ndarray:
            return watched.influence(Pull(node, direction, probe))

        demand = Demand(loads.spread, designed, 1 - watched.shares(direct), influence, direct)
        return _fewest_ropes(map(judged, lumpings(body, demand)))

    def _forces(self, pulls: list[Pull]) -> Forces:
        return Forces.at_points((self._structure.points[pull.node], pull.force * pull.direction) for pull in pulls)

    def _panels(self, loads: Sorted, direct: list[Pull], pulls: list[Pull]) -> list[PanelLoads]:
        if (body := self.body) is None:
            return []
        units, common = self._model.units, loads.on_ropes + self._forces(direct)
        both = [(common + forces).above(body.centres) for forces in (loads.spread, self._forces(pulls))]
        unit = units.force_in_n * np.array([1, units.length_in_mm, units.length_in_mm, 1])
        designed, rigged = ([Resultants(*row) for row in (sizes(each).T / unit).tolist()] for each in both)
        heights, errors = (body.heights / units.length_in_mm).tolist(), panel_errors(body, *both).T.tolist()
        return [PanelLoads(heights[k], heights[k + 1], designed[k], rigged[k], *errors[k]) for k in range(len(errors))]

    def _elastic_with(self, new_sets: Mapping[str, LoadSet]) -> ElasticModel:
        known = (self._elastic.structure if self._elastic else self._structure).load_sets
        if self._elastic is None or not new_sets.keys() <= known.keys():
            self._elastic = ElasticModel(replace(self._structure, load_sets=known | dict(new_sets)))
        return self._elastic


def _fewest_ropes(candidates: Iterable[tuple[list[Pull], Lumping]]) -> tuple[list[Pull], Lumping]:
    tried = []
    for candidate in candidates:
        if candidate[1].worst <= GOOD_ENOUGH:
            return candidate
        tried.append(candidate)
    enough = max(_WORTH_MORE_ROPES * min(_usual_error(lumping) for _, lumping in tried), _TOLERABLE)
    return min((each for each in tried if _usual_error(each[1]) <= enough), key=lambda each: each[1].ropes)


def _usual_error(lumping: Lumping) -> float:
    """The panels' root mean square and the members' worst, since the worst panel may be one that no rope can help."""
    errors = [(panel.shear_error, panel.moment_error) for panel in lumping.panels]
    return float(np.sqrt(np.mean(np.square(errors)))) + abs(lumping.member_error)
