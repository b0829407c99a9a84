"""A sizing in words, for the terminal, the page and the files."""

from collections import defaultdict

from fiberfe.checks.verdict import use_words
from fiberfe.io.sources import counted, listed
from fiberfe.report.numbers import short
from fiberfe.report.schedule import mass_unit
from fiberfe.sizing.results import Change, SizingResult, Variant

_OPENINGS = {"pass": "PASS.", "fail": "FAIL.", "not checked": "INCOMPLETE."}
_MOST_LINES = 40


def mass_words(variant: Variant, kilograms: float) -> str:
    unit, per_kilogram = mass_unit(variant.model.units)
    value = per_kilogram * kilograms
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.1f} {unit}"


def headline(result: SizingResult) -> list[str]:
    """The answer, and then what it rests on."""
    before, cost = result.before, f", at a cost of {result.cost:,.0f}" if result.cost else ""
    if not result.existing:
        drawn = f", against {mass_words(result, before.weight)} as drawn" if before else ""
        answer = f"The members weigh {mass_words(result, result.weight)}{drawn}{cost}."
    elif result.changes:
        answer = f"It takes {mass_words(result, result.new_steel)} of new steel{cost}."
    else:
        answer = "It needs no strengthening." if result.status == "pass" else "Nothing is changed."
    if result.status == "fail" and not result.interrupted:
        answer = f"No scheme was found that does all that is asked; this is the nearest. {answer}"
    parts = [f"{_OPENINGS[result.status]} {answer}"]
    was = before if result.changes else None
    if result.utilisation is not None:
        drawn = f", and was {use_words(was.utilisation)}" if was else ""
        parts.append(f"The highest utilisation is {use_words(result.utilisation)}{drawn}.")
    if result.cases:
        drawn = f", and was at {factor_words(was)}" if was else ""
        parts.append(f"The first limit point is at load factor {factor_words(result)}{drawn}.")
    if propped := sum(change.needs_prop for change in result.changes):
        parts.append(f"{counted(propped, 'member')} must be propped.")
    return parts


def factor_words(variant: Variant, case: str | None = None) -> str:
    """Of one case, or the least. It is rounded down."""
    cases = [own for name, own in variant.cases.items() if case in (None, name)]
    if not cases:
        return "–"
    least = min(cases, key=lambda own: own.load_factor)
    return f"{'' if least.mode else 'over '}{int(100 * least.load_factor + 1e-6) / 100:.2f}"


def by_work(variant: Variant) -> list[list[Change]]:
    """The changes that are alike and in one group."""
    alike = defaultdict[tuple, list[Change]](list)
    for change in variant.changes:
        alike[change.group, change.action, change.section, change.needs_prop].append(change)
    return list(alike.values())


def work_words(changes: list[Change]) -> str:
    first, count = changes[0], len(changes)
    old, joints = listed(dict.fromkeys(each.old_section for each in changes)), _joints(changes)
    bolts = counted(sum(each.bolts for each in changes), "new bolt")
    with_joints = f", with {joints}" * any(each.joints != each.old_joints for each in changes)
    words = {
        "resize": f"{count} × {first.section} for {old}{with_joints}"
        if first.section != old
        else f"{count} × {joints}",
        "replace": f"replace {count} × {old} by {first.section}{with_joints}",
        "put back": f"put back {count} × {first.section}{with_joints}",
        "bolts": f"bring the joints of {counted(count, 'member')} to {joints}, with {bolts}",
        "star": f"add {count} × {first.section} as a star{with_joints}",
        "back_to_back": f"add {count} × {first.section} back to back{with_joints}",
        "redundant": f"add {counted(count, 'redundant')} of {first.section}{with_joints}",
        "plan bracing": f"add {counted(count, 'plan brace')} of {first.section}{with_joints}",
    }[first.action]
    return words + "; needs a prop" * first.needs_prop


def difference_words(other: Variant, best: Variant) -> str:
    """What another scheme does in the groups where it is not the best one."""

    def by_group(variant: Variant) -> dict[str, list[list[Change]]]:
        found = defaultdict[str, list[list[Change]]](list)
        for changes in by_work(variant):
            found[changes[0].group].append(changes)
        return found

    own, bests, lines = by_group(other), by_group(best), []
    for group in (group for group in dict.fromkeys([*own, *bests]) if own.get(group) != bests.get(group)):
        words, had = (", and ".join(map(work_words, each.get(group, ()))) or "as drawn" for each in (own, bests))
        lines.append(f"{group}: {words}{', placed otherwise' * (words == had)}")
    return ". ".join(lines[:3]) + f". And {counted(len(lines) - 3, 'more group')}" * (len(lines) > 3)


def sizing_text(result: SizingResult) -> str:
    """For the terminal. The answer is last, where it stays in sight."""
    lines = [f"{changes[0].group}: {work_words(changes)}" for changes in by_work(result)]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES} more, in the schedule"]
    lines += [""] * bool(lines)
    for number, other in enumerate(result.alternatives, start=2):
        lines.append(f"Scheme {number}, {amount_words(other, result)}. {difference_words(other, result)}")
    lines += [""] * bool(result.alternatives)
    for each in (each for each in result.limits if each.value is not None):
        lines.append(f"The {each.kind} in case {each.case} is {short(each.value or 0)} {each.unit}, of {each.limit:g}.")
    lines += [
        f"Unresolved: {listed(each.members)}{'. ' * bool(each.members)}{each.reason}" for each in result.unresolved
    ]
    return "\n".join([*lines, " ".join(headline(result))])


def amount_words(variant: Variant, result: SizingResult) -> str:
    mass = mass_words(variant, variant.new_steel if result.existing else variant.weight)
    return mass if variant.cost is None else f"{mass} at a cost of {variant.cost:,.0f}"


def _joints(changes: list[Change]) -> str:
    return listed(dict.fromkeys(each.joints for each in changes), 3)
