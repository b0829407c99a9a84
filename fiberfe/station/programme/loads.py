"""A case's growing loads, sorted by what a station can do with them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from fiberfe.checked_model import Model, structure_of
from fiberfe.loads.loading import as_drawn, combine
from fiberfe.model.cases import Case
from fiberfe.model.loading import LoadSet
from fiberfe.station.programme.body import Body
from fiberfe.station.programme.statics import Forces
from fiberfe.structure.resolved import Structure

MOST_POINTS = 24
"""With more loaded nodes, the wind on a tower's body is taken to be among their loads."""
_OUTSTANDING = 3.0
"""Times the median. A nodal load of this size keeps its own ropes among so many."""
SLIGHT = 0.005
"""Of the largest force on a node. A smaller component is not worth a rope."""
_NOT_BY_ROPES = {
    "self_weight": "self-weight that grows with the load",
    "displacements": "the movement of supports",
    "temperature_change": "the change of temperature",
    "loads": "moments on nodes",
}


@dataclass(frozen=True)
class Sorted:
    """Forces are in N. `kept` is the case with only its constant loads and those that no rope can apply."""

    on_nodes: dict[str, np.ndarray]
    """These get ropes where they act."""
    spread: Forces
    """These are to be lumped."""
    on_ropes: Forces
    ropes: dict[str, float]
    """Those that the case has already, with their forces in the model's unit."""
    kept: Case
    kept_sets: dict[str, LoadSet]
    """The new load sets that it needs."""
    kept_words: list[str]


class Sorter:
    def __init__(self, model: Model, body: Body | None) -> None:
        self._model, self._body, whole = model, body, structure_of(model)
        weightless = {name: load_set.replace(self_weight=0) for name, load_set in whole.load_sets.items()}
        self._structure = replace(whole, load_sets=weightless)

    def sorted(self, name: str) -> Sorted:
        structure, case = self._structure, self._structure.cases[name]
        loading = combine(structure, case.sets, case.loads, case.ropes)
        nodal, spread = {node: load[:3].copy() for node, load in loading.nodal.items()}, Forces.at_points([])
        if self._body is None:
            for node, force in _at_span_ends(structure, loading.line):
                nodal[node] = nodal.get(node, 0) + force
            on_nodes = _without_slight(_free(structure, nodal))
        else:
            nodal = _free(structure, nodal)
            on_nodes = _without_slight(_outstanding(nodal))
            for tip, weight in _weights_at_tips(structure, self._body, loading.line, on_nodes):
                on_nodes[tip] = on_nodes[tip] + weight
            rest = ((structure.points[node], force - on_nodes.get(node, 0)) for node, force in nodal.items())
            spread = _along_spans(structure, loading.line) + Forces.at_points(rest)
        pulled = as_drawn(structure, replace(loading, nodal={})).nodal
        on_ropes = Forces.at_points((structure.points[node], load[:3]) for node, load in pulled.items())
        ropes = {rope: force / structure.units.force_in_n for rope, force in loading.ropes.items() if force}
        return Sorted(on_nodes, spread, on_ropes, ropes, *self._kept(self._model.cases[name]))

    def _kept(self, case: Case) -> tuple[Case, dict[str, LoadSet], list[str]]:
        given, sets, new = self._model.load_sets, dict[str, float](), dict[str, LoadSet]()
        found = {"loads": _moments(case.loads), "displacements": case.displacements}
        keys = {key for key, value in found.items() if value}
        for name, factor in case.sets.items():
            own = {key: getattr(given[name], key) for key in _NOT_BY_ROPES}
            own["loads"] = _moments(given[name].loads)
            if own := {key: value for key, value in own.items() if value and factor}:
                keys |= own.keys()
                if (left := LoadSet(**own)).model_dump() != given[name].model_dump():
                    new[name := unused(f"{name}-unrigged", given)] = left
                sets[name] = factor
        fields: dict[str, Any] = {key: getattr(case, key) for key in Case.model_fields if key in case.model_fields_set}
        # The order of the test takes the place of `after`.
        gone = {"loads", "sets", "ropes", "after"}
        if not any(given[name].wind for name in case.constant):
            gone.add("wind_direction")
        fields = {key: value for key, value in fields.items() if key not in gone}
        fields |= {key: value for key, value in (("loads", found["loads"]), ("sets", sets)) if value}
        return Case(**fields), new, [words for key, words in _NOT_BY_ROPES.items() if key in keys]


def unused(name: str, taken: Mapping[str, object]) -> str:
    numbered = (f"{name}-{number}" for number in range(2, len(taken) + 2))
    return next(each for each in (name, *numbered) if each not in taken)


def _moments(loads: Mapping[str, tuple[float, ...]]) -> dict[str, tuple[float, ...]]:
    return {node: (0.0, 0.0, 0.0, *load[3:]) for node, load in loads.items() if any(load[3:])}


def _free(structure: Structure, nodal: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Without what goes straight into a support."""
    free = {node: force * ~np.isin(range(3), structure.supports.get(node, ())) for node, force in nodal.items()}
    return {node: force for node, force in free.items() if force.any()}


def _outstanding(nodal: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    sizes = {node: float(np.linalg.norm(force)) for node, force in nodal.items()}
    least = _OUTSTANDING * np.median([*sizes.values()]) if len(nodal) > MOST_POINTS else 0.0
    return {node: force for node, force in nodal.items() if sizes[node] >= least}


def _without_slight(nodal: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    least = SLIGHT * max(map(np.linalg.norm, nodal.values()), default=0.0)
    return {node: force * (np.abs(force) > least) for node, force in nodal.items() if (np.abs(force) > least).any()}


def _span_forces(structure: Structure, name: str, line: np.ndarray) -> Iterator[tuple[str, str, np.ndarray]]:
    """The two nodes of each of a member's spans, and the whole force on it."""
    for (first, second), load in zip(pairwise(structure.members[name].nodes), line, strict=True):
        yield first, second, load * np.linalg.norm(structure.points[second] - structure.points[first])


def _at_span_ends(structure: Structure, line: Mapping[str, np.ndarray]) -> Iterator[tuple[str, np.ndarray]]:
    """By the lever rule. A pair's load goes to the nodes of the model, not to those of its plates."""
    for name, loads in line.items():
        whole = structure.whole_member(name)
        places = np.array([structure.points[node] for node in whole.nodes])
        for first, second, force in _span_forces(structure, name, loads):
            if whole.pair is None:
                yield from ((first, force / 2), (second, force / 2))
                continue
            reach = np.linalg.norm(places - (structure.points[first] + structure.points[second]) / 2, axis=1)
            span = int(np.argmin(reach[:-1] + reach[1:] - whole.lengths))
            share = reach[span + 1] / (reach[span] + reach[span + 1])
            yield from ((whole.nodes[span], share * force), (whole.nodes[span + 1], (1 - share) * force))


def _along_spans(structure: Structure, line: Mapping[str, np.ndarray]) -> Forces:
    """A guy hands half of its load to the mast, and half to its anchor."""
    cables = {name: loads for name, loads in line.items() if structure.members[name].type == "cable"}
    ends = [(node, force) for node, force in _at_span_ends(structure, cables) if node not in structure.supports]
    rows = [
        (structure.points[first], structure.points[second], force)
        for name, loads in line.items()
        if name not in cables
        for first, second, force in _span_forces(structure, name, loads)
    ]
    steel = Forces(*np.reshape(rows, (-1, 3, 3)).transpose(1, 0, 2))
    return steel + Forces.at_points((structure.points[node], force) for node, force in ends)


def _weights_at_tips(
    structure: Structure, body: Body, line: Mapping[str, np.ndarray], pulled: Mapping[str, np.ndarray]
) -> Iterator[tuple[str, np.ndarray]]:
    """The share of the ice on each arm that has the same moment about its root, where its tip is pulled down."""
    written = structure.as_written.members
    for arm in body.arms:
        loads = _along_spans(structure, {part: line[part] for n in arm for part in written[n].parts if part in line})
        nodes = list(dict.fromkeys(node for name in arm for node in written[name].nodes))
        places = np.array([structure.points[node] for node in nodes])
        centre = body.centres[np.abs(body.centres[:, 2] - places[:, 2].mean()).argmin()]
        outward = (places.mean(axis=0) - centre) * (1, 1, 0)
        reach, root = places @ outward, (places @ outward).min()
        tips = [node for node, at in zip(nodes, reach, strict=True) if at - root > 0.99 * (reach.max() - root)]
        tips = [node for node in tips if node in pulled and pulled[node][2] < 0]
        weight = loads.force[:, 2] @ ((loads.start + loads.end) / 2 @ outward - root) / (np.ptp(reach) or 1.0)
        # A beam that lies across the body has no root.
        if root > centre @ outward and weight < 0:
            yield from ((tip, np.array([0.0, 0.0, weight / len(tips)])) for tip in tips)
