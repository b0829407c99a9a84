"""The adjoint rates against finite differences of whole runs."""

import numpy as np
import pytest
from station_support import only, tie

from fiberfe import Model
from fiberfe.model.station import Test
from fiberfe.station.runs import Loading
from fiberfe.station.tasks import Rates, Sampled, Subject
from fiberfe.station.unknowns import standard_normals

ANGLE = {"section": "L60x6", "material": "S355", "y_axis": [0, 1, 0]}
BOLTED = ANGLE | {"attach": [30, 0], "joints": "j"}
FRAME = Model(
    units={"force": "kN"},
    nodes={"A": [0, 0, 0], "B": [1200, 0, 0], "C": [0, 0, 1400], "D": [1200, 0, 1400], "E": [1200, 0, 1400]},
    joints={"j": {"diameter": 16, "bolts": 2, "slip_load": 0, "clearance": 0.5}},
    members={
        "left": ANGLE | {"nodes": ["A", "C"]},
        "right": ANGLE | {"nodes": ["B", "D"], "built_up": {"arrangement": "back_to_back", "gap": 8, "plates": 1}},
        "top": BOLTED | {"nodes": ["C", "E"]},
        "brace": BOLTED | {"nodes": ["B", "C"]},
    },
    springs={"s": {"nodes": ["D", "E"], "stiffness": [50, 50, 50, 1e5, 1e5, 1e5]}},
    supports={"A": "fixed", "B": "fixed"},
    cases={"push": {"loads": {"C": [20, 0, -10], "D": [0, 0, -30]}}},
    gauges={
        "strain": {"member": "brace", "at": 0.5, "point": [50, 0]},
        "chord": {"member": "right/2", "at": 0.3, "point": [0, 40]},
        "moment": {"member": "left", "at": 0.1, "force": "My"},
        "force": {"member": "brace"},
        "sway": {"node": "C", "dof": "ux"},
        "turn": {"node": "C", "dof": "rx"},
        "reaction": {"support": "A", "dof": "ux"},
    },
)
SUBJECT = Subject.of(FRAME, Test(), (Loading("push", (1.0,)),))
SAMPLE = 0.5 * standard_normals(2, SUBJECT.unknowns.size, 0)[0]


@pytest.fixture(scope="module")
def rates():
    return Rates(SUBJECT, SAMPLE).run()["rates"][0]


@pytest.mark.long
@pytest.mark.parametrize("name", [name for name in SUBJECT.unknowns.quantities if name != "bolt's strength"])
def test_each_quantity(rates, name):
    """The bolts have no friction, whose memory of the path the rates leave out. That of their holes costs 2 %."""
    unknowns = SUBJECT.unknowns
    direction = np.random.default_rng(1).normal(size=unknowns.size) * unknowns.mixing[unknowns.rows[name]].sum(
        axis=0
    ).astype(bool)
    ahead, behind = (
        np.array(Sampled(SUBJECT, SAMPLE + step * direction).run()["readings"][0]) for step in (0.05, -0.05)
    )
    differences, sizes = (ahead - behind) / 0.1, np.linalg.norm(rates, axis=1)
    share = 0.02 if name in ("seat", "yield stress") else 0.005
    assert (np.abs(rates @ direction - differences) <= 0.02 * np.abs(differences) + share * sizes).all()


def test_the_slip_load_of_a_joint_that_slides_one_way():
    subject = Subject.of(tie(slip_load=20), Test(**only("preload")), (Loading("strut", (0.6,)),))
    sample, step = np.zeros(subject.unknowns.size), np.full(subject.unknowns.size, 0.01)
    ahead, behind = (Sampled(subject, sample + each).run()["readings"][0][0] for each in (step, -step))
    assert Rates(subject, sample).run()["rates"][0, 0] @ step == pytest.approx((ahead - behind) / 2, rel=0.01)
    assert ahead - behind > 1e-4
