"""Morissette's four X-braced frames: the published data, and the model with everything that had to be assumed.

The data are Tables 5 to 7 of Pourshargh, Legeron and Langlois (2019). In N, mm and MPa.

The model follows the paper's section 4.3: a rigid frame with fixed feet and a top that can only sway, links for the
braces' eccentricity, and a pin at the crossing. The paper gives the angles, three bolts an end, the plates' thickness,
fy and λp, which in tests 3 and 4 is beyond the range that its law was fitted on. These are assumed:

- A square frame, of the size at which ASCE 10, with one eccentric end, and EC3 both give the paper's code strengths.
- E, fu, no hardening, and plates of the same steel; the plates' width and where they are held; the residual stress.
- Sharp corners and no holes; angles back to back and bolted at mid-leg; and fiberfe's defaults for the joints.
- In the paper's modelling, a bow of L/1000 towards the toes. The paper bows the whole brace one way, but does not say
  which. This side is the closer to its model without local buckling; the measured stresses played no part.
"""

from dataclasses import dataclass, field
from math import cos, radians, sin
from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.checked_model import Model
from fiberfe.towers.x_brace import x_brace
from validation.specimens import result_of

THICKNESS, PLATE, BOLTS = 3.2, 25.4, 3
PLATE_GAP, RESIDUAL_STRESS = 15.0, 0.3
E, FU = 200_000.0, 500.0
HALF_LENGTH = 710.0
"""From an end joint to the crossing. See `morissette.implied_lengths`."""
SWAY = 15.0
TO_THE_TOES, TO_THE_HEEL = (1, 1), (-1, -1)


@dataclass(frozen=True)
class Specimen:
    """The last five are failure stresses: measured, by the paper's two models, and by two codes."""

    number: int
    leg: float
    bolt: float
    fy: float
    lambda_p: float
    test: float
    with_law: float
    without_law: float
    asce: float
    ec3: float

    @property
    def area(self) -> float:
        return (2 * self.leg - THICKNESS) * THICKNESS


SPECIMENS = (
    Specimen(1, 38, 12.7, 370, 1.11, 230, 206, 284, 191, 162),
    Specimen(2, 38, 12.7, 392, 1.15, 180, 193, 293, 191, 167),
    Specimen(3, 44, 15.9, 393, 1.29, 239, 230, 360, 226, 179),
    Specimen(4, 44, 15.9, 393, 1.29, 200, 230, 360, 226, 179),
)


@dataclass(frozen=True)
class Variant:
    """Departures from the assumed frame: `joint` holds keys of the end joints, and `keys` arguments of `x_brace`."""

    half_length: float = HALF_LENGTH
    slope: float = 45.0
    joint: dict[str, Any] = field(default_factory=dict)
    keys: dict[str, Any] = field(default_factory=dict)


ASSUMED = Variant()


def frame(specimen: Specimen, law: str, variant: Variant = ASSUMED) -> Model:
    """With law "auto" the members keep every default; with any other they are modelled as in the paper."""
    plate = {"plate_thickness": PLATE, "plate_width": 1.5 * specimen.leg, "plate_gap": PLATE_GAP}
    keys: dict[str, Any] = {
        "width": 2 * variant.half_length * cos(radians(variant.slope)),
        "height": 2 * variant.half_length * sin(radians(variant.slope)),
        "bolts": {"bolts": BOLTS, "diameter": specimen.bolt, **plate, **variant.joint},
        "residual_stress": RESIDUAL_STRESS,
        "until": {"node": "C", "dof": "ux", "displacement": SWAY},
    }
    if law != "auto":
        local = "off" if law == "off" else {"law": law, "lambda_p": specimen.lambda_p}
        keys |= {"local_buckling": local, "torsion": "simple", "bow_direction": TO_THE_TOES, "residual_stress": 0}
        keys["bolts"] = {"prying_stiffness": "rigid"} | keys["bolts"]  # the paper's spring is for slip and bearing
    section = {"shape": "angle", "b": specimen.leg, "t": THICKNESS}
    return x_brace(section, {"E": E, "fy": specimen.fy, "fu": FU}, **keys | variant.keys)


@dataclass(frozen=True)
class Outcome:
    """`stress` is the compression brace's force over its area at every step, compression positive."""

    case: CaseResult
    stress: np.ndarray

    @property
    def failure_stress(self) -> float | None:
        """None unless the brace's force passed a peak and fell by a tenth."""
        peak = float(self.stress.max())
        return peak if self.stress[-1] < 0.9 * peak else None


def with_joints_that_hold(specimen: Specimen, law: str, variant: Variant = ASSUMED) -> Model:
    """The tests' bolts held, and the brace's own peak is wanted."""
    model = frame(specimen, law, variant)
    return model.replace(cases={"push": model.cases["push"].replace(joint_failure=False)})


def outcome_of(specimen: Specimen, case: CaseResult) -> Outcome:
    return Outcome(case, -case.history.member_compression[:, case.members.index("compression")] / specimen.area)


def analyse(specimen: Specimen, law: str, variant: Variant = ASSUMED, basis: str = "best_estimate") -> Outcome:
    return outcome_of(specimen, result_of(with_joints_that_hold(specimen, law, variant).replace(basis=basis)))
