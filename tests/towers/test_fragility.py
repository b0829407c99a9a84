"""Scaling transient cases to collapse, on an elastic-plastic tie with a mass at its end."""

import csv
import json
from math import acos, inf, sin, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import beta
from solver_support import FY, E, tables

import fiberfe
from fiberfe.cli import main
from fiberfe.errors import ModelError
from fiberfe.model.study import Study
from fiberfe.studies.intensity import WIND
from fiberfe.studies.journal import Outcome
from fiberfe.studies.plan import Plan
from fiberfe.studies.results import Group, sample_of
from fiberfe.studies.scaling import OCTAVE, climb

G, LENGTH, AREA, TONNES, PLASTIC_STRAIN = 9.80665, 1000, 100, 5, 0.007
STIFFNESS, YIELD_FORCE, LEVEL = E * AREA / LENGTH, FY * AREA, 2 ** (1 / OCTAVE)
PULSES = {"long.csv": 0.06, "short.csv": 0.04}


def tie(**case):
    case = {"analysis": "transient", "masses": {"B": 1000 * TONNES}, "damping": 0, "duration": 0.15} | case
    return tables(
        {"A": [0, 0, 0], "B": [LENGTH, 0, 0]},
        {"tie": "AB"},
        {"A": "pinned", "B": ["uy", "uz"]},
        case | {"until": {"plastic_strain": PLASTIC_STRAIN}},
        defaults={"type": "truss", "material": "steel", "section": "bar"},
    )


def pulse_that_breaks(seconds):
    """In g. The tie yields during a rectangular pulse, flows until it ends, and is then stopped by its yield force."""
    omega = sqrt(STIFFNESS / TONNES)

    def stretch(force):
        angle = acos(1 - YIELD_FORCE / force)
        speed, rest = force / STIFFNESS * omega * sin(angle), seconds - angle / omega
        gain = (force - YIELD_FORCE) / TONNES
        return speed * rest + gain * rest**2 / 2 + (speed + gain * rest) ** 2 * TONNES / (2 * YIELD_FORCE)

    force = brentq(lambda force: stretch(force) - PLASTIC_STRAIN * LENGTH, 0.9 * YIELD_FORCE, 5 * YIELD_FORCE)
    return force / TONNES / 1000 / G


def write_records(folder, peak=0.3):
    for name, seconds in PULSES.items():
        text = f"time (s),x (g)\n0,{-peak}\n{seconds},{-peak}\n"
        (folder / name).write_text(text, encoding="utf-8")


def records(**parameters):
    return {"parameters": {"record": {"path": "cases.c.ground", "values": list(PULSES)}} | parameters}


def brackets(sample, exact):
    """Within half a per cent, for the steps in time."""
    return sample.at_least <= 1.005 * exact and exact <= 1.005 * sample.at_most <= 1.006 * LEVEL * sample.at_least


def test_a_set_of_records_gives_a_fragility_curve(tmp_path, capsys):
    write_records(tmp_path)
    (tmp_path / "tie.json").write_text(json.dumps(tie() | {"study": records()}), encoding="utf-8")
    with pytest.raises(SystemExit) as ended:
        main(["study", str(tmp_path / "tie.json"), "--workers", "1", "--out", str(tmp_path / "out")])
    assert not ended.value.code and "peak ground acceleration (g)" in capsys.readouterr().out
    result = fiberfe.study(tmp_path / "tie.json", out=tmp_path / "out", workers=1)
    exact = [pulse_that_breaks(seconds) for seconds in PULSES.values()]
    assert result.analysed == 0 and all(map(brackets, result.samples, exact))
    assert result.groups[0].lognormal() == approx((sqrt(np.prod(exact)), np.log(exact).std(ddof=1)), abs=0.025)
    rows = list(csv.DictReader((tmp_path / "out/samples.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [(row["record"], row["critical_member"]) for row in rows] == [(name, "tie") for name in PULSES]
    assert all(0.04 < float(row["collapse_time"]) < 0.12 and row["failure_mode"] for row in rows)


@pytest.mark.long
def test_a_unit_load_that_comes_at_once_is_scaled():
    """Its work equals that of the tie at a force of (1 - 1 / 2μ) times the yield force."""
    ductility = 1 + PLASTIC_STRAIN * E / FY
    result = fiberfe.study(fiberfe.Model(**tie(loads={"B": [1, 0, 0]}, duration=0.3)), {}, workers=1)
    assert result.intensity == "load factor" and brackets(result.samples[0], YIELD_FORCE * (1 - 0.5 / ductility))


def in_a_storm(wind, **case):
    """With 20 m² of drag at its end, 10 m above the ground."""
    wind = {"areas": {"B": 20e6}, "ground": -10_000, "members": []} | wind
    return tie(sets={"gale": 1}, **case) | {"load_sets": {"gale": {"wind": wind}}}


@pytest.mark.long
def test_a_slow_downburst_breaks_the_tie_at_the_speed_that_yields_it():
    model = in_a_storm({"pressure": 1e-3}, downburst={"duration": 60}, duration=40, damping=0.05)
    result = fiberfe.study(fiberfe.Model(**model), {}, workers=1)
    assert result.intensity == "wind speed (m/s)" and brackets(result.samples[0], sqrt(2 * YIELD_FORCE / 1.225 / 20))


def test_the_seeds_of_a_storm_are_pooled(tmp_path):
    seeds = Study(parameters={"seed": {"path": "cases.c.gusts.seed", "values": [4, 5, 6]}})
    plan = Plan(in_a_storm({"code": "en1993", "terrain": "II", "speed": 30}, gusts=True), tmp_path, seeds)
    assert (plan.records, plan.is_random, plan.intensity) == (3, True, "wind speed (m/s)")
    faster = WIND.times(next(plan.jobs(2)).model(), "c", 1.5)
    assert (faster.cases["c"].gusts.seed, faster.load_sets["gale"].wind.speed) == (6, 45)


@pytest.mark.long
def test_a_cluster_needs_no_files(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    write_records(tmp_path)
    options = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False}}
    with distributed.LocalCluster(1, threads_per_worker=1, host="127.0.0.1", silence_logs=50, **options) as cluster:
        monkeypatch.chdir(tmp_path)
        there = fiberfe.study(fiberfe.Model(**tie()), records(), scheduler=cluster.scheduler_address)
    assert all(map(brackets, there.samples, map(pulse_that_breaks, PULSES.values()))) and len(there.samples) == 2


def test_each_record_has_draws_of_its_own_and_a_changed_file_is_run_again(tmp_path):
    def plan():
        fy = {"path": "materials.steel.fy", "distribution": "normal", "mean": 350, "std": 20}
        model = tie()
        model["cases"]["static"] = {"loads": {"B": [1, 0, 0]}}
        return Plan(model, tmp_path, Study(samples=3, **records(fy=fy)))

    write_records(tmp_path)
    first = plan()
    values = [first.values(sample) for sample in range(len(first))]
    assert [each["record"] for each in values] == [*PULSES] * 3 and len({each["fy"] for each in values}) == 6
    assert (first.cases, first.records, next(first.jobs(0)).key) == (["c"], 2, next(plan().jobs(0)).key)
    write_records(tmp_path, peak=0.4)
    assert next(first.jobs(0)).key != next(plan().jobs(0)).key


@pytest.mark.parametrize(
    ("cases", "spec", "words"),
    [
        ({}, {}, "has no ground motion, wind in time or growing loads"),
        ({}, records(), r"values\[0\]: long.csv: there is no such file"),
        ({"c": {"analysis": "transient", "ground": {"x": [[0, 0], [1, 0]]}}}, {}, "acceleration is zero"),
        ({"s": {"loads": {"B": [1, 0, 0]}}}, {}, "parameters: is required"),
        ({"s": {"loads": {"B": [1, 0, 0]}}}, {"cases": ["s", "c"]}, "both collapse and transient"),
        (
            {
                "c": {"analysis": "transient", "ground": {"x": [[0, 0], [1, 1]]}},
                "d": {"analysis": "transient", "loads": {"B": [1, 0, 0]}},
            },
            {},
            r"'c' by its peak ground acceleration \(g\) and 'd' by its load factor",
        ),
    ],
)
def test_what_cannot_be_scaled_is_refused(tmp_path, cases, spec, words):
    model = tie()
    with pytest.raises(ModelError, match=words):
        Plan(model | {"cases": model["cases"] | cases}, tmp_path, Study(**spec))


def bounds(falls, stalls=(), highest=200):
    """As levels, for a structure that falls and stalls at some; and the number of runs."""
    statuses = climb(lambda at: "stalled" if at in stalls else "collapsed" if at in falls else "reached", highest)
    runs = [(LEVEL**level, statuses[level]) for level in sorted(statuses)]
    sample = sample_of(1, {}, {"c": Outcome(status="collapsed", runs=runs)}, True)
    with np.errstate(divide="ignore"):
        return *np.round(np.log([sample.at_least, sample.at_most]) / np.log(LEVEL)), len(runs)


@pytest.mark.parametrize("first", [-70, -1, 0, 1, 17, 32, 33, 90, 200])
def test_the_search_finds_the_first_level_that_falls(first):
    *found, runs = bounds(range(first, 999))
    assert found == [first - 1, first] and runs <= 15


@pytest.mark.parametrize("start", range(28, 52))
def test_a_collapse_below_a_resurrection_is_found(start):
    assert bounds({*range(start, start + 8), *range(61, 999)})[:2] == (start - 1, start)


def test_a_stall_never_counts_as_standing():
    assert bounds(range(60, 999), stalls=range(20, 34))[:2] == (19, 68)
    assert bounds(range(22, 999), stalls=(20, 21))[:2] == (19, 24)
    assert bounds((), stalls=range(-999, 999))[:2] == (-inf, inf)


def test_what_always_stands_or_always_falls_has_one_bound():
    assert bounds(())[:2] == (200, inf) and bounds((), highest=-5) == (-5, inf, 1)
    assert bounds(range(-999, 999))[0] == -inf


def test_more_draws_on_the_same_records_do_not_narrow_the_band():
    outcomes = [{"c": Outcome(status="collapsed", runs=[(at, "reached"), (1.02 * at, "collapsed")])} for at in (1, 2)]
    group = Group({}, [sample_of(1, {}, each, True) for each in outcomes * 50], True, records=2)
    curve = group.fragility()
    assert curve.lower[2] == 0.5 and curve.confidence[0][2] == approx(beta.ppf(0.05, 1, 2))
