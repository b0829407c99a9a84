"""The page of `fiberfe size`."""

from datetime import date
from typing import Any

from fiberfe.checks.verdict import use_words
from fiberfe.io.result_file import input_hash
from fiberfe.report.numbers import short
from fiberfe.report.page import render
from fiberfe.report.schedule import mass_unit
from fiberfe.report.table import Table, from_columns, some
from fiberfe.sizing.elevations import KINDS, before_and_after
from fiberfe.sizing.results import SizingResult, Variant
from fiberfe.sizing.words import by_work, difference_words, factor_words, headline, mass_words, work_words

_STATUS_WORDS = {"pass": "pass", "fail": "FAIL", "not checked": "incomplete"}


def sizing_page(result: SizingResult, files: list[str]) -> str:
    """`files` are those of the best scheme and of the next."""
    faces = before_and_after(result)
    shown = {line.kind for _, drawings in faces for drawing in drawings for line in drawing.lines}
    return render(
        "sizing.html",
        [],
        None,
        model=result.model,
        result=result,
        date=date.today().isoformat(),
        input_hash=input_hash(result.model),
        headline=headline(result),
        comparison=_comparison(result),
        cases=_cases(result),
        work=_work(result),
        steel=_steel(result),
        faces=faces,
        kinds={kind: words for kind, words in KINDS.items() if kind in shown},
        schemes=_schemes(result, files),
        some=some,
    )


def _comparison(result: SizingResult) -> Table:
    def column(variant: Variant) -> dict[str, str]:
        found = {
            "Verdict": _STATUS_WORDS[variant.status],
            "Weight of the members": mass_words(variant, variant.weight),
            "Members that fail the rules": str(len(variant.check.failed)),
            "Highest utilisation": use_words(variant.utilisation),
            "Least load factor at a first limit point": factor_words(variant),
        }
        for number, each in enumerate(variant.limits):
            value = "–" if each.value is None else f"{short(each.value)} at {each.place}"
            found[
                f"{each.kind.capitalize()} in {each.case}, at most {each.limit:g} {each.unit}" + "\u200b" * number
            ] = value
        return found

    before, after = column(result.before) if result.before else {}, column(result)
    rows = [[label.rstrip("\u200b"), before.get(label, "–"), value] for label, value in after.items()]
    return Table(["", "Before", "After"], rows, {1, 2}, f"By {result.check.code_title}.")


def _cases(result: SizingResult) -> Table:
    cases = result.cases.values()
    columns: dict[str, Any] = {
        "Case": list(result.cases),
        ">Before": [factor_words(result.before, name) if result.before else "–" for name in result.cases],
        ">After": [factor_words(result, name) for name in result.cases],
        "What then gives way": [", by ".join(filter(None, (own.member, own.mode))) or "–" for own in cases],
    }
    return from_columns(columns, "The load factor at the first limit point, from a run to collapse.")


def _work(result: SizingResult) -> Table:
    alike, (unit, per_kilogram) = by_work(result), mass_unit(result.model.units)
    columns: dict[str, Any] = {
        ">No.": [str(number) for number in range(1, len(alike) + 1)],
        "Group": [changes[0].group for changes in alike],
        "Work": [work_words(changes) for changes in alike],
        "Members": [some([each.member for each in changes], 2) for changes in alike],
        f"Steel [{unit}]": [per_kilogram * sum(each.steel + each.fittings for each in changes) for changes in alike],
    }
    if result.cost is not None:
        columns["Cost"] = [sum(each.cost or 0.0 for each in changes) for changes in alike]
    return from_columns(columns, "changes.csv has a row for each member, with its nodes and its length." * bool(alike))


def _steel(result: SizingResult) -> Table:
    unit, per_kilogram = mass_unit(result.model.units)
    columns: dict[str, Any] = {
        "Item": [each.item for each in result.steel],
        "Steel": [each.material or "" for each in result.steel],
        ">Count": [str(each.count or "") for each in result.steel],
        f"Length [{result.model.units.length}]": [each.length for each in result.steel],
        f"Mass [{unit}]": [per_kilogram * each.mass for each in result.steel],
    }
    return from_columns(columns, f"{mass_words(result, result.new_steel)} in all. Lengths are between nodes.")


def _schemes(result: SizingResult, files: list[str]) -> Table:
    schemes = [result, *result.alternatives]
    columns: dict[str, Any] = {
        ">Scheme": [str(number) for number in range(1, len(schemes) + 1)],
        "Differs from the best in": ["–", *(difference_words(each, result) for each in schemes[1:])],
        ">New steel" if result.existing else ">Weight": [
            mass_words(each, each.new_steel if result.existing else each.weight) for each in schemes
        ],
        ">Cost": [f"{each.cost or 0:,.0f}" for each in schemes],
        ">Props": [str(sum(change.needs_prop for change in each.changes)) for each in schemes],
        ">Utilisation": [use_words(each.utilisation) for each in schemes],
        ">Limit point": [factor_words(each) for each in schemes],
        "Model": files[: len(schemes)],
    }
    unwanted = [">Cost"] * (result.cost is None) + [">Props"] * (not result.existing)
    return from_columns({heading: cells for heading, cells in columns.items() if heading not in unwanted})
