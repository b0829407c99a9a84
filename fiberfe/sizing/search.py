"""The whole search: by the rules, then by proofs, and then for the next best schemes."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from math import inf

from fiberfe.sizing.additions import with_all_additions, with_useful_additions
from fiberfe.sizing.alternatives import other_schemes
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.drawing import Draughtsman
from fiberfe.sizing.everyday import Everyday, Props
from fiberfe.sizing.movements import movements_of
from fiberfe.sizing.proof import Proof, Prover
from fiberfe.sizing.rules_search import RulesSearch
from fiberfe.sizing.scheme import Choice, Scheme
from fiberfe.station.batch import Batch, Progress

ALTERNATIVES = 3
_A_PROOF = 20
"""In checks by the rules."""
_MOST_IN_VAIN = 4
"""Proofs in a row that come no nearer to holding."""


class Search:
    """`proofs` has every scheme that was put to one, whether it held or not."""

    def __init__(self, brief: Brief, batch: Batch, progress: Progress | None) -> None:
        self.brief, self._progress, self._stage = brief, progress or (lambda *_: None), "Checking"
        self.everyday = Everyday(brief.model, brief.spec.everyday)
        self.props = Props(brief, self.everyday, batch)
        self.draughtsman = Draughtsman(brief, self.everyday, self.props)
        cases = [name for name, case in brief.model.cases.items() if case.analysis not in ("modal", "transient")]
        self.movements = movements_of(brief, cases)
        self.rules = RulesSearch(brief, self.props, self.draughtsman, self.movements, self._tell)
        self.prover, self.proofs = Prover(brief, cases, self.movements, batch), dict[Scheme, Proof]()
        self.before: Proof | None = None
        self.unsizable = set[str]()
        """The members of a new structure for which the stock has nothing at all."""
        self.nearest = Scheme()
        """The best by the rules, for when none is proved."""

    @property
    def proved(self) -> list[Scheme]:
        """Cheapest first."""
        held = (each for each, proof in self.proofs.items() if proof.holds and self._passes_the_rules(each))
        may_stay = self.brief.spec.existing
        return (
            [] if self.rules.is_hopeless else sorted(filter(lambda each: each or may_stay, held), key=self.rules.cost)
        )

    def run(self) -> None:
        rules, as_drawn = self.rules, Scheme()
        found = rules.assess(as_drawn)
        unchecked = [name for name, own in found.failing.items() if own.row.status != "fail"]
        rules.tolerate(as_drawn, [name for name in unchecked if name not in found.owners])
        rules.start_from(as_drawn)
        self.before = self.proofs[as_drawn] = self.prover.prove(self.brief.model, "Analysing it as drawn")
        self._calibrate(as_drawn)
        if self._confirms_the_best():
            return
        self._stage = "Mending" if self.brief.spec.existing else "Sizing"
        if self.brief.spec.existing and rules.passes(as_drawn):
            self._settle(as_drawn)
        else:
            self._settle(self._first_to_pass())
        self._stage, start = "Lightening", self.proved[0] if self.proved else self.nearest
        if rules.passes(start):
            start = start if self.brief.spec.existing else rules.fully_stressed(start)
            self._settle(self._exchanged(self._with_additions(rules.stiffened(rules.lightened(start))), rules.is_sound))
        if not self.proved and self.brief.optional and not rules.is_hopeless:
            self._settle(with_all_additions(self.brief, rules, self.nearest))
        if self.proved:
            self._stage = "Seeking other schemes"
            self._exchange_by_proofs()
            self._prove_alternatives()
        else:
            self._proof(self.nearest)
        while self.proved and not self._confirms_the_best():
            self._settle(self.nearest)

    def best(self, is_finished: bool) -> Scheme:
        """The cheapest that is proved; or else the one that came nearest."""
        if self.proved or is_finished:
            return (self.proved or [self.nearest])[0]
        tried = {each: found for each, found in self.rules.assessed.items() if found.error is None}
        unrefuted = [each for each in tried if not each or each not in self.proofs] or [Scheme()]
        return min(unrefuted, key=lambda each: (tried[each].excess if each in tried else 0, self.rules.cost(each)))

    def _confirms_the_best(self) -> bool:
        if not self.proved:
            return False
        self.nearest = best = self.proved[0]
        self.proofs[best] = self.prover.confirmed(self.draughtsman.drawn(best).model, self.proofs[best])
        return self.proofs[best].holds

    def alternatives(self) -> list[Scheme]:
        """Proved schemes that differ from the best, and from one another, in more than their bolts."""
        found: dict[tuple, Scheme] = {}
        for scheme in self.proved:
            found.setdefault(tuple((name, choice.sections) for name, choice in scheme.items()), scheme)
        return list(found.values())[1 : 1 + ALTERNATIVES]

    def _first_to_pass(self) -> Scheme:
        """Where nothing will do, what still fails is `tolerated` from then on."""
        rules, start = self.rules, Scheme()
        if not self.brief.spec.existing:
            firsts = {name: group.cheapest() or group.strongest() for name, group in rules.groups.items()}
            start = Scheme({name: choice for name, choice in firsts.items() if choice})
            empty = (name for name, group in rules.groups.items() if not group.has_options)
            self.unsizable = {member for name in empty for member in self.brief.groups[name]}
        self.nearest = scheme = rules.mended(start, Scheme())
        with_all = partial(with_all_additions, self.brief, rules)
        for remedy in (self._afresh, self._with_additions, with_all, self._with_stronger_neighbours):
            if not rules.passes(scheme):
                self.nearest = scheme = min(scheme, remedy(scheme), key=lambda each: rules.assess(each).excess)
        if not rules.passes(scheme):
            strongest = scheme | {
                name: rules.groups[name].strongest() or scheme[name] for name in rules.faults(scheme)[0]
            }
            scheme = min(scheme, rules.mended(strongest, scheme), key=lambda each: rules.assess(each).excess)
            rules.tolerate(scheme, rules.assess(scheme).failing)
        self.nearest = scheme
        return rules.stiffened(scheme) if rules.passes(scheme) else scheme

    def _afresh(self, scheme: Scheme) -> Scheme:
        """Some choices were tried beside neighbours that were too weak."""
        self.rules.start_from(scheme)
        return self.rules.mended(scheme, scheme)

    def _with_stronger_neighbours(self, scheme: Scheme) -> Scheme:
        """They may take load from a member that cannot be made to pass, or give it restraint."""
        rules, failing = self.rules, self.rules.assess(scheme).failing
        placed = [
            name for name in rules.groups if name not in self.brief.optional and name not in rules.faults(scheme)[0]
        ]
        near = {name for member in failing for name in (rules.nearest_groups(member, placed, scheme) if placed else ())}
        rules.start_from(scheme)
        moves = {}
        for name in near:
            group, area = rules.groups[name], rules.groups[name].area(scheme[name])
            larger = [each for each in group.choices(None) if area < group.area(each) <= 4 * area]
            moves[name] = max(larger, key=group.area, default=scheme[name])
        return rules.mended(scheme | moves, scheme)

    def _with_additions(self, scheme: Scheme) -> Scheme:
        return with_useful_additions(self.brief, self.rules, scheme)

    def _exchanged(self, scheme: Scheme, accepts: Callable[[Scheme], bool]) -> Scheme:
        """Dearest groups first, until no exchange gains or the effort is spent."""
        rules, may_go_on = self.rules, self.rules.allowance()
        waiting = (
            sorted(scheme, key=lambda name: rules.groups[name].cost(scheme[name])) if rules.is_sound(scheme) else []
        )
        while waiting and may_go_on():
            for found in rules.exchanges(scheme, name := waiting.pop()):
                lighter = rules.lightened(found) if len(found.differences(scheme)) > 1 else found
                if better := next((each for each in (lighter, found) if rules.is_sound(each) and accepts(each)), None):
                    scheme, waiting = better, [*(key for key in better if key not in (*waiting, name)), *waiting, name]
                if better is not None or not may_go_on():
                    break
        return scheme

    def _exchange_by_proofs(self) -> None:
        """A proof that failed has been put down to one group, and that may have been too much or the wrong one."""
        if any(not proof.holds and self._passes_the_rules(each) for each, proof in self.proofs.items()):
            with self.rules.loosened():
                self._exchanged(self.proved[0], lambda scheme: self._proof(scheme).holds)

    def _deserves_a_proof(self, scheme: Scheme) -> bool:
        """One that misses only what earlier proofs have asked of it may hold nevertheless."""
        if self.proved and self.rules.cost(scheme) >= self.rules.cost(self.proved[0]):
            return False
        with nullcontext() if scheme in self.proofs else self.rules.loosened():
            return self.rules.passes(scheme)

    def _settle(self, scheme: Scheme) -> None:
        """Prove it; and while that fails, strengthen what gave way."""
        rules, in_vain, least, lost_before = self.rules, 0, inf, set[str]()
        while self._deserves_a_proof(scheme):
            if rules.is_hopeless or rules.overshoot(scheme):
                self.nearest = scheme
                return
            if (proof := self._proof(scheme)).holds:
                return
            shortfall = sum(1 - own.load_factor / self.prover.target for own in proof.short.values())
            excess = shortfall + rules.overshoot(scheme)
            lost = {member for own in proof.short.values() for member in own.lost_in_time or ()}
            if excess < 0.99 * least or not lost <= lost_before:
                self.nearest, least, in_vain, lost_before = scheme, excess, 0, lost_before | lost
            elif (in_vain := in_vain + 1) >= _MOST_IN_VAIN:
                return
            if any(not own.load_factor for own in proof.short.values()) and self.props.one_at_a_time():
                self.proofs, rules.assessed = {Scheme(): self.proofs[Scheme()]}, {}
                continue
            rules.start_from(scheme)
            self._ask_more_of_the_critical(scheme, proof)
            mended = rules.mended(scheme, scheme)
            scheme = rules.stiffened(mended) if rules.passes(mended) else mended

    def _ask_more_of_the_critical(self, scheme: Scheme, proof: Proof) -> None:
        """Its utilisation must fall by the share that its strength fell short; or, if it cannot, a neighbour's."""
        found = self.rules.assess(scheme)
        for strength in sorted(proof.short.values(), key=lambda own: -own.load_factor):
            share = min(max(strength.load_factor / self.prover.target, 0.5), 0.99)
            for member in strength.lost_in_time or (strength.member or "",):
                for part in self._suspects(scheme, member):
                    in_a_joint = strength.is_in_a_joint and member == strength.member
                    in_a_joint &= part == found.owners.get(member)
                    if self.rules.groups[part[0]].tighten(scheme[part[0]], part[1], share, in_a_joint, found):
                        break

    def _suspects(self, scheme: Scheme, member: str) -> list[tuple[str, bool]]:
        """The critical member's own part, and then the groups around it, most used first."""
        found = self.rules.assess(scheme)
        own = [found.owners[member]] if member in found.owners else []
        others = [name for name in self.rules.groups if found.demands[name, False] and (name, False) not in own]
        if member in self.brief.members and others:
            others = self.rules.nearest_groups(member, others, scheme)
        others.sort(key=lambda name: -max(demand.use for demand in found.demands[name, False]))
        return [*own, *((name, False) for name in others)]

    def _prove_alternatives(self) -> None:
        """On a structure that stands, one of them has another remedy, though smaller changes would be cheaper."""
        best, wanted = self.proved[0], ALTERNATIVES
        if self.brief.spec.existing:
            others = other_schemes(self.rules, best, Choice.shares_the_remedy)[:2]
            wanted -= any(self._proof(scheme).holds for scheme in others)
        for scheme in other_schemes(self.rules, best, Choice.builds_on):
            if sum(self.rules.cost(each) <= self.rules.cost(scheme) for each in self.alternatives()) < wanted:
                self._proof(scheme)

    def _proof(self, scheme: Scheme) -> Proof:
        if scheme not in self.proofs:
            stage = f"Proving a scheme of {self.rules.cost(scheme):,.0f}{' kg' * (not self.brief.spec.prices)}"
            self.proofs[scheme] = self.prover.prove(self.draughtsman.drawn(scheme).model, stage)
            self.rules.spend(scheme, _A_PROOF)
            self._calibrate(scheme)
        return self.proofs[scheme]

    def _calibrate(self, scheme: Scheme) -> None:
        """Bolts slip and members bow, so a structure moves further than a first-order analysis says."""
        for index, moved in enumerate(self.proofs[scheme].movements):
            if moved is not None:
                self.rules.offsets[index] = moved[0] - self.rules.moved(scheme)[index]

    def _passes_the_rules(self, scheme: Scheme) -> bool:
        rows = self.proofs[scheme].check.rows
        return all(row.status == "pass" or row.member in self.rules.tolerated for row in rows)

    def _tell(self) -> None:
        last = next(reversed(self.rules.assessed.values()))
        best = self.proved[:1]
        so_far = f", best {self.rules.cost(best[0]):,.0f}{' kg' * (not self.brief.spec.prices)}" if best else ""
        total = len(self.brief.members)
        self._progress(f"{self._stage}{so_far}; members that pass", max(total - len(last.failing), 0), total)
