from importlib.util import find_spec

import pytest

from benchmarks import shaken_in_fiberfe, shaken_in_opensees
from benchmarks.harness import apart
from benchmarks.shaken_collapse import by_opensees, digest
from benchmarks.shaken_towers import graded, heavy_tower


@pytest.mark.long
@pytest.mark.skipif(not find_spec("openseespy"), reason="needs the benchmarks extra")
def test_a_shaken_tower_buckles_and_falls_as_in_opensees():
    """OpenSees runs until a leg has buckled and the tower has swung back. Its time of falling is from its kept run."""
    tables = graded(heavy_tower(0.5), 16)
    tables["cases"]["shake"]["until"] = {"plastic_strain": 1}
    ours = digest(shaken_in_fiberfe.shake(tables))
    tables["cases"]["shake"]["duration"] = 1.5
    theirs = digest(apart(shaken_in_opensees.shake, tables=tables, step=0.01, watch=True))
    assert ours["buckled"][0] == theirs["buckled"][0]
    assert ours["buckled"][1] == pytest.approx(theirs["buckled"][1], abs=0.03)
    assert max(ours["history"][:70]) == pytest.approx(theirs["peak"], rel=0.03)
    assert ours["history"][:70] == pytest.approx(theirs["history"][:70], abs=0.1 * theirs["peak"])
    assert ours["collapse"] and ours["fallen"] == pytest.approx(by_opensees(0.5, 16, 0.01)["fallen"], rel=0.05)
