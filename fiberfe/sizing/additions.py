"""Plan bracing, and missing members that are put back. They mend members other than their own."""

from collections.abc import Iterator
from itertools import takewhile
from math import inf

from fiberfe.sizing.brief import Brief
from fiberfe.sizing.rules_search import RulesSearch
from fiberfe.sizing.scheme import AS_DRAWN, Choice, Scheme

_EASES = 0.1
"""An addition is followed up if it takes this share off what the structure as drawn lacks."""


def with_useful_additions(brief: Brief, rules: RulesSearch, scheme: Scheme) -> Scheme:
    """Each is tried on the structure as drawn. With those that ease it, best first, the other groups choose again."""

    def excess(each: Scheme) -> float:
        found = rules.assess(each)
        return inf if found.error else found.excess_of(brief.members) + rules.overshoot(each)

    def rank(each: Scheme) -> tuple[float, float]:
        return 0.0 if rules.is_sound(each) else excess(each), rules.cost(each)

    alone = [Scheme({name: choice}) for name, choice in _additions(brief, rules)]
    alone = [each for each in alone if (0.0, rules.cost(each)) < rank(scheme)]
    alone = sorted((each for each in alone if excess(each) < (1 - _EASES) * excess(Scheme())), key=excess)
    may_go_on = rules.allowance()
    for addition in takewhile(lambda _: may_go_on(), alone):
        found = _mended(brief, rules, scheme | addition)
        if rules.passes(found):
            found = rules.stiffened(rules.lightened(rules.lightened(found, fixed=addition)))
        scheme = min(scheme, found, key=rank)
    return scheme


def with_all_additions(brief: Brief, rules: RulesSearch, scheme: Scheme) -> Scheme:
    """For a collapse that the rules do not see, and that no stronger member has cured."""
    return _mended(brief, rules, scheme | dict(_additions(brief, rules)))


def _additions(brief: Brief, rules: RulesSearch) -> Iterator[tuple[str, Choice]]:
    """The cheapest of each layout."""
    rules.start_from(Scheme())
    for name, patterns in brief.optional.items():
        for pattern in (None, *patterns):
            if choice := next((each for each in rules.groups[name].choices(pattern) if each != AS_DRAWN), None):
                yield name, choice


def _mended(brief: Brief, rules: RulesSearch, start: Scheme) -> Scheme:
    rules.start_from(Scheme())
    for name in (name for name in start if name in brief.optional):
        rules.groups[name].blame(AS_DRAWN, 1.0)
    return rules.mended(start, Scheme())
