"""Reruns of a structure with random imperfections of the default size, to find any that the search missed."""

from dataclasses import replace
from typing import Any

import numpy as np

import fiberfe
from fiberfe.analysis.attempts import Attempt, Attempts
from fiberfe.analysis.discretised import Job
from fiberfe.analysis.imperfections.shape import DEFAULT_BOW, DEFAULT_TWIST, Shape
from fiberfe.analysis.refinement import least_fineness, needed_fineness
from fiberfe.analysis.search import coarse_model
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL
from fiberfe.checked_model import structure_of

MODES = 3


def member_by_member(job: Job, best: Attempt, rng: np.random.Generator) -> float:
    """The strength over the default's, with every bow in a random direction and every twist in a random sense."""
    given = best.model.imperfections
    leader, sense = given.lengths.leader[given.beams], given.lengths.sense[given.beams]
    turns = rng.uniform(0, 2 * np.pi, len(leader))
    toward = np.einsum("sij,sj->si", given.across, np.column_stack([np.cos(turns), np.sin(turns)]))[leader]
    bows = np.abs(given.sizes)[:, None] * np.einsum("sij,si->sj", given.across, toward)
    twists = DEFAULT_TWIST * given.open_twist * rng.choice([-1, 1], len(leader))[leader] * sense
    return _ratio(job, best, Shape(bows, twists, 0 * best.shape.shifts), Attempts)


def of_other_steels(model: fiberfe.Model, rng: np.random.Generator) -> fiberfe.Model:
    """As a sample of a study: fy scatters by 8 % and E by 4 % from section to section, and the loads' parts by 15 %."""
    tables, unit = model.to_dict(), model.units.stress_in_mpa
    steels = tables.setdefault("materials", {})
    for name, member in structure_of(model).as_written.members.items():
        if name in tables["members"] and member.steel.fy is not None and member.type != "cable":
            own, (E, fy) = f"{member.steel_name} of {member.section_name}", np.exp(rng.normal(0, (0.04, 0.08)))
            stresses = {"E": E * member.steel.E, "fy": fy * member.steel.fy, "Et": member.steel.Et}
            steels.setdefault(own, {key: float(stress / unit) for key, stress in stresses.items()})
            tables["members"][name]["material"] = own
    for case in tables["cases"].values():
        factors = np.exp(rng.normal(0, 0.15, 6))
        case["loads"] = {node: (load * factors[: len(load)]).tolist() for node, load in case.get("loads", {}).items()}
    return fiberfe.Model(**tables)


def buckling_modes(model: fiberfe.Model) -> fiberfe.CaseResult:
    ((name, case),) = model.cases.items()
    elastic = fiberfe.Case(analysis="buckling", modes=MODES, loads=case.loads, sets=case.sets, constant=case.constant)
    coarse = model.replace(cases={name: elastic}, defaults=model.defaults.replace(elements=4))
    return fiberfe.run(coarse, threads=1)[name]


def along_modes(job: Job, best: Attempt, buckled: fiberfe.CaseResult, rng: np.random.Generator) -> float:
    """The same, for a random mix of the lowest elastic modes that is as steep as a half sine of the default bow."""
    if not buckled.buckling_factors:
        return 1.0
    mesh, given, lines = best.model.assembly.mesh, best.model.imperfections, buckled.mesh
    chords = np.diff(lines.points[lines.lines], axis=1)[:, 0]

    def slope(field: np.ndarray) -> float:
        drift = np.diff(field[lines.lines], axis=1)[:, 0]
        return float((np.linalg.norm(np.cross(chords, drift), axis=1) / np.sum(chords**2, axis=1)).max())

    modes = [mode[:, :3] / (slope(mode[:, :3]) or 1) for mode in buckled.buckling_modes]
    field = np.tensordot(rng.normal(size=len(modes)) * 0.5 ** np.arange(len(modes)), modes, 1)
    field *= np.pi * DEFAULT_BOW / (slope(field) or 1) * mesh.structure.units.length_in_mm
    beams = np.array([member.type == "beam" for member in mesh.structure.members.values()])[lines.member]
    quarters = lines.lines[beams].reshape(-1, 4, 2)
    sag = field[quarters[:, 2, 0]] - (field[quarters[:, 0, 0]] + field[quarters[:, 3, 1]]) / 2
    shape = Shape(np.einsum("sij,si->sj", given.across, sag), 0 * best.shape.twists, field[: len(best.shape.shifts)])
    return _ratio(job, best, shape, _BowedBySpan)


class _BowedBySpan(Attempts):
    """Each span has a half sine of its own, whatever free length it is part of."""

    def once(self, *arguments: Any, **keys: Any) -> Attempt:
        given = self.model.imperfections
        given.lengths = replace(given.lengths, phases=np.tile((0.0, 1.0), (len(given.lengths.phases), 1)))
        return super().once(*arguments, **keys)


def _ratio(job: Job, best: Attempt, shape: Shape, kind: type[Attempts]) -> float:
    """At most one: a rerun ends once it has carried what the default did. It starts afresh, on a mesh of its own."""
    if (strength := best.run.strength) <= 0:
        return 1.0
    attempts = kind(job, job.names[0], coarse_model(job), [])
    plan = attempts.asked_plan(job.names[0])
    coarse = attempts.once(shape, plan.rough(CLEAR_FALL), "")
    attempts.remesh(np.maximum(least_fineness(job.structure), needed_fineness(coarse.model, coarse.run.course)))
    plan = replace(plan, until=plan.until.replace(load_factor=strength))
    return attempts.trusted(shape, plan).run.strength / strength
