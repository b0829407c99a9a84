"""What meshes and variants of a structure share is never stale, and keeps no structure alive."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from design_support import propped_column, strut

from fiberfe.analysis.ldl.sparsity import sparsity_of
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.mesh.spans import COARSE, USUAL
from fiberfe.checked_model import structure_of
from fiberfe.checks.connections import joint_strengths
from fiberfe.loads.spans import spans_of
from fiberfe.sections.residual import residual_pattern
from fiberfe.structure.free_lengths import free_lengths
from fiberfe.structure.variants import changed, varied


@pytest.fixture
def drawn():
    structure = structure_of(strut(joints="two", attach=[30, 0]))
    Mesh(structure), spans_of(structure), free_lengths(structure, False)
    return structure


def with_strut(structure, **changes):
    return varied(structure, members={"strut": changed(structure.members["strut"], **changes)})


def test_a_variant_shares_the_lattice_and_has_its_own_properties(drawn):
    member = drawn.members["strut"]
    joints = member.joints[0], changed(member.joints[1], slip_load=10.0, bolt_fu=400.0)
    built = with_strut(drawn, thickness_ratio=1.1, steel=changed(member.steel, fy=400.0), joints=joints)
    before, after = Mesh(drawn), Mesh(built)
    assert after.topology is before.topology and spans_of(built) is spans_of(drawn)
    assert after.axial_stiffness == pytest.approx(1.1 * before.axial_stiffness)
    assert after.profile_records["law"]["yield_strain"] == pytest.approx(400 / 200_000)
    slip_loads = after.connector_records["joint"]["bolt"]["slip_load"]
    assert slip_loads == pytest.approx([member.joints[0].slip_load / 2, 5.0])
    usage = [
        joint_strengths(each, (("strut", "B"),), None).usage(np.ones((1, 3)), np.ones(1)) for each in (drawn, built)
    ]
    assert usage[1][0, 0] == pytest.approx(2 * usage[0][0, 0])


def test_another_lattice_shares_nothing(drawn):
    member = drawn.members["strut"]
    assert not Mesh(with_strut(drawn, joints=("rigid", "rigid"))).connectors
    assert Mesh(with_strut(drawn, points=2 * member.points)).spans.lengths == pytest.approx(2000)
    assert free_lengths(with_strut(drawn, lengths=2 * member.lengths), False).length == pytest.approx(2000)
    heavy = with_strut(drawn, steel=changed(member.steel, density=2 * member.steel.density))
    assert spans_of(heavy).mass == pytest.approx(2 * spans_of(drawn).mass)
    assert spans_of(with_strut(drawn, pretension=-1000.0)).unstressed > 1
    moved = {name: 2 * point for name, point in drawn.points.items()}
    for other in (varied(drawn, points=moved), replace(varied(drawn), points=moved)):
        assert spans_of(other).length == pytest.approx(2000)


def test_footings_and_elements_are_noticed(drawn):
    assert len(Mesh(varied(drawn, footings={"A": (1e6, 1e9)})).connectors) == len(Mesh(drawn).connectors) + 1
    assert Mesh(with_strut(drawn, elements=7)).bar_count == 7


def test_only_meshes_that_are_connected_alike_share_a_sparsity():
    column = structure_of(propped_column([[(1, 0), (0, 1)]]))
    first, again, other = (
        sparsity_of(Mesh(column, np.array(own))) for own in [[COARSE, USUAL]] * 2 + [[USUAL, COARSE]]
    )
    assert again is first and not np.array_equal(other.equation, first.equation)
    held = Mesh(replace(column, supports=column.supports | {"N1": (2,)}), np.array([COARSE, USUAL]))
    assert np.array_equal(sparsity_of(held).equation >= 0, held.free)


def test_a_residual_pattern_follows_its_size_and_form(drawn):
    section = drawn.members["strut"].section
    assert residual_pattern(section, 0.2) == pytest.approx(2 * residual_pattern(section, 0.1))
    assert residual_pattern(section, (0.1, -0.1, 0.1)) == pytest.approx(-residual_pattern(section, 0.1))


def test_nothing_keeps_a_structure_alive(drawn):
    structures = [own := replace(drawn), with_strut(own, thickness_ratio=1.1)]
    for own in structures:
        sparsity_of(Mesh(own)), spans_of(own), free_lengths(own, False), joint_strengths(own, (("strut", "B"),), None)
    references = [weakref.ref(each) for each in structures]
    del structures, own
    gc.collect()
    assert not any(reference() for reference in references)
