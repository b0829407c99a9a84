"""The model: what the engineer described, checked and named."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import field_validator, model_validator

from fiberfe.errors import ModelError
from fiberfe.loads.checks import check_load_sets
from fiberfe.loads.ropes import check_ropes
from fiberfe.model.base import Table
from fiberfe.model.cases import Case
from fiberfe.model.checks import check_references
from fiberfe.model.connections import Joint, Link, Spring
from fiberfe.model.description import Description
from fiberfe.model.design import Design
from fiberfe.model.gauges import Gauge
from fiberfe.model.loading import LoadSet
from fiberfe.model.members import Material, Member, MemberDefaults
from fiberfe.model.ropes import Rope
from fiberfe.model.shapes import Section
from fiberfe.model.sweep import with_sweeps_expanded
from fiberfe.model.units import Units
from fiberfe.structure.gauges import gauges_of
from fiberfe.structure.resolve import resolve
from fiberfe.structure.resolved import Structure
from fiberfe.structure.sequence import bolts_removed, changes_of


class Model(Description):
    """A structure and its load cases, with the tables and keys of the model file. Entries may be plain dicts."""

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            format: Literal[1] = ...,
            title: str = ...,
            basis: Literal["best_estimate", "design"] = ...,
            units: Units | Table = ...,
            materials: Mapping[str, Material | Table] = ...,
            sections: Mapping[str, Section | Table] = ...,
            nodes: Mapping[str, Sequence[float]] = ...,
            defaults: MemberDefaults | Table = ...,
            members: Mapping[str, Member | Table] = ...,
            joints: Mapping[str, Joint | Table] = ...,
            links: Mapping[str, Link | Table] = ...,
            springs: Mapping[str, Spring | Table] = ...,
            supports: Mapping[str, Sequence[str]] = ...,
            ropes: Mapping[str, Rope | Table] = ...,
            load_sets: Mapping[str, LoadSet | Table] = ...,
            cases: Mapping[str, Case | Table] = ...,
            gauges: Mapping[str, Gauge | Table] = ...,
            design: Design | Table = ...,
            notes: Sequence[str] = ...,
        ) -> None: ...

    @field_validator("cases")
    @classmethod
    def _expand_sweeps(cls, cases: dict[str, Case]) -> dict[str, Case]:
        return with_sweeps_expanded(cases)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_references(self)
        check_load_sets(self._structure.as_written)
        check_ropes(self._structure.as_written)
        changes_of(self._structure)
        for name in self.cases:
            bolts_removed(self._structure, name)
        gauges_of(self._structure)
        return self

    def __eq__(self, other: object) -> bool:
        # pydantic's own would also compare the cached arrays.
        return isinstance(other, Model) and all(getattr(self, key) == getattr(other, key) for key in Model.model_fields)

    def to_dict(self) -> dict[str, Any]:
        """The model as the plain tables of its file; `Model(**tables)` builds it again."""
        return {"format": self.format} | self.model_dump(mode="json", exclude_unset=True, exclude_none=True)

    @cached_property
    def _structure(self) -> Structure:
        return resolve(self)


def structure_of(model: Model) -> Structure:
    """The resolved structure, which was made when the model was checked."""
    return model._structure


def require_model(given: object) -> None:
    """Refuse a file's name or its tables where a model is needed."""
    if not isinstance(given, Model):
        raise ModelError(f"a Model is needed, not a {type(given).__name__}; use read_model(path) or Model(**tables)")
