"""The analyses of one structure as built: through the loads of its test, and then each case to failure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fiberfe.analysis.attempts import Attempt, Attempts, Unloaded
from fiberfe.analysis.discretised import DiscretisedModel, Job
from fiberfe.analysis.imperfections.shape import Shape
from fiberfe.analysis.mesh.spans import COARSE
from fiberfe.analysis.refinement import least_fineness, needed_fineness
from fiberfe.analysis.solvers.step_rules import GROWTH
from fiberfe.analysis.stages.plan import DEFAULT_DROP, Kind, Plan
from fiberfe.analysis.stages.stage import StageRun
from fiberfe.checks.connections import joint_strengths
from fiberfe.errors import MechanismError, ModelError
from fiberfe.model.cases import Case, Protocol, Until
from fiberfe.structure.resolved import Structure
from fiberfe.structure.sequence import ancestry
from fiberfe.structure.variants import varied

_READING_TOLERANCE = 1e-5
"""Of the largest force. It leaves a hundredth of a microstrain in the smallest member."""


class Loading(NamedTuple):
    """One time that a case was put on and taken off, with the load factors on the way at which gauges were read."""

    case: str
    load_factors: tuple[float, ...]


@dataclass(frozen=True)
class Loaded:
    """A loading as it was followed. There is no attempt where the structure had already failed."""

    attempt: Attempt | None
    legs: list[StageRun]
    """The run that ends at each load factor that was reached."""
    stands: bool


class AsBuilt:
    """`meshes` has the fineness with which each analysis starts, by case; that of the loadings is under ""."""

    def __init__(
        self, structure: Structure, shape: Shape, loadings: Sequence[Loading], meshes: Mapping[str, Sequence[int]]
    ) -> None:
        self._shape, self._meshes = shape, meshes
        tested, self._names = _tested_cases(structure.cases, loadings)
        self._after_the_test = {name: self._names[-1] + name for name in structure.cases} if loadings else {}
        cases = structure.cases | tested
        for name, copy in self._after_the_test.items():
            after = structure.cases[name].after
            is_done = after is None or any(each.case == after for each in loadings)
            cases[copy] = cases[name].replace(after=self._names[-1] if is_done else self._after_the_test[str(after)])
        first = next(name for name, case in cases.items() if case.analysis == "collapse")
        # As in a search, a cantilever leans, and is not bowed in its place.
        cases[first] = cases[first].replace(imperfections="search")
        self.structure = structure = varied(structure, cases=cases)
        strengths = partial(joint_strengths, structure, partial_factor=None)
        self._job = Job(structure, [first], False, 1, None, lambda: False, strengths)
        self._model: DiscretisedModel | None = None
        self._unloaded: Unloaded = []
        self._tested_mesh, self._has_stood = least_fineness(structure), False

    def through_the_test(self) -> list[Loaded]:
        found: list[Loaded] = []
        for name in self._names:
            found.append(self._loaded(name) if not found or found[-1].stands else Loaded(None, [], False))
        self._has_stood = bool(found and found[-1].stands)
        return found

    def to_failure(self, case: str, is_rough: bool = True) -> Attempt:
        """From the state that the test left; or as it was built, if it did not come through the test."""
        name = self._after_the_test[case] if self._has_stood else case
        attempts = self._attempts(name, case)
        asked = attempts.asked_plan(name)
        until = Until(drop=asked.until.drop or DEFAULT_DROP, plastic_strain=asked.until.plastic_strain)
        plan = Plan(until)
        return attempts.trusted(self._shape, plan.rough(plan.until.drop) if is_rough else plan)

    def as_asked(self, case: str) -> Attempt:
        attempts = self._attempts(case, case)
        return attempts.trusted(self._shape, attempts.asked_plan(case))

    def _attempts(self, name: str, mesh: str) -> Attempts:
        """A case that follows the test has at least its mesh, so that nothing of the state is lost."""
        fineness = np.maximum(self._tested_mesh, self._meshes.get(mesh) or COARSE)
        if self._model is None or not np.array_equal(fineness, self._model.fineness):
            self._model = DiscretisedModel(self._job, fineness, self._model.remains if self._model else None)
        return Attempts(self._job, name, self._model, self._unloaded)

    def _loaded(self, name: str) -> Loaded:
        attempts = self._attempts(name, "")
        plan = replace(attempts.asked_plan(name), step=GROWTH, tolerance=_READING_TOLERANCE)
        try:
            attempt = attempts.trusted(self._shape, plan)
        except MechanismError:
            raise
        except ModelError:  # it stalls under the constant loads
            return Loaded(None, [], False)
        course = attempt.run.course
        ending_at = {run.last_step: run for run in reversed(course.runs) if run.kind is Kind.GROWING}
        failed_at = course.first_failed.last_step if course.first_failed in course.runs else np.inf
        legs = [ending_at[step] for step in course.turns if step < failed_at and course.failed_earlier is None]
        if not attempt.run.has_failed:
            attempts.unload(name, self._shape, attempt.run)
        self._model, self._tested_mesh, self._unloaded = attempts.model, attempts.model.fineness, attempts.unloaded
        return Loaded(attempt, legs, attempt.run.unloaded is not None)


def mesh_for(attempts: Sequence[Attempt]) -> list[int]:
    """The fineness that these runs show to be needed."""
    return np.max([needed_fineness(each.model, each.run.course) for each in attempts], axis=0).tolist()


def refuse_altered(structure: Structure, names: Sequence[str]) -> None:
    for name in dict.fromkeys(each for last in names for each in ancestry(structure.cases, last)):
        if structure.cases[name].add or structure.cases[name].remove:
            raise ModelError(
                f"case '{name}': adds or removes members, so it is not of the structure that the readings are of; "
                "leave it out, or predict it without readings"
            )


def _tested_cases(cases: Mapping[str, Case], loadings: Sequence[Loading]) -> tuple[dict[str, Case], list[str]]:
    """Each loading as a case that follows the one before. The names are longer than any of the model's."""
    found: dict[str, Case] = {}
    for number, (name, factors) in enumerate(loadings):
        case, protocol = cases[name], Protocol(load_factors=factors)
        until = Until(plastic_strain=case.until.plastic_strain if case.until else None)
        own = case.replace(protocol=protocol, until=until, hold_points=(), unload=True, thorough=False)
        found[f"{max(cases, key=len)} loading {number}: "] = own.replace(after=next(reversed(found), None))
    return found, list(found)
