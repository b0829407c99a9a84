"""The units of a table of readings: of each gauge, and whether its loads are factors or per cent."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from fiberfe.analysis.stages.plan import DEFAULT_HOLD_POINTS
from fiberfe.errors import ModelError
from fiberfe.io.column_units import column_scales, units_in
from fiberfe.io.notation import quantity_of
from fiberfe.io.sources import listed
from fiberfe.model.cases import Case
from fiberfe.model.units import MILLIMETRES, unit_key
from fiberfe.structure.gauges import MICROSTRAIN, ResolvedGauge, gauges_of
from fiberfe.structure.resolved import Structure

# A Windows code page has no ε, and saves it as e or as a question mark.
_MICRO = [micro + rest for micro in "uμ" for rest in ("ε", "e", "?", "s", "str", "strain", "eps", "m/m", "in/in")]
_MICROSTRAINS = {
    unit_key(unit): size
    for size, units in (
        (1.0, (*_MICRO, "microstrain", "microstrains", "micro", "ppm", "1e-6", "10^-6", "x10^-6", "×10^-6", "10⁻⁶")),
        (1e3, ("mm/m", "‰", "mε", "millistrain")),
        (1e4, ("%",)),
        (1e6, ("strain", "ε", "m/m", "mm/mm", "in/in")),
    )
    for unit in units
}
_MOST_MICROSTRAIN = 300_000
"""Beyond the range of any strain gauge."""
_FEW_MICROSTRAIN = 5.0
"""About the noise of a gauge. Fractions that all stay below it are more likely in another unit."""
_MOST_RADIANS = 0.2
_MOST_FACTOR = 2.0
"""No test goes beyond twice its design load, and none ends at 2 % of it."""
_READ_IN = {"m": "mm", "ft": "in"}
"""By a model's unit of length, the one that instruments show."""


def is_unit(text: str) -> bool:
    return unit_key(text) in _MICROSTRAINS or quantity_of(text) is not None


def gauge_scales(
    structure: Structure,
    units: Mapping[str, str],
    values: Mapping[str, np.ndarray],
    titles: Sequence[str],
    notes: list[str],
) -> dict[str, float]:
    """By gauge, the factor from the unit of its column to its own. `values` are as written, without the gaps."""
    gauges = gauges_of(structure)
    largest = {name: float(np.abs(values[name]).max(initial=0)) for name in units}
    # A column of zeros is right in any unit.
    telling = {name: (_quantity(gauges[name]), unit) for name, unit in units.items() if unit_key(unit) or largest[name]}
    others = {name: column for name, column in telling.items() if column[0] != "strain"}
    scales = dict.fromkeys(units, 1.0) | column_scales(others, titles, structure.units, structure.units, notes)
    strains = {name: unit for name, (quantity, unit) in telling.items() if quantity == "strain"}
    scales |= _strain_scales(strains, values, titles, notes)
    stated = {quantity for quantity, unit in others.values() if unit_key(unit)} - {"angle"} | set(units_in(titles))
    for quantity in dict.fromkeys(quantity for quantity, _ in others.values()):
        bare = [name for name, (its, unit) in others.items() if its == quantity and not unit_key(unit)]
        if bare and quantity not in stated:
            own, peak = gauges[bare[0]].unit, max(largest[name] for name in bare)
            if other := _rival_unit(structure, own, peak):
                raise _in_doubt(bare, f"{own} or in {other}", other)
            notes.append(f"Took {listed(bare, 12)} to be in {own}, as the model is.")
    return scales


def _quantity(gauge: ResolvedGauge) -> str:
    if gauge.kind == "strain":
        return "strain"
    along, about = ("length", "angle") if gauge.kind == "displacement" else ("force", "moment")
    return along if gauge.component < 3 else about


def _in_doubt(names: list[str], between: str, likely: str) -> ModelError:
    verb = "are" if len(names) > 1 else "is"
    return ModelError(f"{verb} {listed(names)} in {between}? Give each its unit, as in '{names[0]} ({likely})'")


def _rival_unit(structure: Structure, own: str, peak: float) -> str | None:
    """The unit in which a station may as well have written such numbers."""
    if own == "rad":
        return "deg" if peak > _MOST_RADIANS else None
    if own not in _READ_IN:
        return None
    # Nobody sets up a gauge for less than a millimetre that is also less than a ten-thousandth of the structure.
    size = np.ptp(np.array(list(structure.points.values())), axis=0).max()
    return _READ_IN[own] if peak * MILLIMETRES[_READ_IN[own]] >= min(1.0, 1e-4 * size) else None


def _strain_scales(
    units: Mapping[str, str], values: Mapping[str, np.ndarray], titles: Sequence[str], notes: list[str]
) -> dict[str, float]:
    scales = {}
    for name, unit in units.items():
        if unit_key(unit) and unit_key(unit) not in _MICROSTRAINS:
            raise ModelError(
                f"column '{name}': the unit '{unit}' does not fit a strain gauge; use {MICROSTRAIN}, ue, mm/m or strain"
            )
        scales[name] = _MICROSTRAINS.get(unit_key(unit), 1.0)
        # The median, since a gauge that comes off may show anything.
        usual = np.median(np.abs(values[name])) if len(values[name]) else 0
        if scales[name] > 1 and usual * scales[name] > _MOST_MICROSTRAIN:
            raise _in_doubt([name], f"'{unit}', which makes {usual:g} too much for steel, or in {MICROSTRAIN}", "ue")
    if bare := [name for name, unit in units.items() if not unit_key(unit)]:
        written = np.concatenate([values[name] for name in bare])
        beside = [unit for name, unit in units.items() if scales[name] != 1]
        beside += re.findall(r"\bmm/m\b|\bmillistrain|‰", " ".join(titles))
        if beside or (np.abs(written).max() < _FEW_MICROSTRAIN and (written % 1).any()):
            other = beside[0] if beside else "strain" if np.abs(written).max() < 0.01 else "mm/m"
            raise _in_doubt(bare, f"{MICROSTRAIN} or in {other}", other)
        notes.append(f"Took {listed(bare, 12)} to be in microstrain.")
    return scales


def check_per_cent(loads: Sequence[float]) -> None:
    """Of plain numbers under a heading in per cent. A CSV file loses the format that showed 0.75 as 75%."""
    if 0 < max(loads, default=0) <= _MOST_FACTOR:
        raise ModelError(
            f"is in per cent, but goes no higher than {max(loads):g}; write 75 for three quarters of the load, "
            "or head it 'load_factor'"
        )


def check_factors(loads: Sequence[float], name: str, case: Case, says_factor: bool) -> None:
    """Of one case's plain numbers. Size alone tells nothing: a strut under a reference load of 1 kN reaches 100."""
    levels = np.unique([load for load in loads if load > 0])
    if not len(levels) or levels[-1] <= _MOST_FACTOR:
        return
    holds = np.array(case.hold_points or DEFAULT_HOLD_POINTS)

    def share_at(points: np.ndarray) -> float:
        return float(np.isclose(levels[:, None], points, rtol=0.005).any(axis=1).mean())

    shown = ", ".join(f"{level:g}" for level in levels[-4:])
    if not says_factor and share_at(holds) < 1:
        raise ModelError(f"are {shown} per cent, factors or forces? Head the column 'load (%)' or 'load_factor'")
    far_beyond = case.hold_points and holds.max() <= _MOST_FACTOR and levels[-1] > 10 * holds.max()
    if far_beyond or share_at(100 * holds) > max(0.5, share_at(holds)):
        raise ModelError(
            f"{shown} look like per cent, since case '{name}' is held at {', '.join(f'{at:g}' for at in holds)}. "
            "If they are, head the column 'load (%)'; if they are factors, list them as the case's hold_points"
        )
