"""What a sweep of losses found. Capacities are load factors, each the lowest over the cases."""

from dataclasses import dataclass, field
from typing import Any

from fiberfe.checked_model import Model
from fiberfe.report.numbers import LARGEST_PERCENTAGE, figure
from fiberfe.report.table import some
from fiberfe.studies.journal import Outcome, PeakForce
from fiberfe.studies.results import sample_of

SUMMARY_FORMAT = 1
Found = dict[str | None, dict[str, Outcome]]
"""By the member that is lost, and by case. The whole structure is first, as None."""


@dataclass(frozen=True)
class Loss:
    """The structure without one `member`; or with all, where that is None."""

    member: str | None
    status: str
    capacity: float | None
    """None where a case did not end in a failure, so that it is not known."""
    share: float | None
    """Of the whole structure's capacity."""
    case: str
    critical_member: str | None
    failure_mode: str | None
    capacities: dict[str, float | None]
    """By case."""
    messages: tuple[str, ...]
    """The warnings of `case`, or why it could not be analysed."""
    collapse_time: float | None = None
    """In seconds after a sudden loss."""
    forces: tuple[PeakForce, ...] = ()
    """After a sudden loss that it stands, those that rise most."""

    @property
    def is_unknown(self) -> bool:
        return self.status in ("stalled", "failed")


@dataclass(frozen=True)
class LossResult:
    """`losses` are ranked: first those that are not known, and then from the least capacity up."""

    title: str
    basis: str
    intact: Loss
    losses: list[Loss]
    warnings: list[str]
    analysed: int = field(default=0, compare=False)
    """The analyses that were run this time, and not taken from the journal."""

    sudden: bool = False
    """Losses then have no capacity: a `status` of "reached" says that the structure stands. Those that collapse come
    after the unknown, then those with damage, and then the rest by how much a force rises."""
    assumptions: list[str] = field(default_factory=list)
    force_unit: str = "N"

    def summary(self) -> dict[str, Any]:
        """What `fiberfe loss --json` prints."""
        intact, *losses = (
            vars(each) | {"messages": list(each.messages), "forces": [force.model_dump() for force in each.forces]}
            for each in (self.intact, *self.losses)
        )
        found = {"intact": intact, "losses": losses, "assumptions": self.assumptions, "warnings": self.warnings}
        found |= {"force_unit": self.force_unit}
        return {"format": SUMMARY_FORMAT, "title": self.title, "basis": self.basis, "sudden": self.sudden} | found


def ranked(model: Model, found: Found, warnings: list[str]) -> LossResult:
    whole = _slow(None, found[None], None).capacity
    intact, *losses = (_slow(member, outcomes, whole) for member, outcomes in found.items())
    losses.sort(key=lambda each: -1.0 if each.capacity is None else each.capacity)
    if whole is None:
        warnings = [
            *warnings,
            f"the whole structure has no known capacity in case {intact.case}, so there are no shares",
        ]
    if unknown := [str(each.member) for each in losses if each.capacity is None]:
        warnings = [*warnings, f"what is left is not known, and may be the least, without {some(unknown)}"]
    return LossResult(model.title, model.basis, intact, losses, warnings, force_unit=model.units.force)


def ranked_in_time(model: Model, found: Found, warnings: list[str], assumptions: list[str]) -> LossResult:
    """The whole structure's collapse cases were run to failure, to tell how hard their loads work it."""
    intact, *losses = (_sudden(member, outcomes) for member, outcomes in found.items())
    losses.sort(key=lambda each: (not each.is_unknown, _gravity(each)))
    warnings = list(warnings)
    if model.cases[intact.case].analysis == "collapse":
        intact = _slow(None, found[None], None)
    if intact.collapse_time is not None or (intact.capacity is not None and intact.capacity < 1):
        warnings.append(f"the whole structure does not carry the loads of case {intact.case}, with no loss at all")
    elif intact.capacity and intact.capacity > LARGEST_PERCENTAGE:
        warnings.append(f"the whole structure carries {figure(intact.capacity)} times its loads; are they unit loads?")
    if unknown := [str(each.member) for each in losses if each.is_unknown]:
        warnings.append(f"whether the structure stands is not known without {some(unknown)}")
    if warned := [each for each in losses if each.status == "reached" and each.messages]:
        names = some([str(each.member) for each in warned])
        warnings.append(f"it stands with warnings without {names}; the first: {warned[0].messages[0]}")
    return LossResult(model.title, model.basis, intact, losses, warnings, 0, True, assumptions, model.units.force)


def _slow(member: str | None, outcomes: dict[str, Outcome], whole: float | None) -> Loss:
    sample = sample_of(0, {}, outcomes, True)
    share = sample.capacity / whole if whole and sample.capacity is not None else None
    by_case = {case: sample_of(0, {}, {case: each}, True).capacity for case, each in outcomes.items()}
    how = sample.case, sample.critical_member, sample.failure_mode
    return Loss(member, sample.status, sample.capacity, share, *how, by_case, outcomes[sample.case].messages)


def _sudden(member: str | None, outcomes: dict[str, Outcome]) -> Loss:
    case, worst = min(outcomes.items(), key=lambda pair: _gravity(pair[1]))
    how = case, worst.critical_member, worst.failure_mode
    return Loss(member, worst.status, None, None, *how, {}, worst.messages, worst.collapse_time, worst.forces)


def _gravity(found: Loss | Outcome) -> tuple[bool, bool, float, bool, float]:
    """Least for the worst. One case that collapses settles it, whatever another leaves unknown."""
    rise = max((abs(force.peak - force.before) for force in found.forces), default=0.0)
    status = found.status
    return status != "collapsed", status == "reached", found.collapse_time or 0.0, not found.failure_mode, -rise
