"""The codes' rules against the collapse analysis: python -m benchmarks.check_against_collapse

Each structure of the campaign is loaded until its most used member has a utilisation of 1 by a code's rules alone. That
design load is compared with the load at which the structure collapses or snaps.

Euler's load is ASCE 10's curve for a slender strut, and curve b is as little as 0.74 of it, so most structures that are
low by asce10 are not by en1993. The brace on a gusset as thin as itself has 0.99 and 1.25 by those with one three times
as thick. The structures that are not checked whole have a bolt too near an edge.
"""

import argparse
import json
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from math import ceil, inf
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import NamedTuple

import fiberfe
from benchmarks.campaign import FIRST_SEED, GROUPS
from fiberfe.checks.members import CODES
from fiberfe.checks.results import Limit
from validation.common import splice, table, write_csv

SHARES = (0.99, 0.9, 0.8)
"""Of the design load."""
LOW = 0.9
BY_RULE = ("Code", "Rule that governs", "Structures", "Least", "Median", "Greatest", f"Below {LOW}")


class Comparison(NamedTuple):
    group: str
    seed: int
    code: str
    rule: str
    ratio: float
    """The load up to which the structure stands, over the design load."""
    is_complete: bool
    """Every member was checked."""
    passes: bool
    """By the rules alone, slenderness limits included, just below the design load."""
    how: str


def scaled(model: fiberfe.Model, factor: float) -> fiberfe.Model:
    """With its growing loads multiplied."""
    ((name, case),) = model.cases.items()
    loads = {node: [factor * part for part in load] for node, load in case.loads.items()}
    sets = {key: factor * share for key, share in case.sets.items()}
    return model.replace(cases={name: case.replace(loads=loads, sets=sets)})


def design_load(model: fiberfe.Model, code: str, guess: float) -> tuple[float, str, Limit, fiberfe.CheckResult] | None:
    """The load factor that uses up the first strength, with its member and rule. Slenderness limits are left aside."""
    factor, found = guess, None
    for _ in range(12):
        result = fiberfe.check(scaled(model, factor), code, rules_only=True)
        limits = [(row.member, limit) for row in result.rows for limit in row.by_case.values() if limit.utilisation]
        if not limits:
            return None
        member, limit = max(limits, key=lambda entry: entry[1].utilisation or 0.0)
        use = limit.utilisation or 1.0
        factor /= use
        found = factor, member, limit, result
        if abs(use - 1) < 0.003:
            break
    return found


def compare(group: str, seed: int) -> list[Comparison]:
    """By each code."""
    description, model = GROUPS[group][0](seed)
    (case,) = fiberfe.run(model, threads=1).cases.values()
    stands = min(case.peak_load_factor if case.capacity is None else case.capacity, _snap(case))
    how, comparisons = f"{description}: {case.critical_member}, {case.failure_mode}", []
    for code in CODES:
        if (found := design_load(model, code, 0.8 * (stands or 1.0))) is None:
            comparisons.append(Comparison(group, seed, code, "", inf, False, False, how))
            continue
        factor, _, limit, _ = found
        below = fiberfe.check(scaled(model, SHARES[0] * factor), code, rules_only=True)
        rule, verdict = _kind(limit.rule), (not below.not_checked, below.status == "pass")
        comparisons.append(Comparison(group, seed, code, rule, stands / factor, *verdict, how))
    return comparisons


def _snap(case: fiberfe.CaseResult) -> float:
    return inf if case.first_snap is None else case.first_snap.load_factor


def _kind(rule: str) -> str:
    if " at " in rule:
        return "bolts and plates"
    if rule.startswith("compression"):
        return "compression and bending" if "bending" in rule else "compression"
    return (
        "bending or shear" if "bending" in rule or "shear" in rule else rule.partition(",")[0].partition(" under ")[0]
    )


def verdict_table(comparisons: list[Comparison]) -> str:
    rows = []
    for code in CODES:
        own = [found for found in comparisons if found.code == code]
        passed = [found.ratio for found in own if found.passes]
        short = [_share(sum(ratio < share for ratio in passed), len(passed)) for share in SHARES]
        complete = _share(sum(found.is_complete for found in own), len(own))
        rows.append([f"`{code}`", complete, len(passed), *short, f"{min(passed):.2f}"])
    fails = [f"Of those, the analysis fails at {SHARES[0]}", *(f"At {share}" for share in SHARES[1:])]
    return table(["Code", "Checked whole", "Pass the rules", *fails, "Least ratio"], rows)


def _share(count: int, total: int) -> str:
    return f"{count} ({100 * count / total:.1f} %)"


def rule_rows(comparisons: list[Comparison]) -> list[list[object]]:
    groups = defaultdict(list)
    for found in comparisons:
        if found.is_complete:
            groups[found.code, found.rule].append(found.ratio)
    rows: list[list[object]] = []
    for (code, rule), ratios in sorted(groups.items()):
        spread = [f"{pick(ratios):.2f}" for pick in (min, median, max)]
        rows.append([code, rule, len(ratios), *spread, sum(ratio < LOW for ratio in ratios)])
    return rows


def structures(first: int, share: float) -> Iterator[tuple[str, int]]:
    for group, (_, count) in GROUPS.items():
        yield from ((group, first + k) for k in range(ceil(share * count)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=1.0, help="of each of the campaign's groups")
    parser.add_argument("--first", type=int, default=FIRST_SEED, help="another first seed is not published")
    parser.add_argument("--log", type=Path, help="keeps the comparisons, so that an interrupted run goes on")
    options = parser.parse_args()
    lines = options.log.read_text("utf-8").splitlines() if options.log and options.log.exists() else []
    logged = ([Comparison(*each) for each in json.loads(line)] for line in lines)
    done, every = {each[0][:2]: each for each in logged}, list(structures(options.first, options.share))
    jobs = [key for key in every if key not in done]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for key, found in zip(jobs, pool.map(compare, *zip(*jobs, strict=True)), strict=True) if jobs else ():
            done[key] = found
            if options.log:
                with options.log.open("a", encoding="utf-8") as log:
                    print(json.dumps(found), file=log)
    comparisons = [found for key in every for found in done[key]]
    verdicts, by_rule = verdict_table(comparisons), rule_rows(comparisons)
    if options.first == FIRST_SEED and options.share == 1:
        splice("how-to/design-checks.md", "rules-against-analysis", verdicts)
        write_csv("check-against-collapse", BY_RULE, by_rule)
    else:
        print(verdicts, table(BY_RULE, by_rule), sep="\n\n")


if __name__ == "__main__":
    main()
