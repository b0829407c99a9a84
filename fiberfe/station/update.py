"""Bayes's rule for the unknowns, by iterated posterior linearisation.

Over samples of the present belief, the readings are taken as y = b + J θ + r. J is the mean of a few samples' exact
rates, and the covariance of r is what they leave unexplained, as slip does. With that the posterior is normal, and its
samples give the next b, J and r. An unknown that no gauge feels has no rate, and so keeps its whole scatter.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fiberfe.station.batch import Batch, Found
from fiberfe.station.faults import Diagnosis
from fiberfe.station.observations import Observations
from fiberfe.station.tasks import Rates, Sampled, Subject
from fiberfe.station.unknowns import standard_normals

ROUNDS = 3
_RATED = 4
"""Samples whose rates are found in each round."""
FEWEST_SAMPLES = 16
_WIDENINGS = 2.0 ** np.arange(0, 8.5, 0.5)
_DOUBT_OF_THE_ERRORS = 0.5
"""The standard deviation of the logarithm of that multiple, before the readings."""


@dataclass(frozen=True, eq=False)
class Linearised:
    """Readings are in one vector, gauge after gauge."""

    intercept: np.ndarray
    rates: np.ndarray
    remainder: np.ndarray
    """The covariance of r."""
    reached: np.ndarray
    """By row, whether enough samples came so far."""


def readings_of(found: list[Found], rows: int, gauges: int) -> np.ndarray:
    """(samples, rows, gauges) NaN from where a sample failed."""
    readings = np.full((len(found), rows, gauges), np.nan)
    for own, each in zip(readings, found, strict=True):
        own[: len(each["readings"])] = np.reshape(each["readings"], (len(each["readings"]), gauges))
    return readings


def linearised(subject: Subject, samples: np.ndarray, batch: Batch, stage: str) -> Linearised:
    rows, gauges = sum(len(each.load_factors) for each in subject.loadings), len(subject.unknowns.drawn.gauges)
    found = batch.run(f"{stage}: readings", [Sampled(subject, sample) for sample in samples])
    readings, counts = readings_of(found, rows, gauges), np.array([len(each["readings"]) for each in found])
    furthest = np.argsort(-counts, kind="stable")[:_RATED]
    rated = batch.run(f"{stage}: rates", [Rates(subject, samples[k]) for k in furthest])
    reached = np.arange(rows) < min(np.quantile(counts, 0.75, method="lower"), *(len(each["rates"]) for each in rated))
    by_gauge = np.zeros((gauges, rows, samples.shape[1]))
    for each in rated if reached.any() else ():
        by_gauge[:, reached] += each["rates"][: reached.sum()].transpose(1, 0, 2) / len(rated)
    rates = by_gauge.reshape(gauges * rows, -1)
    left = (readings.transpose(0, 2, 1) * np.where(reached, 1.0, np.nan)).reshape(len(samples), -1) - samples @ rates.T
    count = np.maximum(np.isfinite(left).sum(axis=0), 2)
    intercept = np.nansum(left, axis=0) / count
    scatter = np.nan_to_num(left - intercept) * np.sqrt((count + 1) / count / (count - 1))
    return Linearised(intercept, rates, _shrunk(scatter.T @ scatter, rows, len(samples)), reached)


def _shrunk(covariance: np.ndarray, rows: int, samples: int) -> np.ndarray:
    """Few samples see correlations that are not there. Those between gauges, and then between rows, count for less."""
    gauge = np.arange(len(covariance)) // rows
    weights = np.where(np.equal.outer(gauge, gauge), samples / (samples + rows), samples / (samples + len(covariance)))
    np.fill_diagonal(weights, 1.0)
    return covariance * weights


class Posterior:
    """`widening` is the multiple of the gauges' own errors that accounts best for the readings."""

    def __init__(self, test: Observations, model: Linearised) -> None:
        used, count = np.isfinite(test.values) & model.reached[:, None], len(test.rows)
        others = linalg.block_diag(*test.zeros()) + model.remainder
        spread = model.rates @ model.rates.T
        diagnosis = Diagnosis(test, model.intercept, spread + others + test.errors(test.values), used)
        self.states, values = diagnosis.states, test.values.copy()
        for gauge, state in self.states.items():
            values[:, gauge] *= -1 if state == "reversed" else 1
            used[:, gauge] &= state != "dead"
            if state == "drifting":
                others[gauge * count : (gauge + 1) * count, gauge * count : (gauge + 1) * count] += diagnosis.drift(
                    gauge
                )
        self._used = used.T.ravel()
        own = np.ix_(self._used, self._used)
        self._rates, self._misfit = model.rates[self._used], (values.T.ravel() - model.intercept)[self._used]
        spread, others, errors = spread[own], others[own], test.errors(values)[own]
        self.widening = _likeliest_widening(self._misfit, spread + others, errors)
        self._errors = others + self.widening**2 * errors
        self._root = np.linalg.cholesky(spread + self._errors)
        self.mean = self._gain(self._misfit[None])[0]

    def _gain(self, misfits: np.ndarray) -> np.ndarray:
        return linalg.cho_solve((self._root, True), misfits.T).T @ self._rates

    def samples(self, count: int, *seed: int) -> np.ndarray:
        """Each is one of the prior's, moved as if the readings had had another draw of their errors."""
        prior = standard_normals(count, self._rates.shape[1], *seed)
        errors = standard_normals(count, len(self._used), *seed, 1)[:, self._used] @ np.linalg.cholesky(self._errors).T
        return prior + self._gain(self._misfit - prior @ self._rates.T - errors)

    def variance_removed(self, combinations: np.ndarray) -> np.ndarray:
        """Of each row's product with the sample."""
        return np.sum(linalg.solve_triangular(self._root, self._rates @ combinations.T, lower=True) ** 2, axis=0)


def _likeliest_widening(misfit: np.ndarray, fixed: np.ndarray, errors: np.ndarray) -> float:
    if not len(misfit):
        return 1.0
    values, vectors = linalg.eigh(fixed, errors)
    variances = np.maximum(values, 0) + _WIDENINGS[:, None] ** 2
    deviances = np.sum((vectors.T @ misfit) ** 2 / variances + np.log(variances), axis=1)
    return float(_WIDENINGS[np.argmin(deviances + (np.log(_WIDENINGS) / _DOUBT_OF_THE_ERRORS) ** 2)])


def updated(subject: Subject, test: Observations, count: int, seed: int, batch: Batch) -> Posterior:
    """With half of `count` samples in each round."""
    count = max(count // 2, FEWEST_SAMPLES)
    samples = standard_normals(count, subject.unknowns.size, seed, 1)
    for number in range(1, ROUNDS + 1):
        posterior = Posterior(test, linearised(subject, samples, batch, f"Fit {number} of {ROUNDS}"))
        samples = posterior.samples(count, seed, number + 1)
    return posterior
