"""Which members each case finds in place, adds and removes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import NamedTuple

from fiberfe.errors import ModelError, suggestion
from fiberfe.model.cases import Case
from fiberfe.structure.resolved import CHORDS, Structure
from fiberfe.structure.variants import by_structure


@dataclass(frozen=True)
class Changes:
    """Of one case, by the members of the structure with its pairs expanded. Adding comes before removing."""

    absent: frozenset[str] = frozenset()
    """While its constant loads are put on."""
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.absent or self.added or self.removed)

    @property
    def absent_at_the_end(self) -> frozenset[str]:
        return self.absent.difference(self.added).union(self.removed)


class Alteration(NamedTuple):
    """Changes that are made under the constant loads of a case."""

    changes: Changes
    case: Case


def is_meant(pattern: str, name: str) -> bool:
    return name == pattern or fnmatchcase(name, pattern.replace("[", "[[]"))


def members_meant(structure: Structure, owner: str, patterns: Iterable[str]) -> tuple[str, ...]:
    """A pair stands for both its chords; only a pattern that ends as a chord's name does can mean one alone."""
    written, found = structure.as_written.members, list[str]()
    for pattern in patterns:
        meant = list[str]()
        for name in [pattern] if pattern in written else written:
            parts = written[name].parts
            if pattern.endswith(CHORDS) and name != pattern:
                meant += [part for part in parts if is_meant(pattern, part)]
            elif is_meant(pattern, name):
                meant += parts
        if not meant:
            hint = "; it is absent from the model" if pattern in structure.absent else suggestion(pattern, written)
            raise ModelError(f"{owner}: there is no member '{pattern}'{hint}")
        found += meant
    return tuple(dict.fromkeys(found))


def gains_its_second_angle(name: str, cases: Mapping[str, Case]) -> bool:
    """Whether a pair is an existing angle to which a case adds the other."""
    patterns = (pattern for case in cases.values() for pattern in case.add)
    return any(pattern.endswith(CHORDS[1]) and is_meant(pattern, name + CHORDS[1]) for pattern in patterns)


@by_structure
def changes_of(structure: Structure) -> dict[str, Changes]:
    """By case. In cases that follow one another, a member that one adds is absent until then."""
    cases = structure.cases
    added, removed = (
        {name: members_meant(structure, f"case '{name}': {key}", getattr(case, key)) for name, case in cases.items()}
        for key in ("add", "remove")
    )
    first, taken_out, awaited = dict[str, str](), dict[str, set[str]](), dict[str, set[str]]()
    for name, case in cases.items():
        first[name], earlier = (name, set()) if case.after is None else (first[case.after], taken_out[case.after])
        awaited.setdefault(first[name], set()).update(set(added[name]) - earlier)
        taken_out[name] = earlier.union(removed[name])
    found: dict[str, Changes] = {}
    for name, case in cases.items():
        absent = frozenset(awaited[name]) if case.after is None else found[case.after].absent_at_the_end
        for member in added[name]:
            if member in removed[name]:
                raise ModelError(f"case '{name}': adds and removes '{member}'; give its replacement a name of its own")
            if member not in absent:
                raise ModelError(f"case '{name}': adds '{member}', which an earlier case has added already")
        for member in absent.intersection(removed[name]):
            raise ModelError(f"case '{name}': removes '{member}', which is not in place then")
        found[name] = Changes(absent, added[name], removed[name])
    return found


def bolts_removed(structure: Structure, name: str) -> dict[tuple[str, str], tuple[int, int]]:
    """By member and node, how many bolts a case leaves in a joint, and how many it had."""
    found: dict[tuple[str, str], tuple[int, int]] = {}
    for given in structure.cases[name].remove_bolts:
        owner, joints = f"case '{name}': remove_bolts", []
        for member in map(structure.members.__getitem__, members_meant(structure, owner, [given.member])):
            if given.node in member.nodes and (bolts := member.bolts_at(given.node)) is not None:
                joints.append((member.name, given.node))
                left, whole = found.get(joints[-1], (bolts.bolts, bolts.bolts))
                if (given.bolts or left) > left:
                    raise ModelError(f"{owner}: member '{member.name}' has only {whole} at node '{given.node}'")
                found[joints[-1]] = left - (given.bolts or left), whole
        if not joints:
            raise ModelError(f"{owner}: member '{given.member}' has no bolts at node '{given.node}'")
    return found


def ancestry(cases: Mapping[str, Case], name: str) -> list[str]:
    """The cases that this one follows, first to last, and then itself."""
    names = [name]
    while (after := cases[names[-1]].after) is not None:
        names.append(after)
    return names[::-1]


def alterations_of(structure: Structure, name: str) -> list[Alteration]:
    """Of the cases that one follows, and then its own; none if the structure is whole throughout."""
    steps = [Alteration(changes_of(structure)[each], structure.cases[each]) for each in ancestry(structure.cases, name)]
    return steps if any(changes for changes, _ in steps) else []
