"""The failure loads of all cases together: the samples', times draws of the model's error, given what was survived."""

from collections import Counter
from dataclasses import dataclass, replace
from math import ceil, hypot

import numpy as np

from fiberfe.evidence.model_error import ErrorOfKind, model_error
from fiberfe.station.batch import Found
from fiberfe.station.results import CriticalMember
from fiberfe.station.unknowns import standard_normals

_DRAWS = 20_000
_FEWEST_SURVIVORS = 100
_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Capacities:
    """`loads` are by case, one for each draw that survives the test; `sample` says whose each draw is."""

    loads: dict[str, np.ndarray]
    sample: np.ndarray
    failures: dict[str, list[Found]]
    could_survive: bool

    def critical_members(self, case: str) -> list[CriticalMember]:
        failures = self.failures[case]
        chances = np.bincount(self.sample, minlength=len(failures)) / len(self.sample)
        found = []
        for member in dict.fromkeys(each["member"] for each in failures if each["member"]):
            own = [k for k, each in enumerate(failures) if each["member"] == member and chances[k]]
            if own:
                mode = Counter(failures[k]["mode"] for k in own).most_common(1)[0][0]
                seen = float(np.average([failures[k]["seen"] for k in own], weights=chances[own]))
                found.append(CriticalMember(member, float(chances[own].sum()), mode or "", seen))
        return sorted(found, key=lambda each: -each.chance)[:_MOST_NAMED]


def error_of(kind: str | None, given: float | None) -> ErrorOfKind:
    """One that is given is divided as the table's is."""
    error = model_error(kind)
    if given is None:
        return error
    scale = given / hypot(error.shared, error.own)
    return replace(error, bias=0.0, shared=scale * error.shared, own=scale * error.own)


def capacities(
    failures: dict[str, list[Found]], survived: dict[str, float], given_error: float | None, doubt: float, seed: int
) -> Capacities:
    """The error that a series shares is one draw for each kind of failure, and the rest one for each member.

    The first stands for what a model misses of a member's ends, which gauges on that member see. It is `doubt` times as
    large where the readings are not explained."""
    count = len(next(iter(failures.values())))
    sample = np.tile(np.arange(count), ceil(_DRAWS / count))
    every = [each for own in failures.values() for each in own]
    errors = {kind: error_of(kind, given_error) for kind in dict.fromkeys(each["kind"] for each in every)}
    loads, columns = {}, {kind: k for k, kind in enumerate(errors)}
    normals = standard_normals(len(sample), len(errors) + len(failures), seed, 0, 2)
    for case, own in failures.items():
        # A member that is critical in several cases takes the draw of the first of them.
        firsts = [
            [other[k]["member"] for other in failures.values()].index(each["member"]) for k, each in enumerate(own)
        ]
        rows = [
            (each["load"], error.bias, doubt * error.shared * (1 - each["seen"]) ** 0.5, error.own)
            for each in own
            for error in [errors[each["kind"]]]
        ]
        load, bias, shared, single = np.array(rows)[sample].T
        of_kind, of_member = np.array([columns[each["kind"]] for each in own]), len(errors) + np.array(firsts)
        draws = np.arange(len(sample))
        loads[case] = load * np.exp(
            bias + shared * normals[draws, of_kind[sample]] + single * normals[draws, of_member[sample]]
        )
    stands = np.ones(len(sample), bool)
    for case, load in survived.items():
        stands &= loads[case] >= load
    if stands.sum() < _FEWEST_SURVIVORS:
        return Capacities(
            {case: np.maximum(own, survived.get(case, 0.0)) for case, own in loads.items()}, sample, failures, False
        )
    return Capacities({case: own[stands] for case, own in loads.items()}, sample[stands], failures, True)
