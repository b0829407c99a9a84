"""From a model and its study to the samples, and to the analyses that they need."""

import hashlib
import json
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, product
from pathlib import Path
from typing import Any

from fiberfe._version import __version__
from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.ground.expand import with_ground_read
from fiberfe.io.model_file import build_model
from fiberfe.io.text import blaming
from fiberfe.model.checks import require
from fiberfe.model.study import Study
from fiberfe.model.sweep import cases_named
from fiberfe.studies.intensity import LOAD_FACTOR, intensity_of
from fiberfe.studies.paths import Changes, Key, assign, keys_at, prepare, text_of
from fiberfe.studies.record_files import RecordFiles, is_a_record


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
    intensity: str | None = None
    """The label of that by which a transient case is scaled to collapse. Without it, the case is run once."""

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
        tables = with_ground_read(tables, folder)
        self.spec, self.model = spec, build_model(tables, folder)
        expanded = self.model.to_dict()
        # A tower is generated anew for each sample; what came from other files is not, as a cluster cannot read them.
        regenerate = "tower" in tables and not {"tables", "mesh"} & tables.keys()
        base = deepcopy({key: value for key, value in tables.items() if key != "study"} if regenerate else expanded)
        grades = _grades(self.model)
        expanded = {"defaults": {}, "design": {}} | expanded | ({"tower": tables["tower"]} if regenerate else {})
        expanded["materials"] = grades | expanded.get("materials", {})
        self.keys = _keys(spec, expanded)
        self.cases = _cases(self.model, spec, self.keys)
        for key in (key for keys in self.keys.values() for key in keys):
            if key[0] == "materials" and key[1] in grades:
                base.setdefault("materials", {})[key[1]] = dict(grades[str(key[1])])
            prepare(base, key, expanded)
        self._tables = json.dumps(base)
        self._digest = hash_of(__version__, self._tables, spec.joint_failure)
        self._files = RecordFiles(spec, self.keys, folder)
        self.doubts = self._files.doubts
        listed = [name for name, parameter in spec.parameters.items() if parameter.distribution is None]
        pooled = [name for name in listed if all(map(is_a_record, self.keys[name]))]
        self.swept = [name for name in listed if name not in pooled]
        self._grid, self._records = (_combinations(spec, names) for names in (self.swept, pooled))
        self.is_random = len(self.swept) < len(spec.parameters)
        self.records = len(self._records) if pooled else None
        self.draws = (spec.samples or 1) * len(self._records)
        self.intensity = _common_intensity(self._typical_sample(), self.cases)

    def __len__(self) -> int:
        return len(self._grid) * self.draws

    def values(self, sample: int) -> dict[str, Any]:
        """By parameter. One that is independent has a table of values by key."""
        point, draw = divmod(sample, self.draws)
        draw, record = divmod(draw, len(self._records))
        values = self._grid[point] | self._records[record]
        labels = (self.spec.seed, draw, record) if self.records else (self.spec.seed, draw)
        for name, parameter in self.spec.parameters.items():
            if parameter.independent:
                paths = map(text_of, self.keys[name])
                values[name] = {path: parameter.quantile(_uniform(*labels, name, path)) for path in paths}
            elif parameter.distribution is not None:
                values[name] = parameter.quantile(_uniform(*labels, name))
        return values

    def jobs(self, sample: int) -> Iterator[Job]:
        """One for each case."""
        changes = tuple(
            (key, value[text_of(key)] if self.spec.parameters[name].independent else value)
            for name, value in self.values(sample).items()
            for key in self.keys[name]
        )
        intensity = self.intensity if self.model.cases[self.cases[0]].analysis == "transient" else None
        typical = self._typical(sample // self.draws) if self.is_random and not intensity else None
        whole, digested = self._files.spelt_out(changes), self._files.digested(changes)
        for case in self.cases:
            key = hash_of(self._digest, digested, case, intensity or typical)
            yield Job(self._tables, whole, case, key, self.spec.joint_failure, typical=typical, intensity=intensity)

    def _typical(self, point: int) -> Changes:
        """At one combination of the swept values, with the other parameters at their medians."""
        values = self._grid[point] | self._records[0]
        values |= {name: each.quantile(0.5) for name, each in self.spec.parameters.items() if name not in values}
        return self._files.spelt_out(tuple((key, values[name]) for name in self.keys for key in self.keys[name]))

    def _typical_sample(self) -> Model:
        """A misspelt last key or a wrong unit would fail every sample: say so at once."""
        with blaming("study: with each parameter at its median or first value"):
            return Job(self._tables, self._typical(0), "", "").model()


def _combinations(spec: Study, names: list[str]) -> list[dict[str, Any]]:
    grid = product(*(spec.parameters[name].values or () for name in names))
    return [dict(zip(names, values, strict=True)) for values in grid]


def _cases(model: Model, spec: Study, keys: dict[str, list[Key]]) -> list[str]:
    """Unless they are named: the transient cases whose records vary, the collapse cases, or the transient ones."""
    collapse, transient = (
        [name for name, case in model.cases.items() if case.analysis == kind] for kind in ("collapse", "transient")
    )
    named = cases_named(model.cases, spec.cases or ())
    require("study.cases", "collapse or transient case" if transient else "collapse case", named, collapse + transient)
    shaken = [name for name in transient if any(key[1] == name for key in chain(*keys.values()) if is_a_record(key))]
    if not (cases := list(dict.fromkeys(named or shaken or collapse or transient))):
        raise ModelError("study: the model has no collapse case, so it has no capacity to study")
    if {*cases} & {*collapse} and {*cases} & {*transient}:
        raise ModelError("study.cases: has both collapse and transient cases; study each kind alone")
    if cases[0] in collapse and not keys:
        raise ModelError("study.parameters: is required, unless the cases are transient")
    return cases


def _common_intensity(model: Model, cases: list[str]) -> str:
    with blaming("study"):
        found = {intensity_of(model, name).label: name for name in cases if name in model.cases}
    if len(found) > 1:
        which = " and ".join(f"'{name}' by its {label}" for label, name in found.items())
        raise ModelError(f"study: would scale case {which}; name in cases those of one kind")
    return next(iter(found), LOAD_FACTOR.label)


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
