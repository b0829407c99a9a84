"""The block solver against dense linear algebra, and Newton's method on top of it."""

import numpy as np
import pytest
from solver_support import (
    CANTILEVER,
    FLAT_WEAK,
    PINNED,
    assembly_of,
    beam,
    dense_tangent,
    euler,
    lattice,
    run,
    x_brace,
)

NO_BLOCKS = np.zeros(0, int), np.zeros((0, 3, 3))
MODELS = {"mast": lattice(1, elements=3), "bolted": x_brace("one", "two"), "one span": beam(900, PINNED, elements=9)}
MODELS["bolted"]["supports"]["X"] = ["rz"]
MODELS["bolted"]["supports"] |= {node: ["uz", "rx", "ry", "rz"] for node in "CD"}


def strained(name, size):
    assembly = assembly_of(MODELS[name])
    change = np.zeros(assembly.mesh.dof_count)
    by_point = change[: 7 * len(assembly.rest.rotations)].reshape(-1, 7)
    by_point[:, :6] = size * np.random.default_rng(0).normal(size=(len(by_point), 6)) * np.repeat([1, 0.003], 3)
    assembly.evaluate(assembly.rest.moved(change * assembly.mesh.free))
    return assembly


def scaled_free_part(assembly, matrix):
    free = assembly.mesh.free
    scale = np.abs(np.diag(matrix)[free]) ** -0.5
    return matrix[np.ix_(free, free)] * np.outer(scale, scale), scale


@pytest.mark.parametrize("skew", [False, True], ids=["symmetric", "unsymmetric"])
@pytest.mark.parametrize("size", [0, 0.1, 2])
@pytest.mark.parametrize("name", MODELS)
def test_solutions_match_a_dense_solve(name, size, skew):
    rng, assembly = np.random.default_rng(1), strained(name, size)
    matrix, free, (points, blocks) = dense_tangent(assembly), assembly.mesh.free, NO_BLOCKS
    if skew:
        points, blocks = np.arange(len(assembly.mesh.structure.points)), 1e7 * rng.normal(size=(8, 3, 3))
        blocks = blocks[: len(points)]
        for point, block in zip(points, blocks, strict=True):
            matrix[7 * point + 3 : 7 * point + 6, 7 * point + 3 : 7 * point + 6] += block
    loads = rng.normal(size=(2, len(free))) * assembly.dof_units
    assembly.solver.factor(points, blocks)
    found, (matrix, scale) = assembly.solver.solve(loads), scaled_free_part(assembly, matrix)
    expected = np.linalg.solve(matrix, (loads[:, free] * scale).T).T
    assert np.abs(found[:, free] / scale - expected).max() < 1e-6 * np.abs(expected).max()
    assert not found[:, ~free].any()


@pytest.mark.parametrize("name", MODELS)
def test_negative_eigenvalues_are_counted(name):
    counts = []
    for size in (0, 0.1, 0.5, 2, 5):
        assembly = strained(name, size)
        assembly.solver.factor(*NO_BLOCKS)
        counts.append(np.sum(np.linalg.eigvalsh(scaled_free_part(assembly, dense_tangent(assembly))[0]) < 0))
        assert assembly.solver.unstable_modes() == counts[-1]
    assert counts[0] == 0 < max(counts)


@pytest.mark.parametrize(("thrust", "passed"), [(0.99, 0), (1.01, 1), (3.9, 1), (4.1, 3), (9.2, 4)])
def test_the_count_is_of_the_euler_loads_passed(thrust, passed):
    assembly = assembly_of(beam(4000, PINNED, torsion="simple"))
    assembly.solver.factor(*NO_BLOCKS)
    load = np.zeros((1, assembly.mesh.dof_count))
    load[0, 7] = -thrust * euler(FLAT_WEAK, 4000)
    assembly.evaluate(assembly.rest.moved(assembly.solver.solve(load)[0]))
    assembly.solver.factor(*NO_BLOCKS)
    assert assembly.solver.unstable_modes() == passed


def test_a_pivot_of_exactly_zero_leaves_no_stale_count_or_solution():
    assembly = assembly_of(beam(900, CANTILEVER, elements=1, torsion="simple"))
    assembly.solver.factor(*NO_BLOCKS)
    assert assembly.solver.unstable_modes() == 0
    tangents = assembly.tangents.copy()
    tangents[0, 7:13, 7:13] = np.eye(6)
    tangents[0, 7:9, 7:9] = [[0, 1], [1, 0]]
    assembly.tangents = tangents
    assembly.solver.factor(*NO_BLOCKS)
    load = np.zeros((1, assembly.mesh.dof_count))
    load[0, 7:9] = 2, 3
    assert assembly.solver.unstable_modes() == 1
    assert assembly.solver.solve(load)[0, 7:9] == pytest.approx([3, 2])


LOADINGS = {
    "forces": (CANTILEVER, [-200, 300, 900, 0, 0, 0]),
    "moments": (CANTILEVER, [0, 0, 100, 6e5, -9e5, 5e5]),
    "one rotation held": (CANTILEVER | {"B": ["rx"]}, [-200, 500, 1500, 0, 0, 0]),
}


@pytest.mark.parametrize("name", LOADINGS)
def test_newton_converges_quadratically(name):
    supports, tip_load = LOADINGS[name]
    assembly = assembly_of(beam(1500, supports, elements=4, attach=[6, 9]))
    free, load, at, spins = assembly.mesh.free, np.zeros(assembly.mesh.dof_count), assembly.rest, slice(10, 13)
    load[7:13] = tip_load

    def iterate(at, factor):
        forces = assembly.evaluate(at)
        moment = np.where(free[spins], factor * load[spins], forces[spins])
        assembly.solver.factor(np.array([1]), np.cross(moment, np.eye(3))[None] / 2)
        change = assembly.solver.solve((factor * load - forces)[None])[0]
        return at.moved(change), np.abs(change * assembly.dof_units).max() / 1500

    for factor in np.repeat(np.linspace(0.1, 1, 10), 6):
        at, _ = iterate(at, factor)
    errors = []
    for _ in range(4):
        at, error = iterate(at, 1.03)
        errors.append(error)
    assert errors[0] > 1e-3
    assert errors[3] < 1e-12


@pytest.mark.parametrize("name", LOADINGS)
def test_the_path_needs_few_iterations_a_step(name):
    supports, load = LOADINGS[name]
    case = run(beam(1500, supports, {"loads": {"B": load}, "until": {"load_factor": 2}}, attach=[6, 9]))["c"]
    assert case.status == "reached"
    assert case.iterations <= 5 * case.steps


def test_under_moments_of_fixed_direction_the_determinants_sign_counts():
    rng, assembly, signs = np.random.default_rng(2), strained("one span", 2), set()
    for _ in range(20):
        matrix, blocks = dense_tangent(assembly), 10 ** rng.uniform(6, 9) * rng.normal(size=(2, 3, 3))
        matrix[3:6, 3:6], matrix[10:13, 10:13] = matrix[3:6, 3:6] + blocks[0], matrix[10:13, 10:13] + blocks[1]
        assembly.solver.factor(np.arange(2), blocks)
        signs.add(sign := np.linalg.slogdet(scaled_free_part(assembly, matrix)[0])[0])
        assert assembly.solver.unstable_modes(conservative=False) == (sign < 0)
    assert signs == {1, -1}
