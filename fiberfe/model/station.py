"""The `[test]` table: the readings of a test, and what is known of the structure as built."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from fiberfe.model.base import Entity, Name, NonNegative, Number, Positive
from fiberfe.model.members import Fraction

Unknown = Literal[
    "crookedness",
    "twist",
    "eccentricity",
    "lean",
    "thickness",
    "strength",
    "modulus",
    "residual_stress",
    "bolt_position",
    "preload",
    "friction",
    "gussets",
    "springs",
    "footings",
    "pretension",
]
UNKNOWNS: tuple[Unknown, ...] = get_args(Unknown)


class Scatter(Entity):
    """Of one kind of unknown. What is left out keeps its default."""

    median: Positive | None = None
    """Of those that are ratios."""
    scatter: Annotated[Number, Field(ge=0, le=2)] | None = None
    """A standard deviation; for a ratio, that of its logarithm."""
    shared: Fraction | None = None
    """The share of the variance that is common to a batch of steel, or to the crew."""


class Test(Entity):
    """Paths of files start at the model file's folder."""

    __test__ = False  # pytest would take it for one of its own

    readings: Name | None = None
    measured: tuple[Name, ...] = ()
    """Paths, as in a study, whose values were measured and are not uncertain."""
    unknowns: dict[Unknown, Scatter] = {}
    noise: dict[Name, Positive] = {}
    """By name or pattern of gauges, the standard deviation of one reading, in the gauge's unit."""
    model_error: Annotated[NonNegative, Field(le=1)] | None = None
    """The standard deviation of its logarithm, in place of what the table of tests gives."""
    risk: Annotated[Number, Field(gt=0, le=0.5)] = 0.05
    """The greatest chance that any skipped case fails below load factor 1."""
    samples: Annotated[int, Field(ge=8, le=10_000)] = 64
    seed: Annotated[int, Field(ge=0)] = 0
