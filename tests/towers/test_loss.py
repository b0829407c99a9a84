"""The sweep of losses, on bars whose strengths add up."""

import json
from math import exp, pi

import pytest
from pytest import approx
from solver_support import FY, tables

import fiberfe
from fiberfe.cli import main

AREAS = {"=thick": 300, "thin $x^$": 100, "middle": 200}


def hanger(**case):
    """Three ties side by side and then a link, under a constant 35 kN and a growing 1 kN."""
    ties = {name: {"nodes": ["A", "B"], "section": name} for name in AREAS}
    nodes = {"A": [0, 0, 2000], "B": [0, 0, 1000], "C": [0, 0, 0]}
    supports = {"A": "pinned", "B": ["ux", "uy"], "C": ["ux", "uy"]}
    case = {"loads": {"C": [0, 0, -1000]}, "constant": {"dead": 1}} | case
    model = tables(nodes, ties | {"link": "BC"}, supports, case, defaults={"type": "truss", "material": "steel"})
    model["sections"] |= {name: {"shape": "general", "A": area} for name, area in AREAS.items()}
    return fiberfe.Model(**model, load_sets={"dead": {"loads": {"B": [0, 0, -100 * FY]}}})


def left(*lost):
    return (sum(area for name, area in AREAS.items() if name not in lost) - 100) * FY / 1000


def capacities(result):
    return {each.member: each.capacity for each in result.losses}


def test_losses_are_ranked_whatever_end_the_case_asks_for():
    result = fiberfe.loss(hanger(until={"load_factor": 1}, unload=True), workers=1)
    assert list(capacities(result)) == ["link", "=thick", "middle", "thin $x^$"]
    assert capacities(result) == approx({"link": 0} | {name: left(name) for name in AREAS}, rel=0.01)
    assert (result.intact.capacity, result.losses[1].share) == approx((left(), 0.4), rel=0.01)
    assert "node 'C' can move" in result.losses[0].failure_mode and not result.warnings


@pytest.mark.long
def test_a_sweep_follows_what_the_cases_add_and_remove():
    model = hanger(until={"load_factor": 1})
    repair = model.cases["c"].replace(after="c", add=["=thick"], remove=["middle"])
    model = model.replace(cases=model.cases | {"repair": repair})
    before, after = (capacities(fiberfe.loss(model, list(AREAS), case, workers=1)) for case in model.cases)
    assert before == approx({name: left(name, "=thick") for name in AREAS}, rel=0.01, abs=0.1)
    assert after == approx({name: left(name, "middle") for name in AREAS}, rel=0.01, abs=0.1)


@pytest.mark.long
def test_a_sweep_resumes(tmp_path):
    first = fiberfe.loss(hanger(), "m*", out=tmp_path, workers=1)
    more = fiberfe.loss(hanger(), ["m*", "link"], out=tmp_path, workers=1)
    assert (first.analysed, more.analysed, more.losses[1]) == (2, 1, first.losses[0])
    assert fiberfe.loss(hanger(constant={}), "m*", out=tmp_path, workers=1).analysed == 2


def test_the_command(tmp_path, capsys):
    path = fiberfe.write_model(hanger(), tmp_path / "hanger.toml")
    with pytest.raises(SystemExit) as ended:
        main(["loss", str(path), "--workers", "1", "--out", str(tmp_path / "out")])
    assert not ended.value.code and "Without =thick: 70.00 (40" in capsys.readouterr().out
    assert "'=thick" in (tmp_path / "out" / "loss.csv").read_text(encoding="utf-8")
    assert json.loads((tmp_path / "out" / "loss.json").read_text(encoding="utf-8"))["losses"][0]["member"] == "link"
    assert (tmp_path / "out" / "loss.png").read_bytes().startswith(b"\x89PNG")


def test_what_is_not_known_comes_first():
    model = hanger()
    members = model.members | {name: model.members[name].replace(material="elastic") for name in ("middle", "link")}
    del members["thin $x^$"]
    result = fiberfe.loss(model.replace(members=members), ["middle", "=thick"], workers=1)
    assert capacities(result) == {"=thick": None, "middle": approx(left("middle", "thin $x^$"), rel=0.01)}
    assert result.losses[0].status == "stalled" and "without =thick" in result.warnings[-1]


@pytest.mark.parametrize(
    ("arguments", "words"), [({"members": "lnk"}, "no member 'lnk'.*'link'"), ({"cases": "d"}, "collapse case.*'d'")]
)
def test_a_wrong_name_is_refused(arguments, words):
    with pytest.raises(fiberfe.ModelError, match=words):
        fiberfe.loss(hanger(), **arguments)


@pytest.mark.long
def test_processes_and_a_cluster_give_the_same():
    distributed, serial = pytest.importorskip("distributed"), fiberfe.loss(hanger(), workers=1).summary()
    assert fiberfe.loss(hanger(), workers=2).summary() == serial
    options = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False}}
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", silence_logs=50, **options) as cluster:
        assert fiberfe.loss(hanger(), scheduler=cluster.scheduler_address).summary() == serial


def shared_ties(kilonewtons, **cases):
    """Two like ties hold a mass, whose weight is half constant and half growing. Each yields at 35 kN."""
    half = {"B": [0, 0, -500 * kilonewtons]}
    nodes, supports = {"A": [0, 0, 1000], "B": [0, 0, 0]}, {"A": "pinned", "B": ["ux", "uy"]}
    defaults = {"type": "truss", "material": "steel", "section": "bar"}
    model = tables(nodes, {"one": "AB", "two": "AB"}, supports, defaults=defaults, load_sets={"dead": {"loads": half}})
    usual = {"c": {"loads": half, "constant": {"dead": 1}}, "modes": {"analysis": "modal", "masses": {"B": 2000}}}
    return fiberfe.Model(**model | {"cases": usual | cases})


def test_a_sudden_loss_doubles_the_change_of_force():
    """From 10 kN to 20 at rest, and so to 30 at the peak, less 2.5 % of the swing for the usual damping."""
    result = fiberfe.loss(shared_ties(20), "one", sudden=True, workers=1)
    (lost,), swing = result.losses, exp(-pi * 0.008)
    assert (lost.status, lost.failure_mode, result.intact.capacity) == ("reached", None, approx(6, rel=0.01))
    (force,) = lost.forces
    assert (force.member, force.amplification) == ("two", approx(1 + swing / 2, rel=0.005))
    assert (force.before, force.static, force.peak) == approx((1e4, 2e4, 1e4 * (2 + swing)), rel=0.005)
    assert "with what case modes adds" in result.assumptions[0] and not result.warnings


def test_a_sudden_loss_breaks_what_a_slow_one_leaves_standing(tmp_path, capsys):
    """The tie that is left stretches by (Fy - P/2)² / 2k(Fy - P): 28 mm under 34.7 kN, and 80 mm under 34.9."""
    calm = {"analysis": "transient", "constant": {"dead": 2}, "masses": {"B": 200}, "damping": 0, "duration": 0.6}
    assert fiberfe.loss(shared_ties(34.9), "one", workers=1).losses[0].capacity > 1
    (lost,) = fiberfe.loss(shared_ties(34.7, calm=calm), "one", "calm", sudden=True, workers=1).losses
    assert (lost.status, lost.critical_member, lost.failure_mode) == ("reached", "two", "yielding")
    path = fiberfe.write_model(shared_ties(34.9, calm=calm), tmp_path / "ties.toml")
    with pytest.raises(SystemExit) as ended:
        main(["loss", str(path), "--sudden", "--case", "calm", "--workers", "1", "--out", str(tmp_path)])
    assert (
        not ended.value.code and "Whole: stands in case calm\nWithout one: collapses at 0." in capsys.readouterr().out
    )
    losses = json.loads((tmp_path / "loss.json").read_text(encoding="utf-8"))["losses"]
    assert [(each["member"], each["critical_member"]) for each in losses] == [("one", "two"), ("two", "one")]


def test_a_sudden_loss_says_where_its_loads_tell_nothing():
    assert "are they unit loads" in fiberfe.loss(shared_ties(0.002), "one", sudden=True, workers=1).warnings[0]
    assert "with no loss at all" in fiberfe.loss(shared_ties(80), "one", sudden=True, workers=1).warnings[0]
    with pytest.raises(fiberfe.ModelError, match="a sudden loss cannot start from it"):
        fiberfe.loss(hanger(remove=["middle"]), sudden=True)


def test_a_wire_that_is_broken_already_does_not_snap_with_the_loss():
    model = shared_ties(20)
    wire = {"nodes": ["B"], "span": 1e5, "weight": 0.01, "tension": 1e3, "broken": {"B": "back"}}
    load_sets, cases = model.load_sets | {"torn": {"wires": {"w": wire}}}, model.cases | {"torn": {"sets": {"torn": 1}}}
    model = model.replace(load_sets=load_sets, cases=cases)
    (warning,) = fiberfe.loss(model, "one", sudden=True, workers=1).warnings
    assert warning == "case 'torn' has a broken wire, so a sudden loss cannot start from it; it is left out"
    with pytest.raises(fiberfe.ModelError, match="has a broken wire"):
        fiberfe.loss(model, "one", ["c", "torn"], sudden=True)
