"""The page of `fiberfe predict`."""

from fiberfe.report.page import render
from fiberfe.report.table import Table
from fiberfe.station import plots, words
from fiberfe.station.remarks import NO_TOWER
from fiberfe.station.results import CasePrediction, Prediction

_MOST_MEMBERS, _MOST_UNKNOWNS = 5, 5
_SEEN, _PARTLY_SEEN = 0.5, 0.1


def prediction_page(prediction: Prediction) -> str:
    """Self-contained HTML, which is whole without scripts."""
    decision, cases, axis = prediction.decision, prediction.cases, plots.RowAxis(prediction.rows)
    standings = {name: words.standing(decision, name) for name in cases}
    order = [*words.FAULTS, "sound"]
    gauges = sorted(prediction.gauges.items(), key=lambda item: order.index(item[1].state))
    has_readings = prediction.explains_readings is not None
    return render(
        "prediction.html",
        [],
        None,
        prediction=prediction,
        has_readings=has_readings,
        decision=words.decision_lines(prediction),
        fit=words.fit_line(prediction),
        faults=words.fault_lines(prediction),
        standings=standings,
        cases=words.case_table(prediction, "Decision", list(standings.values())),
        bands=plots.bands(prediction),
        members={name: _member_table(case, has_readings) for name, case in cases.items()},
        unknowns={name: words.chief_unknowns([case], _MOST_UNKNOWNS) for name, case in cases.items()},
        share=words.share,
        no_tower=NO_TOWER,
        axis=axis,
        sides=(plots.LEFT, plots.RIGHT),
        gauges=[(name, gauge, plots.gauge_panels(gauge, axis)) for name, gauge in gauges if prediction.rows],
    )


def _member_table(case: CasePrediction, has_readings: bool) -> Table:
    header = ["Member", "Fails first", "How", "Seen by gauges"]
    rows = [
        [each.member, words.share(each.chance), each.failure_mode, _seen(each.seen)]
        for each in case.critical_members[:_MOST_MEMBERS]
    ]
    count = len(header) - (not has_readings)
    return Table(header[:count], [row[:count] for row in rows], {1}, "" if rows else "No member stands out.")


def _seen(share: float) -> str:
    return "no" if share < _PARTLY_SEEN else f"{'yes' if share >= _SEEN else 'partly'}, {words.share(share)}"
