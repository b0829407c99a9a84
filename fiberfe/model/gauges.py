"""The instruments of a test."""

from typing import Literal, Self, get_args

from pydantic import model_validator

from fiberfe.model.base import Entity, Name, SectionPoint
from fiberfe.model.cases import Dof
from fiberfe.model.members import Fraction

SectionForce = Literal["N", "Vy", "Vz", "T", "My", "Mz"]
SECTION_FORCES: tuple[SectionForce, ...] = get_args(SectionForce)


class Gauge(Entity):
    """Reads a `node`'s displacement, a `support`'s reaction, or a `member`'s force or strain at every step."""

    node: Name | None = None
    support: Name | None = None
    dof: Dof | None = None
    member: Name | None = None
    at: Fraction | None = None
    """Of the member's length."""
    point: SectionPoint | None = None
    """Of the section, at which the strain is read."""
    force: SectionForce | None = None

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if [self.node, self.support, self.member].count(None) != 2:
            raise ValueError("give one of node, support and member")
        if self.member is None:
            if self.dof is None:
                raise ValueError("needs a dof, such as ux")
            if (self.at, self.point, self.force) != (None, None, None):
                raise ValueError("at, point and force are for a gauge on a member")
        elif self.dof is not None:
            raise ValueError("dof is for a node or a support; a member's gauge takes a force or a point")
        elif self.point is not None and self.force is not None:
            raise ValueError("give a point for a strain, or a force, not both")
        elif self.at is None and (self.point is not None or self.force not in (None, "N")):
            raise ValueError("needs `at`, a fraction of the member's length")
        return self
