"""The tables of a model file, each entry checked on its own."""

from typing import Literal

from fiberfe.model.base import Entity, Name, Vector
from fiberfe.model.cases import Case, Support
from fiberfe.model.connections import Joint, Link, Spring
from fiberfe.model.design import Design
from fiberfe.model.gauges import Gauge
from fiberfe.model.loading import LoadSet
from fiberfe.model.members import CABLE_LENGTH_KEYS, Material, Member, MemberDefaults
from fiberfe.model.ropes import Rope
from fiberfe.model.shapes import Section
from fiberfe.model.units import Units


class Description(Entity):
    """What the engineer wrote, in the engineer's units. `Model` is one that has been checked as a whole."""

    format: Literal[1] = 1
    title: str = ""
    basis: Literal["best_estimate", "design"] = "best_estimate"
    """Whether collapse cases give the likeliest capacity, or a design value to EN 1993."""
    units: Units = Units()
    materials: dict[Name, Material] = {}
    sections: dict[Name, Section] = {}
    nodes: dict[Name, Vector] = {}
    defaults: MemberDefaults = MemberDefaults()
    members: dict[Name, Member] = {}
    joints: dict[Name, Joint] = {}
    links: dict[Name, Link] = {}
    springs: dict[Name, Spring] = {}
    supports: dict[Name, Support] = {}
    ropes: dict[Name, Rope] = {}
    load_sets: dict[Name, LoadSet] = {}
    cases: dict[Name, Case] = {}
    gauges: dict[Name, Gauge] = {}
    design: Design = Design()
    notes: tuple[str, ...] = ()
    """Shown with the results: what an import did, or the author's own remarks."""


def filled_members(description: Description) -> dict[str, Member]:
    """The members that are not absent, with the keys of `[defaults]` filled in."""
    defaults = {key: getattr(description.defaults, key) for key in description.defaults.model_fields_set}

    def unset(member: Member, key: str) -> bool:
        if key in CABLE_LENGTH_KEYS:
            return all(getattr(member, each) is None for each in CABLE_LENGTH_KEYS)
        return key not in member.model_fields_set or getattr(member, key) is None

    return {
        name: member.model_copy(update={k: v for k, v in defaults.items() if unset(member, k)})
        for name, member in description.members.items()
        if not member.absent
    }


def without_transients(model: Description, subject: str) -> list[str]:
    """The sentence with which something static owns that it leaves them out, if the model has any."""
    names = [name for name, case in model.cases.items() if case.analysis == "transient"]
    words = f"{subject} is static, and leaves out the transient cases, which may be worse: {', '.join(names)}."
    return [words] * bool(names)
