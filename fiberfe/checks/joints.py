"""A member's bolted joints put to a code's rules: the bolts, the steel around them, and the gusset."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce
from math import hypot
from types import ModuleType
from typing import NamedTuple

import numpy as np

from fiberfe.checks.bolted import BoltedJoint, bolted_joint
from fiberfe.checks.gussets import Gusset, gusset_of
from fiberfe.checks.ledger import Ledger, Place
from fiberfe.checks.results import Step
from fiberfe.checks.subject import Finding, Subject, interaction
from fiberfe.checks.survey import Survey
from fiberfe.design.beam_column import utilisation
from fiberfe.design.moduli import first_moment
from fiberfe.sections.cross_section import ALL_ANGLES
from fiberfe.structure.layout import Span
from fiberfe.structure.resolved import CHORDS

_TELLING = 1.01
"""Shear and moment get a rule of their own once they add this much to the force on a bolt."""


class _Site(NamedTuple):
    """`node` is the member's as written. `share` is of its axial force: less than one in the chord of a pair."""

    place: Place
    node: str
    joint: BoltedJoint
    gusset: Gusset | None
    share: float


class Joints:
    """Each chord of a pair has its own, and is checked as a single angle."""

    def __init__(self, survey: Survey, ledger: Ledger, subject: Subject, rules: ModuleType, loss: float) -> None:
        self._survey, self._ledger, self._subject, self._rules = survey, ledger, subject, rules
        self._sites = list(self._find(loss))

    def _find(self, loss: float) -> Iterator[_Site]:
        member, pair = self._subject.member, self._subject.member.pair
        for node in dict.fromkeys(member.nodes):
            places, shares, sharing = [Place(member, node, f" at {node}")], [1.0], 1
            if pair is not None:
                chords = [self._survey.model.structure.members[member.name + suffix] for suffix in CHORDS]
                places = [Place(chord, f"{chord.name}/{node}", f" at {node}") for chord in chords]
                shares = [chord.section.A / sum(each.section.A for each in chords) for chord in chords]
                sharing = 1 if pair.built_up.arrangement == "star" else 2
            for place, share in zip(places, shares, strict=True):
                if joint := bolted_joint(place.member, place.node, loss):
                    yield _Site(place, node, joint, gusset_of(joint, member.steel, sharing), share)

    def examine(self) -> None:
        for site in self._sites:
            spans = [span for span in self._survey.layout.spans[self._subject.member.name] if site.node in span.nodes]
            axial = [self._survey.forces.at(span, site.node)[:, 0] for span in spans]
            # At an inner node the bolts take only the change in the member's force.
            on_bolts = axial[0] if site.joint.at_end else np.abs(axial[0] - axial[-1])
            self._under_axial_force(site, on_bolts.tolist(), np.maximum(axial[0], axial[-1]).tolist())
            self._under_shear_and_moment(site, spans, on_bolts)

    def under_bracing_force(self, sizes: list[float], ending: str) -> None:
        """By case, a force that may have either sign."""
        for site in self._sites:
            if site.joint.at_end:
                self._under_axial_force(site, sizes, sizes, ending)
            if site.gusset is not None:
                pushed = {case: -size for case, size in enumerate(sizes)}
                self._ledger.record(self._gusset(site, False), pushed, joint=site.place, ending=ending)

    def _under_axial_force(self, site: _Site, on_bolts: list[float], tension: list[float], ending: str = "") -> None:
        """The forces are by case."""
        record, shape = partial(self._ledger.record, joint=site.place, ending=ending), site.place.member.section.shape
        for pulls in (True, False):
            if forces := {case: force for case, force in enumerate(on_bolts) if (force > 0) == pulls}:
                record(self._strengths(self._rules.bolts, site, pulls) + self._gusset(site, pulls), forces)
        if not (forces := {case: force for case, force in enumerate(tension) if force > 0}):
            return
        if shape in (*ALL_ANGLES, "rectangle") or site.joint.bolting.holes:
            record(self._strengths(self._rules.net_section, site), forces)
        else:
            self._ledger.gaps[f"there is no rule for the net section of shape '{shape}'"] = None

    def _strengths(self, rule: Callable[..., list[Finding]], site: _Site, *pulls: bool) -> list[Finding]:
        subject, known = self._subject, self._survey.known
        key = rule, site.joint.kind, subject.fy, subject.fu, subject.role, site.share, pulls
        if (found := known.get(key)) is None:
            found = known[key] = [_of_the_whole(finding, site.share) for finding in rule(subject, site.joint, *pulls)]
        return found

    def _gusset(self, site: _Site, pulls: bool) -> list[Finding]:
        found = self._rules.gusset(self._subject.design, site.gusset, pulls) if site.gusset else []
        return [_of_the_whole(finding, site.share) for finding in found]

    def _under_shear_and_moment(self, site: _Site, spans: list[Span], axial: np.ndarray) -> None:
        """By the elastic method. Secondary moments are left out, since slip sheds them, and so is that of the gauge."""
        survey, member, joint = self._survey, site.place.member, site.joint
        primary = reduce(np.add, (survey.primary_moment[span.number] for span in spans))
        if not primary.any():
            return
        actions = survey.forces.through(member, site.place.node)
        # The chords of a pair that is a beam carry its moment by their axial forces.
        along = np.where(np.isinf(primary), np.abs(actions[:, 0]), site.share * np.abs(axial))

        most_shear = 4 * primary / min(span.length for span in spans)
        off_centre = member.attach[0] - member.section.centroid[0], member.attach[1] - member.section.centroid[1]

        def in_direction(y: float, z: float) -> tuple[np.ndarray, np.ndarray]:
            """By case, the shear along a direction in the section, and the moment that goes with it."""
            way = np.array((y, z))
            of_gauge = actions[:, 0] * (off_centre[0] * y + off_centre[1] * z)
            moment = np.maximum(np.abs(first_moment(actions, way) - of_gauge) - np.abs(of_gauge), 0.0)
            return np.minimum(np.abs(actions[:, 1:3] @ way), most_shear), np.minimum(moment, primary)

        # The flanges of an I, like the legs of a splice, take their turn in both directions.
        for y, z in ((0.0, 1.0), (1.0, 0.0)) if joint.lines > 1 else (joint.bolting.normal,):
            shear, moment = in_direction(z, -y)
            if site.gusset is not None and site.gusset.has_width:
                # Out of its plane the plate may hinge, unless the member is a beam that needs the moment.
                out_of_plane = np.array(in_direction(y, z)) * (np.isinf(primary) & (joint.lines == 1))
                for case in np.flatnonzero(np.any([shear, moment, *out_of_plane], axis=0)).tolist():
                    forces = (float(each[case]) for each in (axial, along, shear, moment, *out_of_plane))
                    finding = self._gusset_in_bending(site.gusset, *forces)
                    self._ledger.record([finding], {case: finding.force}, joint=site.place)
            across = shear / joint.rows + joint.lines * moment / joint.moment_arm
            each = along / joint.bolting.bolts
            on_a_bolt = np.hypot(each, across)
            matters = (on_a_bolt > _TELLING * site.share / joint.bolting.bolts * np.abs(axial)).nonzero()[0].tolist()
            if not matters:
                continue
            table = np.array([axial, along, shear, moment, across, each, on_a_bolt]).T.tolist()
            strengths = {pulls: self._one_bolt(site, pulls) for pulls in {table[case][0] > 0 for case in matters}}
            uses = []
            for force, *_, aside, ahead, whole in (table[case] for case in matters):
                in_shear, forward, sideways = strengths[force > 0]
                uses.append([whole / in_shear, hypot(ahead / forward, aside / sideways)])
            worst = max(map(max, uses))
            for case, own in zip(matters, uses, strict=True):
                if max(own) == worst or max(own) > self._ledger.use(case):
                    self._record_group(site, case, table[case][:5], strengths[table[case][0] > 0], own)

    def _one_bolt(self, site: _Site, pulls: bool) -> tuple[float, float, float]:
        """Its strengths in shear, and in bearing along the member and across it, where the toe is its end."""
        joint, edge = site.joint, site.joint.edge_distance
        key = "one bolt", joint.kind, self._subject.fu, self._subject.role, pulls
        if (known := self._survey.known.get(key)) is None:
            bolts = replace(joint.bolting, end_distance=edge or joint.bolting.end_distance)
            turned = replace(joint, bolting=bolts, at_end=bool(edge), edge_distance=None)
            along, across = (self._rules.bolts(self._subject, *each) for each in ((joint, pulls), (turned, True)))
            known = self._survey.known[key] = [*along[:2], across[1]]
        shear, along, across = (max(each.capacity or 0, 1.0) / joint.bolting.bolts for each in known)
        return shear, along, across

    def _record_group(
        self, site: _Site, case: int, forces: list[float], strengths: tuple[float, float, float], uses: list[float]
    ) -> None:
        """`uses` are of the outer bolt, in shear and in bearing."""
        joint, (axial, along, shear, moment, across), (in_shear, forward, sideways) = site.joint, forces, strengths
        arm = f" + M / {joint.moment_arm / joint.lines:.4g}, which is Σx² / x" * (joint.rows > 1)
        on_a_bolt = [
            *_in_plane(shear, moment),
            Step("Fx", f"{along:.5g} / {joint.bolting.bolts} bolts", along / joint.bolting.bolts, "N"),
            Step("Fy", f"on the outer bolt, V / {joint.rows}{arm}", across, "N"),
        ]
        shearing = [Step("Fv,R", "of one bolt, as under bolt shear", in_shear, "N")]
        shearing.append(Step("check", "√(Fx² + Fy²) / Fv,R ≤ 1", uses[0]))
        bearing = [
            Step("Fx,R", "of one bolt, as under bearing", forward, "N"),
            Step("Fy,R", "the same toward the toe", sideways, "N"),
            Step("check", "√((Fx / Fx,R)² + (Fy / Fy,R)²) ≤ 1", uses[1]),
        ]
        findings = [
            interaction("bolt shear with shear and moment", axial, uses[0], [*on_a_bolt, *shearing]),
            interaction("bearing with shear and moment", axial, uses[1], [*on_a_bolt, *bearing]),
        ]
        self._ledger.record(findings, {case: axial}, joint=site.place)

    def _gusset_in_bending(
        self, gusset: Gusset, axial: float, along: float, shear: float, moment: float, shear_out: float, out: float
    ) -> Finding:
        """The plastic interaction of a rectangle, over the plate's whole width where it is held."""
        joint, width = gusset.joint, gusset.joint.bolting.plate_width
        lever = gusset.free_length + (joint.rows - 1) * joint.bolting.pitch / 2
        squash = width * gusset.thickness * gusset.fy / self._rules.yield_factor(self._subject.design)
        n, v = along / squash, joint.lines * shear / (squash / 3**0.5)
        m = joint.lines * (moment + shear * lever) / (squash * width / 4)
        m += (out + shear_out * lever) / (squash * gusset.t / 4)
        bent = f"(M + {lever:g} V) / Mpl + (M' + {lever:g} V') / M'pl"
        steps = [
            *_in_plane(shear, moment),
            Step("V'", "out of that plane", shear_out, "N"),
            Step("M'", "out of that plane, less what bolting through one leg causes", out, "N mm"),
            Step("Npl", f"{width:g} × {gusset.thickness:g} × the design fy", squash, "N"),
            Step("Mpl", f"Npl × {width:g} / 4", squash * width / 4, "N mm"),
            Step("M'pl", f"Npl × {gusset.t:g} / 4", squash * gusset.t / 4, "N mm"),
            Step("check", f"{bent} + (N / Npl)² + (√3 V / Npl)⁴ ≤ 1", m + n**2 + v**4),
        ]
        used = utilisation(lambda factor: factor * m + (factor * n) ** 2 + (factor * v) ** 4)
        return interaction("gusset yield with shear and moment", axial, used, steps)


def _in_plane(shear: float, moment: float) -> list[Step]:
    return [
        Step("V", "across the member, in the plane of the bolted leg", shear, "N"),
        Step("M", "in that plane, less what the gauge of the bolts causes", moment, "N mm"),
    ]


def _of_the_whole(finding: Finding, share: float) -> Finding:
    """A chord's strength as that of its pair."""
    if share == 1 or finding.capacity is None:
        return finding
    capacity = Step(
        "capacity", f"of the pair, {share:.3g} of whose force is in this angle", finding.capacity / share, "N"
    )
    steps = (*finding.steps[:-1], finding.steps[-1]._replace(symbol="one angle"), capacity)
    return replace(finding, capacity=capacity.value, steps=steps)
