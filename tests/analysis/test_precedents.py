"""A search that starts from a precedent agrees with a whole one."""

import numpy as np
import pytest
from pytest import approx
from solver_support import PUSH, strut

import fiberfe
from benchmarks.campaign_models import random_frame, random_tower
from benchmarks.campaign_plain import random_mast, random_portal
from benchmarks.random_imperfections import of_other_steels
from fiberfe.runner import precedent_for, run_alone


def one_leg_bolted(attach=(40, 4), **keys):
    return fiberfe.Model(**strut(attach=list(attach), case={"loads": PUSH} | keys))


@pytest.mark.long
@pytest.mark.parametrize(
    ("make", "seed"), [(random_frame, 18), (random_portal, 3), (random_mast, 15), (random_tower, 1)]
)
def test_a_precedent_gives_the_capacity_of_a_whole_search(make, seed):
    model = make(seed)[1]
    (name,), other = model.cases, of_other_steels(model, np.random.default_rng(seed))
    whole, short = (run_alone(other, name, precedent) for precedent in (None, precedent_for(model, name)))
    assert 0.97 < short.capacity / whole.capacity < 1.01  # the precedent may have a shape that the other search misses


def test_a_precedent_saves_most_of_the_iterations():
    model = one_leg_bolted()
    whole, short = (run_alone(model, "c", precedent) for precedent in (None, precedent_for(model, "c")))
    assert short.capacity == approx(whole.capacity, rel=1e-3)
    assert short.iterations < whole.iterations / 2


@pytest.mark.parametrize("attach", [(4, 4), (30, 30), (4, 40)])
def test_a_precedent_whose_weaker_sense_is_now_the_stronger_is_not_believed(attach):
    model, precedent = one_leg_bolted(attach), precedent_for(one_leg_bolted(), "c")
    assert run_alone(model, "c", precedent).capacity == approx(run_alone(model, "c").capacity, rel=0.005)


@pytest.mark.parametrize("change", [{"bow": 0.003}, {"type": "truss", "attach": "centroid"}])
def test_a_precedent_of_another_kind_of_structure_is_not_used(change):
    model = one_leg_bolted()
    other = model.replace(members={name: member.replace(**change) for name, member in model.members.items()})
    whole, short = (run_alone(other, "c", precedent) for precedent in (None, precedent_for(model, "c")))
    assert (short.capacity, short.iterations) == (whole.capacity, whole.iterations)


def test_a_thorough_case_has_no_precedent():
    assert precedent_for(one_leg_bolted(thorough=True), "c") is None
