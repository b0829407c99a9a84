"""Which cases may be skipped, and which to test next."""

from math import ceil

import numpy as np

from fiberfe.station.results import Decision


def chance_to_carry(loads: np.ndarray, samples: int) -> float:
    """Less the chance that the next sample is worse than them all."""
    return float(np.mean(loads >= 1)) * samples / (samples + 1)


def decide(
    loads: dict[str, np.ndarray], survived: dict[str, float], risk: float, samples: int, is_explained: bool
) -> Decision:
    """The risk is that any of the skipped cases fails, with the chance that the next sample is worse than them all."""
    passed = [case for case in loads if survived.get(case, 0.0) >= 1]
    fails = {case: own < 1 for case, own in loads.items() if case not in passed}
    unseen = 1 / (samples + 1)
    skip = _skipped(fails, risk - unseen) if is_explained else []
    taken = min(_any_fails(fails, skip) + unseen, 1.0) if skip else 0.0

    def merit(case: str) -> tuple[int, float]:
        """How many more its passing would spare, and then how doubtful it is."""
        others = {name: own[~fails[case]] for name, own in fails.items() if name != case}
        spared = _skipped(others, risk - unseen) if is_explained and not fails[case].all() else []
        return len(spared), float(fails[case].mean())

    test = sorted((case for case in fails if case not in skip), key=merit, reverse=True)
    if not fails:
        reason = "Every case has been tested to load factor 1."
    elif not is_explained:
        reason = "The model does not explain the readings, so no case may be skipped on its word."
    elif unseen >= risk:
        reason = f"{samples} samples cannot show so small a risk. Ask for at least {ceil(2 / risk)}."
    elif not test:
        reason = "The chance that any of the untested cases fails is within the risk."
    else:
        reason = "Skipping any more would pass the risk. The next is the one that may spare most, or is most in doubt."
    return Decision(risk, passed, skip, taken, test, reason)


def _skipped(fails: dict[str, np.ndarray], allowed: float) -> list[str]:
    """Each time, the case that adds least to the risk."""
    skip: list[str] = []
    while left := [case for case in fails if case not in skip]:
        best = min(left, key=lambda case: _any_fails(fails, [*skip, case]))
        if _any_fails(fails, [*skip, best]) > allowed or allowed <= 0:
            break
        skip.append(best)
    return skip


def _any_fails(fails: dict[str, np.ndarray], cases: list[str]) -> float:
    return float(np.any([fails[case] for case in cases], axis=0).mean())
