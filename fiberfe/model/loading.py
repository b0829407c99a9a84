"""Named load sets."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator

from fiberfe.model.base import Entity, Name, NonNegative, Number, Table, Vector
from fiberfe.model.cases import Dof, NodalLoad
from fiberfe.model.ropes import RopeTension
from fiberfe.model.weather import Ice, TemperatureChange, Wind, Wire


def _factor_from_switch(value: Any) -> Any:
    return float(value) if isinstance(value, bool) else value


class LoadSet(Entity):
    """Loads that cases combine with factors. Its wind and ice act on its own wires, and its ice widens its wind."""

    loads: dict[Name, NodalLoad] = {}
    self_weight: Annotated[NonNegative, BeforeValidator(_factor_from_switch, json_schema_input_type=float | bool)] = 0.0
    """True, or a multiple of the members' weight that allows for bolts and plates. It acts toward -z."""
    line_loads: dict[Name, Vector] = {}
    """By member name or pattern: force per length of member, in global axes."""
    displacements: dict[Name, dict[Dof, Number]] = {}
    """Of supports."""
    temperature_change: TemperatureChange | dict[Name, TemperatureChange] = 0.0
    """In °C: of all members and of this set's wires, or by member name or pattern."""
    ice: Ice | None = None
    wind: Wind | None = None
    wires: dict[Name, Wire] = {}
    ropes: dict[Name, RopeTension] = {}
    """By rope, the force with which it pulls."""

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            loads: Mapping[str, Sequence[float]] = ...,
            self_weight: float = ...,
            line_loads: Mapping[str, Sequence[float]] = ...,
            displacements: Mapping[str, Mapping[str, float]] = ...,
            temperature_change: float | Mapping[str, float] = ...,
            ice: Ice | Table | None = ...,
            wind: Wind | Table | None = ...,
            wires: Mapping[str, Wire | Table] = ...,
            ropes: Mapping[str, float] = ...,
        ) -> None: ...
