"""Structures that differ only in their properties, and what is found once for a structure or for all its variants."""

from collections.abc import Callable, Hashable
from dataclasses import fields, replace
from functools import wraps
from operator import attrgetter, is_
from threading import RLock
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from fiberfe.structure.resolved import ResolvedMember, Structure

_Finder = TypeVar("_Finder", bound=Callable[..., Any])
_Record = TypeVar("_Record")
_AS_BUILT = ("steel", "joints", "thickness_ratio", "drawn_modulus", "residual_stress", "pretension", "tension")
_AS_MODELLED = ("elements", "local_buckling", "bends")
_DRAWN = attrgetter(*(key.name for key in fields(ResolvedMember) if key.name not in _AS_BUILT + _AS_MODELLED))
_DRAWINGS: WeakKeyDictionary[Structure, Structure] = WeakKeyDictionary()


def changed(record: _Record, **changes: Any) -> _Record:
    """As `dataclasses.replace`, and several times as quick, for a class that derives nothing from its fields."""
    copy = object.__new__(type(record))
    vars(copy).update(vars(record), **changes)
    return copy


def varied(structure: Structure, **changes: Any) -> Structure:
    """As `dataclasses.replace`. If only properties change, both share what is found `by_drawing`."""
    variant = replace(structure, **changes)
    if changes.keys() <= {"members", "springs", "footings", "cases"} and _have_one_drawing(structure, variant):
        _DRAWINGS[variant] = _DRAWINGS.get(structure, structure)
    return variant


def by_structure(find: _Finder) -> _Finder:
    """Keep each answer for as long as its structure lives. It must not be changed, or refer to the structure."""
    known: WeakKeyDictionary[Structure, dict[Hashable, Any]] = WeakKeyDictionary()
    lock = RLock()  # cases start together, and would each find it

    @wraps(find)
    def kept(structure: Structure, *arguments: Hashable, **named: Hashable) -> Any:
        with lock:
            own, key = known.setdefault(structure, {}), (arguments, *named.items())
            if key not in own:
                own[key] = find(structure, *arguments, **named)
            return own[key]

    return cast(_Finder, kept)


def by_drawing(find: _Finder) -> _Finder:
    """As `by_structure`, for what reads no cases, footings or stiffness of springs, and no property but `_traits`."""
    kept = by_structure(find)

    @wraps(find)
    def shared(structure: Structure, *arguments: Hashable, **named: Hashable) -> Any:
        return kept(_DRAWINGS.get(structure, structure), *arguments, **named)

    return cast(_Finder, shared)


def _have_one_drawing(first: Structure, second: Structure) -> bool:
    def outline(structure: Structure) -> tuple:
        return list(structure.members), [(name, spring.nodes) for name, spring in structure.springs.items()]

    return outline(first) == outline(second) and all(
        a is b or (all(map(is_, _DRAWN(a), _DRAWN(b))) and _traits(a) == _traits(b))
        for a, b in zip(first.members.values(), second.members.values(), strict=True)
    )


def _traits(member: ResolvedMember) -> tuple:
    """What the lattice and its loads owe to a member's properties."""
    fixings = [joint if isinstance(joint, str) else joint.bolts for joint in member.joints]
    return fixings, member.steel.fy is None, member.steel.density, member.slack
