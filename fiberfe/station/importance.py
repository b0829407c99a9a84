"""Which kinds of unknown a failure load owes its scatter to.

There are far more unknowns than samples, so each sample is described by the values at the member that fails in it.
Those are added to a regression one at a time, for as long as each explains more than the best of them would by chance.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fiberfe.station.batch import Found
from fiberfe.station.unknowns import Unknowns

MODEL_ERROR, OTHERS = "model error", "others together"


def shares(
    unknowns: Unknowns, samples: np.ndarray, failures: list[Found], with_error: np.ndarray, of: np.ndarray
) -> dict[str, float]:
    """`with_error` are the draws of the failure load, and `of` the sample of each."""
    loads = np.array([each["load"] for each in failures])
    if not (stood := loads > 0).any():
        return {}
    logs, drawn = np.log(loads[stood]), stood[of]
    found = {MODEL_ERROR: float(np.var(np.log(with_error[drawn] / loads[of][drawn]))) if drawn.any() else 0.0}
    features = [(kind, values[stood]) for kind, values in _features(unknowns, samples, failures)]
    for kind, variance in _explained(logs, features):
        found[kind] = found.get(kind, 0.0) + variance
    total = sum(found.values())
    ranked = sorted(found.items(), key=lambda entry: -entry[1])
    return {kind.replace("_", " "): variance / total for kind, variance in ranked if variance > 1e-3 * total > 1e-12}


def _features(unknowns: Unknowns, samples: np.ndarray, failures: list[Found]) -> Iterator[tuple[str, np.ndarray]]:
    """The mean normal value of a quantity at the failing span, or else at its member, or else everywhere."""
    normals, whole = (unknowns.mixing @ samples.T).T, unknowns.drawn.whole_member
    for name, quantity in unknowns.quantities.items():
        near = defaultdict(list)
        for index, entry in enumerate(quantity.entries):
            parts = entry.reach or [
                ("joint", *entry.place) if isinstance(entry.place, tuple) else ("span", entry.place)
            ]
            for key in {*parts, *(whole(part[1]).name for part in parts if part[0] in ("span", "joint"))}:
                near[key].append(index)
        chosen = (near.get(tuple(each["span"] or ())) or near.get(each["member"]) or slice(None) for each in failures)
        values = np.array(
            [own[index].mean() for own, index in zip(normals[:, unknowns.rows[name]], chosen, strict=True)]
        )
        yield quantity.kind, values
        if quantity.is_shape:  # either sense weakens
            yield quantity.kind, np.abs(values)


def _explained(logs: np.ndarray, features: list[tuple[str, np.ndarray]]) -> Iterator[tuple[str, float]]:
    left, count = logs - logs.mean(), len(logs)
    columns = np.array([values - values.mean() for _, values in features]).reshape(-1, count)
    for _ in range(min(len(features), count // 4)):
        sizes = np.sum(columns**2, axis=1)
        gains = (columns @ left) ** 2 / np.where(sizes > 1e-9, sizes, np.inf)
        best = int(np.argmax(gains))
        if gains[best] <= (left @ left) * (1 - (count * len(features)) ** (-1 / count)):
            break
        yield features[best][0], float(gains[best]) / count
        unit = columns[best] / np.sqrt(sizes[best])
        left, columns = left - unit * (unit @ left), columns - np.outer(columns @ unit, unit)
    yield OTHERS, float(left @ left) / count
