"""Refusing load sets that name what is not there, or that would lose load without a word."""

from fiberfe.errors import ModelError, suggestion
from fiberfe.loads.codes import En50341
from fiberfe.loads.spans import spans_of
from fiberfe.loads.wind import height_of
from fiberfe.loads.wires import broken_spans, wire_loads
from fiberfe.model.cases import DOFS, Case
from fiberfe.model.loading import LoadSet
from fiberfe.model.storm import Gusts
from fiberfe.model.weather import Wind
from fiberfe.structure.resolved import Structure
from fiberfe.structure.sequence import is_meant


def check_load_sets(structure: Structure) -> None:
    """Raise a ModelError for a load on something that is not there, or weather that would miss part of a case."""
    for name, load_set in structure.load_sets.items():
        try:
            _check_references(structure, load_set)
            _check_exposure(structure, load_set)
            _check_height(structure, load_set.wind)
            wire_loads(structure, load_set)
        except ModelError as error:
            raise ModelError(f"load set '{name}': {error}") from None
    for name, case in structure.cases.items():
        used = [key for key, factor in (*case.constant.items(), *case.sets.items()) if factor]
        sets = {key: structure.load_sets[key] for key in used if key in structure.load_sets}
        _check_weather(name, sets)
        _check_storm(name, case, sets)
        _check_breaks(name, case, sets)


def _check_references(structure: Structure, load_set: LoadSet) -> None:
    strung = [node for wire in load_set.wires.values() for node in wire.nodes]
    areas, line_areas = (load_set.wind.areas, load_set.wind.line_areas) if load_set.wind else ({}, {})
    for node in (*load_set.loads, *load_set.displacements, *strung, *areas):
        if node not in structure.points:
            raise ModelError(f"there is no node '{node}'{suggestion(node, structure.points)}")
    for node, movement in load_set.displacements.items():
        for dof in movement:
            if DOFS.index(dof) not in structure.supports.get(node, ()):
                raise ModelError(f"node '{node}' is given a displacement in {dof}, but has no support there")
    warmed = load_set.temperature_change if isinstance(load_set.temperature_change, dict) else {}
    chosen = [pattern for part in (load_set.ice, load_set.wind) if part for pattern in part.members or ()]
    for pattern in (*load_set.line_loads, *warmed, *line_areas, *chosen):
        if not (spans_of(structure).matching(pattern) or any(is_meant(pattern, name) for name in structure.absent)):
            raise ModelError(f"there is no member '{pattern}'{suggestion(pattern, structure.members)}")


def _check_exposure(structure: Structure, load_set: LoadSet) -> None:
    for key, part in (("ice", load_set.ice), ("wind", load_set.wind)):
        if part is None:
            continue
        for name, wire in load_set.wires.items():
            if wire.diameter is None:
                raise ModelError(f"wire '{name}' needs a diameter for the {key}")
        spans = spans_of(structure)
        for member in spans.member[spans.selected(part.members) & (spans.width == 0)][:1]:
            raise ModelError(
                f"{key} needs a shape, and the section of member '{spans.names[member]}' is general; "
                f"leave it out of {key}.members and give it a line load"
            )


def _check_height(structure: Structure, wind: Wind | None) -> None:
    if wind is None or wind.code is None or not structure.members:
        return
    height = height_of(structure, wind)
    if height <= 0:
        raise ModelError("the structure is not above the wind's ground; a code needs z up")
    if wind.code == "en50341" and height > En50341.TALLEST and wind.gust_factor is None and wind.members != ():
        raise ModelError(
            f"en50341 has a structural factor for towers up to {En50341.TALLEST:g} m, and this one is {height:.4g} m; "
            "give the wind a gust_factor, or its ground"
        )


def _check_weather(case: str, sets: dict[str, LoadSet]) -> None:
    """Sets add up linearly, so weather cannot reach from one into another. Say so rather than lose the load."""
    iced = [name for name, load_set in sets.items() if load_set.ice and load_set.ice.thickness]
    strung = [name for name, load_set in sets.items() if load_set.wires]
    unwarmed = [
        name
        for name, load_set in sets.items()
        if "temperature_change" not in load_set.model_fields_set
        and any(wire.stringing and wire.temperature_change is None for wire in load_set.wires.values())
    ]
    for name, load_set in sets.items():
        if unwarmed and isinstance(load_set.temperature_change, float) and load_set.temperature_change:
            raise ModelError(
                f"case '{case}': the temperature_change of set '{name}' does not reach the wires of set "
                f"'{unwarmed[0]}'; give those wires a temperature_change of their own"
            )
        if iced and load_set.wind and not load_set.ice and load_set.wind.ice_thickness is None:
            raise ModelError(
                f"case '{case}': the wind of set '{name}' does not see the ice of set '{iced[0]}'; "
                "put both in one set, or give the wind an ice_thickness (0 for bare steel)"
            )
        for key, part in (("ice", load_set.ice), ("wind", load_set.wind)):
            if strung and part and part.members is None and not load_set.wires:
                raise ModelError(
                    f"case '{case}': the {key} of set '{name}' does not reach the wires of set '{strung[0]}'; "
                    f"list the wires in '{name}', or give the {key} members = [\"*\"] if it is for the steel alone"
                )


def _check_storm(name: str, case: Case, sets: dict[str, LoadSet]) -> None:
    winds = {key: load_set.wind for key, load_set in sets.items() if load_set.wind}
    if case.has_storm and not winds:
        raise ModelError(
            f"case '{name}': has {'gusts' if case.gusts else 'a downburst'}, but none of its load sets has a wind"
        )
    for key, wind in winds.items():
        if wind.code is None and isinstance(case.gusts, Gusts) and case.gusts.intensity is None:
            raise ModelError(
                f"case '{name}': the wind of set '{key}' has no code and terrain, so the gusts need an intensity, "
                "as in gusts = { intensity = 0.18 }"
            )


def _check_breaks(name: str, case: Case, sets: dict[str, LoadSet]) -> None:
    wires = [(key, *entry) for key, load_set in sets.items() for entry in load_set.wires.items()]
    for node in case.broken:
        if not any(node in wire.nodes for _, _, wire in wires):
            raise ModelError(f"case '{name}': broken: none of its load sets has a wire at node '{node}'")
    for key, wire_name, wire in wires:
        if case.analysis == "transient" and broken_spans(case, wire) and wire.stringing is None:
            raise ModelError(
                f"case '{name}': wire '{wire_name}' of set '{key}' breaks in time, which depends on its area and E; "
                "give it stringing in place of tension"
            )
