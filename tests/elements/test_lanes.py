"""Formulas give in lanes what they give on plain floats, whatever stands in the other lanes."""

import math

import numpy as np
import pytest
from numba import njit
from solver_support import assembly_of, lattice

from fiberfe._lanes.control import only_if, repeat, where
from fiberfe._lanes.passes import in_lanes
from fiberfe._lanes.values import array, lane_by_lane, sqrt

RECORD = np.dtype([("given", "f8", 3), ("found", "f8", 7), ("is_large", "?")], align=True)


def halvings(size):
    def step(state):
        left, count = state
        return count, (left / 2, count + 1), left < 1

    return repeat(step, (size, 0.0), 6)


@in_lanes
def formula(group, records):
    own = records[group]
    a, b, c = given = own.given
    size = sqrt(given @ given)
    angle = only_if(a > 0, lambda: lane_by_lane(math.atan2, b, a), -1.0)
    own.found = [*(array([[0, 1, 0], [-1, 0, 2]]) @ given), size, angle, halvings(size), where(b < c, b, 1 - c) / a]
    own.is_large = (size > 9) | ~(c <= 8)


@njit
def evaluate(records):
    formula(len(records), (records,))


@pytest.mark.parametrize("count", [0, 1, 3, 4, 6, 41])
def test_a_formula_gives_what_numpy_does_and_writes_nothing_else(count):
    records = np.zeros(count + 1, RECORD)
    records["given"], records["found"] = 10 * np.random.default_rng(count).normal(size=(count + 1, 3)), 77.0
    evaluate(records[:count])
    (a, b, c), found = records["given"][:count].T, records[:count]
    size = np.sqrt(a * a + b * b + c * c)
    expected = [b, 2 * c - a, size, np.where(a > 0, np.arctan2(b, a), -1), np.clip(np.floor(np.log2(size)) + 1, 0, 5)]
    assert pytest.approx(np.array([*expected, np.where(b < c, b, 1 - c) / a, 77 + 0 * a])) == found["found"].T
    assert np.array_equal(found["is_large"], (size > 9) | (c > 8))
    assert (records["found"][count] == 77).all()


def test_a_formula_cannot_branch_on_a_value():
    branching = in_lanes(lambda group, records: 1 if records[group].given[0] > 0 else 2)
    with pytest.raises(TypeError, match="cannot branch"):
        njit(lambda records: branching(len(records), (records,)))(np.zeros(1, RECORD))


@pytest.mark.parametrize("shift", [1, 2, 3])
def test_an_elements_answer_is_the_same_to_the_bit_in_any_lane(shift):
    model = lattice(2) | {"joints": {f"j{n}": {"bolts": n, "diameter": 12, "plate_thickness": 6} for n in (1, 2, 5)}}
    for k, (name, member) in enumerate(model["members"].items()):
        member["joints"] = "rigid" if name.startswith("leg") else ("j1", "j2", "pin", "j5")[k % 4]
    found = []
    for first in (0, shift):
        assembly, rng = assembly_of(model), np.random.default_rng(0)
        mesh, at = assembly.mesh, assembly.rest
        for parts, count in (
            (assembly._beam_parts, mesh.beam_count),
            (assembly._connector_parts, len(mesh.connectors)),
        ):
            parts[0] = slice(first, count)
        for _ in range(3):
            change = rng.normal(size=mesh.dof_count) * np.where(assembly.dof_units == 1, 1.0, 1e-4)
            assembly.evaluate(at := at.moved(change), change=change)
        found.append(np.delete(assembly.responses, [*range(shift), *range(mesh.bar_count, mesh.bar_count + shift)]))
    assert found[0]["inelastic"].any()
    assert all(np.array_equal(found[0][name], found[1][name]) for name in found[0].dtype.names)
