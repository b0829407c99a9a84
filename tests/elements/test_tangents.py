"""Every element's stored tangent against central differences of its forces, far from rest."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from solver_support import assembly_of, dense_tangent, tables

from fiberfe.analysis.ldl.assembly_kernels import VECTORS, Blend
from fiberfe.analysis.mesh.mesh import HalfSines
from fiberfe.analysis.system.assembly import Configuration

NODES = {"A": [10, 20, 30], "B": [410, 220, -70], "P": [60, -40, 90], "Q": [380, 300, 0], "A2": [10, 20, 30]}
CURVE = [[1, 1000], [4, 1500], [500, 200]]
TURN_CURVE = [[0.01, 1e5], [0.05, 3e5], [3, 1e5]]


def member(links=None, **keys):
    keys = {"nodes": ["A", "B"], "section": "unequal", "elements": 2} | keys
    joints = {"one": {"diameter": 16}, "three": {"bolts": 3, "diameter": 16}}
    return tables(NODES, {"m": keys}, {}, links=links or {}, joints=joints)


def spring(stiffness, links=None):
    springs = {"s": {"nodes": ["A", "A2"], "x_axis": [1, 2, 3], "y_axis": [0, 1, -1], "stiffness": stiffness}}
    return tables(NODES, {}, {}, springs=springs, links=links or {})


def linked(**keys):
    """The member's ends follow P and Q, which lead because they are supported."""
    return member({"a": {"nodes": ["P", "A"]}, "b": {"nodes": ["Q", "B"]}}, **keys) | {
        "supports": {"P": ["ux"], "Q": ["ux"]}
    }


ELEMENTS = {
    "thin-walled": member(),
    "simple torsion": member(torsion="simple"),
    "rectangle": member(section="flat"),
    "general": member(section="g")
    | {"sections": {"g": {"shape": "general", "A": 900, "Iy": 4e5, "Iz": 9e5, "J": 3e4}}},
    "eccentric": member(attach=[50, 3]),
    "linked": linked(attach=[50, 3]),
    "yielded": member(material="hardening", local_buckling="off"),
    "perfectly plastic": member(material="steel", local_buckling="off"),
    "residual stress": member(material="hardening", residual_stress=0.3),
    "softening": member(material="hardening", section="thin"),
    "published": member(material="hardening", local_buckling={"law": "published", "lambda_p": 1.1}),
    "bilinear": member(material="hardening", local_buckling={"law": "bilinear", "lambda_p": 0.9}),
    "truss": member(type="truss"),
    "yielded truss": member(local_buckling="off", type="truss", material="hardening"),
    "linked truss": linked(type="truss"),
    "bolted truss": member(type="truss", material="hardening", joints="three"),
    "linear spring": spring([1e3, 2e3, 5e3, 1e6, 3e6, 7e6]),
    "tabulated spring": spring([CURVE] * 3 + [TURN_CURVE] * 3),
    "linked spring": spring([1e3, 2e3, 5e3, 1e6, 3e6, 7e6], {"a": {"nodes": ["P", "A"]}}) | {"supports": {"P": ["ux"]}},
    "pin": member(joints="pin"),
    "linked pin": linked(joints="pin"),
    "one bolt": member(material="hardening", joints="one", attach=[50, 3]),
    "bolt group": member(material="hardening", joints="three", attach=[3, 30]),
}


def build(name, imperfect=True):
    assembly = assembly_of(ELEMENTS[name])
    if imperfect and assembly.mesh.beam_count:
        whole = np.array([[0.0, 1.0]])
        assembly.mesh.bend(HalfSines(np.array([[4.0, -7.0]]), whole), HalfSines(np.array([0.08]), whole))
        assembly.renew()
    return assembly


def random_change(assembly, rng, size):
    mesh = assembly.mesh
    sizes = np.full(mesh.dof_count, 1e-4)
    sizes[: 7 * len(mesh.points.positions)].reshape(-1, 7)[:, :6] = np.repeat([1.5, 0.03], 3)
    return size * sizes * rng.normal(size=mesh.dof_count), sizes


def turned(assembly, at, vector, shift=(70, -20, 40)):
    """The configuration after a rigid-body movement."""
    rotation, positions = Rotation.from_rotvec(vector), assembly.mesh.points.positions
    change = np.zeros(assembly.mesh.dof_count)
    by_point = change[: 7 * len(positions)].reshape(-1, 7)
    now = positions + at.displacements[: by_point.size].reshape(-1, 7)[:, :3]
    by_point[:, :3], by_point[:, 3:6] = rotation.apply(now) - now + shift, vector
    return at.moved(change)


def difference_jacobian(assembly, at, sizes):
    def column(dof):
        step = 1e-6 * sizes * (np.arange(len(sizes)) == dof)
        return (assembly.evaluate(at.moved(step)) - assembly.evaluate(at.moved(-step))) / (2 * step[dof])

    return np.column_stack([column(dof) for dof in range(len(sizes))])


@pytest.mark.parametrize(("seed", "size"), [(1, 0.3), (2, 1.0), (3, 4.0)])
@pytest.mark.parametrize("name", ELEMENTS)
def test_tangent_matches_differences(name, seed, size):
    rng, assembly = np.random.default_rng(seed), build(name)
    at = turned(assembly, assembly.rest.moved(random_change(assembly, rng, size)[0]), rng.normal(size=3))
    assembly.evaluate(at)
    assembly.commit()
    change, sizes = random_change(assembly, rng, size)
    at = at.moved(change)
    forces, stored = assembly.evaluate(at), dense_tangent(assembly)
    expected = stored.copy()
    for point in range(len(at.rotations)):
        spins = slice(7 * point + 3, 7 * point + 6)
        expected[spins, spins] += np.cross(forces[spins], np.eye(3)) / 2  # -skew(moment) / 2
    differences = difference_jacobian(assembly, at, sizes)
    assembly.evaluate(assembly.rest, elastic=True)
    scale = np.maximum(np.abs(np.diag(stored)), 1e-2 * np.abs(assembly.diagonal()))
    scale = np.sqrt(np.maximum(scale, 1e-9 * np.max(scale * sizes**2) / sizes**2))
    assert np.abs((differences - expected) / np.outer(scale, scale)).max() < 2e-5
    assert np.abs((stored - stored.T) / np.outer(scale, scale)).max() < 1e-10


@pytest.mark.parametrize("angle", [0.5, 3.0, np.pi, 5.0, 2 * np.pi])
@pytest.mark.parametrize("name", ELEMENTS)
def test_rigid_rotation_only_turns_the_forces(name, angle):
    assembly, vector = build(name), angle * np.array([2, -3, 6]) / 7
    deformed = assembly.rest.moved(random_change(assembly, np.random.default_rng(4), 1.0)[0])
    count = 7 * len(deformed.rotations)
    before, after, unstrained = (
        assembly.evaluate(at)[:count].reshape(-1, 7)[:, :6].reshape(-1, 2, 3) / [[1], [100]]
        for at in (deformed, turned(assembly, deformed, vector), turned(assembly, assembly.rest, vector))
    )
    size = np.abs(before).max()
    assert size > 100
    assert np.abs(unstrained).max() < 1e-8 * size
    assert np.abs(after - before @ Rotation.from_rotvec(vector).as_matrix().T).max() < 1e-8 * size


@pytest.mark.parametrize("name", ELEMENTS)
def test_forces_balance_in_the_deformed_shape(name):
    assembly = build(name)
    at = assembly.rest.moved(random_change(assembly, np.random.default_rng(5), 4.0)[0])
    count = 7 * len(at.rotations)
    forces = assembly.evaluate(at)[:count].reshape(-1, 7)
    places = assembly.mesh.points.positions + at.displacements[:count].reshape(-1, 7)[:, :3]
    size = np.abs(forces[:, :3]).max()
    assert np.abs(forces[:, :3].sum(axis=0)).max() < 1e-10 * size
    assert np.abs((forces[:, 3:6] + np.cross(places, forces[:, :3])).sum(axis=0)).max() < 1e-7 * size


@pytest.mark.parametrize("name", ["yielded", "softening", "published", "yielded truss", "bolt group"])
def test_a_failed_trial_leaves_no_trace(name):
    def forces(stumble):
        rng, assembly = np.random.default_rng(6), build(name)
        at, found = assembly.rest, []
        for size in (0.001, 1.0, 0.5, 0.01):
            at = at.moved(random_change(assembly, rng, size)[0])
            if stumble:
                assembly.evaluate(at.moved(random_change(assembly, np.random.default_rng(7), 9.0)[0]))
                assembly.evaluate(Configuration(at.displacements * np.nan, at.rotations))
            found.append(assembly.evaluate(at))
            assembly.commit()
        return np.array(found)

    assert np.array_equal(forces(stumble=True), forces(stumble=False))


@pytest.mark.parametrize("name", ["yielded", "perfectly plastic", "softening", "published", "bilinear", "bolt group"])
def test_a_commit_remembers_without_changing_the_forces(name):
    assembly = build(name)
    at = assembly.rest.moved(random_change(assembly, np.random.default_rng(8), 2.0)[0])
    before = assembly.evaluate(at)
    assembly.commit()
    assert assembly.evaluate(at) == pytest.approx(before, abs=1e-9 * np.abs(before).max())
    assert np.abs(assembly.evaluate(assembly.rest)).max() > 1e-6 * np.abs(before).max()


@pytest.mark.parametrize("name", ["thin-walled", "eccentric", "yielded", "softening", "one bolt", "bolt group"])
def test_mixed_forces_come_to_the_true_ones_where_the_iteration_rests(name):
    assembly = build(name)
    change = random_change(assembly, np.random.default_rng(8), 2.0)[0]
    at = assembly.rest.moved(change)
    true = assembly.evaluate(at)
    assembly.evaluate(assembly.rest)
    mixed = [assembly.evaluate(at, change=step) for step in (change, *[0 * change] * 20)]
    errors = [np.abs(forces - true).max() / np.abs(true).max() for forces in mixed]
    assert errors[0] < 1e-12 if name in ("thin-walled", "eccentric") else errors[0] > 1e-6  # exact while elastic
    assert errors[-1] < 1e-9
    assert not assembly.linearisations.joints["falls_short"].any()


def test_a_blend_multiplies_as_the_tangents_that_it_is_made_of():
    assembly, rng = build("linked pin"), np.random.default_rng(9)
    dense, parts = [], []
    for _ in range(3):
        assembly.evaluate(assembly.rest.moved(random_change(assembly, rng, 1.0)[0]))
        dense.append(dense_tangent(assembly))
        parts.append(assembly.responses["stiffness"].copy())
    free, weights = assembly.mesh.free, np.array([2.0, -0.5, 3.0])
    blend = Blend(np.array(parts), np.tile(weights, (len(assembly.responses), 1)))
    vectors = rng.normal(size=(VECTORS, len(free))) * free
    forces, works = assembly.solver.multiply(blend, vectors)
    expected = vectors @ np.tensordot(weights, dense, 1) * free
    assert np.abs(forces - expected).max() < 1e-9 * np.abs(expected).max()
    assert works.sum() == pytest.approx(np.sum(vectors * expected))
