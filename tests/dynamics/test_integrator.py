"""The order of the method, and what it keeps at large rotations."""

from math import pi, sqrt

import numpy as np
import pytest
from dynamics_support import MASS, OMEGA, PERIOD, STIFFNESS, crossings, oscillator, traced
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.special import ellipj, ellipk
from solver_support import CANTILEVER, FLAT_A, FLAT_WEAK, E, assembly_of, beam, solve, tables

from fiberfe.analysis.linear.masses import masses_of
from fiberfe.analysis.transient import step_control
from fiberfe.analysis.transient.inertia import Inertia, add_forces
from fiberfe.elements.layout import DASHPOT
from fiberfe.model.cases import Case

G = 9806.65


@pytest.fixture
def even_steps(monkeypatch):
    """A hundredth of the duration, times the case's `step`."""
    monkeypatch.setattr(step_control, "_AIM", 1e3)
    monkeypatch.setattr(step_control, "_FIRST", 1e-6)


def pendulum(kind, **case):
    """A uniform bar of 0.6 m, let go from the horizontal."""
    return tables(
        {"A": [0, 0, 0], "B": [600, 0, 0]},
        {"bar": {"nodes": ["A", "B"], "type": kind, "section": "rod"}},
        {"A": ["ux", "uy", "uz", "rx", "rz"], "B": ["uy"]},
        {"analysis": "transient", "sets": {"weight": 1}} | case,
        sections={"rod": {"shape": "rod", "d": 10}},
        load_sets={"weight": {"self_weight": True}},
        gauges={"x": {"node": "B", "dof": "ux"}, "z": {"node": "B", "dof": "uz"}},
    )


def exact_pendulum(times, inertia=1.0):
    """The tip's movements in x and z, by Jacobi's elliptic functions. `inertia` is over that of a thin bar."""
    sine = sqrt(0.5) * ellipj(ellipk(0.5) - sqrt(1.5 * G / 600 / inertia) * times, 0.5)[0]
    angle = 2 * np.arcsin(sine)
    return 600 * (np.sin(angle) - 1), -600 * np.cos(angle)


def order_of(errors):
    return np.log2(np.divide(errors[:-1], errors[1:]))


@pytest.mark.parametrize("damping", [0, 0.05])
def test_an_oscillator_converges_with_the_square_of_the_step(even_steps, damping):
    def error(step):
        case = solve(oscillator(loads={"B": [1000, 0, 0]}, duration=2.25 * PERIOD, damping=damping, step=step))
        (times, found), root = traced(case, "u"), sqrt(1 - damping**2)
        wave = np.cos(root * OMEGA * times) + damping / root * np.sin(root * OMEGA * times)
        return np.abs(found - 1000 / STIFFNESS * (1 - np.exp(-damping * OMEGA * times) * wave)).max()

    assert order_of([error(step) for step in (2, 1, 0.5)]) == pytest.approx([2, 2], abs=0.15)


def test_a_swinging_beam_converges_with_the_square_of_the_step(even_steps):
    def error(step):
        model = pendulum("beam", duration=1.0, step=step) | {"materials": {"elastic": {"E": 1e4 * E}}}
        model["members"]["bar"]["elements"] = 2
        case = solve(model)
        (times, x), (_, z) = traced(case, "x"), traced(case, "z")
        return np.hypot(*np.subtract((x, z), exact_pendulum(times, 1 + 3 * 2.5**2 / 600**2))).max()

    assert order_of([error(step) for step in (2, 1, 0.5)]) == pytest.approx([2, 2], abs=0.25)


@pytest.mark.parametrize("kind", ["truss", "beam"])
def test_a_pendulum_of_large_amplitude_keeps_its_period_and_its_height(kind):
    period = 4 * ellipk(0.5) / sqrt(1.5 * G / 600)
    case = solve(pendulum(kind, duration=period))
    (times, x), (_, z) = traced(case, "x"), traced(case, "z")
    assert np.abs(np.subtract((x, z), exact_pendulum(times))).max() < 0.01 * 600
    assert x.min() == pytest.approx(-1200, abs=0.5) and abs(z[-1]) < 1.0
    assert case.transient.energy_error < 0.003
    assert case.status == "collapsed" and "only its inertia holds it" in case.warnings[0].lower()


def test_the_pendulum_of_code_aster_is_at_each_quarter_of_its_period_where_it_should_be():
    """SDNL100: 1 m long, with its mass at the middle, and a period of 1.6744 s. The bounds are that test's own."""
    model = pendulum("beam", duration=1.6744, sets={}, loads={"M": [0, 0, -9.81]}, masses={"M": 1}, frames=4)
    model["nodes"] |= {"M": [500, 0, 0], "B": [1000, 0, 0]}
    model["members"]["bar"] |= {"nodes": ["A", "M", "B"], "elements": 1}
    case = solve(model | {"materials": {"elastic": {"E": 1e3 * E, "density": 1}}})
    x, z = (CubicSpline(*traced(case, name))([0.4186, 0.8372, 1.2558, 1.6744]) / 1000 for name in "xz")
    assert (np.abs(x - [-1, -2, -1, 0]) < [0.025, 2e-4, 0.075, 1e-3]).all()
    assert (np.abs(z - [-1, 0, -1, 0]) < [5e-4, 7e-4, 3e-3, 1.5e-3]).all()


def test_damping_does_not_resist_a_swing():
    """The pendulum hangs from a stiff post, which gives it a lowest mode by which to be damped."""

    def left(damping):
        model = tables(
            {"O": [0, 0, -200], "A": [0, 0, 0], "B": [600, 0, 0], "C": [600, 0, 600]},
            {"post": {"nodes": ["O", "A"], "elements": 1}, "bar": "AB", "hanger": "BC"},
            {"O": "fixed", "B": ["uy"], "C": "pinned"},
            {"analysis": "transient", "constant": {"w": 1}, "remove": ["hanger"], "damping": damping, "duration": 1.0},
            load_sets={"w": {"self_weight": True}},
            gauges={"x": {"node": "B", "dof": "ux"}},
        )
        for name in ("bar", "hanger"):
            model["members"][name] |= {"type": "truss", "section": "bar"}
        case = solve(model)
        assert case.transient.damping == pytest.approx(damping)
        return case.gauge("x").min()

    assert left(0.2) == pytest.approx(-1200, abs=0.1)


@pytest.mark.parametrize("section", ["flat", "unequal"])
def test_a_free_beam_that_tumbles_keeps_its_momentum_and_its_energy(section, monkeypatch):
    from fiberfe.analysis.transient.motion import Motion

    seen, observe = [], Motion._observe

    def noting(self, *kinetic):
        now, positions = self._now, self._assembly.mesh.points.positions
        momenta = self._integrator.inertia.times(now.velocities).reshape(-1, 4, 3)
        places = now.placements.reshape(-1, 4, 3) + [np.vstack([place, np.eye(3)]) for place in positions]
        seen.append([now.time, *momenta[:, 0].sum(axis=0), *np.cross(places, momenta).sum(axis=(0, 1))])
        observe(self, *kinetic)

    monkeypatch.setattr(Motion, "_observe", noting)
    loads = {"A": [30, 0, 300, 2000, 0, 0], "B": [0, 150, -200]}
    kick = {"analysis": "transient", "loads": loads, "history": [[0, 0], [0.1, 1], [0.2, 0]], "duration": 2.0}
    case = solve(beam(2000, {}, kick, section=section, elements=4))
    free = np.array([row for row in seen if row[0] >= 0.2])
    assert np.abs(case.history.displacements[:, 0, 3:]).max() > 2 * pi
    assert free[:, 1:4] == pytest.approx(np.tile(0.1 * np.array([30, 150, 100]), (len(free), 1)), rel=2e-4)
    assert np.abs(free[:, 4:] - free[0, 4:]).max() < 2e-3 * np.linalg.norm(free[0, 4:])
    trace = case.transient.trace
    energy = trace.energies[trace.times >= 0.2, 1:3].sum(axis=1)
    assert np.ptp(energy) < 5e-3 * energy[0]


def test_a_cantilever_of_its_own_mass_rings_at_the_frequency_of_beam_theory_and_of_a_modal_case():
    omega = 1.8751**2 * sqrt(E * FLAT_WEAK / (7850e-12 * FLAT_A * 2000**4))
    push = {"analysis": "transient", "loads": {"B": [0, 1, 0]}, "history": [[0, 0], [0.2, 1]], "damping": 0}
    model = beam(2000, CANTILEVER, push | {"duration": 2.0}) | {"gauges": {"u": {"node": "B", "dof": "uy"}}}
    case = solve(model)
    rises = crossings(*traced(case, "u"))
    assert 2 * pi * (len(rises) - 1) / np.ptp(rises) == pytest.approx(omega, rel=0.004)
    modal = solve(beam(2000, CANTILEVER, {"analysis": "modal"}))
    assert case.transient.frequency == pytest.approx(modal.frequencies[0], rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_an_oscillator_follows_a_random_ground_motion_as_runge_kutta_does(seed):
    random = np.random.default_rng(seed)
    times, values, damping = np.linspace(0, 0.2, 21), random.normal(size=21), random.uniform(0.005, 0.1)
    case = solve(oscillator(ground={"x": np.column_stack([times, values]).tolist()}, damping=damping, duration=0.3))

    def rates(time, state):
        ground = 1000 * np.interp(time, times, values, right=0)
        return state[1], -ground - 2 * damping * OMEGA * state[1] - OMEGA**2 * state[0]

    steps, found = traced(case, "u")
    exact = solve_ivp(rates, (0, 0.3), (0, 0), t_eval=steps, max_step=5e-4, rtol=1e-7, atol=1e-10).y
    assert np.abs(found - exact[0]).max() < 0.04 * np.abs(exact[0]).max()
    assert np.abs(found).max() == pytest.approx(np.abs(exact[0]).max(), rel=0.01)
    shear = STIFFNESS * exact[0] + 2 * damping * OMEGA * MASS * exact[1]
    assert np.abs(case.transient.reactions[:, 0, 0]).max() == pytest.approx(np.abs(shear).max(), rel=0.01)


def test_a_support_that_is_moved_shakes_the_mass_as_the_ground_does():
    times = np.linspace(0, 3 * PERIOD, 121)
    slow = OMEGA / 3
    moved = np.column_stack([times, 1 - np.cos(slow * times)]).tolist()
    case = solve(oscillator(displacements={"A": {"ux": 1.0}}, history=moved, duration=times[-1]))
    steps, found = traced(case, "u")
    exact = 1 - (9 * np.cos(slow * steps) - np.cos(OMEGA * steps)) / 8
    assert np.abs(found - exact).max() < 0.01 and case.transient.energy_error < 0.01


@pytest.mark.parametrize("kind", ["beam", "truss", "cable"])
def test_the_tangent_with_mass_and_dashpots_is_the_rate_of_the_forces(kind):
    random = np.random.default_rng(1)
    offset = {"section": "unequal", "attach": [30, 10], "elements": 2} if kind == "beam" else {"section": "rod"}
    model = beam(1000, {"A": "pinned"}, type=kind, **offset)
    model["nodes"] |= {"C": [1000, 200, 100], "D": [1000, 200, 100]}
    model |= {"links": {"arm": {"nodes": ["B", "C"]}}, "springs": {"s": {"nodes": ["C", "D"], "stiffness": [1e3] * 6}}}
    assembly = assembly_of(model)
    mesh = assembly.mesh
    inertia, size = Inertia(assembly, masses_of(mesh, Case(masses={"C": 3}))), 0.02 / assembly.dof_units
    change = random.normal(size=mesh.dof_count) * size * mesh.free
    change[7] += 2.0
    at = assembly.rest.moved(change)
    assembly.dashpots = np.zeros(len(mesh.dofs), DASHPOT)
    assembly.evaluate(at)
    assembly.dashpots["gain"], assembly.dashpots["past"] = 3.0, 0.9 * assembly.dashpots["stresses"]
    target, rate = inertia.placements(at), 1e7

    def forces(direction):
        moved = at.moved(direction)
        total, placements = assembly.evaluate(moved), inertia.placements(moved)
        add_forces(placements, rate * inertia.times(placements - target), total)
        return total

    first, second = random.normal(size=(2, mesh.dof_count)) * size * mesh.free
    rates = [(forces(1e-4 * each) - forces(-1e-4 * each)) / 2e-4 for each in (first, second)]
    assembly.evaluate(at)
    lumps = inertia.add_to_tangents(at, rate)
    found = first @ (assembly.times_tangent(second) + lumps.times(second))
    assert found == pytest.approx((first @ rates[1] + second @ rates[0]) / 2, rel=1e-5)
