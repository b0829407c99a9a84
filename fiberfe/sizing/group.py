"""One group's part in the search: the cheapest choice that is left to try."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property
from math import inf

import numpy as np

from fiberfe.checks.whole import RULE as STABILITY
from fiberfe.sizing.assessment import Assessment
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.demands import Demand, Estimator
from fiberfe.sizing.everyday import Props
from fiberfe.sizing.ladder import DOUBT, Ladder, Priced, Uses
from fiberfe.sizing.menu import Menu
from fiberfe.sizing.options import KEEP, PAIRS, Option
from fiberfe.sizing.patterns import Pattern
from fiberfe.sizing.scheme import Choice

_STIFFER = Uses(1.5, 0.0)
"""What is asked of redundants that are too soft for the member which they hold."""
_MOST_STIFFENINGS = 2
_HARDLY_USED = 0.05


class Group:
    """It has a ladder for its own members under each pattern of added struts, and one for those struts."""

    def __init__(self, name: str, brief: Brief, props: Props) -> None:
        self.name, self._brief, self._menu, self._estimator = name, brief, Menu(brief, props, name), Estimator(brief)
        self._ladders: dict[tuple[Pattern | None, bool], Ladder] = {}
        self._known: dict[tuple[Pattern | None, bool], tuple[Option, list[Demand]]] = {}
        self._stiffenings: dict[Pattern, int] = {}
        self._faulty: set[tuple] = set()
        self._is_barred: Callable[[Choice], bool] = lambda _: False

    @contextmanager
    def barring(self, is_barred: Callable[[Choice], bool]) -> Iterator[None]:
        before, self._is_barred = self._is_barred, is_barred
        yield
        self._is_barred = before

    @contextmanager
    def loosened(self) -> Iterator[None]:
        """Without what collapse analyses have asked of it."""
        before = {key: ladder.ceilings for key, ladder in self._ladders.items()}
        for ladder in self._ladders.values():
            ladder.ceilings = Uses(1.0, 1.0)
        yield
        for key, ladder in self._ladders.items():
            ladder.ceilings = before.get(key) or before.get((None, key[1]), ladder.ceilings)

    def cost(self, choice: Choice) -> float:
        own = self._menu.cost(choice.own)
        return own + self._menu.cost_of_struts(choice.pattern.struts, choice.added) if choice.pattern else own

    def costs(self, choice: Choice) -> dict[Hashable, float]:
        """Of its own members, and of each strut, since another group may ask for the same."""
        struts = choice.pattern.struts if choice.pattern else ()
        return {self.name: self._menu.cost(choice.own)} | {
            s.key: self._menu.cost_of_struts([s], choice.added) for s in struts
        }

    @property
    def has_options(self) -> bool:
        return bool(self._menu.options)

    def area(self, choice: Choice) -> float:
        members = self._menu.members
        return sum(self._estimator.section(member, choice.own).A for member in members) / max(len(members), 1)

    def learn(self, choice: Choice, found: Assessment) -> bool:
        """Whether it passes. A choice that does not is not offered again until `forget`."""
        passes = True
        for is_added, option in ((False, choice.own), (True, choice.added))[: 1 + bool(choice.pattern)]:
            key, demands = (choice.pattern, is_added), found.demands.get((self.name, is_added), [])
            self._known[key] = option, demands
            if key not in self._ladders and all(demand.row.status == "pass" for demand in demands) and option == KEEP:
                continue  # most groups of a structure that stands never need a ladder
            ladder = self._ladder(*key)
            ladder.learn(option, demands)
            if (by := ladder.shortfall(demands, option)) is None:
                continue
            passes = False
            if not is_added and choice.pattern and self._wants_stiffer_struts(choice.pattern, demands):
                self._ladder(choice.pattern, True).reject(choice.added, _STIFFER)
            else:
                ladder.reject(option, by, max(demands, key=lambda demand: demand.member_use).is_axial)
        return passes

    def blame(self, choice: Choice, use: float) -> None:
        """For the failure of a member that is not its own."""
        self._ladder(choice.pattern, False).reject(choice.own, Uses(max(use, 1.001), 0.0))

    def strike(self, choice: Choice) -> None:
        """For good, since the model cannot be analysed with it."""
        self._faulty.add((choice.pattern,) if choice.pattern else (choice.own.work, *self._section_of(choice.own)))

    def tighten(self, choice: Choice, is_added: bool, share: float, in_a_joint: bool, found: Assessment) -> bool:
        """Ask that a utilisation fall to a share of what it is, or part of the way. False if nothing can do that."""
        ladder, demands = self._ladder(choice.pattern, is_added), found.demands[self.name, is_added]
        use, before = max(each.joint_use if in_a_joint else each.member_use for each in demands), ladder.ceilings
        for asked in (use * share**part for part in (1, 0.5, 0.25) if use > _HARDLY_USED):
            ladder.ceilings = Uses(*np.minimum(before, (1, asked) if in_a_joint else (asked, 1)).tolist())
            if not self.learn(choice, found) and self.cheapest():
                return True
            self.forget()
        ladder.ceilings = before
        return False

    def forget(self) -> None:
        """What failed beside other neighbours may pass beside these."""
        self._stiffenings = {}
        for ladder in self._ladders.values():
            ladder.forget_misses()

    def cheapest(self, below: float = inf, doubt: float = DOUBT) -> Choice | None:
        found = None
        for pattern in self._patterns:
            if (choice := next(self.choices(pattern, doubt, below - 1e-9), None)) is not None:
                found, below = choice, self.cost(choice)
        return found

    def strongest(self) -> Choice | None:
        found = self._ladder(None, False).strongest()
        return found and Choice(found[1])

    def choices(self, pattern: Pattern | None, doubt: float = DOUBT, below: float = inf) -> Iterator[Choice]:
        """Cheapest first: one of each section, all with the cheapest struts."""
        struts: Priced | None = next(self._ladder(pattern, True).allowed(below=below), None) if pattern else (0.0, KEEP)
        if struts is None or (pattern,) in self._faulty:
            return
        for _, option in self._ladder(pattern, False).allowed(doubt, below - struts[0]):
            choice = Choice(option, pattern, struts[1])
            if not (self._is_barred(choice) or (option.work, *self._section_of(option)) in self._faulty):
                yield choice

    @cached_property
    def _patterns(self) -> list[Pattern | None]:
        brief = self._brief
        if self.name in brief.optional:
            return [None, *brief.optional[self.name]]
        wanted = brief.spec.existing and "redundants" in brief.spec.remedies
        return [None, *(brief.patterns.redundants(brief.groups[self.name]) if wanted else ())]

    def _ladder(self, pattern: Pattern | None, is_added: bool) -> Ladder:
        if (ladder := self._ladders.get((pattern, is_added))) is not None:
            return ladder
        options = self._menu.struts(pattern) if pattern and is_added else self._menu.options
        if pattern and not is_added:  # nothing can be bolted to the flange of a pair
            options = [each for each in options if each[1].work not in PAIRS]
        self._ladders[pattern, is_added] = ladder = Ladder(options, self._brief.members, self._estimator)
        if known := self._known.get((pattern, is_added)):
            ladder.learn(*known)
        elif pattern and not is_added:
            ladder.learn(None, [demand.held_at_its_middle() for demand in self._ladder(None, False).demands])
        if pattern and not is_added:
            ladder.ceilings = self._ladder(None, False).ceilings
        return ladder

    def _wants_stiffer_struts(self, pattern: Pattern, demands: list[Demand]) -> bool:
        if not any(demand.row.status == "fail" and demand.row.rule.startswith(STABILITY) for demand in demands):
            return False
        self._stiffenings[pattern] = self._stiffenings.get(pattern, 0) + 1
        return self._stiffenings[pattern] <= _MOST_STIFFENINGS

    @staticmethod
    def _section_of(option: Option) -> tuple:
        return () if option.work in PAIRS else (option.item,)
