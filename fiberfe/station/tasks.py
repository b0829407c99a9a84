"""What a worker does with one sample of the structure as built."""

import json
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from fiberfe._version import __version__
from fiberfe.analysis.attempts import Attempt
from fiberfe.analysis.discretised import DiscretisedModel
from fiberfe.checked_model import Model
from fiberfe.errors import MechanismError, ModelError
from fiberfe.evidence.kinds import kind_of_failure
from fiberfe.model.station import Test
from fiberfe.station.batch import Batch, Found
from fiberfe.station.runs import AsBuilt, Loaded, Loading, mesh_for
from fiberfe.station.sensitivity import parts_of, rates
from fiberfe.station.unknowns import Unknowns, standard_normals
from fiberfe.studies.plan import hash_of

_PILOTS = 2


@dataclass(frozen=True)
class Subject:
    """A model, what is known of it and how it was loaded, as text that another machine can read."""

    tables: str
    known: str
    loadings: tuple[Loading, ...] = ()
    meshes: tuple[tuple[str, tuple[int, ...]], ...] = ()

    @classmethod
    def of(cls, model: Model, test: Test, loadings: tuple[Loading, ...] = ()) -> Self:
        tables = model.to_dict() | {"basis": "best_estimate"}
        return cls(json.dumps(tables), test.model_dump_json(include={"measured", "unknowns"}), loadings)

    @property
    def unknowns(self) -> Unknowns:
        return _unknowns(self.tables, self.known)

    @cached_property
    def digest(self) -> str:
        return hash_of(__version__, self.tables, self.known, self.loadings, self.meshes)

    def meshed(self, cases: list[str], batch: Batch) -> Self:
        """With the meshes that a few samples needed, so that most of the others need no second run."""
        samples = standard_normals(_PILOTS, self.unknowns.size, 0)
        jobs = [(replace(self, loadings=()), case) for case in cases] + [(self, "")] * bool(self.loadings)
        found = iter(batch.run("Meshes", [Pilot(own, sample, (case,)) for own, case in jobs for sample in samples]))
        needed = {case: [mesh for _ in samples if (mesh := next(found)["mesh"])] for _, case in jobs}
        return replace(
            self, meshes=tuple((case, tuple(np.max(own, 0).tolist())) for case, own in needed.items() if own)
        )


@lru_cache(maxsize=2)
def _unknowns(tables: str, known: str) -> Unknowns:
    return Unknowns(Model(**json.loads(tables)), Test(**json.loads(known)))


@dataclass(frozen=True, eq=False)
class Sampled:
    """The readings through the test, by row and gauge as far as it stood; and how each of the cases fails."""

    subject: Subject
    sample: np.ndarray
    cases: tuple[str, ...] = ()

    @property
    def key(self) -> str | None:
        return hash_of(type(self).__name__, self.subject.digest, self.sample.tolist(), self.cases)

    def run(self) -> Found:
        unknowns = self.subject.unknowns
        values = unknowns.values(self.sample)
        structure, shape = unknowns.properties.structure(values), unknowns.geometry.shape(values)
        with np.errstate(all="ignore"):  # a diverging iteration is noticed by its result
            built = AsBuilt(structure, shape, self.subject.loadings, dict(self.subject.meshes))
            return self._found(built, built.through_the_test())

    def _found(self, built: AsBuilt, test: list[Loaded]) -> Found:
        readings = [row for loaded in test for row in _readings(loaded)]
        return {"readings": readings, "failures": {case: _failure(built, case) for case in self.cases}}


class Pilot(Sampled):
    """The mesh that its one case needs, or with "" the test."""

    def _found(self, built: AsBuilt, test: list[Loaded]) -> Found:
        attempts = [loaded.attempt for loaded in test if loaded.attempt]
        attempts += [each for case in self.cases if case and isinstance(each := _to_failure(built, case), Attempt)]
        return {"mesh": mesh_for(attempts) if attempts else None}


class Rates(Sampled):
    """By row as far as it stood, the rate of each reading with the sample."""

    @property
    def key(self) -> None:
        return None

    def _found(self, built: AsBuilt, test: list[Loaded]) -> Found:
        by_model: dict[DiscretisedModel, list] = {}
        for loaded in test:
            if loaded.attempt and loaded.legs:
                by_model.setdefault(loaded.attempt.model, []).extend(loaded.legs)
        found = [rates(self.subject.unknowns, self.sample, model, legs) for model, legs in by_model.items()]
        return {"rates": np.concatenate(found) if found else []}


def _readings(loaded: Loaded) -> list[list[float]]:
    if not loaded.legs:
        return []
    return loaded.legs[0].recorder.history().gauges[[leg.last_step for leg in loaded.legs]].tolist()


def _to_failure(built: AsBuilt, case: str) -> Attempt | ModelError:
    try:
        return built.to_failure(case)
    except MechanismError:
        raise
    except ModelError as error:
        return error


def _failure(built: AsBuilt, case: str) -> Found:
    """A run that stalls counts with the load that it reached, and one that cannot start with none."""
    if isinstance(attempt := _to_failure(built, case), ModelError):
        return {
            "load": 0.0,
            "snap": None,
            "member": None,
            "mode": None,
            "kind": None,
            "span": None,
            "trouble": str(attempt),
        }
    result, stage, structure = attempt.run.result(), attempt.run.stage, built.structure
    load = result.peak_load_factor if result.capacity is None else result.capacity
    return {
        "load": max(float(load or 0.0), 0.0),
        "snap": attempt.run.snap and attempt.run.snap.load_factor,
        "member": result.critical_member and structure.whole_member(result.critical_member).name,
        "mode": result.failure_mode,
        "kind": kind_of_failure(structure, result) if result.capacity else None,
        "span": _most_strained(attempt, result.critical_member),
        "is_a_joint": result.failure_cause == "connection" or result.failure_kind in ("joint turning", "joint sliding"),
        "trouble": (stage.trouble or "it did not fail") if result.capacity is None else None,
    }


def _most_strained(attempt: Attempt, member: str | None) -> list | None:
    """Of the member's spans."""
    mesh, out = attempt.model.assembly.mesh, attempt.run.stage.deciding_responses[-1]
    if member is None:
        return None
    own = np.flatnonzero(mesh.bar_member == list(mesh.structure.members).index(member))
    return list(list(parts_of(mesh))[own[np.argmax(out["greatest_strain"][own] - out["least_strain"][own])]])
