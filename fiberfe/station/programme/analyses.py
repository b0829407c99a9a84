"""The analyses of the structure as drawn that a plan rests on, as tasks of a batch."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fiberfe._version import __version__
from fiberfe.analysis.stages.plan import DEFAULT_DROP
from fiberfe.checked_model import Model
from fiberfe.model.cases import Until
from fiberfe.runner import run_alone
from fiberfe.station.batch import Batch, Found
from fiberfe.station.programme.results import Course
from fiberfe.station.programme.uses import Uses, uses_of
from fiberfe.studies.plan import hash_of


class Trial(NamedTuple):
    """One case run to failure. The path is kept as far as the load rises."""

    course: Course
    load_factors: list[float]
    movements: dict[str, list[list[float]]]
    """Of the nodes that ropes pull."""

    def movement(self, node: str, load_factor: float) -> np.ndarray | None:
        end = self.load_factors[-1] if self.course.capacity is None else self.course.capacity
        if load_factor > end * (1 + 1e-6):
            return None
        return np.array(
            [np.interp(load_factor, self.load_factors, axis) for axis in np.transpose(self.movements[node])]
        )


def uses_in(batch: Batch, stage: str, model: Model, cases: Mapping[str, bool | None]) -> dict[str, Uses]:
    """`cases` say whether each is a unit load, where that is known."""
    tables = json.dumps(model.to_dict())
    found = batch.run(stage, [_Check(tables, name, is_unit) for name, is_unit in cases.items()])
    return {
        name: Uses({(member, kind): use for member, kind, use in each["uses"]}, each["is_unit_load"], each["unchecked"])
        for name, each in zip(cases, found, strict=True)
    }


def trials_in(batch: Batch, models: Sequence[Model], cases: Sequence[str]) -> list[dict[str, Trial]]:
    """Of each model, by case."""
    tasks = [_Run(tables, name) for tables in (json.dumps(model.to_dict()) for model in models) for name in cases]
    found = iter(batch.run("Running the tests as drawn", tasks))
    return [{name: _trial(next(found)) for name in cases} for _ in models]


def _trial(found: Found) -> Trial:
    return Trial(Course(**found["course"]), found["load_factors"], found["movements"])


@lru_cache(maxsize=2)
def _model(tables: str) -> Model:
    return Model(**json.loads(tables))


@dataclass(frozen=True)
class _Check:
    tables: str
    case: str
    is_unit_load: bool | None

    @property
    def key(self) -> str:
        return hash_of(__version__, "uses", *vars(self).values())

    def run(self) -> Found:
        uses = uses_of(_model(self.tables), self.case, self.is_unit_load)
        rows = [[member, kind, use] for (member, kind), use in uses.by_member.items()]
        return {"uses": rows, "is_unit_load": uses.is_unit_load, "unchecked": uses.unchecked}


@dataclass(frozen=True)
class _Run:
    tables: str
    case: str

    @property
    def key(self) -> str:
        return hash_of(__version__, "trial", *vars(self).values())

    def run(self) -> Found:
        model = _model(self.tables)
        case = model.cases[self.case].replace(after=None, unload=False)
        if case.loads or case.sets or case.ropes:  # moving supports alone give no capacity
            case = case.replace(until=Until(drop=DEFAULT_DROP, plastic_strain=case.until and case.until.plastic_strain))
        result = run_alone(model.replace(cases={self.case: case}), self.case)
        first = {event.kind: event.load_factor for event in reversed(result.events)}
        factors = result.history.load_factor
        rising = np.flatnonzero(factors >= np.maximum.accumulate(factors))
        course = Course(
            result.capacity, result.critical_member, result.failure_mode, first.get("yield"), first.get("slip")
        )
        nodes = {model.ropes[rope].node for rope in case.ropes}
        movements = {
            node: result.history.displacements[rising, result.nodes.index(node), :3].tolist() for node in nodes
        }
        return {"course": vars(course), "load_factors": factors[rising].tolist(), "movements": movements}
