"""The next best schemes by the rules. Each does without something that the best has in one group."""

from collections.abc import Callable
from functools import partial

from fiberfe.sizing.rules_search import RulesSearch
from fiberfe.sizing.scheme import Scheme

_MOST_TRIED = 4


def other_schemes(rules: RulesSearch, best: Scheme, is_like: Callable[..., bool]) -> list[Scheme]:
    """Cheapest first, from the groups whose next choice that is not like the best costs least more."""
    rules.start_from(best)
    starts, found, may_go_on = {}, set[Scheme](), rules.allowance()
    for name in best:
        with rules.groups[name].barring(partial(is_like, other=best[name])):
            if (choice := rules.groups[name].cheapest()) is not None:
                starts[name] = best | {name: choice}
    for name in sorted(starts, key=lambda name: rules.cost(starts[name]))[:_MOST_TRIED]:
        if not may_go_on():
            break
        with rules.groups[name].barring(partial(is_like, other=best[name])):
            rules.start_from(best)
            scheme = rules.mended(starts[name], best)
            found.add(rules.stiffened(scheme) if rules.passes(scheme) else scheme)
    return sorted((each for each in rules.assessed if each in found and rules.is_sound(each)), key=rules.cost)
