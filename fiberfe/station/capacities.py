"""The failure loads of all cases together: the samples', times draws of the model's error, given what was survived."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from math import ceil, hypot, sqrt

import numpy as np

from fiberfe.evidence.model_error import ErrorOfKind, departures, model_error
from fiberfe.station.batch import Found
from fiberfe.station.results import CriticalMember
from fiberfe.station.unknowns import standard_normals

_DRAWS = 20_000
_FEWEST_SURVIVORS = 100
_MOST_NAMED = 5
_PLAIN_ANGLES = ("angle, concentric", "angle, eccentric", "one leg", "leg", "stub")


@dataclass(frozen=True, eq=False)
class Capacities:
    """`loads` are by case, one for each draw that survives the test; `sample` says whose each draw is."""

    loads: dict[str, np.ndarray]
    sample: np.ndarray
    failures: dict[str, list[Found]]
    could_survive: bool

    def carried(self, case: str) -> np.ndarray:
        """As its `loads`, but only up to a snap, which fails a test as it does a check."""
        own = self.failures[case]
        shares = [1.0 if each["snap"] is None else min(each["snap"] / (each["load"] or 1.0), 1.0) for each in own]
        return self.loads[case] * np.array(shares)[self.sample]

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


def error_of(kind: str | None, given: float | None, seen: float = 0.0) -> ErrorOfKind:
    """Most of a test's error lies in its rig: in ends and eccentricities that are not as they were modelled.

    Gauges on the member see those. As far as they have, the shared error goes, and an angle has the error of
    angles in known rigs. An error that is `given` is divided as the table's is."""
    error = _of_kind(kind)
    known = _in_known_rigs() if kind in _PLAIN_ANGLES else error
    least, bias = min(known.own, error.own), (1 - seen) * error.bias + seen * known.bias
    shared, own = error.shared * sqrt(1 - seen), sqrt((1 - seen) * error.own**2 + seen * least**2)
    if given is None:
        return replace(error, bias=bias, shared=shared, own=own)
    scale = given / hypot(error.shared, error.own)
    return replace(error, bias=0.0, shared=scale * shared, own=scale * own)


_of_kind = cache(model_error)


@cache
def _in_known_rigs() -> ErrorOfKind:
    return model_error(None, [each for each in departures() if each.rig == "known"])


def capacities(
    failures: dict[str, list[Found]], survived: dict[str, float], given_error: float | None, doubt: float, seed: int
) -> Capacities:
    """The shared error is one draw for each kind of failure, times `doubt`; and the rest is one for each member."""
    count = len(next(iter(failures.values())))
    sample = np.tile(np.arange(count), ceil(_DRAWS / count))
    kinds = list(dict.fromkeys(each["kind"] for own in failures.values() for each in own))
    normals, loads = standard_normals(len(sample), len(kinds) + len(failures), seed, 0, 2), {}
    for case, own in failures.items():
        logs = np.zeros(len(sample))
        for k, each in enumerate(own):
            error = error_of(each["kind"], given_error, each["seen"])
            # A member that fails in several cases takes the draw of the first of them.
            first = [other[k]["member"] for other in failures.values()].index(each["member"])
            shared, single = normals[k::count, kinds.index(each["kind"])], normals[k::count, len(kinds) + first]
            logs[k::count] = error.bias + doubt * error.shared * shared + error.own * single
        loads[case] = np.array([each["load"] for each in own])[sample] * np.exp(logs)
    stands = np.ones(len(sample), bool)
    for case, load in survived.items():
        stands &= loads[case] >= load
    if stands.sum() < _FEWEST_SURVIVORS:
        return Capacities(
            {case: np.maximum(own, survived.get(case, 0.0)) for case, own in loads.items()}, sample, failures, False
        )
    return Capacities({case: own[stands] for case, own in loads.items()}, sample[stands], failures, True)
