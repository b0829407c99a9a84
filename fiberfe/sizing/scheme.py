"""A scheme: what is done to each group."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fiberfe.sizing.options import KEEP, Option
from fiberfe.sizing.patterns import Pattern


class Choice(NamedTuple):
    """`own` is for the group's members, and `added` for the struts of the `pattern`."""

    own: Option = KEEP
    pattern: Pattern | None = None
    added: Option = KEEP

    @property
    def sections(self) -> tuple:
        """All but its bolts."""
        return self.own.item and self.own[:2], self.pattern, self.added.item

    def shares_the_remedy(self, other: "Choice") -> bool:
        """Whether it too does the main thing that the other does."""
        return self.pattern is not None if other.pattern else self.own.work == other.own.work

    def builds_on(self, other: "Choice") -> bool:
        """Whether it has the other's sections, and at most more bolts or struts."""
        return self.sections[0] == other.sections[0] and other.pattern in (None, self.pattern)


AS_DRAWN = Choice()


class Scheme(Mapping[str, Choice]):
    """By group. It lists only those that change, and gives `AS_DRAWN` for any other."""

    def __init__(self, choices: Mapping[str, Choice] | None = None) -> None:
        self._choices = {name: choice for name, choice in sorted((choices or {}).items()) if choice != AS_DRAWN}
        self._hash = hash(tuple(self._choices.items()))

    def __getitem__(self, group: str) -> Choice:
        return self._choices.get(group, AS_DRAWN)

    def __contains__(self, group: object) -> bool:
        return group in self._choices

    def __iter__(self) -> Iterator[str]:
        return iter(self._choices)

    def __len__(self) -> int:
        return len(self._choices)

    def __hash__(self) -> int:
        return self._hash

    def __or__(self, changes: Mapping[str, Choice]) -> "Scheme":
        return Scheme(self._choices | dict(changes))

    def differences(self, other: "Scheme") -> list[str]:
        return [group for group in sorted({*self, *other}) if self[group] != other[group]]
