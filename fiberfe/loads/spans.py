"""All the spans of a structure as arrays, with what weight and weather need to know of each."""

from fnmatch import fnmatchcase
from itertools import compress
from math import pi, sqrt

import numpy as np

from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.resolved import CHORDS, Structure
from fiberfe.structure.variants import by_drawing

STRAND_FILL = 0.75
"""The share of its circle that is steel, in a cable that is given by its area alone."""


class Spans:
    """Each array has a row for every span, member by member. A span runs between nodes, wherever its bolts lie."""

    def __init__(self, structure: Structure) -> None:
        members = list(structure.members.values())
        self.names = list(structure.members)
        self.index = {name: index for index, name in enumerate(self.names)}
        self.is_own = np.array([name not in structure.line for name in self.names], bool)
        """By member: not a built wire or string."""
        counts = np.array([len(member.lengths) for member in members], int)
        self.member = np.repeat(np.arange(len(members)), counts)
        self._bounds = [0, *np.cumsum(counts).tolist()]
        points = np.array([structure.points[node] for member in members for node in member.nodes]).reshape(-1, 3)
        first = np.arange(len(self.member)) + self.member
        self.start, self.end = points[first], points[first + 1]
        self.length = np.linalg.norm(self.end - self.start, axis=1)
        self.along = (self.end - self.start) / self.length[:, None]
        kinds = [(member.section, member.type == "cable") for member in members]
        sizes = {kind: (*_exposed(*kind), kind[1]) for kind in set(kinds)}
        rows = np.array([sizes[kind] for kind in kinds], float).reshape(-1, 4)[self.member]
        self.width, self.perimeter = rows[:, 0], rows[:, 1]
        """Zero for a section with no shape."""
        for index, member in enumerate(members):
            if member.pair is not None:
                outlines = [chord.place(chord.section.outline[0]) for chord in member.pair.chords]
                self.width[self.rows(index)] = np.ptp(np.concatenate(outlines), axis=0).max()
        self.is_round, self.is_cable = rows[:, 2] > 0, rows[:, 3] > 0
        self.mass = np.array([member.steel.density * member.section.A for member in members])[self.member]
        """Density times area."""
        self.unstressed = np.array([1 + member.slack for member in members])[self.member]
        """A slack cable's length over its spans'."""
        self._matches: dict[str, dict[int, float]] = {}

    def matching(self, pattern: str) -> dict[int, float]:
        """The members that a name or pattern means, and their shares of a line load: a half for a pair's chord."""
        if pattern not in self._matches:
            self._matches[pattern] = {self.index[name]: share for name, share in self._shares(pattern).items()}
        return self._matches[pattern]

    def selected(self, patterns: tuple[str, ...] | None) -> np.ndarray:
        """Which spans any of the patterns means; all for None."""
        chosen = self.is_own & (patterns is None)
        chosen[[member for pattern in patterns or () for member in self.matching(pattern)]] = True
        return chosen[self.member]

    def rows(self, member: int) -> slice:
        return slice(self._bounds[member], self._bounds[member + 1])

    def by_member(self, loads: np.ndarray) -> dict[str, np.ndarray]:
        """The rows of each member that has any load."""
        loaded = np.unique(self.member[loads.any(axis=1)]).tolist()
        return {self.names[member]: loads[self.rows(member)] for member in loaded}

    def _shares(self, pattern: str) -> dict[str, float]:
        if pattern in self.index:
            return {pattern: 1.0}
        if all(pattern + chord in self.index for chord in CHORDS):
            return {pattern + chord: 0.5 for chord in CHORDS}
        wildcard = pattern.replace("[", "[[]")
        shares = {}
        for name in compress(self.names, self.is_own):
            whole = name[:-2]
            if name.endswith(CHORDS) and all(whole + chord in self.index for chord in CHORDS):
                if fnmatchcase(whole, wildcard):
                    shares[name] = 0.5
            elif fnmatchcase(name, wildcard):
                shares[name] = 1.0
        return shares


@by_drawing
def spans_of(structure: Structure) -> Spans:
    return Spans(structure)


def _exposed(section: CrossSection, is_cable: bool) -> tuple[float, float, bool]:
    """The width, the perimeter, and whether it is round. An angle's width is its wider leg, however it is turned."""
    if "d" in section.dimensions:
        return section.dimensions["d"], pi * section.dimensions["d"], True
    if section.outline:
        boundary = section.outline[0]
        sides = np.linalg.norm(boundary - np.roll(boundary, 1, axis=0), axis=1)
        return float(np.ptp(boundary, axis=0).max()), float(sides.sum()), False
    diameter = sqrt(4 * section.A / (pi * STRAND_FILL)) if is_cable else 0.0
    return diameter, pi * diameter, is_cable
