"""What the rules find of one member, and an estimate of what they would find were it changed.

The estimate puts the code's own rules for axial force to the new section and bolts, under the same forces. It leaves
out bending and grants any restraint that the joints could give, so it errs low. It only rules options out, and a
check decides.
"""

from dataclasses import dataclass, replace
from math import inf, sqrt

import numpy as np

from fiberfe.checks import struts
from fiberfe.checks.bolted import bolted_joint, thickness_loss
from fiberfe.checks.lengths import Unbraced, deflection_about, radius_toward
from fiberfe.checks.members import rules_of
from fiberfe.checks.pairs import whole_section
from fiberfe.checks.results import MemberCheck
from fiberfe.checks.subject import Finding, NotCovered, SpanForces, Subject
from fiberfe.checks.thinning import thinned
from fiberfe.design import en1993
from fiberfe.model.pair import BuiltUp
from fiberfe.sections.cross_section import ALL_ANGLES, CrossSection
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.options import EDGE_IN_DIAMETERS, PAIRS, Option, bolted_ends, lines_of, moved_attach
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.pair_section import PairSection
from fiberfe.structure.resolved import ResolvedMember
from fiberfe.structure.variants import changed

_NO_FORCES = SpanForces(np.zeros((2, 6)), 1.0, 0.0, 0.0)
_OF_AXIAL_FORCE = ("compression", "tension", "slenderness")
_BEST_RESTRAINT = 0.7
"""The share of its length over which a pair is taken to buckle."""


@dataclass(frozen=True)
class Demand:
    """Forces are in N. `member_use` and `joint_use` are the highest utilisations of its rules and of its joints'."""

    member: ResolvedMember
    row: MemberCheck
    """Without its working."""
    compression: float
    tension: float
    member_use: float
    joint_use: float
    is_axial: bool
    """Whether `member_use` comes of axial force alone."""

    @property
    def use(self) -> float:
        return max(self.member_use, self.joint_use)

    @property
    def largest_bolt(self) -> float:
        """That the flanges which it is bolted to can take."""
        flanges = (joint.plate_width for joint in self.member.joints if isinstance(joint, Bolting) and joint.plate_heel)
        return min(flanges, default=inf) / (2 * EDGE_IN_DIAMETERS) + 1e-6

    def held_at_its_middle(self) -> "Demand":
        lengths = (replace(about, length=about.length and about.length / 2) for about in self.row.lengths)
        best = tuple(replace(about, eccentric_ends=0, restrained_ends=0, loose_ends=0) for about in lengths)
        return replace(self, row=replace(self.row, lengths=best))


def demand_of(member: ResolvedMember, row: MemberCheck) -> Demand:
    """A limit on slenderness counts only once it is broken."""
    limits = [each for each in row.limits if each.utilisation and (each.capacity is not None or each.utilisation > 1)]
    joints = [limit for limit in limits if any(f" at {node}" in limit.rule for node in member.nodes)]
    own = max(
        (limit for limit in limits if limit not in joints), key=lambda limit: limit.utilisation or 0, default=None
    )
    pushes = [limit.force for limit in limits if limit.rule.partition(" under ")[0] == "compression"]
    return Demand(
        member,
        replace(row, limits=(), by_case={}, section_steps=()),
        -min([*(pushes or (limit.force for limit in limits)), 0.0]),
        max([limit.force for limit in limits], default=0.0),
        (own and own.utilisation) or 0.0,
        max((limit.utilisation or 0.0 for limit in joints), default=0.0),
        own is None or (own.rule.startswith(_OF_AXIAL_FORCE) and "bending" not in own.rule),
    )


class Estimator:
    """`drawn` is the member as the model has it; for a strut that was added, as it was last checked."""

    def __init__(self, brief: Brief) -> None:
        self._rules = rules_of("en1993" if brief.code == "angelhy" else brief.code)
        self._design, self._stock, self._is_existing = brief.model.design, brief.stock, brief.spec.existing

    def member_use(self, demand: Demand, drawn: ResolvedMember, option: Option) -> float:
        member = self._trial(demand, drawn, option)
        try:
            subject = self._subject(demand, member, thickness_loss(member))
            if option.work in PAIRS or member.pair:
                return self._of_a_pair(demand, subject, self.section(drawn, option))
            lengths = self._lengths(demand, member)
            use = _use(self._rules.tension(subject, lengths, _NO_FORCES), max(demand.tension, 0.0))
            if demand.compression and lengths:
                use = max(use, _use(struts.compression(self._rules, subject, lengths, _NO_FORCES), demand.compression))
        except NotCovered:
            return inf
        return use

    def joint_use(self, demand: Demand, drawn: ResolvedMember, option: Option) -> float:
        member, use = self._trial(demand, drawn, option), 0.0
        share = 0.5 if option.work in PAIRS or member.pair else 1.0
        try:
            subject = self._subject(demand, member, loss := thickness_loss(member))
        except NotCovered:
            return inf
        for node in (member.nodes[0], member.nodes[-1]):
            if joint := bolted_joint(member, node, loss):
                use = max(use, _use(self._rules.bolts(subject, joint, False), share * demand.compression))
                if demand.tension > 0:
                    findings = self._rules.bolts(subject, joint, True)
                    findings += self._rules.net_section(subject, joint) if member.section.shape in ALL_ANGLES else []
                    use = max(use, _use(findings, share * demand.tension))
        return use

    @staticmethod
    def section(drawn: ResolvedMember, option: Option) -> CrossSection:
        """A pair's as one."""
        if option.item is None:
            return whole_section(drawn)
        new = option.item.section
        if option.work in PAIRS:
            pair = PairSection(drawn.section, new, BuiltUp(arrangement=option.work, plates=1))
            return whole_section(changed(drawn, pair=pair))
        return whole_section(changed(drawn, pair=PairSection(new, new, drawn.pair.built_up))) if drawn.pair else new

    def _trial(self, demand: Demand, drawn: ResolvedMember, option: Option) -> ResolvedMember:
        """A new member is bolted to the flanges that the last one was."""
        member = demand.member if option.work == "new" and demand.member.pair is None else drawn
        if option.work == "new" and (item := option.item) is not None:
            steel = self._stock.steel(item.material) if item.material else drawn.steel
            member = changed(member, section=item.section, attach=moved_attach(member, item.section))
            member = changed(member, steel=steel, corrosion=() if self._is_existing else drawn.corrosion)
        if option.bolts is None:
            return member
        return changed(member, joints=tuple(_rebolted(joint, member.section, option) for joint in member.joints))

    def _subject(self, demand: Demand, member: ResolvedMember, loss: float) -> Subject:
        steel, centroid = member.steel, member.section.centroid
        if steel.fy is None or steel.tensile_strength is None:
            raise NotCovered
        offset, strengths = (
            (member.attach[0] - centroid[0], member.attach[1] - centroid[1]),
            (steel.fy, steel.tensile_strength),
        )
        return Subject(
            member, thinned(member.section, loss), offset, steel.E, *strengths, demand.row.role, self._design
        )

    def _lengths(self, demand: Demand, member: ResolvedMember) -> list[Unbraced]:
        """One bolt gives no restraint, and more may."""
        had, found = whole_section(demand.member), []
        counts = [joint.bolts for joint in bolted_ends(member)]
        is_fixed = member.type == "beam" and "pin" not in (member.joints[0], member.joints[-1])
        for about in demand.row.lengths if all(about.length and about.radius for about in demand.row.lengths) else ():
            new, old = (radius_toward(each, deflection_about(about.axis, each)) for each in (member.section, had))
            about, ends = replace(about, radius=about.radius * new / old), about.restrained_ends + about.loose_ends
            if is_fixed and member.design.restrained_ends is None and about.distance is None:
                held = 0 if counts and max(counts) == 1 and len(counts) == 2 else ends
                about = replace(about, restrained_ends=held, loose_ends=ends - held)
            found.append(about)
        return found

    @staticmethod
    def _of_a_pair(demand: Demand, subject: Subject, section: CrossSection) -> float:
        length = min((about.length or 0.0 for about in demand.row.lengths), default=0.0)
        slenderness = max(_BEST_RESTRAINT * length / sqrt(section.I_weak / section.A), 1.0)
        strut = en1993.compression(slenderness, area=section.A, fy=subject.fy, E=subject.E)
        return max(demand.compression / strut.capacity, demand.tension / (section.A * subject.fy))


def _rebolted(joint: Bolting | str, section: CrossSection, option: Option) -> Bolting | str:
    if isinstance(joint, str) or (bolts := option.bolts) is None:
        return joint
    scale = bolts.diameter / joint.diameter if option.work == "new" else 1.0
    thickness = section.dimensions.get("t", joint.thickness)
    return changed(
        joint,
        bolts=bolts.number * lines_of(joint),
        diameter=bolts.diameter,
        bolt_fu=bolts.fu or joint.bolt_fu,
        end_distance=scale * joint.end_distance,
        pitch=scale * joint.pitch,
        thickness=thickness,
        plate_thickness=thickness if "plate_thickness" in joint.assumed else joint.plate_thickness,
    )


def _use(findings: list[Finding], force: float) -> float:
    """Infinite outside a rule's range. A limit on slenderness counts only once it is broken."""
    uses = (finding.under(force) for finding in findings if finding.capacity is not None or finding.utilisation > 1)
    return inf if any(finding.out_of_range for finding in findings) else max(uses, default=0.0)
