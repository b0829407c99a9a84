"""What becomes of the section that a file gives an element: its own shape, one that it shows, or its constants.

An area alone is taken for an angle only with `bolted` or a `section`, or if the file has three or more such areas and
all fit. A truss element with a shape becomes a pinned beam, since a truss buckles only by a column curve.
"""

from collections.abc import Iterator
from dataclasses import replace

from fiberfe.errors import ModelError
from fiberfe.io.angles import BY_AREA
from fiberfe.io.readers.groups import groups_of
from fiberfe.io.readers.lines import Element
from fiberfe.io.readers.spec import MeshImport
from fiberfe.io.repair.pieces import is_axial
from fiberfe.io.sources import Tables, table_of
from fiberfe.io.stock import FileSection, Stock

_PLATES = 2
"""Assumed in each span of a pair of angles."""
_NO_SECTION = (
    "has lines without a section: {lines}. Give --section; or in a model file, give each group its keys under "
    "[mesh.groups], or list it in ignore under [mesh]"
)


class SectionChoice:
    def __init__(self, elements: list[Element], spec: MeshImport, tables: Tables, stock: Stock) -> None:
        self._spec, self._stock, self._defaults = spec, stock, table_of(tables, "defaults")
        cases = [case for case in table_of(tables, "cases").values() if isinstance(case, dict)]
        self._asks_capacity = any(case.get("analysis", "collapse") == "collapse" for case in cases)
        self._asks_capacity |= bool(spec.material or spec.bolted or spec.loads)
        self._asks_angles = bool(spec.bolted or spec.section)
        bars = {e.section for e in elements if e.section and e.section.is_area_alone and not e.cable}
        self._areas_are_angles = self._asks_angles or stock.are_angles(bars)
        self._notes: dict[str, None] = {}
        self.shapes: dict[FileSection, FileSection] = {}
        """What the file's sections were taken for."""
        self.shapeless: dict[str, None] = {}
        """Those whose constants were kept, so that they cannot yield or cannot buckle as they should."""
        self.is_whole = False
        """Whether the file gave the sections itself."""

    def add(self, element: Element, keys: Tables, by_area: bool, is_elastic: bool) -> None:
        """To a member's `keys`. `by_area` asks for an equal angle of the section's area."""
        section, fallback = element.section, self._spec.section
        if section is None:
            if fallback in (None, BY_AREA):
                raise ModelError(_NO_SECTION)
            keys["section"] = fallback
            return
        self.is_whole = True
        is_general = section.shape == "general" and section.sizes.get("A", 0) > 0
        may_be_angle = is_general and not section.is_other_shape
        if by_area and may_be_angle:
            keys["section"] = self._stock.of_area(section)
        elif is_general and (self._defaults | keys).get("type") == "cable":
            keys["section"] = self._stock.general(_area_of(section))
        elif is_general and section.has_constants and is_elastic and not self._asks_angles:
            self._add_constants(element, section, keys, is_elastic)
        else:
            try:
                self._add_shape(element, section, keys)
            except ModelError as error:
                if fallback and (may_be_angle or fallback != BY_AREA):
                    keys["section"] = self._stock.of_area(section) if fallback == BY_AREA else fallback
                elif not (is_general and self._add_constants(element, section, keys, is_elastic)):
                    advice = "; --section area makes equal angles of the same area" * may_be_angle
                    raise ModelError(
                        f"{{lines}}: {error}. Give a section with --section, or under [mesh.groups]{advice}"
                    ) from None

    def _add_shape(self, element: Element, section: FileSection, keys: Tables) -> None:
        by_area = self._areas_are_angles or is_axial(self._defaults | keys)
        keys["section"] = self._stock.section(section, element.groups, by_area)
        self.shapes[section] = self._stock.recognised(section, element.groups, by_area)
        if section.pair and "built_up" not in self._defaults | keys:
            gap = {} if section.gap is None else {"gap": self._stock.length(section.gap)}
            keys["built_up"] = {"arrangement": section.pair, "plates": _PLATES} | gap
            self._notes[f"each pair of angles is assumed to have {_PLATES} plates in a span, with snug bolts"] = None

    def _add_constants(self, element: Element, section: FileSection, keys: Tables, is_elastic: bool) -> bool:
        """False if they are too few for the member, or if a capacity is asked for that they cannot give."""
        is_bar = is_axial(self._defaults | keys)
        if section.sizes.get("Iyz") and (is_bar or element.truss):
            section = _area_of(section)
        if is_bar:
            keys["section"] = self._stock.general(section)
            return True
        is_own_steel = self._stock.has("materials", keys.get("material"))
        if not (is_elastic or (is_own_steel and not self._asks_capacity)) or not (
            section.has_constants or element.truss
        ):
            return False
        keys["section"] = self._stock.general(section)
        if not section.has_constants:
            keys["type"] = "truss"
            if section.sizes.get("J"):
                self._notes["a bar of an area alone takes no torsion here, though the file gives it a J"] = None
        elif element.steel and not is_elastic:
            keys["material"] = self._stock.material(element.steel, yields=False)
        if not (is_elastic and section.has_constants):
            self.shapeless[section.name or groups_of(element)[0]] = None
        return True

    def notes(self) -> Iterator[str]:
        return (f"Check: {note}." for note in self._notes)


def _area_of(section: FileSection) -> FileSection:
    return replace(section, sizes={"A": section.sizes["A"]}, assumed={})
