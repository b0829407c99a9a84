"""From a model and its study to the samples, and to the analyses that they need."""

import hashlib
import json
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import Any

from fiberfe._version import __version__
from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.model_file import build_model
from fiberfe.io.text import blaming
from fiberfe.model.checks import require
from fiberfe.model.study import Study
from fiberfe.model.sweep import cases_named
from fiberfe.studies.paths import Key, assign, keys_at, prepare, text_of

Changes = tuple[tuple[Key, Any], ...]


@dataclass(frozen=True)
class Job:
    """One case of one sample, with all that another machine needs to analyse it."""

    tables: str
    """As JSON."""
    changes: Changes
    case: str
    key: str
    """A hash of everything that the outcome depends on."""
    heeds_joints: bool = True
    version: str = __version__
    typical: Changes | None = None
    """Of a random sample: those of the one with every parameter at its median, whose search it starts from."""

    def model(self) -> Model:
        return _built(self.tables, json.dumps(self.changes), self.heeds_joints)


@lru_cache(maxsize=2)
def _built(base: str, changes: str, heeds_joints: bool) -> Model:
    """The cases of a sample follow one another, and share its model."""
    tables = json.loads(base)
    for key, value in json.loads(changes):
        assign(tables, key, value)
    model = build_model(tables)
    unbreakable = {name: case.replace(joint_failure=False) for name, case in model.cases.items()}
    return model if heeds_joints else model.replace(cases=unbreakable)


class Plan:
    """The samples of a study, numbered from 0. Each is a pure function of the seed, so none needs to be stored."""

    def __init__(self, tables: dict[str, Any], folder: Path, spec: Study) -> None:
        self.spec, self.model = spec, build_model(tables, folder)
        self.cases = _cases(self.model, spec)
        expanded = self.model.to_dict()
        # A tower is generated anew for each sample; what came from other files is not, as a cluster cannot read them.
        regenerate = "tower" in tables and not {"tables", "mesh"} & tables.keys()
        base = deepcopy({key: value for key, value in tables.items() if key != "study"} if regenerate else expanded)
        grades = _grades(self.model)
        expanded = {"defaults": {}, "design": {}} | expanded | ({"tower": tables["tower"]} if regenerate else {})
        expanded["materials"] = grades | expanded.get("materials", {})
        self.keys = _keys(spec, expanded)
        for key in (key for keys in self.keys.values() for key in keys):
            if key[0] == "materials" and key[1] in grades:
                base.setdefault("materials", {})[key[1]] = dict(grades[str(key[1])])
            prepare(base, key, expanded)
        self._tables = json.dumps(base)
        self._digest = hash_of(__version__, self._tables, spec.joint_failure)
        self.swept = [name for name, parameter in spec.parameters.items() if parameter.distribution is None]
        self._grid = list(product(*(spec.parameters[name].values or () for name in self.swept)))
        self.draws = spec.samples or 1
        self._check_typical_sample()

    def __len__(self) -> int:
        return len(self._grid) * self.draws

    def values(self, sample: int) -> dict[str, Any]:
        """By parameter. One that is independent has a table of values by key."""
        point, draw = divmod(sample, self.draws)
        values = dict(zip(self.swept, self._grid[point], strict=True))
        for name, parameter in self.spec.parameters.items():
            if parameter.independent:
                paths = map(text_of, self.keys[name])
                values[name] = {path: parameter.quantile(_uniform(self.spec.seed, draw, name, path)) for path in paths}
            elif parameter.distribution is not None:
                values[name] = parameter.quantile(_uniform(self.spec.seed, draw, name))
        return values

    def jobs(self, sample: int) -> Iterator[Job]:
        """One for each case."""
        changes = tuple(
            (key, value[text_of(key)] if self.spec.parameters[name].independent else value)
            for name, value in self.values(sample).items()
            for key in self.keys[name]
        )
        typical = self._typical(sample // self.draws) if len(self.swept) < len(self.spec.parameters) else None
        for case in self.cases:
            key = hash_of(self._digest, changes, case, typical)
            yield Job(self._tables, changes, case, key, self.spec.joint_failure, typical=typical)

    def _typical(self, point: int) -> Changes:
        """At one combination of the swept values, with the other parameters at their medians."""
        values = dict(zip(self.swept, self._grid[point], strict=True))
        values |= {name: each.quantile(0.5) for name, each in self.spec.parameters.items() if name not in values}
        return tuple((key, values[name]) for name in self.spec.parameters for key in self.keys[name])

    def _check_typical_sample(self) -> None:
        """A misspelt last key or a wrong unit would fail every sample: say so at once."""
        with blaming("study: with each parameter at its median or first value"):
            Job(self._tables, self._typical(0), "", "").model()


def _cases(model: Model, spec: Study) -> list[str]:
    collapse = [name for name, case in model.cases.items() if case.analysis == "collapse"]
    named = cases_named(model.cases, spec.cases or ())
    require("study.cases", "collapse case", named, collapse)
    if not collapse:
        raise ModelError("study: the model has no collapse case, so it has no capacity to study")
    return list(dict.fromkeys(named or collapse))


def _keys(spec: Study, tables: dict[str, Any]) -> dict[str, list[Key]]:
    keys: dict[str, list[Key]] = {}
    for name, parameter in spec.parameters.items():
        with blaming(f"study.parameters.{name}"):
            paths = (parameter.path,) if isinstance(parameter.path, str) else parameter.path
            keys[name] = list(dict.fromkeys(key for path in paths for key in keys_at(path, tables)))
    owners: dict[Key, str] = {}
    pairs = [(name, key) for name in keys for key in keys[name]]
    for name, key in sorted(pairs, key=lambda pair: len(pair[1])):
        for start in (key[:length] for length in range(1, len(key) + 1) if key[:length] in owners):
            raise ModelError(f"study: parameters '{owners[start]}' and '{name}' both set {text_of(key)}")
        owners[key] = name
    return keys


def _grades(model: Model) -> dict[str, dict[str, float]]:
    """Tables for the steels that the model knows only by name, so that their keys can vary too."""
    grades = {}
    for member in structure_of(model).members.values():
        if member.steel_name not in model.materials:
            steel = member.steel
            stresses = {"E": steel.E, "fy": steel.fy, "fu": steel.fu, "Et": steel.Et}
            grades[member.steel_name] = {k: v / model.units.stress_in_mpa for k, v in stresses.items() if v is not None}
    return grades


def hash_of(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _uniform(*labels: int | str) -> float:
    """A number strictly between 0 and 1 that depends on its labels alone, on every system and version of NumPy."""
    return (int(hash_of(*labels)[:13], 16) + 0.5) / 16**13
