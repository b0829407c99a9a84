"""The stored predictions of the mock towers, against what the bands and the decision promise."""

import numpy as np

from validation.mock_tests import column, stored


def test_there_are_thirty_towers_and_some_of_their_cases_fail():
    rows = stored()
    assert len({(row["design"], row["build"]) for row in rows}) >= 30
    assert (column(rows, "carried") < 1).sum() >= 5


def test_no_more_than_the_risk_of_the_skipped_cases_fail():
    rows = stored()
    skipped = column(rows, "skipped") > 0
    assert skipped.sum() >= 20 and np.mean(column(rows, "carried")[skipped] < 1) <= 0.05


def test_without_model_error_the_bands_hold_towers_of_the_prior():
    rows = [row for row in stored() if not row["flaw"]]
    low, true, high = (column(rows, key) for key in ("bare_low", "true", "bare_high"))
    assert 0.8 <= np.mean((low <= true) & (true <= high)) <= 0.97
