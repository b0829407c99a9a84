"""Which rows of a record are fitted."""

import numpy as np
from station_support import strut

from fiberfe.checked_model import structure_of
from fiberfe.io.readings import Readings
from fiberfe.station.observations import observed


def kept(factors):
    factors = np.array(factors, float)
    readings = Readings(("G2",), ("strut",) * len(factors), factors, -500 * factors[:, None], ())
    return observed(structure_of(strut()), readings, {})


def test_a_short_record_is_kept_whole():
    test = kept([0, 0.5, 0.5, 1, 0])
    assert test.loadings == (("strut", (0, 0.5, 0.5, 1, 0)),) and not test.is_zeroed[0]
    assert np.isfinite(test.values).any(axis=0).tolist() == [False, True, False, False]


def test_a_loggers_record_keeps_its_turns_and_its_highest_load():
    path = np.interp(np.arange(3001), [0, 800, 1300, 2400, 3000], [0, 0.75, 0.1, 1.0, 0])
    noisy = path + np.random.default_rng(0).normal(0, 0.002, len(path))
    factors = kept(noisy).factors
    turns = factors[1:-1][np.diff(np.sign(np.diff(factors))) != 0]
    assert 12 <= len(factors) <= 20 and factors.max() == noisy.max()
    assert np.allclose(turns, [0.75, 0.1, 1.0], atol=0.01)
