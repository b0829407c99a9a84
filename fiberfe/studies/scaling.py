"""Incremental dynamic analysis: the least intensity at which a transient case collapses.

Intensities lie on a ladder of levels, each 2.2 % more load than the last. Level 0 is the case as it is given.
"""

from collections.abc import Callable
from math import floor, log2

from fiberfe.analysis.results.result import CaseResult
from fiberfe.checked_model import Model
from fiberfe.errors import ModelError
from fiberfe.runner import run_alone
from fiberfe.structure.doubts import cut_short
from fiberfe.studies.intensity import intensity_of
from fiberfe.studies.journal import Outcome

OCTAVE = 32
"""Levels to twice the load."""
_WIDEST_GAP = OCTAVE // 4
"""Between the runs in the octave below a collapse: a structure may fall at one intensity, and stand at a higher."""
_DEEPEST = 20 * OCTAVE
_PAST_A_STALL = (1, 4, 16, 48)
"""Levels at which a collapse is then looked for, as an upper bound."""


def scaled_to_collapse(model: Model, name: str, label: str) -> Outcome:
    """`label` is that of the intensity in which the rest of its study is measured."""
    case, intensity = model.cases[name], intensity_of(model, name)
    if intensity.label != label:
        raise ModelError(f"case '{name}': would be scaled by its {intensity.label}, and the study is of the {label}")
    given, results = intensity.given(model, case), dict[int, Outcome]()
    lean = model.replace(cases=model.cases | {name: case.replace(frames=1)})

    def factor(level: int) -> float:
        return 2 ** (level / OCTAVE / intensity.power)

    def status_at(level: int) -> str:
        results[level] = outcome_in_time(run_in_time(intensity.times(lean, name, factor(level)), name))
        return results[level].status

    statuses = climb(status_at, floor(OCTAVE * intensity.power * log2(intensity.greatest / given)))
    top = min((level for level, status in statuses.items() if status != "reached"), default=max(statuses))
    under = max((level for level in statuses if level < top), default=top)
    messages = dict.fromkeys([*cut_short(name, case), *results[top].messages, *results[under].messages])
    runs = [(given * factor(level), statuses[level]) for level in sorted(statuses)]
    return results[top].replace(runs=runs, messages=tuple(messages))


def run_in_time(model: Model, name: str) -> CaseResult:
    """One that stalls is made once more, with half the steps."""
    case, result = model.cases[name], run_alone(model, name)
    if result.status != "stalled":
        return result
    return run_alone(model.replace(cases=model.cases | {name: case.replace(step=max(case.step / 2, 0.01))}), name)


def outcome_in_time(result: CaseResult) -> Outcome:
    collapse = result.transient and result.transient.collapse
    fell = result.status == "collapsed"
    return Outcome(
        status=result.status,
        collapse_time=(collapse.time if collapse else 0.0) if fell else None,
        critical_member=(collapse.member if collapse else result.critical_member) if fell else None,
        failure_mode=(collapse.mode if collapse else result.failure_mode) if fell else None,
        messages=tuple(result.warnings),
    )


def climb(status_at: Callable[[int], str], highest: int) -> dict[int, str]:
    """The status at each level that was tried."""
    statuses: dict[int, str] = {}
    level: int | None = min(0, highest)
    while level is not None:
        statuses[level] = status_at(level)
        level = _next_level(statuses, highest)
    return statuses


def _next_level(statuses: dict[int, str], highest: int) -> int | None:
    """A run that stalled did not stand."""
    top = min((level for level, status in statuses.items() if status != "reached"), default=None)
    if top is None:
        last = max(statuses)
        return min(last + _stride(last), highest) if last < highest else None
    under = max((level for level in statuses if level < top), default=None)
    if under is None:
        return top - _stride(-top) if top > min(0, highest) - _DEEPEST else None
    if top - under > 1:
        return (top + under) // 2
    wanted = [*range(under - under % _WIDEST_GAP, top - OCTAVE - 1, -_WIDEST_GAP)]
    falls = min((level for level, status in statuses.items() if status == "collapsed"), default=highest + 1)
    wanted += [top + above for above in _PAST_A_STALL if top + above < falls]
    return next((level for level in wanted if level not in statuses), None)


def _stride(levels_so_far: int) -> int:
    """It grows, so that a unit load soon becomes a large one."""
    return OCTAVE * max(1, levels_so_far // (2 * OCTAVE))
