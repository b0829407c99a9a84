"""The sections and bolts that may be chosen."""

from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.angles import Angle, angle_name, usual_angles
from fiberfe.io.sources import beside
from fiberfe.io.stock_list import Listed, is_stock_list, read_stock_list
from fiberfe.io.text import blaming
from fiberfe.materials.steel import Steel
from fiberfe.model.sizing import Sizing
from fiberfe.sections.cross_section import ANGLES, CrossSection
from fiberfe.structure.catalogue import Catalogue

CATALOGUES = ("metric", "us")
_INCH = 25.4
_DIAMETERS = {"metric": (12.0, 16.0, 20.0, 24.0), "us": tuple(_INCH * eighths / 8 for eighths in (4, 5, 6, 7, 8))}
_NARROWEST = 36.0
"""In mm: the leg that takes the smallest bolt."""
_BOLT_SIZES = (4.0, 80.0)


class Item(NamedTuple):
    """A section in stock. Without a `material` it is of the steel that it stands in for."""

    name: str
    section: CrossSection
    material: str | None
    price: float | None
    """Of a kilogram."""


class Stock:
    """`items` are lightest first, and `diameters` of bolts are in mm."""

    def __init__(self, model: Model, spec: Sizing, folder: Path) -> None:
        self._catalogue, self._material, self.notes = Catalogue(model), spec.material, list[str]()
        asked = spec.sections or _usual_catalogue(model)
        self.is_built_in = isinstance(asked, str) and asked.lower() in CATALOGUES
        with blaming("sizing.material"):
            self.steel(spec.material or "S355")
        with blaming("sizing.sections"):
            items = {(item.name, item.material): item for item in self._items(asked, folder)}
        self.items = sorted(items.values(), key=lambda item: item.section.A)
        system = "us" if _are_mostly_inches([item.section for item in self.items]) else "metric"
        given = [round(size * model.units.section_in_mm, 6) for size in spec.bolt_diameters or ()]
        if not all(_BOLT_SIZES[0] <= size <= _BOLT_SIZES[1] for size in given):
            raise ModelError(f"sizing.bolt_diameters: these are no sizes of bolts in {model.units.section}")
        self.diameters = sorted(set(given)) or list(_DIAMETERS[system])
        if self.is_built_in:
            self.notes.append(f"The stock is the built-in list of {system} equal angles, recalled, with sharp corners.")

    def steel(self, name: str) -> Steel:
        return self._catalogue.steel(name)

    def _items(self, asked: str | tuple[str, ...], folder: Path) -> list[Item]:
        if isinstance(asked, str) and is_stock_list(asked):
            with blaming(path := beside(folder, asked)):
                return [self._listed(row) for row in read_stock_list(path, self.notes)]
        if isinstance(asked, str):
            asked = _built_in(asked.lower() == "us") if self.is_built_in else (asked,)
        return [Item(name, self._catalogue.section(name), self._material, None) for name in asked]

    def _listed(self, row: Listed) -> Item:
        with blaming(row.place):
            section, material = self._catalogue.section(row.section), row.material or self._material
            per_mm = 1e-9 * section.A * self.steel(material or "S355").density
            price = row.price and row.price / (per_mm if row.is_by_length else 1.0)
            return Item(row.section, section, material, price)


def _usual_catalogue(model: Model) -> str:
    sections = [member.section for member in structure_of(model).members.values()]
    return "us" if model.units.section in ("in", "ft") or _are_mostly_inches(sections) else "metric"


def _are_mostly_inches(sections: list[CrossSection]) -> bool:
    angles = [Angle(*(section.dimensions[key] for key in "bht")) for section in sections if section.shape in ANGLES]
    return 2 * sum(angle_name(angle).endswith("in") for angle in angles) > len(angles)


def _built_in(inches: bool) -> tuple[str, ...]:
    equal = dict.fromkeys(angle for angle, _ in usual_angles(inches) if angle.b == angle.h >= _NARROWEST)
    return tuple(_us_name(angle) if inches else angle_name(angle) for angle in equal)


def _us_name(angle: Angle) -> str:
    name = "L" + "x".join(map(in_inches, angle))
    return name if "/" in name else f"{name}in"


def in_inches(size: float) -> str:
    """Millimetres as an American drawing has them: 3-1/2."""
    whole, part = divmod(Fraction(round(32 * size / _INCH), 32), 1)
    return "-".join(str(each) for each in (whole, part) if each)
