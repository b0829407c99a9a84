"""What makes the wind of a transient case vary in time."""

from typing import Annotated

from pydantic import AfterValidator, Field

from fiberfe.model.base import Entity, Number, Positive


class Gusts(Entity):
    """Random turbulence on the mean wind."""

    seed: Annotated[int, Field(ge=0)] = 1
    intensity: Annotated[Number, Field(ge=0, le=0.6)] | None = None
    """The standard deviation of the speed over its mean, at every height; that of the code's terrain unless given."""


class Downburst(Entity):
    """The outflow of a thunderstorm, which rises to the wind's speed and falls again."""

    height: Positive | None = None
    """Above the ground, of the greatest speed; 50 m unless given."""
    duration: Annotated[Number, Field(gt=0, le=1e5)] = 200.0
    """Of its passing, in seconds."""


GustsOrNot = Annotated[Gusts | bool, AfterValidator(lambda given: Gusts() if given is True else given)]
