"""What a study scales in a transient case: the ground's motion, the wind's speed or the growing loads."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt

from fiberfe.checked_model import Model
from fiberfe.errors import ModelError
from fiberfe.model.cases import Case
from fiberfe.model.time_history import peak_of
from fiberfe.model.weather import Wind


@dataclass(frozen=True)
class Intensity:
    """A measure of a case's action, in which capacities are given."""

    name: str
    unit: str
    greatest: float
    """Beyond which no collapse is looked for."""
    power: int
    """That to which it is raised in the loads."""
    given: Callable[[Model, Case], float]
    times: Callable[[Model, str, float], Model]
    """The model in which one case has a multiple of it."""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


def intensity_of(model: Model, name: str) -> Intensity:
    case = model.cases[name]
    if case.analysis != "transient":
        return LOAD_FACTOR
    if case.ground or case.has_storm:
        intensity = GROUND if case.ground else WIND
        if not intensity.given(model, case):
            raise ModelError(f"case '{name}': its {intensity.name} is zero, so it cannot be scaled to collapse")
        return intensity
    if not (case.loads or case.ropes or case.sets or case.displacements):
        raise ModelError(f"case '{name}': has no ground motion, wind in time or growing loads to scale to collapse")
    return LOAD_FACTOR


def _with(model: Model, name: str, **changes: object) -> Model:
    return model.replace(cases=model.cases | {name: model.cases[name].replace(**changes)})


def _loads_times(model: Model, name: str, factor: float) -> Model:
    case = model.cases[name]

    def times(values: dict) -> dict:
        return {key: factor * value for key, value in values.items()}

    loads = {node: [factor * part for part in load] for node, load in case.loads.items()}
    moved = {node: times(movement) for node, movement in case.displacements.items()}
    return _with(model, name, loads=loads, ropes=times(case.ropes), sets=times(case.sets), displacements=moved)


def _ground_peak(_: Model, case: Case) -> float:
    return peak_of(case.ground)[1] * abs(case.ground_scale)


def _ground_times(model: Model, name: str, factor: float) -> Model:
    return _with(model, name, ground_scale=factor * model.cases[name].ground_scale)


def _winds(model: Model, case: Case) -> dict[str, Wind]:
    return {key: wind for key in (*case.sets, *case.constant) if (wind := model.load_sets[key].wind)}


def _wind_speed(model: Model, case: Case) -> float:
    pascals = 1e6 * model.units.force_in_n / model.units.length_in_mm**2
    winds = _winds(model, case).values()
    return max((wind.speed or sqrt(2 * (wind.pressure or 0) * pascals / wind.air_density) for wind in winds), default=0)


def _wind_times(model: Model, name: str, factor: float) -> Model:
    load_sets = dict(model.load_sets)
    for key, wind in _winds(model, model.cases[name]).items():
        faster = (
            {"pressure": factor**2 * (wind.pressure or 0)} if wind.speed is None else {"speed": factor * wind.speed}
        )
        load_sets[key] = load_sets[key].replace(wind=wind.replace(**faster))
    return model.replace(load_sets=load_sets)


LOAD_FACTOR = Intensity("load factor", "", 1e9, 1, lambda model, case: 1.0, _loads_times)
GROUND = Intensity("peak ground acceleration", "g", 20.0, 1, _ground_peak, _ground_times)
WIND = Intensity("wind speed", "m/s", 199.0, 2, _wind_speed, _wind_times)
