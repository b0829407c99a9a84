"""A model's sections, steels and joints in mm and MPa, from its own tables or by their names."""

from fiberfe.errors import ModelError
from fiberfe.materials.steel import Steel
from fiberfe.model.description import Description
from fiberfe.model.members import Member
from fiberfe.model.shapes import cross_section_of, named_section, named_steel, steel_of
from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.bolting import Bolting, bolting


class Catalogue:
    """Each is built once."""

    def __init__(self, model: Description) -> None:
        self._model = model
        self._sections: dict[str, CrossSection] = {}
        self._steels: dict[str, Steel] = {}
        self._boltings: dict[tuple, Bolting] = {}

    def section(self, name: str | None) -> CrossSection:
        if name is None:
            raise ModelError("has no section")
        if name not in self._sections:
            own, unit = self._model.sections, self._model.units.section_in_mm
            self._sections[name] = cross_section_of(own[name], unit) if name in own else named_section(name, known=own)
        return self._sections[name]

    def steel(self, name: str | None) -> Steel:
        if name is None:
            raise ModelError("has no material")
        if name not in self._steels:
            own, unit = self._model.materials, self._model.units.stress_in_mpa
            self._steels[name] = steel_of(own[name], unit) if name in own else named_steel(name, known=own)
        return self._steels[name]

    def bolting(self, name: str, member: Member) -> Bolting:
        """A joint of the joints table, on a member."""
        key = name, member.section, member.attach, "attach" in member.model_fields_set
        if key not in self._boltings:
            joint, units = self._model.joints[name], self._model.units
            self._boltings[key] = bolting(name, joint, units, member, self.section(member.section))
        return self._boltings[key]
