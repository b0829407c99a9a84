"""A state can be kept, gone back to, and carried to a finer mesh."""

import numpy as np
import pytest
from pytest import approx
from solver_support import CLAMPED, strut

from fiberfe import Model
from fiberfe.analysis.discretised import DiscretisedModel
from fiberfe.analysis.mesh.spans import COARSE, FINE, SINGLE, USUAL
from fiberfe.analysis.solve import job_of
from fiberfe.analysis.stages.plan import Kind, Plan, Stage
from fiberfe.analysis.stages.stage import StageRun
from fiberfe.analysis.system.state import State
from fiberfe.model.cases import Until

JOINTS = {"joints": {"three": {"bolts": 3, "diameter": 16}}}


def built(fineness):
    model = Model(**strut(1500, CLAMPED, attach=[40, 0], joints="three") | JOINTS)
    discretised = DiscretisedModel(job_of(model, ["c"]), np.array([fineness]))
    discretised.build(discretised.guess("c"))
    return discretised, State.as_built(discretised.assembly)


def stage_run(model, start, share):
    stage = Stage(Kind.GROWING, model.loads("c")[1].plus(share - 1, model.loads("c")[1]), Plan(Until(load_factor=1)))
    return StageRun(model.assembly, model.idle, stage, start, lambda: False)


def loaded(model, start, share):
    run = stage_run(model, start, share)
    end = run.follow(lambda *_: None)
    assert run.status == "reached"
    return end


def test_a_kept_state_is_untouched_by_what_follows_it():
    model, start = built(USUAL)
    yielded = loaded(model, start, 150)
    assert yielded.material.fibers.whole().any() and yielded.material.joints.whole().any()
    once = loaded(model, yielded, -150)
    loaded(model, yielded, 1)
    assert np.array_equal(loaded(model, yielded, -150).at.displacements, once.at.displacements)
    assert np.abs(once.at.displacements).max() > 1
    assert np.abs(loaded(model, loaded(model, start, 1), -1).at.displacements).max() < 1e-3


@pytest.mark.parametrize(("coarse", "fine", "load"), [(SINGLE, USUAL, 40), (COARSE, USUAL, 80), (USUAL, FINE, 150)])
def test_a_carried_state_goes_on_as_one_that_was_always_on_the_finer_mesh(coarse, fine, load):
    (first, start), (second, other_start) = built(coarse), built(fine)
    direct = loaded(second, other_start, load)
    carried = loaded(first, start, load).carried_to(second.assembly.mesh, direct.loads)
    size = np.abs(direct.at.displacements).max()
    assert carried.at.displacements == approx(direct.at.displacements, abs=0.1 * size)
    run = stage_run(second, carried, -load)
    assert (balanced := run.balance(carried, 0.0))
    assert run.newton.iterations < 10  # the nodes lie off the shear centre, and must not be taken for it
    unloaded = run.follow(lambda *_: None, balanced)
    assert unloaded.at.displacements == approx(loaded(second, direct, -load).at.displacements, abs=0.01 * size)
