"""A scheme drawn as a model."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import chain, count
from typing import Any

import numpy as np

from fiberfe.checked_model import Model
from fiberfe.model.description import filled_members
from fiberfe.model.members import LocalBuckling, Member
from fiberfe.sections.cross_section import ALL_ANGLES
from fiberfe.sizing.bills import comes_loose
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.everyday import Everyday, Props
from fiberfe.sizing.joints import JointTable
from fiberfe.sizing.names import unused
from fiberfe.sizing.options import PAIRS, Option, lines_of, moved_attach, plate_bolts, plates_in_a_span
from fiberfe.sizing.patterns import Middle, Place, Strut
from fiberfe.sizing.scheme import Choice, Scheme
from fiberfe.structure.lattice import cross, unit
from fiberfe.structure.resolved import CHORDS, ResolvedMember

_OF_THE_OLD_STEEL = ("absent", "corrosion", "bends", "missing_bolts", "bow", "bow_direction", "twist")


@dataclass(frozen=True)
class Drawn:
    """`added` names the struts of each group. `loose` members are out of the structure for a while."""

    model: Model
    added: dict[str, list[str]] = field(default_factory=dict)
    loose: tuple[str, ...] = ()


class Draughtsman:
    def __init__(self, brief: Brief, everyday: Everyday, props: Props) -> None:
        self._brief, self._everyday, self._props = brief, everyday, props
        model = brief.model
        restored = {name: model.members[name].replace(absent=False) for name in brief.missing}
        self._filled = filled_members(model.model_copy(update={"members": model.members | restored}))
        starts = {name.partition("-")[0] for name in model.members}
        self._prefix = next(word for word in chain(["added"], map("added{}".format, count(2))) if word not in starts)

    def drawn(self, scheme: Scheme) -> Drawn:
        brief, model = self._brief, self._brief.model
        if not scheme:
            return Drawn(model)
        table, nodes, members = JointTable(model), dict(model.nodes), dict(model.members)
        worked = {name: scheme[group].own for group in scheme for name in brief.groups[group]}
        worked = {name: option for name, option in worked.items() if option.work != "keep"}
        members |= {name: self._changed(brief.members[name], option, table) for name, option in worked.items()}
        added = self._add_struts(scheme, nodes, members, table)
        resized = {
            part for name, option in worked.items() if option.item for part in (name, *brief.members[name].parts)
        }
        gauges = {name: gauge for name, gauge in model.gauges.items() if gauge.member not in resized}
        keys: dict[str, Any] = {"nodes": nodes, "members": members, "joints": table.joints}
        keys |= {"gauges": gauges} if model.gauges else {}
        loose = [
            name for name, option in worked.items() if brief.spec.existing and comes_loose(brief.members[name], option)
        ]
        loaded = self._props.out_together(loose) + [name + CHORDS[1] for name in worked if worked[name].work in PAIRS]
        if fitted := (*[f"{self._prefix}-*"] * bool(added), *loaded):
            keys |= self._everyday.fitting(fitted, take_load=bool(loaded))
        return Drawn(model.replace(**keys), added, tuple(loose))

    def _changed(self, member: ResolvedMember, option: Option, table: JointTable) -> Member:
        written, filled = self._brief.model.members[member.name], self._filled[member.name]
        keys = {key: getattr(written, key) for key in written.model_fields_set}
        if option.work == "new" and self._brief.spec.existing:
            keys = {key: value for key, value in keys.items() if key not in _OF_THE_OLD_STEEL}
            keys |= {"corrosion": ()} if filled.corrosion else {}
        if option.bolts is not None:
            keys.pop("missing_bolts", None)
            if (joints := self._joints(member, filled, option, table)) is not None:
                keys["joints"] = joints
        if option.item is not None and option.work == "new":
            keys |= self._section_keys(member, filled, option)
        elif option.item is not None:
            bolts = table.usual(plate_bolts(member, option, self._brief.stock.diameters), "gusset")
            pair = {"arrangement": option.work, "plates": plates_in_a_span(member, option.item.section)}
            keys["built_up"] = pair | {"section": option.item.name, "bolts": "preloaded", "joint": bolts}
        return Member(**keys)

    def _section_keys(self, member: ResolvedMember, filled: Member, option: Option) -> dict[str, Any]:
        """With all that was given for the old section alone."""
        assert option.item is not None
        item, size = option.item, self._brief.model.units.section_in_mm
        keys: dict[str, Any] = {"section": item.name} | ({"material": item.material} if item.material else {})
        if member.attach_is_given:
            keys["attach"] = [round(part / size, 6) for part in moved_attach(member, item.section)]
        if filled.built_up and filled.built_up.section:
            keys["built_up"] = filled.built_up.replace(section=item.name)
        if isinstance(law := filled.local_buckling, LocalBuckling) and (law.lambda_p or law.sigma_cr):
            keys["local_buckling"] = LocalBuckling(law=law.law, method=law.method)
        widths = [section.dimensions.get("b") for section in (item.section, member.section)]
        if filled.design and filled.design.edge_distance and widths[0] and widths[1]:
            keys["design"] = filled.design.replace(edge_distance=filled.design.edge_distance * widths[0] / widths[1])
        return keys

    def _joints(self, member: ResolvedMember, filled: Member, option: Option, table: JointTable) -> Any:
        """None where they stay. The bolts at a crossing keep their number, and on a new member take the new size."""
        assert option.bolts is not None
        names, ends = {}, (member.nodes[0], member.nodes[-1])
        for node, joint in zip(member.nodes, member.joints, strict=True):
            names[node] = name = filled.joint_at(node)
            if not isinstance(joint, str) and name in table.joints and (node in ends or option.work == "new"):
                total = option.bolts.number * lines_of(joint) if node in ends else joint.bolts + joint.missing
                names[node] = table.changed(name, option.bolts, total, in_old_holes=option.work != "new")
        if all(name == filled.joint_at(node) for node, name in names.items()):
            return None
        return (
            names[ends[0]]
            if isinstance(filled.joints, str)
            else {node: names[node] for node in filled.joints if node in names}
        )

    def _add_struts(
        self, scheme: Scheme, nodes: dict[str, Any], members: dict[str, Member], table: JointTable
    ) -> dict[str, list[str]]:
        """A strut that two groups ask for is drawn once, at the larger size."""
        middles, struts, added = dict[Middle, str](), dict[frozenset[Place], str](), defaultdict[str, list[str]](list)
        length = self._brief.model.units.length_in_mm
        braced = [(group, choice) for group, choice in scheme.items() if choice.pattern and choice.added.item]
        for group, choice in sorted(braced, key=lambda entry: -entry[1].added.item.section.A):  # type: ignore[union-attr]
            assert choice.pattern is not None
            for number, strut in enumerate(choice.pattern.struts, start=1):
                for place in strut.ends:
                    if isinstance(place, Middle) and place not in middles:
                        middles[place] = node = unused(f"{place.member}-mid{place.span + 1}", nodes)
                        nodes[node] = tuple(np.round(self._brief.patterns.point(place) / length, 9).tolist())
                if strut.key not in struts:
                    kind = "plan" if choice.pattern.remedy == "plan_bracing" else "redundant"
                    number = sum(each.holds == strut.holds for each in choice.pattern.struts[:number])
                    struts[strut.key] = name = unused(f"{self._prefix}-{kind}-{strut.holds}-{number}", members)
                    ends = [place if isinstance(place, str) else middles[place] for place in strut.ends]
                    members[name] = self._strut(strut, ends, choice, table)
                added[group].append(struts[strut.key])
        for place in sorted(middles, reverse=True):
            line = members[place.member].nodes
            line = (*line[: place.span + 1], middles[place], *line[place.span + 1 :])
            members[place.member] = members[place.member].replace(nodes=line)
        return dict(added)

    def _strut(self, strut: Strut, ends: list[str], choice: Choice, table: JointTable) -> Member:
        """An angle has leg b in the face, and is bolted along the middle of that leg."""
        item, bolts, host = choice.added.item, choice.added.bolts, self._brief.members[strut.holds]
        assert item is not None and bolts is not None and choice.pattern is not None
        start, end = map(self._brief.patterns.point, strut.ends)
        y_axis = cross(np.array(strut.normal), unit(end - start))
        if y_axis[2] > 1e-6:  # the heel goes on the upper edge
            ends, y_axis = ends[::-1], -y_axis
        role = "redundant" if choice.pattern.remedy == "redundants" else "bracing"
        keys: dict[str, Any] = {"section": item.name, "material": item.material or host.steel_name}
        keys |= {"y_axis": (np.round(y_axis, 6) + 0.0).tolist(), "joints": table.usual(bolts), "design": {"role": role}}
        if item.section.shape in ALL_ANGLES and host.type == "beam":
            keys["attach"] = [item.section.dimensions["b"] / 2 / self._brief.model.units.section_in_mm, 0.0]
        # Among pinned bars nothing would hold the nodes that a beam turns.
        plain: dict[str, Any] = {"type": host.type, "corrosion": (), "attach": "centroid", "local_buckling": "auto"}
        defaults = self._brief.model.defaults
        plain = {key: value for key, value in plain.items() if getattr(defaults, key) != value}
        return Member(nodes=ends, **plain | keys)
