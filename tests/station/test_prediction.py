"""From a model and its readings to bands. The hidden structures are ordinary models, run in the ordinary way."""

import json

import numpy as np
import pytest
from scipy import stats
from station_support import POINTS, only, readings_of, strut, strut_tables, write_readings

from fiberfe import Model, ModelError, predict, read_model, run, write_model
from fiberfe.cli import main
from fiberfe.io.readings import read_readings

STEPS = [0.3, 0.6, 0.9, 1.2, 1.5]
CYCLES = [0.0, 0.5, 1.0, 0.0, 0.75, 1.5, 0.75, 0.0]
HIDDEN = {"bow": 0.0015, "bow_direction": [-1, -1], "twist": 0.0}
QUICK = {"samples": 16, "measured": ["materials.m", "defaults.residual_stress"]}


def tie():
    tables = strut_tables(type="truss") | {"cases": {"strut": {"loads": {"strut-B": [100, 0, 0]}}}}
    return Model(**tables, gauges={"u": {"node": "strut-B", "dof": "ux"}})


@pytest.mark.long
def test_a_tie_has_the_lognormal_of_its_area_and_strength():
    test = only("thickness", "strength", samples=100, model_error=0)
    found = predict(tie(), test=test, workers=1).cases["strut"]
    expected = run(tie())["strut"].capacity * np.exp(np.hypot(0.032, 0.07) * stats.norm.ppf([0.05, 0.5, 0.95]))
    assert list(vars(found.capacity).values()) == pytest.approx(expected, rel=0.02)
    assert found.unknowns == pytest.approx({"strength": 0.83, "thickness": 0.17}, abs=0.06)


@pytest.mark.long
def test_the_posterior_of_a_tie_is_that_of_the_closed_form(tmp_path):
    """One reading of 1 / A, with errors of 2, 1 and twice 0.5 %, against a prior of 3.2 %."""
    stretch = readings_of(tie(), "strut", [1.0])
    readings = write_readings(tmp_path / "r.csv", tie(), "strut", [1.0], stretch * np.exp(0.05))
    test = only("thickness", samples=100, model_error=0, readings=readings, noise={"u": 1e-6}, measured=["supports"])
    band = predict(tie(), test=test, workers=1).cases["strut"].capacity
    gain = 0.032**2 / (0.032**2 + 0.02**2 + 0.01**2 + 2 * 0.005**2)
    assert band.median / run(tie())["strut"].capacity == pytest.approx(np.exp(-0.05 * gain), rel=0.005)
    assert np.log(band.high / band.low) / 3.29 == pytest.approx(0.032 * np.sqrt(1 - gain), rel=0.15)


def predicted(tmp_path, factors, change=lambda values: values, hidden=HIDDEN, model=None, **test):
    values = change(readings_of(strut(**hidden), "strut", factors))
    values = values + np.random.default_rng(0).normal(0, 4, values.shape)
    readings = write_readings(tmp_path / "r.csv", strut(), "strut", factors, values)
    return predict(model or strut(), test=QUICK | {"readings": readings} | test, workers=1)


@pytest.mark.long
def test_gauges_find_a_hidden_bow_and_leave_the_member_beside_it_in_doubt(tmp_path):
    own, other = strut_tables(), strut_tables("other", 500, section="L70x7")
    both = Model(**{key: own[key] | other[key] for key in own}, gauges=strut().gauges)
    found = predicted(tmp_path, STEPS, model=both, model_error=0, samples=32)
    seen, unseen = found.cases["strut"], found.cases["other"]
    assert seen.capacity.median == pytest.approx(run(strut(**HIDDEN))["strut"].capacity, rel=0.025)
    assert seen.capacity.high / seen.capacity.low < 1.1 and unseen.capacity.high / unseen.capacity.low > 1.25
    assert seen.critical_members[0].seen > 0.95 and unseen.critical_members[0].seen == 0
    assert found.explains_readings and {gauge.state for gauge in found.gauges.values()} == {"sound"}
    fit = found.gauges["G2"]
    assert all(low < read < high for low, read, high in zip(fit.low, fit.readings, fit.high, strict=True))


@pytest.mark.long
@pytest.mark.parametrize(
    ("change", "states"),
    [
        (lambda values: values * [1, 0, 1, 1] + 40, {"G2": "dead"}),
        (lambda values: values * [1, 1, -1, 1], {"G3": "reversed"}),
        (lambda values: -values, dict.fromkeys(POINTS, "reversed")),
        (lambda values: values + np.outer(np.linspace(0, 150, len(values)), [1, 0, 0, 0]), {"G1": "drifting"}),
    ],
)
def test_a_faulty_gauge_is_named_and_does_no_harm(tmp_path, change, states):
    found = predicted(tmp_path, CYCLES, change)
    assert {name: gauge.state for name, gauge in found.gauges.items() if gauge.state != "sound"} == states
    assert all(any(f"'{name}'" in warning for warning in found.warnings) for name in states)
    assert found.cases["strut"].capacity.median == pytest.approx(run(strut(**HIDDEN))["strut"].capacity, rel=0.04)
    assert found.explains_readings


@pytest.mark.long
@pytest.mark.parametrize("hidden", [HIDDEN | {"section": "L80x6"}, HIDDEN | {"bow": 0.012}])
def test_a_flaw_beyond_the_prior_is_not_explained(tmp_path, hidden):
    found = predicted(tmp_path, [0.2, 0.4, 0.6, 0.8], hidden=hidden)
    band = found.cases["strut"].capacity
    assert not found.explains_readings and not found.decision.skip and "does not explain" in found.warnings[0]
    assert band.low < run(strut(**hidden))["strut"].capacity < band.high


@pytest.mark.long
def test_it_is_seeded_and_resumes(tmp_path):
    def stop(stage, done, total):
        if stage == "Failure loads" and done == 5:
            raise KeyboardInterrupt

    test = {"samples": 8}
    with pytest.raises(KeyboardInterrupt):
        predict(tie(), test=test, out=tmp_path, workers=1, progress=stop)
    resumed = predict(tie(), test=test, out=tmp_path, workers=1)
    assert resumed.analysed == 3 and resumed.summary() == predict(tie(), test=test, workers=1).summary()
    assert predict(tie(), test=test | {"seed": 1}, out=tmp_path, workers=1).cases != resumed.cases


@pytest.mark.long
def test_workers_and_a_cluster_give_the_same(tmp_path):
    distributed = pytest.importorskip("distributed")
    test = {"samples": 8, "readings": write_readings(tmp_path / "r.csv", tie(), "strut", [1.0], np.array([[0.63]]))}
    serial = predict(tie(), test=test, workers=1).summary()
    assert predict(tie(), test=test, workers=2).summary() == serial
    options = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False}}
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", silence_logs=50, **options) as cluster:
        assert predict(tie(), test=test, scheduler=cluster.scheduler_address).summary() == serial


def test_the_command_prints_json_and_writes_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_model(tie(), "tie.toml")
    before = set(tmp_path.iterdir())
    with pytest.raises(SystemExit) as ending:
        main(["predict", "tie.toml", "--json", "--samples", "8", "--workers", "1"])
    band = json.loads(capsys.readouterr().out)["cases"]["strut"]["capacity"]
    assert not ending.value.code and band["low"] < band["median"] < band["high"] and set(tmp_path.iterdir()) == before


@pytest.mark.parametrize(
    ("cases", "asked", "test", "words"),
    [
        ({"c": {"analysis": "linear", "loads": {"strut-B": [1, 0, 0]}}}, None, {}, "nothing to predict"),
        ({"c": {"displacements": {"strut-A": {"ux": 1}}}}, "c", {}, "case 'c': has no failure load"),
        (None, "strutt", {}, "no case 'strutt'"),
        (None, None, {"noise": {"v": 1}}, "test.noise: there is no gauge 'v'"),
        (None, None, {"readings": "missing.csv"}, "missing.csv"),
        (None, None, {"risk": 5}, "test.risk"),
    ],
)
def test_bad_input(cases, asked, test, words):
    with pytest.raises(ModelError, match=words):
        predict(tie().replace(cases=cases) if cases else tie(), asked, test=test, workers=1)


def test_the_example_comes_with_readings_of_all_its_gauges(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        main(["example", "station"])
    model = read_model("station.toml")
    readings = read_readings(tmp_path / "station-readings.csv", model)
    assert readings.gauges == tuple(model.gauges) and set(readings.cases) == {"gale", "broken-left"}
    assert readings.load_factors.max() == 1


@pytest.mark.long
def test_a_structure_that_never_fails_gets_no_band():
    with pytest.raises(ModelError, match="8 of 8 samples do not come to a failure"):
        predict(tie().replace(materials={"m": {"E": 200000}}), test={"samples": 8}, workers=1)
