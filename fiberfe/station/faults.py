"""Which gauges are dead, reversed or drifting, and which read what neither a fault nor the model can explain.

Each gauge is compared with what the model and the other gauges expect of it. The likeliest account of it is taken if it
is far likelier than that the gauge is sound."""

import numpy as np
from scipy import linalg

from fiberfe.station.observations import Observations
from fiberfe.station.results import GaugeState

_DECISIVE = np.log(1e4)
"""The logarithm of a Bayes factor. A test has dozens of gauges, and slip gives their errors long tails."""
_CLEARLY = np.log(20)
"""In monotonic loading a drift looks like a member that carries more than it should, which must not be excused."""
_DRIFT, _ANOMALY = 0.2, 0.5
"""Shares of the size of the readings."""


class Diagnosis:
    """`expected` and `covariance` are of all readings, gauge after gauge; only those that are `used` count."""

    def __init__(self, test: Observations, expected: np.ndarray, covariance: np.ndarray, used: np.ndarray) -> None:
        self._test, self._expected, self._covariance = test, expected, covariance
        self._values, self._zeros, self._trends = test.values.T.flatten(), test.zeros(), test.trends()
        self._rows = {gauge: np.flatnonzero(own) for gauge, own in enumerate(used.T) if own.any()}
        self.states: dict[int, GaugeState] = dict.fromkeys(self._rows, "sound")
        for gauge in self._rows:  # on its own first, since gauges that are wrong alike would bear each other out
            own = self._entries(gauge)
            state, evidence = self._account(gauge, expected[own], covariance[np.ix_(own, own)])
            if evidence > _DECISIVE and state in ("dead", "reversed"):
                self._mark(gauge, state)
        while (worst := self._worst()) is not None:
            self._mark(*worst)
        self._doubt_idle_members()

    def drift(self, gauge: int) -> np.ndarray:
        """Its covariance, by row."""
        size = _DRIFT * np.abs(self._trends[:, gauge]).max() + 20 * self._test.noise[gauge]
        return size**2 * np.outer(self._test.time, self._test.time)

    def _entries(self, gauge: int) -> np.ndarray:
        return gauge * len(self._test.rows) + self._rows[gauge]

    def _mark(self, gauge: int, state: GaugeState) -> None:
        self.states[gauge] = state
        if state == "reversed":
            self._values[self._entries(gauge)] *= -1

    def _worst(self) -> tuple[int, GaugeState] | None:
        trusted = [gauge for gauge, state in self.states.items() if state in ("sound", "reversed")]
        if not trusted:
            return None
        entries = np.concatenate([self._entries(gauge) for gauge in trusted])
        precision = linalg.cho_solve(
            linalg.cho_factor(self._covariance[np.ix_(entries, entries)]), np.eye(len(entries))
        )
        surprise, found = precision @ (self._values - self._expected)[entries], []
        for gauge in trusted:
            own = np.isin(entries, self._entries(gauge))
            covariance = np.linalg.inv(precision[np.ix_(own, own)])
            state, evidence = self._account(gauge, self._values[entries[own]] - covariance @ surprise[own], covariance)
            found.append((evidence, gauge, state if self.states[gauge] == "sound" else "unexplained"))
        evidence, gauge, state = max(found)
        return (gauge, state) if evidence > _DECISIVE else None

    def _account(self, gauge: int, mean: np.ndarray, covariance: np.ndarray) -> tuple[GaugeState, float]:
        """The likeliest other than that it is sound, with the logarithm of how much likelier."""
        test, rows, values = self._test, self._rows[gauge], self._values[self._entries(gauge)]
        own, loading = np.ix_(rows, rows), test.loading[rows]
        size = _ANOMALY * np.maximum(
            np.abs(self._trends[rows, gauge]), np.abs(mean - mean[0] * ~test.is_zeroed[loading])
        )
        in_step = np.outer(size, size) * np.equal.outer(loading, loading)
        odd = max(
            _log_density(values - mean, covariance + in_step + share * np.diag(size**2)) for share in (0, 0.01, 1)
        )
        accounts: dict[GaugeState, float] = {
            "dead": _log_density(
                values, self._zeros[gauge][own] + _stuck(values) + test.noise[gauge] ** 2 * np.eye(len(rows))
            ),
            "reversed": _log_density(-values - mean, covariance),
            "drifting": _log_density(values - mean, covariance + self.drift(gauge)[own]) - _CLEARLY,
            "unexplained": odd,
        }
        state = max(accounts, key=accounts.__getitem__)
        return state, accounts[state] - _log_density(values - mean, covariance)

    def _doubt_idle_members(self) -> None:
        """Where every one of a member's several gauges is still, it is likelier that the member carries nothing."""
        for member in set(self._test.members):
            own = [gauge for gauge in self.states if self._test.members[gauge] == member]
            if len(own) > 1 and all(self.states[gauge] == "dead" for gauge in own):
                self.states |= dict.fromkeys(own, "unexplained")


def _stuck(values: np.ndarray) -> float:
    """The variance of the reading at which a gauge may have stuck."""
    return float(np.mean(values) ** 2)


def _log_density(errors: np.ndarray, covariance: np.ndarray) -> float:
    """Of a normal distribution, but for its constant."""
    root = np.linalg.cholesky((covariance + covariance.T) / 2)
    return float(-np.sum(linalg.solve_triangular(root, errors, lower=True) ** 2) / 2 - np.log(np.diag(root)).sum())
