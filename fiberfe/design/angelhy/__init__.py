"""The ANGELHY rules of Bezas and Beyer for equal-leg angles: resistances in N, mm and MPa, with no partial factor.

u-u is the strong axis and v-v the weak one; c = h - t - r.
docs/reference/design-formulas.md lists departures from the print.
"""

from fiberfe.design.angelhy._built_up import (
    BuiltUpCompression,
    StarBending,
    built_up_compression,
    shear_stiffness,
    star_bending,
    star_interaction,
)
from fiberfe.design.angelhy._interaction import GeneralMethod, Interaction, general_method, interaction
from fiberfe.design.angelhy._segment import Segment, segment_final, segment_simplified
from fiberfe.design.angelhy._single import (
    Classification,
    Compression,
    StrongAxisBending,
    WeakAxisBending,
    classify,
    compression,
    moment_gradient_factor,
    strong_axis_bending,
    weak_axis_bending,
)

__all__ = [
    "BuiltUpCompression",
    "Classification",
    "Compression",
    "GeneralMethod",
    "Interaction",
    "Segment",
    "StarBending",
    "StrongAxisBending",
    "WeakAxisBending",
    "built_up_compression",
    "classify",
    "compression",
    "general_method",
    "interaction",
    "moment_gradient_factor",
    "segment_final",
    "segment_simplified",
    "shear_stiffness",
    "star_bending",
    "star_interaction",
    "strong_axis_bending",
    "weak_axis_bending",
]
