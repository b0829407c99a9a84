"""Sudden loads and losses, yield, breaks and collapse, against energy and closed forms."""

from math import acos, exp, pi, sqrt

import numpy as np
import pytest
from dynamics_support import LIGHT, MASS, OMEGA, PERIOD, STIFFNESS, YIELD_FORCE, oscillator, toggle, traced
from scipy.optimize import brentq, minimize_scalar
from solver_support import CANTILEVER, PINNED, E, beam, capacity, run, solve, strut, tables

import fiberfe
from fiberfe.analysis.transient import record, step_control
from fiberfe.analysis.transient.damping import DEFAULT_DAMPING

THROUGH = {"node": "B", "dof": "uz", "displacement": -115}


@pytest.mark.parametrize("damping", [0, 0.1])
def test_a_sudden_loss_overshoots_by_the_change_of_the_static_force(damping):
    case = solve(oscillator(("kept", "lost"), constant={"pull": 1}, remove=["lost"], damping=damping))
    peak = 20_000 + 10_000 * exp(-pi * damping / sqrt(1 - damping**2))
    assert case.status == "reached" and case.capacity is None and not case.warnings
    assert case.gauge("kept").max() == pytest.approx(peak, rel=0.003)
    assert case.summary()["transient"]["member_forces"]["kept"] == pytest.approx(
        {"min": 10_000, "max": peak, "static": 20_000, "amplification": peak / 20_000}, rel=0.003
    )
    assert case.transient.times[-1] == pytest.approx(4 * PERIOD, rel=1e-6)
    assert [(lost.member, lost.step) for lost in case.lost_spans] == [("lost", 1)]


def test_the_energies_are_those_of_the_closed_form():
    case = solve(oscillator(loads={"B": [1000, 0, 0]}, damping=0.2, duration=12 * PERIOD))
    work, kinetic, internal, damping = case.transient.trace.energies[-1] / (1000**2 / STIFFNESS)
    assert (work, kinetic, internal, damping) == pytest.approx((1, 0, 0.5, 0.5), abs=0.003)


def test_a_balance_of_energy_that_is_off_is_warned_of(monkeypatch):
    monkeypatch.setattr(step_control, "_AIM", 10.0)
    case = solve(oscillator(loads={"B": [1000, 0, 0]}, duration=30 * PERIOD))
    assert case.transient.energy_error > 0.05 and "balance of energy is off" in case.warnings[0]


@pytest.mark.long
def test_a_hundred_cycles_with_no_damping_keep_their_energy():
    case = solve(oscillator(loads={"B": [1000, 0, 0]}, duration=100 * PERIOD))
    times, found = traced(case, "u")
    assert not case.warnings and np.ptp(found[times > 98 * PERIOD]) == pytest.approx(2000 / STIFFNESS, rel=0.02)


@pytest.mark.parametrize("share", [0.6, 0.8, 0.9])
def test_a_sudden_load_stretches_a_ductile_bar_as_far_as_its_work_allows(share):
    case = solve(oscillator(material="steel", loads={"B": [share * YIELD_FORCE, 0, 0]}))
    assert case.status == "reached" and [event.kind for event in case.events] == ["yield"]
    assert case.gauge("u").max() == pytest.approx(YIELD_FORCE / STIFFNESS / (2 * (1 - share)), rel=0.01)


def test_damping_adds_no_force_to_a_bar_that_yields():
    case = solve(oscillator(material="steel", loads={"B": [1.1 * YIELD_FORCE, 0, 0]}, damping=0.3, duration=1))
    flowing = case.gauge("u") > 3 * YIELD_FORCE / STIFFNESS
    assert flowing.sum() > 5 and -case.reaction("A", "ux")[flowing] == pytest.approx(YIELD_FORCE, rel=1e-3)


@pytest.mark.parametrize("duration", [1.0, 0.03])
def test_a_collapse_names_its_time_member_and_mode_even_if_the_duration_ends_on_the_way(duration):
    case = solve(oscillator(material="steel", loads={"B": [1.1 * YIELD_FORCE, 0, 0]}, duration=duration))
    phase, limit = acos(1 - 1 / 1.1), YIELD_FORCE / STIFFNESS
    speed, acceleration = 1.1 * limit * OMEGA * np.sin(phase), 0.1 * YIELD_FORCE / MASS
    tears = phase / OMEGA + (sqrt(speed**2 + 2 * acceleration * 50) - speed) / acceleration
    collapse = case.transient.collapse
    assert (case.status, case.critical_member, collapse.member, case.capacity) == ("collapsed", "tie", "tie", None)
    assert collapse.time == pytest.approx(tears, rel=0.06) and collapse.mode.startswith("yielding in tension")


def test_a_duration_that_ends_before_the_peak_is_kept_and_warned_of():
    case = solve(oscillator(loads={"B": [1000, 0, 0]}, duration=PERIOD / 4))
    assert case.status == "reached" and "longer duration" in case.warnings[0]
    assert case.gauge("u").max() == pytest.approx(1000 / STIFFNESS, rel=0.002)


def test_a_spring_that_is_pulled_beyond_its_plateau_does_not_stand():
    model = tables(
        {"A": [0, 0, 0], "B": [0, 0, 0]},
        {},
        {"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]},
        {"analysis": "transient", "masses": {"B": 100}, "loads": {"B": [1100, 0, 0]}},
        springs={"s": {"nodes": ["A", "B"], "stiffness": [[[1, 1000]], *["rigid"] * 5]}},
    )
    assert "without slowing down" in solve(model).transient.collapse.cause


def test_a_cable_that_breaks_hands_its_load_over_and_the_rest_stands():
    model = oscillator(("kept", "weak"), loads={"B": [20_000, 0, 0]})
    model["members"]["weak"] = {"nodes": ["A", "B"], "type": "cable", "breaking_strength": 15_000}
    case = solve(model)
    at_break = 15_000 / STIFFNESS
    speed2 = 2 * (20_000 * at_break - STIFFNESS * at_break**2) / MASS
    peak = 20_000 + STIFFNESS * sqrt((at_break - 20_000 / STIFFNESS) ** 2 + speed2 / OMEGA**2)
    assert case.status == "reached" and [(each.member, each.cause) for each in case.failures] == [("weak", "rupture")]
    assert case.gauge("weak").max() == pytest.approx(15_000, rel=0.02) and "give way" in case.warnings[0]
    assert case.gauge("kept").max() == pytest.approx(peak, rel=0.01) and case.transient.energy_error < 0.005


def test_a_mass_that_drops_on_a_slack_cable_is_caught_with_the_force_that_energy_gives():
    model = oscillator(loads={"B": [1000, 0, 0]}, duration=0.4)
    model["members"]["tie"] = {"nodes": ["A", "B"], "type": "cable", "unstressed_length": 1005}
    case = solve(model)
    assert case.gauge("tie").max() == pytest.approx(1000 * (1 + sqrt(1 + 2 * STIFFNESS * 5 / 1000)), rel=0.01)
    assert case.gauge("u").min() > -0.05 and case.transient.energy_error < 0.01


def test_the_loss_of_all_that_holds_a_mass_is_a_collapse():
    case = solve(oscillator(constant={"pull": 1}, remove=["tie"], duration=0.05))
    assert case.status == "collapsed" and case.transient.collapse.time == 0
    assert case.gauge("u")[-1] == pytest.approx(1 + 20_000 / MASS * 0.05**2 / 2, rel=0.002)


def test_a_post_that_breaks_off_under_its_own_inertia_has_collapsed():
    shock = {"analysis": "transient", "ground": {"y": [[0, 400], [0.5, 400]]}, "until": {"plastic_strain": 0.005}}
    case = solve(beam(1000, CANTILEVER, shock, material="steel"))
    assert case.status == "collapsed" and case.transient.collapse.mode.startswith("plastic bending")


def test_a_structure_that_does_not_carry_its_constant_loads_has_collapsed_at_the_start():
    case = solve(oscillator(material="steel", constant={"pull": 1.5}, loads={"B": [1, 0, 0]}))
    assert (case.status, case.capacity, case.transient.collapse.time) == ("collapsed", None, 0)
    assert case.constant_share == pytest.approx(25 / 30, rel=0.01)


def toggle_energy(drop, rise=50.0):
    length = sqrt(1000**2 + rise**2)
    return E * 100 * (sqrt(1000**2 + (rise - drop) ** 2) - length) ** 2 / length


def toggle_limit():
    found = minimize_scalar(lambda u: (toggle_energy(u - 1e-3) - toggle_energy(u + 1e-3)) / 2e-3, bounds=(0, 50))
    return found.x, -found.fun


@pytest.mark.parametrize(("share", "between"), [(0.75, (1, 33)), (0.79, (100, 200))])
def test_a_sudden_load_snaps_a_toggle_well_below_its_static_limit(share, between):
    load = share * toggle_limit()[1]
    case = solve(toggle({"analysis": "transient", "loads": {"B": [0, 0, -load]}, "duration": 1}))
    assert -case.gauge("u").min() == pytest.approx(brentq(lambda u: toggle_energy(u) - load * u, *between), rel=0.01)


def test_an_elastic_toggle_survives_its_snap_and_turns_where_energy_says():
    case = solve(toggle({"loads": {"B": [0, 0, -1000]}, "follow_snap": True, "until": THROUGH}))
    (drop, limit), snap = toggle_limit(), case.snap_outcome
    furthest = brentq(lambda u: toggle_energy(u) - toggle_energy(drop) - 1.01 * limit * (u - drop), 100, 200)
    assert snap.survives and snap.load_factor == pytest.approx(limit / 1000, rel=0.002)
    assert -snap.furthest == pytest.approx(furthest, rel=0.01) and case.status == "reached"


def test_a_snap_that_is_not_survived_is_the_capacity():
    """Beyond the snap the bars carry more, slowly; but the fall tears them."""

    def case_of(**keys):
        until = THROUGH | {"plastic_strain": 0.0005}
        model = toggle({"loads": {"B": [0, 0, -1000]}, "until": until} | keys, material="steel")
        model["materials"] = {"steel": LIGHT["steel"] | {"fy": 260}}
        return solve(model)

    slowly, followed = case_of(masses={}, damping=None), case_of(follow_snap=True)
    assert slowly.status == "reached" and followed.snap_outcome.survives is False
    assert followed.capacity == slowly.first_limit_point
    assert followed.status == "collapsed" and "yielding in tension" in followed.failure_mode


@pytest.mark.parametrize(("share", "status"), [(0.96, "reached"), (1.03, "collapsed")])
def test_a_strut_that_is_loaded_slowly_fails_at_its_static_capacity(share, status):
    static = capacity(strut(2000, attach=[30, 0]))
    slowly = {"analysis": "transient", "history": [[0, 0], [2, share * static], [9, share * static]], "duration": 3}
    case = solve(strut(2000, PINNED, slowly, attach=[30, 0]))
    assert case.status == status and case.transient.energy_error < 0.01
    assert status == "reached" or (case.critical_member == "m" and "buckling" in case.failure_mode)


def bolted_tie(load, **case):
    model = tables(
        {"A": [0, 0, 0], "B": [1500, 0, 0]},
        {"m": {"nodes": ["A", "B"], "section": "angle", "material": "steel", "joints": "bolts"}},
        {"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]},
        {"constant": {"pull": 1}} | case,
        joints={"bolts": {"bolts": 3, "diameter": 12}},
        load_sets={"pull": {"loads": {"B": [load, 0, 0]}}},
    )
    return model


@pytest.mark.parametrize(
    ("bolts", "share", "status"), [(1, 0.4, "reached"), (2, 0.4, "collapsed"), (None, 0.01, "collapsed")]
)
def test_the_bolts_that_are_left_in_a_joint_carry_its_load_or_shear_off(bolts, share, status):
    whole = solve(bolted_tie(1000, constant={}, sets={"pull": 1}))
    assert whole.connection_failure.mode == "bolt shear"
    loss = {
        "analysis": "transient",
        "masses": {"B": 2000},
        "remove_bolts": [{"member": "m", "node": "B", "bolts": bolts}],
    }
    case = solve(bolted_tie(1000 * share * whole.capacity, **loss))
    assert case.status == status
    if status == "reached":
        assert 1.05 < case.transient.amplifications()[0] < 1.5 and case.transient.energy_error < 0.01


def test_a_structure_that_is_out_of_line_has_the_damping_that_was_asked_for():
    """That shortens its bars, which must not pass for yield."""
    pulse = {"analysis": "transient", "history": [[0, 0], [0.05, 1], [0.1, 0]], "duration": 1.2, "damping": 0.02}
    case = solve(toggle(pulse | {"loads": {"B": [0, 0, -10]}}, material="steel"))
    assert "out of line" in case.assumptions[0]
    motion = case.transient
    times, energy = motion.trace.times, motion.trace.energies[:, 1:3].sum(axis=1)
    decay = -np.polyfit(times[times > 0.3], np.log(energy[times > 0.3]), 1)[0]
    assert decay / (4 * pi * motion.frequency) == pytest.approx(0.02, rel=0.05)


def test_joints_that_are_taken_to_hold_are_warned_of_when_they_would_not():
    capacity = solve(bolted_tie(1000, constant={}, sets={"pull": 1})).capacity
    jolt = {"analysis": "transient", "masses": {"B": 2000}, "constant": {}, "sets": {"pull": 0.7 * capacity}}
    held = solve(bolted_tie(1000, joint_failure=False, **jolt))
    assert held.status == "reached" and held.warnings[0].startswith("A connection fails at")
    assert solve(bolted_tie(1000, **jolt)).failure_cause == "connection"


@pytest.mark.parametrize(
    "change",
    [
        {"constant": {"pull": 1}, "remove": ["lost"]},
        {"constant": {"pull": 1}, "loads": {"B": [20_000, 0, 0]}},
    ],
)
def test_the_default_damping_is_that_of_the_movement_which_is_set_off(change):
    """A slow sway beside the quick oscillator must not make the dashpots smother it."""
    model = oscillator(("kept", "lost"), damping=None, duration=PERIOD, **change)
    model["nodes"]["C"], model["supports"]["C"] = [-1000, 0, 0], ["uy", "uz"]
    model["members"]["slow"], model["cases"]["c"]["masses"]["C"] = {"nodes": ["A", "C"]}, 1e6
    case = solve(model)
    assert case.transient.frequency == pytest.approx(1 / PERIOD / sqrt(1000), rel=1e-6)
    assert case.gauge("kept").max() == pytest.approx(20_000 + 10_000 * exp(-pi * DEFAULT_DAMPING), rel=0.003)


def test_what_is_kept_does_not_grow_with_the_steps_and_has_the_peaks(monkeypatch):
    pulse = {
        "loads": {"B": [1000, 0, 0]},
        "history": [[0, 0], [PERIOD / 3, 1], [PERIOD / 2, 0]],
        "duration": 9 * PERIOD,
    }
    whole = solve(oscillator(**pulse))
    monkeypatch.setattr(record, "_INTERVALS", 5)
    brief = solve(oscillator(**pulse, frames=2))
    assert brief.transient.time_steps == whole.transient.time_steps > 200
    assert len(brief.transient.trace.times) <= 3 * 6 + 1 and brief.steps <= 2 + 2 * 3
    assert (np.diff(brief.transient.trace.times) > 0).all() and (np.diff(brief.transient.times) > 0).all()
    for found in (traced(brief, "u")[1], brief.gauge("u"), brief.transient.translations[:, 1, 0]):
        assert (found.min(), found.max()) == (traced(whole, "u")[1].min(), traced(whole, "u")[1].max())


def test_a_short_pulse_late_in_a_long_case_is_not_stepped_over():
    history = [[5, 0], [5, 1], [5 + PERIOD / 50, 1]]
    case = solve(oscillator(loads={"B": [1000, 0, 0]}, history=history))
    assert case.gauge("u").max() == pytest.approx(2000 / STIFFNESS * np.sin(pi / 50), rel=0.01)


def test_a_case_that_is_interrupted_has_stalled_and_keeps_its_motion():
    import signal

    def interrupt(_, step, __):
        if step == 20:
            signal.raise_signal(signal.SIGINT)

    case = run(oscillator(loads={"B": [1000, 0, 0]}), progress=interrupt)["c"]
    assert case.status == "stalled" and case.transient.time_steps == 20 and "is unknown" in case.warnings[0]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({}, "nothing sets it moving"),
        ({"displacements": {"A": {"ux": 1}}}, "a support would jump at 0 s"),
        ({"history": [[1, 0], [0.5, 1]]}, "times must not fall"),
        ({"remove_bolts": [{"member": "tie", "node": "A"}]}, "member 'tie' has no bolts at node 'A'"),
        ({"until": {"drop": 0.1}}, "until is for collapse analyses"),
        ({"analysis": "linear", "masses": {}}, "damping is for transient analyses"),
    ],
)
def test_what_makes_no_sense_is_refused(case, words):
    with pytest.raises(fiberfe.ModelError, match=words):
        solve(oscillator(**case))
