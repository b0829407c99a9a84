"""Before a test: where its gauges tell most, and what they should read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count as numbers_from
from itertools import islice

import numpy as np

from fiberfe.analysis.stages.plan import DEFAULT_HOLD_POINTS
from fiberfe.checked_model import Model, structure_of
from fiberfe.model.gauges import Gauge
from fiberfe.model.station import Test
from fiberfe.sections.cross_section import ROLLED_ANGLES, CrossSection, opening_of
from fiberfe.station.batch import Batch
from fiberfe.station.fit import quantiles
from fiberfe.station.observations import loadings_of, observations_of
from fiberfe.station.prediction import pushed_cases
from fiberfe.station.quantity import Part
from fiberfe.station.results import Band, Row
from fiberfe.station.runs import refuse_altered
from fiberfe.station.tasks import Sampled, Subject
from fiberfe.station.unknowns import standard_normals
from fiberfe.station.update import FEWEST_SAMPLES, linearised, readings_of
from fiberfe.structure.gauges import runs_backward
from fiberfe.structure.resolved import Structure

_CANDIDATES = 3
"""For each gauge that is to be placed."""
_NEAR_FAILURE = 0.9
"""Of the weakest sample's failure load."""
_ALONG_A_LEG = (0.25, 0.85)
_ALONG_A_SPAN = (0.5, 0.25, 0.75)


def expected_readings(model: Model, test: Test, rows: Sequence[Row], batch: Batch) -> dict[str, list[Band | None]]:
    """By gauge and row, counted from the start of each case; None where most samples have failed."""
    if not model.gauges or not rows:
        return {name: [] for name in model.gauges}
    refuse_altered(structure_of(model), [row.case for row in rows])
    is_first = np.diff(numbers := _numbered(rows), prepend=-1) > 0
    whole = [
        each for row, first in zip(rows, is_first, strict=True) for each in [Row(row.case, 0.0)] * int(first) + [row]
    ]
    asked = np.arange(len(rows)) + numbers + 1
    subject = Subject.of(model, test, loadings_of(whole, _numbered(whole))).meshed([], batch)
    samples = standard_normals(test.samples, subject.unknowns.size, test.seed)
    found = batch.run("Expected readings", [Sampled(subject, sample) for sample in samples])
    readings = readings_of(found, len(whole), len(model.gauges))
    readings = readings[:, asked] - readings[:, asked[is_first][numbers] - 1]
    return {
        name: [Band(*band.tolist()) if np.isfinite(band).all() else None for band in quantiles(readings[:, :, k]).T]
        for k, name in enumerate(model.gauges)
    }


def place_gauges(model: Model, test: Test, tested: Sequence[str], count: int, batch: Batch) -> dict[str, Gauge]:
    """Strain gauges, one after another where each most lessens the doubt about the members that may fail.

    That doubt is the variance of their strains near failure in the cases that are left out, or else in those tested.
    There are fewer gauges than `count` where the structure has no more places worth one."""
    if count < 1 or not tested:
        return {}
    left_out = [case for case in pushed_cases(model) if case not in tested] or list(tested)
    cases, structure = list(dict.fromkeys((*tested, *left_out))), structure_of(model)
    refuse_altered(structure, cases)
    weakest, failing = _failures(model, test, cases, batch)
    # A case that fails far above its load is not the one in doubt.
    weights = {
        case: (min(weakest[each] for each in left_out) / weakest[case]) ** 2 for case in left_out if weakest[case]
    }
    scores: Counter[Part] = Counter({part: 0 for case in tested for part in failing[case]})
    for case, weight in weights.items():
        scores.update({part: weight * times for part, times in failing[case].items()})
    places = list(islice(_places(structure, [part for part, _ in scores.most_common()]), _CANDIDATES * count))
    if not places or not weights:
        return {}
    names = list(islice((name for k in numbers_from(1) if (name := f"G{k}") not in model.gauges), len(places)))
    gauged = model.replace(gauges=model.gauges | {name: gauge for name, (_, gauge) in zip(names, places, strict=True)})
    rows = [Row(case, factor) for case in tested for factor in _held_at(model, case, weakest[case])]
    loading = np.append(_numbered(rows), len(tested) + np.arange(len(weights)))
    targets = np.zeros((len(gauged.gauges), len(loading)))
    for row, (case, weight) in enumerate(weights.items(), len(rows)):
        targets[len(model.gauges) :, row] = [weight * failing[case][part] for part, _ in places]
    rows += [Row(case, _NEAR_FAILURE * weakest[case]) for case in weights]
    chosen = _most_telling(gauged, test, rows, loading, len(tested), targets, len(model.gauges), count, batch)
    return dict(zip(names, (places[k - len(model.gauges)][1] for k in sorted(chosen)), strict=False))


def _failures(
    model: Model, test: Test, cases: list[str], batch: Batch
) -> tuple[dict[str, float], dict[str, Counter[Part]]]:
    """By case, the lowest failure load of some samples, and how often each span fails."""
    subject = Subject.of(model, test).meshed(cases, batch)
    samples = standard_normals(FEWEST_SAMPLES, subject.unknowns.size, test.seed)
    found = batch.run("Members in doubt", [Sampled(subject, sample, tuple(cases)) for sample in samples])
    failures = {case: [each["failures"][case] for each in found] for case in cases}
    return (
        {case: min((each["load"] for each in own if each["load"]), default=0.0) for case, own in failures.items()},
        {case: Counter(tuple(each["span"]) for each in own if each["span"]) for case, own in failures.items()},
    )


def _held_at(model: Model, case: str, weakest: float) -> list[float]:
    holds = np.array([0.0, *sorted(model.cases[case].hold_points or DEFAULT_HOLD_POINTS)])
    return (holds * min(1.0, _NEAR_FAILURE * weakest / holds[-1] or 1.0)).tolist()


def _numbered(rows: Sequence[Row]) -> np.ndarray:
    return np.cumsum([k > 0 and row.case != rows[k - 1].case for k, row in enumerate(rows)])


def _places(structure: Structure, spans: list[Part]) -> Iterator[tuple[Part, Gauge]]:
    """The middles of all the spans, before their quarter points."""
    for within in _ALONG_A_SPAN:
        for part in spans:
            member, position = structure.members[part[1]], part[2]
            at = (member.lengths[:position].sum() + within * member.lengths[position]) / member.lengths.sum()
            at = round(float(1 - at if runs_backward(structure, member.name) else at), 3)
            for point in _points(member.section)[: None if member.type == "beam" else int(within == 0.5)]:
                size = tuple(float(f"{each / structure.units.section_in_mm:.4g}") for each in point)
                yield part, Gauge(member=member.name, at=at, point=size)


def _points(section: CrossSection) -> list[tuple[float, float]]:
    """On the backs of an angle's legs, near heel and toe; on other shapes, the furthest out in four directions."""
    if section.shape in ROLLED_ANGLES:
        legs = (("b", 1 + 0j), ("h", opening_of(section.shape).leg_h))
        points = (round(share * section.dimensions[leg]) * along for leg, along in legs for share in _ALONG_A_LEG)
        return [(point.real, point.imag) for point in points]
    if not section.outline:
        return [section.centroid]
    outline = np.concatenate(section.outline)
    furthest = np.argmax(outline @ np.array([[1, -1, -1, 1], [1, 1, -1, -1]]), axis=0)
    return [(y, z) for y, z in outline[np.unique(furthest)].tolist()]


def _most_telling(
    model: Model,
    test: Test,
    rows: list[Row],
    loading: np.ndarray,
    tests: int,
    targets: np.ndarray,
    known: int,
    count: int,
    batch: Batch,
) -> list[int]:
    """Among the model's gauges, of which the first are `known`. Its first loadings are `tests`, and are read."""
    subject = Subject.of(model, test, loadings_of(rows, loading)).meshed([], batch)
    linear = linearised(subject, standard_normals(FEWEST_SAMPLES, subject.unknowns.size, test.seed), batch, "Gauges")
    values = linear.intercept.reshape(len(model.gauges), -1).T
    expected = observations_of(structure_of(model), rows, loading, values, test.noise, np.arange(len(rows)))
    covariance = linear.rates @ linear.rates.T
    weights = targets.ravel() / np.where(np.diag(covariance), np.diag(covariance), np.inf)
    errors, read = linear.remainder + expected.errors(values), np.flatnonzero(loading < tests)
    zeros, chosen = expected.zeros()[:, read[:, None], read], list[int]()

    def gain(gauge: int) -> np.ndarray:
        """Its product with its transpose is what the gauge takes off the covariance."""
        own = gauge * len(rows) + read
        root = np.linalg.cholesky(covariance[np.ix_(own, own)] + errors[np.ix_(own, own)] + zeros[gauge])
        return np.linalg.solve(root, covariance[own]).T

    for number in range(min(known + count, len(model.gauges))):
        free = (gauge for gauge in range(len(model.gauges)) if gauge not in chosen)
        chosen.append(number if number < known else max(free, key=lambda each: weights @ np.sum(gain(each) ** 2, 1)))
        covariance -= (taken := gain(chosen[-1])) @ taken.T
    return chosen[known:]
