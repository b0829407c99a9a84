"""Plan bracing, and missing members that are put back. They mend members other than their own."""

from collections.abc import Iterator
from math import inf

from fiberfe.sizing.brief import Brief
from fiberfe.sizing.rules_search import RulesSearch
from fiberfe.sizing.scheme import AS_DRAWN, Choice, Scheme

_EASES = 0.01
"""The least fall in the sum of the utilisations beyond 1 for which an addition is followed up."""


def with_useful_additions(brief: Brief, rules: RulesSearch, scheme: Scheme) -> Scheme:
    """Each that eases the structure as drawn starts a search of its own."""

    def excess(each: Scheme) -> float:
        found = rules.assess(each)
        return inf if found.error else found.excess_of(brief.members) + rules.overshoot(each)

    def rank(each: Scheme) -> tuple[float, float]:
        return 0.0 if rules.is_sound(each) else excess(each), rules.cost(each)

    for name, choice in list(_additions(brief, rules)):
        kept = Scheme({key: scheme[key] for key in scheme if key in brief.optional})
        start = kept | {name: choice}
        if (0.0, rules.cost(start)) < rank(scheme) and excess(start) < excess(kept) - _EASES:
            found = _mended(brief, rules, start)
            found = rules.stiffened(rules.lightened(found)) if rules.passes(found) else found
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
