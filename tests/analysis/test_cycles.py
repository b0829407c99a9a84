"""Protocols: closed loops, their energy, and what a structure remembers."""

import numpy as np
import pytest
from pytest import approx
from solver_support import CANTILEVER, CLAMPED, FY, PINNED, E, beam, run, solve, strut

import fiberfe


def moved(*amplitudes, dof="ux", **keys):
    load = [1000 * (dof == each) for each in ("ux", "uy", "uz")]
    return {"loads": {"B": load}, "protocol": {"node": "B", "dof": dof, "displacements": amplitudes, **keys}}


def bar(case, **member):
    return beam(1000, PINNED, case, **{"type": "truss", "section": "bar", "material": "steel"} | member)


def test_the_loops_of_an_elastic_plastic_bar():
    """A full loop spends 4 Ny (a - δy). At the end, the work is what was spent and what is stored."""
    case, yields, force = solve(bar(moved(1, 5, cycles=2))), FY / E * 1000, 100 * FY
    assert case.displacement("B", "ux")[case.turns] == approx([1, -1, 1, -1, 5, -5, 5, -5, 0], abs=1e-4)
    energies = [cycle.energy for cycle in case.cycles]
    assert energies[:2] == approx([0, 0], abs=1) and energies[3] == approx(4 * force * (5 - yields), rel=0.01)
    assert case.cycles[3].load_factors == approx((-35, 35), rel=0.01)
    plastic = case.displacement("B", "ux") - case.axial_force("m") * 1000 / (E * 100)
    stored = case.axial_force("m")[-1] ** 2 * 1000 / (2 * E * 100)
    assert case.history.work[-1] == approx(stored + force * np.abs(np.diff(plastic)).sum(), rel=0.01)
    assert case.status == "reached" and not case.limit_points


def test_load_factors_unload_along_the_elastic_line():
    protocol = {"load_factors": [40, 0, -20, 0]}
    case = solve(bar({"loads": {"B": [1000, 0, 0]}, "protocol": protocol}, material="hardening"))
    left = 1000 * (400 - FY) * (1 / 4000 - 1 / E)
    assert case.history.load_factor[case.turns] == approx([40, 0, -20, 0], abs=1e-6)
    assert case.displacement("B", "ux")[case.turns] == approx([left + 2, left, left - 1, left], rel=0.02)


def test_a_protocol_of_loads_ends_where_the_structure_fails():
    case = solve(bar({"loads": {"B": [1000, 0, 0]}, "protocol": {"load_factors": [30, -50, 30]}}))
    assert (case.status, case.capacity, len(case.turns)) == ("collapsed", approx(35, rel=0.06), 1)
    assert case.history.load_factor[case.capacity_step] < 0


def test_an_elastic_beam_that_is_bent_far_spends_nothing():
    case = solve(beam(1000, CANTILEVER, moved(300, dof="uy", cycles=1)))
    assert abs(case.cycles[0].energy) < 2e-3 * case.history.work.max()


def bolted(case, **joint):
    model = bar(case | {"joint_failure": False}, section="angle", joints={"B": "j"})
    return solve(model | {"joints": {"j": {"diameter": 16, "slip_load": 10_000} | joint}})


def test_a_bolt_slips_back():
    """Within its clearance a loop spends the slip load times the slide, there and back."""
    case = bolted(moved(1.0, cycles=2), clearance=3)
    slide = np.ptp(case.history.joint_slips[:, 0, 0])
    assert case.cycles[1].load_factors == approx((-10, 10), rel=0.06)
    assert 0.85 * 2 * 10_000 * slide < case.cycles[1].energy < 2 * 10_000 * slide


def test_a_hole_stays_stretched():
    case = bolted(moved(6, 0, 4, 0, 7), slip_load=1000, clearance=1)
    displacement, load = case.curve()
    assert np.interp(4, displacement[: case.turns[0]], load[: case.turns[0]]) > 50
    assert load[case.turns[2]] < 3 and load[case.turns[4]] > load[case.turns[0]]


def test_a_locally_buckled_leg_does_not_regain_its_strength():
    case = solve(strut(300, CLAMPED, moved(-5, -4, -6), section="thin"))
    load, (first, second, _) = -case.history.load_factor, case.turns
    assert case.history.member_state.max() == 2 and load[first] < 0.9 * load.max()
    assert load[second:].max() < 1.02 * load[first]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (moved(1) | {"until": {"load_factor": 2}}, "a protocol says where the path ends"),
        (moved(0), "all its values are zero"),
        (moved(1, load_factors=[1]), "give load_factors, or else"),
        (moved(1) | {"analysis": "linear"}, "protocol"),
        (moved(1, dof="uy") | {"loads": {"B": [1, 0, 0]}}, "cannot move in uy"),
    ],
)
def test_a_protocol_that_cannot_be_followed_is_refused(case, words):
    with pytest.raises(fiberfe.ModelError, match=words):
        run(bar(case))


@pytest.mark.long
def test_a_strut_that_folds_after_its_peak_fails_in_that_leg():
    case = solve(strut(1000, PINNED, moved(-40, 0), section="flat"))
    assert case.capacity == approx(-case.history.load_factor.min()) and case.capacity_step <= case.turns[0]
    assert case.capacity == approx(solve(strut(1000, section="flat")).capacity, rel=0.01)
