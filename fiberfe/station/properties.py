"""The sections, steels, joints and footings of a structure as built."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fiberfe.checked_model import Model
from fiberfe.materials.steel import Steel
from fiberfe.model.description import filled_members
from fiberfe.model.members import CABLE_LENGTH_KEYS
from fiberfe.model.station import Unknown
from fiberfe.station import priors as defaults
from fiberfe.station.geometry import batch_of
from fiberfe.station.measured import Measured
from fiberfe.station.priors import Prior
from fiberfe.station.quantity import Entry, Form, Part, Quantity, Values
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.resolved import ResolvedMember, ResolvedSpring, Structure
from fiberfe.structure.variants import changed, varied

_MOST_RESIDUAL_STRESS = 0.8
_Ratios = dict[str, dict[Any, float]]


class Properties:
    def __init__(self, model: Model, structure: Structure, priors: dict[Unknown, Prior], measured: Measured) -> None:
        self._model, self._structure, self._priors, self._measured = model, structure, priors, measured
        self._stiffest = _stiffest_spans(structure)
        found = (*self._of_members(), *self._of_joints(), *self._of_springs_and_supports())
        self.quantities = {name: each for name, each in found if each.entries}

    def structure(self, values: Values) -> Structure:
        drawn = self._structure
        ratios = {
            name: dict(zip(own.places, values[name].tolist(), strict=True)) for name, own in self.quantities.items()
        }
        members = {name: self._member(member, ratios) for name, member in drawn.members.items()}
        springs = {name: _stiffer(drawn.springs[name], ratio) for name, ratio in ratios.get("spring", {}).items()}
        footings = {
            node: (self._stiffest[node][0] / moving, self._stiffest[node][1] / ratios["footing's turn"][node])
            for node, moving in ratios.get("footing's movement", {}).items()
        }
        return varied(drawn, members=members, springs=drawn.springs | springs, footings=footings)

    def _ratio(self, kind: Unknown, entries: list[Entry], part: float = 1.0) -> Quantity:
        """With a `part` of the scatter and of the median's departure."""
        prior = self._priors[kind]
        entries = [entry._replace(scale=entry.scale * (prior.median or 1.0) ** part) for entry in entries]
        return Quantity(kind, Form.RATIO, part * prior.scatter, prior.shared, entries)

    def _of_members(self) -> Iterator[tuple[str, Quantity]]:
        structure, measured, written = self._structure, self._measured, filled_members(self._model)
        entries = {
            member: Entry(name, _parts_of(member), batch_of(member)) for name, member in structure.members.items()
        }
        whole = {member: structure.whole_member(member.name).name for member in entries}
        walls = [own for member, own in entries.items() if not measured("sections", member.section_name, "t")]
        yield "thickness", self._ratio("thickness", walls)
        moduli = [own for member, own in entries.items() if not measured("materials", member.steel_name, "E")]
        yield "modulus", self._ratio("modulus", moduli)
        strengths = [
            own._replace(scale=self._overstrength(member))
            for member, own in entries.items()
            if member.steel.fy is not None and not measured("materials", member.steel_name, "fy", "curve")
        ]
        yield "yield stress", self._ratio("strength", strengths)
        rolled = [
            own
            for member, own in entries.items()
            if member.residual_stress and member.steel.fy and written[whole[member]].residual_stress is None
            if not measured("members", whole[member], "residual_stress")
        ]
        yield "residual stress", self._ratio("residual_stress", rolled)
        taut = [
            Entry(member.name, ())
            for member in entries
            if (member.pretension > 0 or member.tension) and not measured("members", member.name, *CABLE_LENGTH_KEYS)
        ]
        yield "pretension", self._ratio("pretension", taut)

    def _overstrength(self, member: ResolvedMember) -> float:
        """A material of the model's own may hold a coupon's figure, so only a grade's is known to be nominal."""
        is_nominal = member.steel_name not in self._model.materials and self._priors["strength"].median == 1
        return defaults.overstrength(member.steel.fy) if is_nominal and member.steel.fy else 1.0

    def _of_joints(self) -> Iterator[tuple[str, Quantity]]:
        """One crew tightens all the bolts, and one plant has galvanised all the faces."""
        bolted = [
            (bolts, Entry((member.name, node), [("joint", member.name, node)]))
            for member in self._structure.members.values()
            for node, bolts in zip(member.nodes, member.joints, strict=True)
            if isinstance(bolts, Bolting)
        ]

        def unless_measured(*keys: str) -> list[tuple[Bolting, Entry]]:
            return [each for each in bolted if not self._measured("joints", each[0].name, *keys)]

        for kind in ("preload", "friction"):
            yield kind, self._ratio(kind, [own for bolts, own in unless_measured(kind, "slip_load") if bolts.slip_load])
        play = self._priors["bolt_position"]
        loose = [own._replace(scale=bolts.clearance) for bolts, own in unless_measured("clearance") if bolts.clearance]
        yield "seat", Quantity("bolt_position", Form.UNIFORM, play.scatter, play.shared, loose)
        for name, key, part in (
            ("gusset's length", "plate_gap", 1.0),
            ("gusset's thickness", "plate_thickness", defaults.GUSSET_THICKNESS_OVER_LENGTH_SCATTER),
        ):
            plates = [own._replace(group=bolts.name) for bolts, own in unless_measured(key) if bolts.plate == "gusset"]
            yield name, self._ratio("gussets", plates, part)
        steel = self._priors["strength"]
        scatter = defaults.BOLT_STRENGTH_SCATTER * steel.scatter / defaults.DEFAULTS["strength"].scatter
        by_size = [Entry(own.place, (), bolts.diameter) for bolts, own in unless_measured("bolt_fu")]
        yield "bolt's strength", Quantity("strength", Form.RATIO, scatter, steel.shared, by_size)

    def _of_springs_and_supports(self) -> Iterator[tuple[str, Quantity]]:
        springs = [name for name in self._model.springs if not self._measured("springs", name, "stiffness")]
        yield "spring", self._ratio("springs", [Entry(name, [("spring", name)]) for name in springs])
        footings = [Entry(node, [("support", node)]) for node in self._stiffest if not self._measured("supports", node)]
        yield from ((f"footing's {way}", self._ratio("footings", footings)) for way in ("movement", "turn"))

    def _member(self, member: ResolvedMember, ratios: _Ratios) -> ResolvedMember:
        def ratio(name: str, place: Any = member.name, otherwise: float = 1.0) -> float:
            return ratios[name].get(place, otherwise) if name in ratios else otherwise

        thickness = ratio("thickness")

        def as_built(bolts: Bolting, place: tuple[str, str]) -> Bolting:
            length, prying = ratio("gusset's length", place), bolts.prying_stiffness
            return changed(
                bolts,
                thickness=bolts.thickness * thickness,
                slip_load=bolts.slip_load * ratio("preload", place) * ratio("friction", place),
                seat=ratio("seat", place, 0.0),
                plate_gap=bolts.plate_gap * length,
                prying_stiffness=prying and prying / length,
                plate_thickness=bolts.plate_thickness * ratio("gusset's thickness", place),
                bolt_fu=bolts.bolt_fu * ratio("bolt's strength", place),
            )

        residual, taut = member.residual_stress, ratio("pretension")
        if member.name in ratios.get("residual stress", ()) and isinstance(residual, float):
            residual = min(residual * ratio("residual stress"), _MOST_RESIDUAL_STRESS)
        joints = zip(member.nodes, member.joints, strict=True)
        grade = self._overstrength(member) if member.name in ratios.get("yield stress", ()) else 1.0
        return changed(
            member,
            steel=_steel(member.steel, ratio("yield stress"), grade, ratio("modulus")),
            drawn_modulus=member.steel.E,
            thickness_ratio=thickness,
            residual_stress=residual,
            joints=tuple(own if isinstance(own, str) else as_built(own, (member.name, node)) for node, own in joints),
            pretension=member.pretension * taut,
            tension=member.tension and member.tension * taut,
        )


def _steel(steel: Steel, strength: float, overstrength: float, modulus: float) -> Steel:
    """fu keeps its nominal median, scatters less than fy, and stays above it."""
    E = steel.E * modulus
    if steel.fy is None:
        return changed(steel, E=E)
    fy, fu = steel.fy * strength, steel.fu
    if fu is not None:
        fu = max(fu * (strength / overstrength) ** defaults.TENSILE_OVER_YIELD_SCATTER, fy + (fu - steel.fy) / 2)
    curve = tuple((strain + stress * (strength / E - 1 / steel.E), stress * strength) for strain, stress in steel.curve)
    return changed(steel, E=E, fy=fy, fu=fu, curve=curve)


def _stiffer(spring: ResolvedSpring, ratio: float) -> ResolvedSpring:
    """A curve keeps its forces, which may be a strength."""
    stiffness = (
        own
        if isinstance(own, str)
        else {d / ratio: f for d, f in own.items()}
        if isinstance(own, dict)
        else own * ratio
        for own in spring.stiffness
    )
    return replace(spring, stiffness=tuple(stiffness))


def _parts_of(member: ResolvedMember) -> list[Part]:
    spans: list[Part] = [("span", member.name, position) for position in range(len(member.lengths))]
    return spans + [("joint", member.name, node) for node in member.nodes if member.bolts_at(node)]


def _stiffest_spans(structure: Structure) -> dict[str, tuple[float, float]]:
    """By support that a member meets, itself or through a link: the greatest stiffness that a span gives it.

    Against turning that is EI / L, and EA / L at the link's reach. A truss's or a cable's EI is nominal."""
    written, found = structure.as_written, dict[str, np.ndarray]()
    supports_at = {node: {node} for node in written.supports}
    for link in written.links.values():
        for node in link:
            supports_at.setdefault(node, set()).update(written.supports.keys() & set(link))
    for member in written.members.values():
        section = member.section
        rigidities = len(member.parts) * member.steel.E * np.array([section.A, section.I_strong or section.A**2])
        for position, node in enumerate(member.nodes):
            axial, bending = rigidities / member.lengths[min(position, len(member.lengths) - 1)]
            for support in supports_at.get(node, ()):
                reach = np.linalg.norm(written.points[node] - written.points[support])
                found[support] = np.maximum(found.get(support, 0.0), (axial, bending + axial * reach**2))
    return {node: (float(found[node][0]), float(found[node][1])) for node in written.supports if node in found}
