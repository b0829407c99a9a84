"""The model error against series with known variances, and the bands without readings against the physical tests."""

import csv
from math import exp, sqrt

import numpy as np
import pytest
from pytest import approx

from fiberfe.errors import ModelError
from fiberfe.evidence.model_error import AS_BUILT, Departure, ErrorOfKind, departures, model_error
from fiberfe.evidence.table import all_tests
from validation import as_built, bands, evidence
from validation.common import DOCS
from validation.coverage import TARGET, Judged, judged, laboratory

SHARED, OWN, UNKNOWNS = 0.12, 0.08, 0.06


def synthetic(series, specimens, bias=0.0, kind="box", seed=0):
    random = np.random.default_rng(seed)
    errors = random.normal(bias, SHARED, (series, 1)) + random.normal(0, np.hypot(OWN, UNKNOWNS), (series, specimens))
    return [
        Departure(f"{kind} {k}", kind, "known", error, UNKNOWNS**2) for k, row in enumerate(errors) for error in row
    ]


def stored():
    rows = csv.DictReader(AS_BUILT.read_text("utf-8").splitlines())
    return {(row["series"], row["specimen"]): row for row in rows}


def test_the_bias_and_both_variances_are_recovered_without_the_scatter_of_the_unknowns():
    error = model_error("box", synthetic(400, 20, bias=-0.1))
    assert (error.bias, error.shared, error.own) == (approx(-0.1, abs=0.02), approx(SHARED, 0.1), approx(OWN, 0.05))


def test_a_kind_without_tests_has_the_error_of_them_all():
    error = model_error("tee", synthetic(400, 20))
    assert (error.bias, error.shared, error.own, error.tests) == (0, approx(SHARED, 0.1), approx(OWN, 0.05), 0)


def test_tests_that_were_stronger_than_computed_never_raise_a_prediction():
    assert model_error("box", synthetic(10, 10, bias=0.3)).bias == 0


def test_a_band_reaches_1_645_standard_deviations_either_side_of_the_bias():
    error, reach = ErrorOfKind(-0.1, 0.04, 0.12, 5), 1.645 * sqrt(0.03**2 + 0.04**2 + 0.12**2)
    low, inside, high = (Judged(Departure("a", "box", "known", x, 0.03**2), error) for x in (-0.32, 0.11, 0.12))
    assert low.band == approx((exp(-0.1 - reach), exp(-0.1 + reach)), rel=1e-4)
    assert [(each.is_below, each.is_inside) for each in (low, inside, high)] == [(1, 0), (0, 1), (0, 0)]


def test_bands_from_two_series_of_a_kind_hold_nine_in_ten_of_a_third():
    worlds = ([t for k in range(6) for t in synthetic(3, 8, kind=str(k), seed=(world, k))] for world in range(30))
    assert np.mean([each.is_inside for tests in worlds for each in judged(tests)]) == approx(0.9, abs=0.04)


@pytest.mark.parametrize(
    ("spoilt", "untouched"),
    [
        ("Hu", {"Hu"}),
        ("Pourshargh, stubs", {"Pourshargh, stubs", "Morissette"}),
        ("Wakabayashi, tubes", {test.series for test in all_tests() if "Kyoto" in test.source}),
    ],
)
def test_a_series_has_no_part_in_the_bands_of_its_own_laboratory_and_one_in_all_others(spoilt, untouched):
    changed = [test._replace(error=test.error - 0.5 * (test.series == spoilt)) for test in departures()]
    pairs = zip(judged(), judged(changed), strict=True)
    assert {before.test.series for before, after in pairs if before.band == after.band} == untouched


def test_series_from_one_source_are_of_one_laboratory():
    assert len({(test.source, laboratory(test.series)) for test in all_tests()}) == len({t.source for t in all_tests()})


def test_the_table_has_every_test():
    assert list(stored()) == [(test.series, test.specimen) for test in all_tests()]


def test_a_sample_that_gives_no_load_is_counted():
    found = [100.0, as_built.load_in(evidence.specimens()[0], ModelError("it stalls")), 400.0]
    assert as_built.summary(found) == approx((200, np.log(4) / sqrt(2), 3, 1))


def test_the_bands_hold_the_share_of_the_tests_that_they_should():
    assert TARGET[0] <= np.mean([each.is_inside for each in judged()]) <= TARGET[1]


def test_the_manual_says_what_the_table_does():
    for name, text in bands.blocks().items():
        assert f"<!-- begin {name} -->\n\n{text}\n\n" in (DOCS / bands.PAGE).read_text("utf-8"), name
    for name, rows in bands.details().items():
        assert list(csv.reader((DOCS / "tables" / f"{name}.csv").read_text("utf-8").splitlines())) == rows, name


@pytest.mark.long
@pytest.mark.parametrize("series", ["Morissette", "Hu", "He", "Wakabayashi, crossed tubes", "Shaback"])
def test_the_first_specimen_of_a_series_is_as_its_samples_give_it(series):
    """Regression values: the table is the output of this solver and these priors, and must not go stale."""
    specimen = next(each for each in evidence.specimens() if each.series.name == series)
    row, (median, scatter, _, failed) = stored()[series, specimen.name], as_built.summary(as_built.loads(specimen))
    expected = approx(float(row["median"]), rel=0.005), approx(float(row["scatter"]), abs=0.003), int(row["failed"])
    assert (median, scatter, failed) == expected, "run python -m validation bands"
