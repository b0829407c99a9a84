"""Wind, ice and wires as the model file gives them."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fiberfe.model.base import Entity, Name, NonNegative, Number, Positive

ProfilePoint = Annotated[tuple[NonNegative, ...], Field(min_length=2, max_length=2)]
TemperatureChange = Annotated[Number, Field(ge=-300, le=300)]
Side = Literal["ahead", "back"]
SIDES: tuple[Side, ...] = ("ahead", "back")
MOST_SPANS = 200
"""Of a section. So many stand for an endless one."""
TERRAINS = {
    "en1993": ("0", "I", "II", "III", "IV"),
    "en50341": ("I", "II", "III", "IV"),
    "asce7": ("B", "C", "D"),
    "asce74": ("B", "C", "D"),
}


def _check_sides(given: dict[Side, float]) -> dict[Side, float]:
    if len(given) < len(SIDES):
        raise ValueError("give both ahead and back, or one number for the two")
    return given


Lengths = Positive | Annotated[dict[Side, Positive], AfterValidator(_check_sides)]
Tensions = NonNegative | Annotated[dict[Side, NonNegative], AfterValidator(_check_sides)]


def on_side(given: float | dict[Side, float], side: Side) -> float:
    return given[side] if isinstance(given, dict) else given


class Ice(Entity):
    """An even coat on the members and wires of its load set."""

    thickness: NonNegative
    """Radial, in the section unit."""
    density: Positive = 900.0
    """Always in kg/m³."""
    members: tuple[Name, ...] | None = None
    """Names, or patterns with * and ?; all unless given."""


class Wind(Entity):
    """A steady level wind on the members and wires of its load set."""

    code: Literal["en1993", "en50341", "asce7", "asce74"] | None = None
    """Whose profile, gusts and drag of lattice panels apply; `speed` is then that code's basic speed."""
    terrain: Name | None = None
    """The code's category or exposure."""
    topography: Annotated[Number, Field(ge=0.5, le=4)] = 1.0
    """c0 on the speed in the EN codes, and Kzt on the pressure in ASCE's."""
    gust_factor: Positive | None = None
    """In place of the code's structural factor: cscd, G or Gt."""
    frequency: Annotated[Number, Field(ge=0.05, le=1000)] | None = None
    """The first natural frequency in Hz, for the resonant part of the structural factor."""
    damping: Annotated[Number, Field(ge=0.001, le=0.2)] = 0.008
    """As a fraction of critical."""
    pressure: NonNegative | None = None
    """Dynamic pressure at the reference height, in force per length squared."""
    speed: Annotated[NonNegative, Field(le=200)] | None = None
    """At the reference height, always in m/s."""
    air_density: Positive = 1.225
    """Always in kg/m³. A code has its own default."""
    direction: Number = 0.0
    """Where it blows to, in degrees from +x toward +y."""
    drag: NonNegative | None = None
    """Of members, on their width; 2.0 for flat-sided and 1.2 for round ones unless given."""
    exponent: Annotated[Number, Field(ge=0, le=1)] = 0.0
    """Above the reference height, speed grows as height to this power."""
    reference_height: Positive | None = None
    """10 m unless given."""
    profile: Annotated[tuple[ProfilePoint, ...], Field(min_length=1)] | None = None
    """[height, factor on the pressure], in place of the power law."""
    ground: Number = 0.0
    """The z from which heights are measured."""
    ice_thickness: NonNegative | None = None
    """Widens members and wires; that of the same set's ice unless given."""
    members: tuple[Name, ...] | None = None
    """Names, or patterns with * and ?; all unless given."""
    areas: dict[Name, NonNegative] = {}
    """By node: drag coefficient times area, as of an antenna."""
    line_areas: dict[Name, NonNegative] = {}
    """By member name or pattern: drag coefficient times area per length, as of a ladder or feeders."""

    @model_validator(mode="after")
    def _check_code(self) -> Self:
        if self.code is None:
            self._refuse(("terrain", "topography", "gust_factor", "frequency", "damping"), "needs a code")
            return self
        self._refuse(("pressure", "exponent", "reference_height", "profile"), "is not used with a code")
        if self.speed is None:
            raise ValueError("a code needs its basic wind speed, in m/s")
        if self.terrain not in TERRAINS[self.code]:
            raise ValueError(f"{self.code} needs a terrain: one of {', '.join(TERRAINS[self.code])}")
        if self.code in ("en50341", "asce74"):
            self._refuse(("frequency", "damping"), f"is not used by {self.code}; give a gust_factor")
        elif self.gust_factor is not None:
            self._refuse(("frequency", "damping"), "is not used beside a gust_factor")
        elif self.frequency is None:
            self._refuse(("damping",), "needs a frequency")
        return self

    def _refuse(self, keys: tuple[str, ...], reason: str) -> None:
        for key in keys:
            if getattr(self, key) != Wind.model_fields[key].default:
                raise ValueError(f"{key} {reason}")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.pressure is None) == (self.speed is None):
            raise ValueError("give either pressure or speed")
        if self.profile is not None and (self.exponent or self.reference_height):
            raise ValueError("give a profile, or an exponent and its reference_height, not both")
        if any(above[0] <= below[0] for below, above in pairwise(self.profile or ())):
            raise ValueError("the heights of the profile must increase")
        return self


class Stringing(Entity):
    """The state in which a wire was hung, bare and in still air, and what its tension in other weather depends on."""

    tension: Positive
    """The level pull of one wire."""
    area: Positive
    E: Positive
    expansion: Annotated[NonNegative, Field(le=1e-4)]
    """Always per °C."""
    ruling_span: Lengths | None = None
    """That of the two spans unless given. By side where the tower ends a section on each."""


class Wire(Entity):
    """Like wires that run along y through each of `nodes`, with one span ahead (+y) and one back."""

    nodes: Annotated[tuple[Name, ...], Field(min_length=1)]
    span: Lengths
    """The wind span, which is the mean of the two spans; or each by its side."""
    weight_span: Number | None = None
    """Between the low points of the two spans; `span` unless given, and negative for uplift."""
    weight: NonNegative = 0.0
    """Of one bare wire, in force per length."""
    diameter: Positive | None = None
    """In the section unit; needed with wind or ice."""
    tension: Tensions = 0.0
    """The level pull of one wire in this weather."""
    stringing: Stringing | None = None
    """In place of `tension`, which then follows from the weather."""
    temperature_change: TemperatureChange | None = None
    """In °C since stringing; that of its load set unless given."""
    bundle: Annotated[int, Field(ge=1, le=16)] = 1
    """Wires at each node."""
    line_angle: Annotated[Number, Field(ge=-180, le=180)] = 0.0
    """By how many degrees the line turns here; a positive angle pulls toward +x."""
    drag: NonNegative = 1.0
    insulator_weight: NonNegative = 0.0
    insulator_area: NonNegative = 0.0
    """That the wind sees at each node."""
    insulator_length: NonNegative = 0.0
    """Of a suspension string, whose swing eases the pull opposite a broken span."""
    spans_to_dead_end: Annotated[int, Field(ge=1, le=MOST_SPANS)] | None = None
    """From this tower to the end of its section, on the side that a break leaves."""
    broken: dict[Name, Side] = {}
    """By node, the span that is gone."""
    residual_tension: Annotated[NonNegative, Field(le=5)] = 1.0
    """Multiplies the tension in the span that is left opposite a broken one."""

    @model_validator(mode="after")
    def _check_nodes(self) -> Self:
        if len(set(self.nodes)) < len(self.nodes):
            raise ValueError("a node is listed twice; use bundle for several wires at one node")
        for node in self.broken.keys() - set(self.nodes):
            raise ValueError(f"broken: '{node}' is not one of this wire's nodes")
        return self

    @model_validator(mode="after")
    def _check_stringing(self) -> Self:
        if self.spans_to_dead_end and not self.insulator_length:
            raise ValueError("spans_to_dead_end needs an insulator_length; without one this tower is a dead end")
        if self.stringing is None:
            for key in ("temperature_change", "insulator_length"):
                if getattr(self, key):
                    raise ValueError(f"{key} changes the tension, so it needs stringing")
        elif self.tension:
            raise ValueError("give tension or stringing, not both")
        elif not self.weight:
            raise ValueError("stringing needs the wire's weight")
        elif self.insulator_length and isinstance(self.stringing.ruling_span, dict):
            raise ValueError("a suspension string cannot end a section; give one ruling_span, or no insulator_length")
        return self
