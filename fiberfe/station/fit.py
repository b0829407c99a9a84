"""What the readings have taught, in a form that a journal can keep."""

import base64
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from fiberfe.station.batch import Batch, Found
from fiberfe.station.observations import Observations
from fiberfe.station.quantity import Part
from fiberfe.station.results import GaugeFit, GaugeState
from fiberfe.station.tasks import Subject
from fiberfe.station.unknowns import Unknowns
from fiberfe.station.update import Posterior, updated
from fiberfe.structure.gauges import gauges_of
from fiberfe.studies.plan import hash_of

_MOST_WIDENING = 2.0
"""The gauges' errors are assumed, and may well be so many times as large."""
_BEYOND_BELIEF = 4.0
"""Standard deviations of an unknown."""
_WELL_SEEN = 0.2
"""The share of its variance that the readings must have removed, for so much to be said of it."""
_BAND = float(ndtri(0.95))


@dataclass(frozen=True, eq=False)
class Fit:
    samples: np.ndarray
    states: dict[str, GaugeState]
    seen: dict[Part, float]
    """By span, the share of the variance of its offset at mid-length that the readings removed."""
    widening: float
    doubts: list[str]
    """Why the model does not explain the readings."""


def fitted(subject: Subject, test: Observations, count: int, seed: int, batch: Batch) -> Fit:
    key = hash_of("fit", subject.digest, test.values.tolist(), test.noise.tolist(), test.time.tolist(), count, seed)
    found = batch.remembered(
        key, lambda: _kept(subject.unknowns, updated(subject, test, count, seed, batch), count, seed)
    )
    samples = np.frombuffer(base64.b64decode(found["samples"]), "<f4").reshape(count, -1).astype(float)
    seen = dict(zip(subject.unknowns.geometry.parts, found["seen"], strict=True))
    return Fit(samples, found["states"], seen, found["widening"], found["doubts"])


def _kept(unknowns: Unknowns, posterior: Posterior, count: int, seed: int) -> Found:
    names = list(unknowns.drawn.gauges)
    states = {names[gauge]: state for gauge, state in posterior.states.items()}
    offsets = _offsets(unknowns)
    variances = np.asarray((offsets * offsets).sum(axis=1)).ravel()
    seen = posterior.variance_removed(offsets) / np.where(variances, variances, np.inf)
    return {
        "samples": base64.b64encode(posterior.samples(count, seed).astype("<f4").tobytes()).decode(),
        "states": states,
        "seen": np.clip(seen, 0, 1)[unknowns.geometry.leaders].tolist(),
        "widening": posterior.widening,
        "doubts": _doubts(unknowns, posterior, states),
    }


def _offsets(unknowns: Unknowns) -> sparse.csr_array:
    """From a sample to the offset of each free length from its line of thrust, about the weak axis, by its leader."""
    found = sparse.lil_array((len(unknowns.geometry.parts), unknowns.mixing.shape[0]))
    for name, share in (("weak bow", 1.0), ("sense of a given bow", 1.0), ("weak eccentricity", 0.5)):
        if (quantity := unknowns.quantities.get(name)) is not None:
            leaders = np.array(quantity.places).reshape(len(quantity.entries), -1)[:, 0]
            found[leaders, unknowns.rows[name].start + np.arange(len(leaders))] = share * quantity.slopes(0.0 * leaders)
    return found.tocsr() @ unknowns.mixing


def _doubts(unknowns: Unknowns, posterior: Posterior, states: dict[str, GaugeState]) -> list[str]:
    doubts = []
    if odd := [name for name, state in states.items() if state == "unexplained"]:
        doubts.append(f"Neither the model nor a fault of the gauge accounts for {', '.join(odd)}.")
    if states and all(state == "dead" for state in states.values()):
        doubts.append("No gauge follows the load; check the units of the readings.")
    if not states:
        doubts.append("The model fails before the first load at which gauges were read.")
    if posterior.widening > _MOST_WIDENING:
        doubts.append(f"The readings depart from the best fit by {posterior.widening:.2g} times the gauges' errors.")
    return doubts + _beyond_belief(unknowns, posterior)


def _beyond_belief(unknowns: Unknowns, posterior: Posterior) -> list[str]:
    """If the model is true, a posterior mean scatters about zero with the variance that the readings removed."""
    removed = posterior.variance_removed(unknowns.mixing)
    surprise = np.abs(unknowns.mixing @ posterior.mean) / np.sqrt(np.where(removed > _WELL_SEEN, removed, np.inf))
    for name, rows in unknowns.rows.items():
        if surprise[rows].max() == surprise.max() > _BEYOND_BELIEF:
            part, owner = (unknowns.quantities[name].entries[int(surprise[rows].argmax())].reach or [("", "")])[0][:2]
            return [
                f"They put the {name} of {part if part in ('spring', 'support') else 'member'} '{owner}' "
                f"{surprise.max():.2g} standard deviations from the drawing's; inspect it."
            ]
    return []


def gauge_fits(unknowns: Unknowns, test: Observations, fit: Fit, readings: np.ndarray) -> dict[str, GaugeFit]:
    """`readings` are the samples'. Each is moved to the gauge's own zero, and the band includes the gauge's errors."""
    gauges, found = gauges_of(unknowns.drawn), {}
    errors = fit.widening * np.sqrt(np.diag(test.errors(test.values))).reshape(len(gauges), -1)
    for column, (name, gauge) in enumerate(gauges.items()):
        if not np.isfinite(values := test.values[:, column]).any():
            continue
        state = fit.states.get(name, "sound")
        own = readings[:, :, column] * (-1 if state == "reversed" else 1)
        for number in np.flatnonzero(~test.is_zeroed):
            if len(read := np.flatnonzero((test.loading == number) & np.isfinite(values))):
                own[:, test.loading == number] += values[read[0]] - own[:, read[:1]]
        low, median, high = quantiles(own)
        low, high = (
            median + side * np.hypot(edge - median, _BAND * errors[column]) for side, edge in ((-1, low), (1, high))
        )
        found[name] = GaugeFit(state, gauge.unit, gauge.description, *map(_listed, (values, low, median, high)))
    return found


def quantiles(readings: np.ndarray) -> np.ndarray:
    """(3, rows) the 5, 50 and 95 % values of (samples, rows); NaN where most samples have failed."""
    found, stood = np.full((3, readings.shape[1]), np.nan), np.isfinite(readings).mean(axis=0) >= 0.5
    if stood.any():
        found[:, stood] = np.nanquantile(readings[:, stood], (0.05, 0.5, 0.95), axis=0)
    return found


def _listed(values: np.ndarray) -> list[float | None]:
    return [float(value) if np.isfinite(value) else None for value in values]
