"""The `[sizing]` table: what may be chosen, and what the structure must then do."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from fiberfe.model.base import Entity, Name, NonNegative, Number, Positive

Remedy = Literal["redundants", "plan_bracing", "bolts", "second_angle", "replacement"]
REMEDIES: tuple[Remedy, ...] = get_args(Remedy)
_Names = Annotated[tuple[Name, ...], Field(min_length=1)]


class MovementLimit(Entity):
    """The most that the structure may move at load factor 1."""

    deflection: Positive | None = None
    along: Literal["x", "y", "z"] | None = None
    """The one direction in which `deflection` is measured."""
    twist: Positive | None = None
    """In degrees, about the vertical."""
    sway: Positive | None = None
    """In degrees, from the vertical."""
    nodes: _Names | None = None
    cases: _Names | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.deflection or self.twist or self.sway):
            raise ValueError("give deflection, twist or sway")
        if self.along and not self.deflection:
            raise ValueError("along is the direction of a deflection, and none is given")
        return self


class Prices(Entity):
    """In any one currency."""

    steel: Positive
    """Of a kilogram, unless the stock list gives its own."""
    piece: NonNegative = 0.0
    """Of making and fitting one new member."""
    bolt: NonNegative = 0.0
    """Of fitting one bolt, beyond its steel."""
    prop: NonNegative = 0.0
    """Of propping one member while it is out."""


class Sizing(Entity):
    """The path of a stock list starts at the model file's folder."""

    existing: bool = False
    """The structure stands, and is to be strengthened."""
    sections: Name | _Names | None = None
    """Names; "metric" or "us" for a built-in catalogue; or a stock list's file."""
    groups: Annotated[dict[Name, Name | _Names], Field(min_length=1)] | None = None
    """By name, the members or patterns that are treated alike. Members in no group stay as they are."""
    symmetric: bool = True
    """Without `groups`: whether members that mirror one another are treated alike."""
    material: Name | None = None
    """Of new members; that of the member which they replace or hold, unless given."""
    bolt_diameters: Annotated[tuple[Positive, ...], Field(min_length=1)] | None = None
    bolt_fu: Positive | None = None
    """Of new bolts."""
    remedies: Annotated[tuple[Remedy, ...], Field(min_length=1)] = REMEDIES
    everyday: dict[Name, Number] | None = None
    """By load set, its factor in the load under which the work is done."""
    collapse_factor: Annotated[Number, Field(ge=1, le=100)] = 1.0
    """The least load factor at the first limit point of any case."""
    limits: MovementLimit | tuple[MovementLimit, ...] = ()
    prices: Prices | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in sorted(self.model_fields_set & {"remedies", "everyday"}) if not self.existing else ():
            raise ValueError(f"{key} is for a structure that stands; set existing = true")
        if self.groups and not self.symmetric:
            raise ValueError("give groups or symmetric = false, not both")
        return self
