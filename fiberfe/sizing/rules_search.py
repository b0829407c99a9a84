"""The search by the code's rules, which take a twentieth of the time of a proof.

Whether a member passes depends mostly on its own section. So every group tries its own next choice in the same check.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from math import inf

import numpy as np

from fiberfe.sizing.assessment import Assessment, assess
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.drawing import Draughtsman
from fiberfe.sizing.everyday import Props
from fiberfe.sizing.group import Group
from fiberfe.sizing.groups import SAME_PLACE
from fiberfe.sizing.movements import Movement
from fiberfe.sizing.scheme import Choice, Scheme
from fiberfe.sizing.stiffening import Flexibility, cheapest_within

_MOST_SWEEPS, _MOST_RESIZINGS, _MOST_PROGRAMS = 6, 40, 30
_EFFORT, _LEAST_WORK = 50_000, 80
"""In spans that are checked, each of which takes under a millisecond."""
_MOVE_LIMIT = 2.5
"""The factor by which an area may change in one integer program, over which its forces are taken to hold."""
_BENEFIT_OF_DOUBT = 1.35
"""The estimated utilisation up to which a lighter section is tried together with a change in another group."""


class RulesSearch:
    """`tolerated` are the members that nothing will mend; it `is_hopeless` if one fails, and is not merely unchecked.

    `offsets` are what a proof added to each movement."""

    def __init__(
        self, brief: Brief, props: Props, draughtsman: Draughtsman, movements: list[Movement], tell: Callable[[], None]
    ) -> None:
        self._brief, self._draughtsman, self._movements, self._tell = brief, draughtsman, movements, tell
        self.groups = {name: Group(name, brief, props) for name in brief.groups}
        self.assessed: dict[Scheme, Assessment] = {}
        self.tolerated, self._spared, self.is_hopeless = set[str](), set[str](), False
        self.offsets, self._work = np.zeros(len(movements)), 0
        self._costs: dict[Scheme, float] = {}
        self._moved: dict[Scheme, np.ndarray] = {}

    def tolerate(self, scheme: Scheme, members: Collection[str]) -> None:
        """From now on they may stay as they are in that scheme, and their groups with them."""
        found = self.assess(scheme)
        self.tolerated.update(members)
        self._spared |= {found.owners[name][0] for name in members if name in found.owners}
        self.is_hopeless |= any(found.failing[name].row.status == "fail" for name in members)

    def cost(self, scheme: Scheme) -> float:
        if scheme not in self._costs:
            costs = (entry for name, choice in scheme.items() for entry in self.groups[name].costs(choice).items())
            self._costs[scheme] = sum(dict(sorted(costs, key=lambda entry: entry[1])).values())
        return self._costs[scheme]

    def assess(self, scheme: Scheme) -> Assessment:
        if scheme not in self.assessed:
            self.assessed[scheme] = assess(self._brief, self._draughtsman, scheme)
            self.spend(scheme, 1)
            self._tell()
        return self.assessed[scheme]

    def spend(self, scheme: Scheme, checks: int) -> None:
        self._work += checks * max(self.assess(scheme).work, _LEAST_WORK)

    def allowance(self) -> Callable[[], bool]:
        """For a stage that only refines: whether it may go on. A count, unlike a time, is alike on every machine."""
        last = self._work + _EFFORT
        return lambda: self._work < last

    def faults(self, scheme: Scheme) -> tuple[list[str], dict[str, float]]:
        """The groups that fail, which learn from it; and the utilisations of members that fail and have no group."""
        found = self.assess(scheme)
        failing = [name for name, group in self.groups.items() if not group.learn(scheme[name], found)]
        others = {name: own.use for name, own in found.failing.items() if name not in found.owners}
        return [n for n in failing if n not in self._spared], {
            n: use for n, use in others.items() if n not in self.tolerated
        }

    def passes(self, scheme: Scheme) -> bool:
        return self.assess(scheme).error is None and not any(self.faults(scheme))

    @contextmanager
    def loosened(self) -> Iterator[None]:
        """Without what collapse analyses have asked of any group."""
        with ExitStack() as stack:
            for group in self.groups.values():
                stack.enter_context(group.loosened())
            yield

    def moved(self, scheme: Scheme) -> np.ndarray:
        """The largest value of each movement, to first order."""
        return self._moved[scheme] if scheme in self._moved else self._flexibility(scheme).largest

    def overshoot(self, scheme: Scheme) -> float:
        """The share by which it moves further than it may."""
        if not self._movements:
            return 0.0
        return max(float(((self.moved(scheme) + self.offsets) / [each.limit for each in self._movements]).max()) - 1, 0)

    def is_sound(self, scheme: Scheme) -> bool:
        return self.passes(scheme) and not self.overshoot(scheme)

    def start_from(self, scheme: Scheme) -> None:
        for group in self.groups.values():
            group.forget()
        self.faults(scheme)

    def mended(self, scheme: Scheme, good: Scheme, ceiling: float = inf, fixed: Collection[str] = ()) -> Scheme:
        """Each group that fails goes to its next choice, until none fails or has one. `good` could be analysed."""
        while True:
            if self.assess(scheme).error is not None:
                scheme = self._without_faulty_choices(scheme, good)
                continue
            good, failing = scheme, self.faults(scheme)[0]
            moves = {name: choice for name in failing if (choice := self.groups[name].cheapest())}
            if not moves or set(failing).intersection(fixed) or self.cost(scheme | moves) >= ceiling:
                return scheme
            scheme |= moves

    def fully_stressed(self, scheme: Scheme) -> Scheme:
        """Of a scheme that passes. Each group is sized for the forces of the last check, whether that passed or not.

        So load can leave a redundant path for good, which no step that must itself pass would allow."""
        trial, seen = scheme, {scheme}
        for _ in range(_MOST_RESIZINGS):
            self.start_from(trial)
            moves = {name: self.groups[name].cheapest(doubt=1.0) or trial[name] for name in trial}
            resized = trial | {name: choice for name, choice in moves.items() if name not in self._spared}
            if resized in seen or self.assess(resized).error is not None:
                break
            seen.add(trial := resized)
        found = self.mended(trial, scheme, self.cost(scheme))
        return found if self.passes(found) and self.cost(found) < self.cost(scheme) else scheme

    def lightened(self, scheme: Scheme, fixed: Collection[str] = ()) -> Scheme:
        """Of a scheme that passes. It takes no heed of the limits on movement."""
        for _ in range(_MOST_SWEEPS):
            self.start_from(scheme)
            trial = scheme | {name: self._cheaper(name, scheme) for name in scheme if name not in fixed}
            while changed := trial.differences(scheme):
                if self.assess(trial).error is not None:
                    blamed = self._faulty(trial, scheme)
                elif not (blamed := self._blamed(trial, scheme, changed)):
                    break
                trial |= {name: self._cheaper(name, scheme) for name in blamed}
            if trial == scheme:
                break
            scheme = trial
        return scheme

    def stiffened(self, scheme: Scheme) -> Scheme:
        """The cheapest that was found to keep to the limits on movement; or else the one that came nearest."""
        if not self.overshoot(scheme):
            return scheme
        tried, found = [scheme], [scheme]
        for _ in range(_MOST_PROGRAMS):
            self.start_from(scheme)
            rows = self._flexibility(scheme).rows(self.offsets)
            sized = (name for name, own in self._brief.groups.items() if own and name not in self._brief.optional)
            choices = {name: self._within_reach(name, scheme[name]) for name in sized}
            proposal = cheapest_within(self._brief, self.groups, scheme, rows, choices, tried)
            best = min(found, key=self._rank)
            if proposal is None or (self.cost(proposal) >= self.cost(best) and self._is_settled(scheme, best, found)):
                break
            scheme = self.mended(proposal, scheme)
            tried += [proposal, scheme]
            found += [scheme] * self.passes(scheme)
        return min(found, key=self._rank)

    def exchanges(self, scheme: Scheme, name: str) -> Iterator[Scheme]:
        """Cheaper schemes that pass, in which one group is lighter, and others are heavier where that lets it be."""
        self.start_from(scheme)
        group, ceiling = self.groups[name], self.cost(scheme)
        lighter = [
            c
            for c in group.choices(scheme[name].pattern, _BENEFIT_OF_DOUBT)
            if group.cost(c) < group.cost(scheme[name])
        ]
        lighter = [each for each in lighter if each.sections != scheme[name].sections][:-3:-1]
        for choice in lighter if name not in self._spared else ():
            self.start_from(scheme)
            trial = scheme | {name: choice}
            if self.assess(trial).error is None and self.is_sound(found := self.mended(trial, scheme, ceiling, [name])):
                yield found
            for other in self._neighbours.get(name, ()):
                self.start_from(scheme)
                room = ceiling - self.cost(trial) + self.groups[other].cost(scheme[other])
                dearer = [
                    c for c in self.groups[other].choices(scheme[other].pattern) if self.groups[other].cost(c) < room
                ]
                is_larger = dearer and self.groups[other].area(dearer[-1]) > self.groups[other].area(scheme[other])
                if is_larger and self.is_sound(found := trial | {other: dearer[-1]}):
                    yield found

    def nearest_groups(self, member: str, among: Collection[str], scheme: Scheme) -> list[str]:
        """Those that touch it, or else the nearest."""
        points = (
            self.assess(scheme).failing[member].member.points if member not in self._points else self._points[member]
        )
        distances = {name: self._distance(name, points, scheme) for name in among}
        return [name for name, own in distances.items() if own <= min(distances.values()) + SAME_PLACE]

    def _cheaper(self, name: str, scheme: Scheme) -> Choice:
        group = self.groups[name]
        return (name not in self._spared and group.cheapest(below=group.cost(scheme[name]))) or scheme[name]

    def _blamed(self, trial: Scheme, scheme: Scheme, changed: list[str]) -> list[str]:
        """The changed groups that fail; or, for each other failure, the changed group beside it that saves least."""
        failing, members = self.faults(trial)
        if own := [name for name in failing if name in changed]:
            return own
        for name in failing:
            demands = (d for is_added in (False, True) for d in self.assess(trial).demands.get((name, is_added), ()))
            worst = max(demands, key=lambda demand: demand.use)
            members[worst.member.name] = worst.use
        saving = {name: self.groups[name].cost(scheme[name]) - self.groups[name].cost(trial[name]) for name in changed}
        blamed: dict[str, float] = {}
        for member, use in members.items():
            name = min(self.nearest_groups(member, changed, trial), key=saving.__getitem__)
            blamed[name] = max(blamed.get(name, 0.0), use)
        for name, use in blamed.items():
            self.groups[name].blame(trial[name], use)
        return list(blamed)

    def _faulty(self, scheme: Scheme, good: Scheme) -> list[str]:
        """Strike out the choices that make a fault on their own, or else the first."""
        changed = scheme.differences(good)
        faulty = [name for name in changed if self.assess(good | {name: scheme[name]}).error] or changed[:1]
        for name in faulty:
            self.groups[name].strike(scheme[name])
        return faulty

    def _without_faulty_choices(self, scheme: Scheme, good: Scheme) -> Scheme:
        return scheme | {name: self.groups[name].cheapest() or good[name] for name in self._faulty(scheme, good)}

    def _flexibility(self, scheme: Scheme) -> Flexibility:
        found = Flexibility(self._draughtsman.drawn(scheme).model, self._movements)
        self._moved[scheme] = found.largest
        return found

    def _within_reach(self, name: str, present: Choice) -> list[Choice]:
        group = self.groups[name]
        others = [each for each in group.choices(present.pattern) if each.sections != present.sections]
        ratios = [group.area(each) / group.area(present) for each in others]
        reach = max(_MOVE_LIMIT, min((ratio for ratio in ratios if ratio > 1), default=1.0))
        return [present, *(each for each, ratio in zip(others, ratios, strict=True) if 1 / reach <= ratio <= reach)]

    def _rank(self, scheme: Scheme) -> tuple[float, float]:
        return self.overshoot(scheme), self.cost(scheme)

    def _is_settled(self, scheme: Scheme, best: Scheme, found: list[Scheme]) -> bool:
        """The best keeps to the limits, or several programs have brought none nearer."""
        return not self.overshoot(best) or len(found) - found.index(best) > 3

    @cached_property
    def _points(self) -> dict[str, np.ndarray]:
        structure = self._brief.structure
        return {name: np.array([structure.points[node] for node in m.nodes]) for name, m in structure.members.items()}

    def _distance(self, name: str, points: np.ndarray, scheme: Scheme) -> float:
        own = [self._points[member] for member in self._brief.groups[name]]
        pattern = scheme[name].pattern
        own += [
            np.array([*map(self._brief.patterns.point, strut.ends)]) for strut in (pattern.struts if pattern else ())
        ]
        return float(np.linalg.norm(np.vstack(own)[:, None] - points, axis=2).min()) if own else inf

    @cached_property
    def _neighbours(self) -> dict[str, list[str]]:
        """The groups that share a node with each."""
        brief = self._brief
        nodes = {
            name: {node for member in own for node in brief.members[member].nodes} for name, own in brief.groups.items()
        }
        placed = [name for name in nodes if name not in brief.optional]
        return {name: [other for other in placed if other != name and nodes[name] & nodes[other]] for name in placed}
