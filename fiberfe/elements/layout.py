"""The records that the element kernels read and write.

Every element joins two ends of seven unknowns each: three translations, three spins and the rate of twist.
Rows over those 14 are padded to 16, a whole number of machine vectors. Of a tangent only one triangle is kept.
"""

from typing import NamedTuple

import numpy as np

from fiberfe.materials.bolt_law import BOLT_LAW, BOLT_STATE
from fiberfe.materials.fiber_law import FIBER_LAW
from fiberfe.materials.plate_law import LEG_HINGE, PLATE_HINGE
from fiberfe.materials.spring_law import SPRING_LAW
from fiberfe.materials.strut_law import STRUT_LAW

END = 7
WIDTH = 16
STATIONS = 3
"""Sections integrated along a beam."""
STRAINS = 11
DEFORMATIONS = 6
BOLT_STATIONS = 4
SLIP_USAGE, BEARS, PLATE_STRAIN, LEG_TURN = range(6, 10)
"""A joint's strains after its six deformations. The first and third are one at slip and at yield."""

_PAIRS = sorted(((i, j) for j in range(2 * END) for i in range(j + 1)), key=lambda pair: 6 in np.mod(pair, END))
PACKED = tuple(np.array(_PAIRS).T.copy())
"""The row and the column of each entry that is kept of a tangent. Those of the rates of twist come last."""
ENTRIES, ENTRIES_WITHOUT_WARPING = len(_PAIRS), 12 * 13 // 2
UNPACKED = np.zeros((2 * END, 2 * END), int)
"""Which entry stands at each row and column."""
UNPACKED[PACKED] = UNPACKED[PACKED[::-1]] = np.arange(ENTRIES)
DIAGONAL = np.diag(UNPACKED)

ENDS = np.dtype(
    [
        ("dofs", "i4", 2 * END),
        ("turns", "i4", 2),  # which rotation each end follows
        ("levers", "f8", 6),  # rigid offsets from the points that own the unknowns
        ("triads", "f8", (2, 4)),  # the element's axes at each end, at rest
        ("chord", "f8", 3),
        ("deformation_scales", "f8", DEFORMATIONS),
    ],
    align=True,
)

BAR = np.dtype(
    [
        ("profile", "i8"),
        ("state", "i8"),  # where its fibers' state starts
        ("softening_scale", "f8"),
        ("rest_twist_rates", "f8", 2),
        ("rest_strains", "f8", STRAINS),
        ("strut", STRUT_LAW),
        ("inelastic", "u1", STATIONS),  # whether each section has left the elastic range in a committed step
    ],
    align=True,
)

PROFILE = np.dtype(
    [
        ("first_fiber", "i8"),
        ("fibers", "i8"),
        ("elastic", "f8", (5, 5)),
        ("residual_wagner", "f8"),  # the one resultant that residual stresses have
        ("GJ", "f8"),
        ("centroid", "f8", 2),  # from the shear centre
        ("polar_radius2", "f8"),
        ("law", FIBER_LAW),
        ("warps", "?"),
    ],
    align=True,
)

FIBER = np.dtype(
    [
        ("weights", "f8", (1, 8)),  # area times the five strain weights
        ("products", "f8", (1, 16)),  # area times their 15 distinct products
    ],
    align=True,
)

JOINT = np.dtype(
    [
        ("stations", "i8"),  # of bolts; none in a connector that is not bolted
        ("share", "f8"),  # the bolts at each
        ("places", "f8", BOLT_STATIONS),
        ("across", "f8"),  # one where the bolts slide across the member too
        ("bolt", BOLT_LAW),
        ("has_plate", "i8"),
        ("held", PLATE_HINGE),
        ("tip", PLATE_HINGE),
        ("middle", "f8", 2),  # the plate's stiffness between those two, in stretching and in bending
        ("bowing", "f8", (2, 2)),  # the second derivatives, by φ₁ and Φ, of its shortening as it bends
        ("leg", LEG_HINGE),
    ],
    align=True,
)

_JOINT_STATE = (BOLT_STATIONS + 3, BOLT_STATE)
CONNECTOR = np.dtype(
    [
        ("laws", SPRING_LAW, 6),
        ("rest_deformations", "f8", 6),
        ("joint", JOINT),
        ("committed", "f8", _JOINT_STATE),
        ("trial", "f8", _JOINT_STATE),
    ],
    align=True,
)

_STRAINING = [
    ("strains", "f8", STRAINS),
    ("resultants", "f8", 6),  # the axial force first; a beam then has the shears at its first end
    ("stretch", "f8"),  # of a bar's chord, over its length
    ("least_strain", "f8"),
    ("greatest_strain", "f8"),
    ("inelastic", "u1", 24),  # one for each section; padded so that responses stay on cache lines
]
STRAINING = np.dtype(_STRAINING, align=True)
"""The end of a response, which is all that is kept of most."""
RESPONSE = np.dtype(
    [
        ("force", "f8", (1, WIDTH)),
        ("deformation_rows", "f8", (DEFORMATIONS, WIDTH)),  # rates of the scaled deformations, which steer the path
        ("stiffness", "f8", ENTRIES),
        *_STRAINING,
    ],
    align=True,
)

# What an element keeps of its last evaluation, from which the mixed linearisation predicts its next.
BAR_LINEARISATION = np.dtype([("rate", "f8", 2 * END), ("strain", "f8"), ("is_slack", "?")], align=True)
JOINT_LINEARISATION = np.dtype(
    [
        ("spring_deformations", "f8", 6),
        ("spring_forces", "f8", 6),
        ("deformations", "f8", 6),  # those at which a bolted joint was linearised
        ("forces", "f8", 6),
        ("tangent", "f8", 21),  # its upper triangle
        ("inner", "f8", 5),  # the unknowns of its plate
        ("falls_short", "?"),
    ],
    align=True,
)

DASHPOT = np.dtype(
    [
        ("gain", "f8"),
        ("past", "f8", STRAINS),
        ("strains", "f8", STRAINS),  # the rest is the element's answer, without its viscous part
        ("stresses", "f8", STRAINS),
        ("modulus", "f8"),
    ],
    align=True,
)


class Motion(NamedTuple):
    """Where the structure is. With a `probe`, elements respond elastically and linearly to it instead.

    With the `change` that Newton's method made to come here, they are linearised where it predicted them."""

    displacements: np.ndarray
    rotations: np.ndarray
    probe: np.ndarray
    change: np.ndarray


class Linearisations(NamedTuple):
    bars: np.ndarray
    joints: np.ndarray


class FiberArrays(NamedTuple):
    """The fibers of all profiles, and the state of all fibers of all sections."""

    records: np.ndarray
    shapes: np.ndarray
    """(5, fibers): z, -y, Wagner and warping weights, and the residual strain."""
    committed: np.ndarray
    trial: np.ndarray
