"""The lines of a skeleton given their sections, eccentricities and joints."""

from typing import Any

from fiberfe.errors import ModelError, suggestion
from fiberfe.model.base import Entity
from fiberfe.model.description import Description
from fiberfe.sections.cross_section import ALL_ANGLES, CrossSection
from fiberfe.structure.catalogue import Catalogue
from fiberfe.structure.orientation import Orientation
from fiberfe.towers.bolts import Table, crossing_joint, metric_joint, usual_joint
from fiberfe.towers.skeleton import Kind, Line
from fiberfe.towers.spec import Tower

STANDS_IN: dict[Kind, Kind] = {
    "horizontal": "brace",
    "redundant": "brace",
    "plan": "horizontal",
    "hip": "redundant",
    "chord": "brace",
    "tie": "chord",
    "lacing": "redundant",
}
"""The part that serves for one which has no section."""
DESIGN_ROLES: dict[Kind, str] = {"leg": "leg", "redundant": "redundant", "hip": "redundant", "lacing": "redundant"}


class Fitter:
    """`tables` is the rest of the file. `joints` collects the joints that their names define."""

    def __init__(self, tower: Tower, tables: Table) -> None:
        self.tower, self.tables = tower, tables
        self.context = Description(**{key: tables[key] for key in ("units", "sections", "defaults") if key in tables})
        self.catalogue = Catalogue(self.context)
        self.joints: dict[str, Table] = {}
        self._parts: dict[tuple[int, Kind], Table] = {}

    def member(self, name: str, line: Line, orientation: Orientation | None) -> Table:
        """A guy has no orientation."""
        if (part := (id(line.owner.entity), line.kind)) not in self._parts:
            self._parts[part] = self._keys(line)
        keys = self._parts[part] | self._own_keys(name)
        section = self._section(line, keys)
        if orientation is None:
            return {"nodes": list(line.nodes), "type": "cable"} | keys
        nodes, y_axis = line.nodes, orientation.for_shape(section.shape).y_axis
        if orientation.in_face == "h" and "y_axis" not in keys:
            # Leg b is always the bolted one, so that an unequal angle sits alike in members that mirror one another.
            nodes, y_axis = nodes[::-1], orientation.z_axis
        member: Table = {"nodes": list(nodes), "y_axis": list(y_axis)}
        keys["design"] = {"role": DESIGN_ROLES.get(line.kind, "bracing")} | keys.get("design", {})
        if line.kind == "leg":
            return member | keys | {"joints": self._leg_joints(line, keys)}
        if self.tower.eccentric and section.shape in ALL_ANGLES and "built_up" not in keys:
            member["attach"] = [section.dimensions["b"] / 2 / self.context.units.section_in_mm, 0.0]
        return member | keys | {"joints": self._joints(line, keys, section)}

    def _entry(self, table: str, name: str) -> Table:
        """The file's own entry in one of its tables, which has not been checked yet."""
        entries = self.tables.get(table)
        entry = entries.get(name) if isinstance(entries, dict) else None
        return (
            entry.model_dump(exclude_unset=True)
            if isinstance(entry, Entity)
            else entry
            if isinstance(entry, dict)
            else {}
        )

    def _own_keys(self, name: str) -> Table:
        """What the file sets on one generated member, as far as its eccentricity and its bolts depend on it."""
        own = self._entry("members", name)
        return {key: own[key] for key in ("section", "joints") if isinstance(own.get(key), str)} | {
            key: own[key] for key in ("built_up", "y_axis") if key in own
        }

    def _keys(self, line: Line) -> Table:
        """The tower's keys for this kind of member under its owner's, and under both those of any stand-in."""
        keys: dict[str, Any] = {}
        kind: Kind | None = line.kind
        while kind is not None and "section" not in keys:
            for holder in (line.owner.entity, self.tower):
                part = getattr(holder, kind, None)
                if part is not None:
                    keys = part.model_dump(mode="json", exclude_unset=True, exclude_none=True) | keys
            kind = STANDS_IN.get(kind)
        return ({"material": self.tower.material} if self.tower.material else {}) | keys

    def _section(self, line: Line, keys: Table) -> CrossSection:
        name = keys.get("section", self.context.defaults.section)
        if name is None:
            raise ModelError(f'{line.owner.place}: has no section for its {line.kind} members; add {line.kind} = "..."')
        try:
            return self.catalogue.section(name)
        except ModelError as error:
            raise ModelError(f"{line.owner.place}.{line.kind}: {error}") from None

    def _leg_joints(self, line: Line, keys: Table) -> str | dict[str, str]:
        ends = self._define(keys.get("joints", "rigid"))
        if line.splice is None:
            return ends
        return {line.nodes[0]: self._splice(line.splice, line.owner.place), line.nodes[-1]: ends}

    def _splice(self, name: str, place: str) -> str:
        """A copy of the joint through both flanges, since braces may have the same joint through one."""
        self._define(name)
        keys = self.joints.get(name, {}) | self._entry("joints", name)
        if not keys:
            known = self.tables["joints"] if isinstance(self.tables.get("joints"), dict) else ()
            raise ModelError(f"{place}.splice: there is no joint '{name}'{suggestion(name, known)}")
        self.joints[f"{name}-splice"] = keys | {"leg": "both", "plate": "gusset"}
        return f"{name}-splice"

    def _joints(self, line: Line, keys: Table, section: CrossSection) -> str | dict[str, str]:
        usual = {"pinned": "pin", "rigid": "rigid"}.get(self.tower.connections)
        ends = self._define(keys.get("joints") or usual or self._usual_bolts(line, section))
        if line.crossing is None or ends == "rigid":
            return ends
        crossing = "pin" if ends == "pin" else crossing_joint(ends, section.dimensions.get("b", 0.0))
        return {line.nodes[0]: ends, line.crossing: self._define(crossing), line.nodes[-1]: ends}

    def _usual_bolts(self, line: Line, section: CrossSection) -> str:
        if not {"b", "t"} <= section.dimensions.keys():
            raise ModelError(
                f"{line.owner.place}.{line.kind}: bolts are chosen only for sections with a flat leg; "
                'give this part its joints, or set connections = "pinned"'
            )
        return usual_joint(section.dimensions["b"], line.kind)

    def _define(self, name: str) -> str:
        """A name like M16x2 needs no entry in the joints table, which may add keys to it."""
        if keys := metric_joint(name, self.context.units.section_in_mm):
            self.joints[name] = keys
        return name
