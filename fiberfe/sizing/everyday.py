"""The everyday load of a structure that stands: steel is fitted under it, and members are taken out under it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from fiberfe.checked_model import Model, structure_of
from fiberfe.checking import check
from fiberfe.errors import ModelError
from fiberfe.model.cases import Case, summed_factors
from fiberfe.model.checks import require
from fiberfe.model.loading import LoadSet
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.names import unused
from fiberfe.station.batch import Batch, Found
from fiberfe.structure.sequence import ancestry, changes_of

_TOKEN = 0.01
"""A case must have a load that grows, so this share of the everyday load does."""


class Everyday:
    """`factors` are by load set. `load_sets` has one more than the model where its own have no such set."""

    def __init__(self, model: Model, given: dict[str, float] | None) -> None:
        self._model, self.load_sets = model, dict(model.load_sets)
        cases = [case for case in model.cases.values() if case.analysis != "modal"]
        if given is not None:
            require("sizing.everyday", "load set", given, model.load_sets)
            self.factors = {name: factor for name, factor in given.items() if factor}
            return
        common = [name for name in model.load_sets if all(case.constant.get(name) for case in cases)]
        self.factors = {name: min(case.constant[name] for case in cases) for name in common}
        used = {name for case in cases for name in summed_factors(case.constant, case.sets)}
        if rest := _weights([model.load_sets[name] for name in model.load_sets if name in used], self._own()):
            self.load_sets[name := unused("everyday", model.load_sets)] = rest
            self.factors[name] = 1.0

    @property
    def words(self) -> str:
        def named(name: str, factor: float) -> str:
            if name in self._model.load_sets:
                return f"load set '{name}'" + f" times {factor:g}" * (factor != 1)
            own = self.load_sets[name]
            return " and ".join(["the steel's weight"] * bool(own.self_weight) + ["the bare wires"] * bool(own.wires))

        return ", with ".join(named(*entry) for entry in self.factors.items()) or "none"

    @property
    def is_the_steel_alone(self) -> bool:
        return all(own.model_fields_set <= {"self_weight"} for own in self._own())

    def fitting(self, members: tuple[str, ...], take_load: bool) -> dict[str, Any]:
        """The cases and load sets with which these members are fitted under it.

        A case whose constant loads are another load follows one that fits them, where it can follow any. That takes
        three times as long to analyse, so it is not done for members that do not `take_load`."""
        cases, name = self._model.cases, unused("fitting", self._model.cases)
        following = self._can_follow() if take_load else set()
        changed = {
            key: case.replace(after=name) if key in following else case.replace(add=(*case.add, *members))
            for key, case in cases.items()
            if case.after is None
        }
        if not following:
            return {"cases": cases | changed}
        first = self._case(self.factors).replace(add=members, unload=True)
        return {"cases": {name: first} | cases | changed, "load_sets": self.load_sets}

    def fitted_otherwise(self) -> list[str]:
        """The cases in which new steel is fitted under their own constant loads, which are not the everyday load."""
        roots = {name: case for name, case in self._model.cases.items() if case.after is None}
        following = self._can_follow()
        return [name for name, case in roots.items() if name not in following and self._differs(case)]

    def without(self, members: Iterable[str]) -> Model:
        """With one case, which takes them out. The steel has its weight, whatever the model's cases say."""
        load_sets, factors = dict(self.load_sets), dict(self.factors)
        if not any(own.self_weight for own in self._own()):
            load_sets[name := unused("weight", load_sets)], factors[name] = LoadSet(self_weight=1.0), 1.0
        case = self._case(factors).replace(remove=tuple(members))
        return self._model.replace(load_sets=load_sets, cases={"everyday": case}, gauges={})

    def _own(self) -> list[LoadSet]:
        return [self.load_sets[name] for name in self.factors]

    def _differs(self, case: Case) -> bool:
        return bool(self.factors) and case.constant != self.factors and case.analysis != "modal"

    def _can_follow(self) -> set[str]:
        """What one of several cases adds would be absent from the others, if they all followed one."""
        cases = self._model.cases
        adding = {ancestry(cases, name)[0] for name, case in cases.items() if case.add}
        plain = (name for name, case in cases.items() if case.analysis == "collapse" and not case.follow_snap)
        return {name for name in plain if not cases[name].after and name not in adding and self._differs(cases[name])}

    @staticmethod
    def _case(factors: dict[str, float]) -> Case:
        return Case(constant=factors, sets={name: _TOKEN * factor for name, factor in factors.items()})


def _weights(used: list[LoadSet], had: list[LoadSet]) -> LoadSet | None:
    """The steel and the bare wires that the cases have, and the sets in `had` lack. Wind and ice share their sets."""
    keys: dict[str, Any] = {}
    if not any(own.self_weight for own in had) and (weights := [own.self_weight for own in used if own.self_weight]):
        keys["self_weight"] = min(weights)
    hung = {node for own in had for wire in own.wires.values() for node in wire.nodes}
    wires: dict[str, Any] = {}
    for name, wire in (entry for own in used for entry in own.wires.items()):
        if nodes := tuple(node for node in wire.nodes if node not in hung):
            bare = {key: getattr(wire, key) for key in wire.model_fields_set - {"broken", "temperature_change"}}
            wires[unused(name, wires)] = dict(sorted(bare.items())) | {"nodes": nodes}
            hung.update(nodes)
    keys |= {"wires": wires} if wires else {}
    return LoadSet(**keys) if keys else None


@dataclass(frozen=True)
class _TakingOut:
    tables: dict[str, Any]
    code: str
    rules_only: bool
    key = None

    def run(self) -> Found:
        try:
            result = check(Model(**self.tables), self.code, rules_only=self.rules_only, threads=1)
        except ModelError:  # as where a part is cut off
            return {"stands": False, "failed": []}
        return {"stands": result.analysis_status in (None, "pass"), "failed": result.failed}


class Props:
    """Which members can be out under the everyday load: the rest must pass the rules, and stand.

    A leg never is. Even where the bracing could bridge it, that would keep the leg's share of the load for good."""

    def __init__(self, brief: Brief, everyday: Everyday, batch: Batch) -> None:
        self._brief, self._everyday, self._batch = brief, everyday, batch
        self._is_safe: dict[str, bool] = dict.fromkeys(brief.legs, False) | dict.fromkeys(brief.missing, True)
        self._failing_anyway: set[str] | None = None
        self._together: list[str] = []
        structure = structure_of(brief.model)
        altered = (part for changes in changes_of(structure).values() for part in (*changes.added, *changes.removed))
        self._altered = {structure.whole_member(part).name for part in altered}

    def needed(self, members: Iterable[str]) -> list[str]:
        members = list(members)
        new = [name for name in members if name not in self._is_safe]
        self._is_safe |= dict(zip(new, self._stand([[name] for name in new], False), strict=True))
        for name in (name for name in new if self._is_safe[name] and name not in self._altered):
            if not self._together or self._stand([[*self._together, name]], True)[0]:
                self._together.append(name)
        return [name for name in members if not self._is_safe[name]]

    def out_together(self, members: Iterable[str]) -> list[str]:
        """Those that the model can leave out at one time. The others are in place from the start, as if propped."""
        members = list(members)
        self.needed(members)
        return [name for name in members if name in self._together or name in self._brief.missing]

    def one_at_a_time(self) -> bool:
        """For when the analysis shows that they cannot all be out. False if none was."""
        had, self._together = self._together, []
        return bool(had)

    def _stand(self, sets: list[list[str]], rules_only: bool) -> list[bool]:
        if not sets:
            return []
        if self._failing_anyway is None:
            self._failing_anyway = set(self._task([], True).run()["failed"])
        tasks = [self._task(members, rules_only) for members in sets]
        found = [tasks[0].run()] if len(tasks) == 1 else self._batch.run("Taking members out", tasks)
        return [each["stands"] and self._failing_anyway.issuperset(each["failed"]) for each in found]

    def _task(self, members: list[str], rules_only: bool) -> _TakingOut:
        return _TakingOut(self._everyday.without(members).to_dict(), self._brief.code, rules_only)
