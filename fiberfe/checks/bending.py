"""Which of a span's moments count, and the rules for beams put to them.

The curves for lattice members allow for bolting through one leg, for secondary moments and for a bow within the
tolerance. Whatever bends a span beyond those is checked.
"""

from dataclasses import replace
from functools import cached_property
from math import inf, isclose

import numpy as np

from fiberfe.checks import rules_beam, scope, struts
from fiberfe.checks.examination import Examination
from fiberfe.checks.lengths import Unbraced
from fiberfe.checks.subject import NotCovered, Subject
from fiberfe.design.beam_column import diagram
from fiberfe.design.moduli import first_moment, principal_directions, stress_per_moment
from fiberfe.structure.layout import Span


def examine_bending(examination: Examination) -> None:
    """After the stability of the whole, which gives the struts' capacities and the frame's sway."""
    if (subject := examination.subject) is None or subject.member.type == "cable":
        return
    for span in examination.spans:
        try:
            _SpanBending(examination, subject, span).examine()
        except NotCovered as reason:
            examination.gaps[str(reason)] = None


class _SpanBending:
    def __init__(self, examination: Examination, subject: Subject, span: Span) -> None:
        self._examination, self._survey, self._subject, self._span = examination, examination.survey, subject, span
        self._bracing, self._forces = self._survey.restraint.bracing[span], self._survey.forces.along(span)
        self._primary = self._survey.primary_moment[span.number]
        self._compression = self._survey.forces.compression[span.number]

    def examine(self) -> None:
        examination, subject = self._examination, self._subject
        if not subject.section.outline:
            if np.isinf(self._primary).any() and self._forces[..., 4:].any():
                raise NotCovered(f"it bends, and section '{subject.member.section_name}' has no shape")
            return
        per_moment = stress_per_moment(subject.section) / subject.fy
        stress = np.abs(self._forces[..., 4:] @ per_moment).max(axis=-1)
        primary = np.minimum(stress.max(axis=0), self._primary * np.linalg.norm(per_moment, axis=0).max())
        counts = np.isinf(self._primary) | self._is_beyond_the_curves(stress, per_moment, primary)
        bow = examination.excess_bow(self._span)
        is_bowed, used, pushes = bow.any(), primary.tolist(), self._compression.tolist()
        for lengths, cases in examination.lengths[self._span]:
            is_off_centre = not scope.curves_allow_for_eccentricity(subject, lengths) and (
                subject.is_off_centre or any(about.eccentric_ends for about in lengths)
            )
            for case in cases:
                is_pushed = bool(pushes[case])
                in_full = bool(counts[case]) or (is_pushed and is_off_centre)
                if examination.knows_bending:
                    self._with_sway(lengths, case)
                elif in_full or (is_pushed and is_bowed):
                    self._with_axial_force(lengths, case, in_full, bow * self._compression[case])
                elif used[case] > examination.use(case):
                    self._alone(lengths, case)
                if in_full or used[case] > examination.use(case):
                    self._shear(case)

    def _is_beyond_the_curves(self, stress: np.ndarray, per_moment: np.ndarray, primary: np.ndarray) -> np.ndarray:
        """By case. The stresses are over fy; `stress` is (points, cases)."""
        subject, limit = self._subject, self._subject.design.bending_limit
        if stress.max() <= limit / 3:
            return np.zeros(len(primary), bool)
        if scope.is_attached_on_a_leg(subject):
            levers = scope.offsets_on_the_leg(subject)[:, ::-1] * [1, -1]
            stress = stress - np.abs(self._forces[..., 0]) * np.abs(levers @ per_moment).max()
        largest = stress.max(axis=0)
        is_secondary = self._bracing.is_triangulated & (np.maximum(stress[0], stress[-1]) >= 0.99 * largest)
        is_used_up = (primary > limit / 3) & (self._survey.use[self._span.number] + primary > 1 + limit / 3)
        return (largest > np.where(is_secondary, 2 * limit, limit)) | is_used_up

    def _sway(self, case: int) -> float:
        """The load over that of sway, where the elastic analysis has not amplified the moments itself."""
        is_amplified = self._survey.states[case].response.second_order
        return float(self._survey.sway[case]) if self._bracing.sways and not is_amplified else 0.0

    def _with_sway(self, lengths: list[Unbraced], case: int) -> None:
        """For rules that take the moments themselves. An effective length stands for the sway already."""
        if (sway := self._sway(case)) and not any(about.distance for about in lengths):
            self._examination.examine_span(self._span, lengths, [case], 1 / (1 - sway))

    def _moments(self, lengths: list[Unbraced], case: int) -> np.ndarray:
        """(2, points) about u and v, less those of bolting through one leg where the rule for axial force has them."""
        is_allowed = not self._compression[case] or scope.curves_allow_for_eccentricity(self._subject, lengths)
        return (self._reduced_moments if is_allowed else self._whole_moments)[..., case]

    @cached_property
    def _whole_moments(self) -> np.ndarray:
        """(2, points, cases)"""
        return np.array([first_moment(self._forces, way) for way in principal_directions(self._subject.section)])

    @cached_property
    def _reduced_moments(self) -> np.ndarray:
        subject, moments = self._subject, self._whole_moments
        if not scope.is_attached_on_a_leg(subject):
            return moments
        levers = np.abs(principal_directions(subject.section) @ scope.offsets_on_the_leg(subject).T).max(axis=1)
        return np.sign(moments) * np.maximum(np.abs(moments) - levers[:, None, None] * np.abs(self._forces[..., 0]), 0)

    def _with_axial_force(self, lengths: list[Unbraced], case: int, in_full: bool, of_bow: np.ndarray) -> None:
        """`of_bow` is (points, 2): the compression times the excess bow, in the section's y and z."""
        examination, subject, span = self._examination, self._subject, self._span
        moments = self._moments(lengths, case)
        if not in_full:
            moments = np.clip(moments, -self._primary[case], self._primary[case])
        if of_bow.any():
            moments = np.abs(moments) + np.abs(principal_directions(subject.section) @ of_bow.T)
        if not moments.any():
            return
        is_held = not self._bracing.is_a_beam and all(isclose(about.length or 0, span.length) for about in lengths)
        about_u, about_v = (diagram(each, is_held) for each in moments)
        push, pull = float(self._compression[case]), float(self._survey.forces.tension[span.number, case])
        if pull or not push:
            findings = rules_beam.bending(examination.rules, subject, lengths, (about_u, about_v), pull, None)
            examination.record(findings, {case: pull}, lengths)
        if push and (use := float(self._survey.use[span.number, case])):
            strut = rules_beam.Strut(push / use, push / sway if (sway := self._sway(case)) else inf)
            reduced, _ = struts.equivalent(examination.rules, subject, lengths)
            findings = rules_beam.bending(examination.rules, subject, reduced, (about_u, about_v), -push, strut)
            examination.record(findings, {case: -push}, lengths)

    def _alone(self, lengths: list[Unbraced], case: int) -> None:
        """The codes do not add so slight a moment to the axial force, but it may be all that a member carries."""
        moments = self._moments(lengths, case).clip(-self._primary[case], self._primary[case])
        about_u, about_v = (diagram(each, False) for each in moments)
        (finding,) = rules_beam.bending(self._examination.rules, self._subject, lengths, (about_u, about_v), 0.0, None)
        force = self._axial_forces[case]
        capacity = abs(force) / max(finding.utilisation, 1e-300)
        self._examination.record([replace(finding, force=force, capacity=capacity)], {case: force}, lengths)

    def _shear(self, case: int) -> None:
        if any(largest := self._shears[case]):
            force = self._axial_forces[case]
            finding = rules_beam.shear(self._examination.rules, self._subject, largest, force)
            self._examination.record([finding], {case: force})

    @cached_property
    def _shears(self) -> list[list[float]]:
        """By case, the largest Vy, Vz and torque about the shear centre that equilibrium can need."""
        section, across = self._subject.section, self._forces[..., 1:4].copy()
        y, z = np.subtract(section.shear_centre, section.centroid)
        across[..., 2] = across[..., 2] - y * across[..., 1] + z * across[..., 0]
        primary = self._primary[:, None] * np.array([4 / self._span.length, 4 / self._span.length, 1])
        return np.minimum(np.abs(across).max(axis=0), primary).tolist()

    @cached_property
    def _axial_forces(self) -> list[float]:
        """By case, that of greatest size."""
        return [max(along, key=abs) for along in self._forces[..., 0].T.tolist()]
