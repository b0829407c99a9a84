"""Model error, survival and the decision, on failure loads whose distribution is known."""

import numpy as np
import pytest
from scipy import stats

from fiberfe.station.capacities import capacities, error_of
from fiberfe.station.decision import chance_to_carry, decide


def failures(load, member, kind="one leg", seen=0.0, count=20, snap=None):
    return [{"load": load, "snap": snap, "member": member, "kind": kind, "mode": "buckling", "seen": seen}] * count


def drawn(cases, survived=(), error=0.1):
    return capacities(cases, dict(survived), error, 1.0, 0)


def test_survival_cuts_off_the_lognormal():
    loads = drawn({"a": failures(1.0, "m")}, {"a": 0.95}).loads["a"]
    expected = np.exp(0.1 * stats.truncnorm(np.log(0.95) / 0.1, np.inf).ppf([0.05, 0.5, 0.95]))
    assert np.quantile(loads, [0.05, 0.5, 0.95]) == pytest.approx(expected, rel=0.004)


def test_survival_speaks_for_the_same_member_most_and_for_another_kind_not_at_all():
    cases = {"tested": failures(1.0, "m"), "same": failures(1.0, "m"), "alike": failures(1.0, "n")}
    found = drawn(cases | {"other": failures(1.0, "o", "tube")}, {"tested": 1.0}).loads
    error = error_of("one leg", 0.1)
    orthant = 0.5 + np.arcsin(error.shared**2 / 0.1**2) / np.pi
    assert [np.mean(found[case] >= 1) for case in ("same", "alike", "other")] == pytest.approx(
        [1, orthant, 0.5], abs=0.02
    )


def test_a_snap_is_not_carried():
    found = drawn({"a": failures(2.0, "m", snap=0.9)}, error=0.0)
    assert found.loads["a"] == pytest.approx(2.0) and found.carried("a") == pytest.approx(0.9)


def test_a_load_that_the_model_cannot_carry_is_noticed():
    found = drawn({"a": failures(1.0, "m")}, {"a": 2.0})
    assert not found.could_survive and found.loads["a"].min() == 2.0


def test_gauges_narrow_the_error_but_leave_that_of_other_shapes():
    unseen, seen = (error_of("one leg", None, share) for share in (0.0, 1.0))
    assert seen.shared == 0 < unseen.shared and 0.02 < seen.own < unseen.own
    assert error_of("box", None, 1.0).own == error_of("box", None).own
    assert error_of("star", None, 1.0).bias == error_of("star", None).bias < 0


def loads_failing(**rows):
    """Of 1000 draws, those in each case's range fail."""
    return {case: np.where(np.isin(np.arange(1000), own), 0.9, 1.5) for case, own in rows.items()}


def test_the_risk_is_that_of_all_skipped_cases_together():
    decision = decide(loads_failing(a=range(30), b=range(30, 55), c=range(10), d=[]), {"d": 1.0}, 0.05, 99, True)
    assert (decision.passed, decision.skip, decision.test) == (["d"], ["c", "a"], ["b"])
    assert decision.risk_of_skipping == pytest.approx(0.03 + 1 / 100)


def test_no_untested_case_is_certain():
    assert chance_to_carry(np.full(1000, 3.0), 64) == pytest.approx(64 / 65)


def test_the_next_test_is_the_one_whose_passing_spares_most():
    loads = loads_failing(alone=range(500, 900), b=range(100), c=range(100, 200), both=range(200))
    assert decide(loads, {}, 0.05, 99, True).test[0] == "both"


def test_a_test_that_stopped_short_is_not_a_pass():
    assert decide(loads_failing(a=range(100)), {"a": 0.9}, 0.05, 99, True).test == ["a"]


@pytest.mark.parametrize(("samples", "is_explained", "words"), [(16, True, "16 samples"), (99, False, "not explain")])
def test_nothing_is_skipped_without_grounds(samples, is_explained, words):
    decision = decide(loads_failing(a=[]), {}, 0.05, samples, is_explained)
    assert (decision.skip, decision.test) == ([], ["a"]) and words in decision.reason
