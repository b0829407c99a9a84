"""The page for the station."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from fiberfe.checked_model import structure_of
from fiberfe.io.result_file import input_hash
from fiberfe.io.sources import counted
from fiberfe.report.numbers import figure, hold_titles, percent, short, usage
from fiberfe.report.page import render
from fiberfe.report.table import Table, from_columns, some
from fiberfe.station.programme.drawing import Sketch, sketches
from fiberfe.station.programme.results import GroupCover, Heading, Lumping, PlannedTest, Programme
from fiberfe.station.programme.sequence import load_words
from fiberfe.station.results import Band

NO_PHYSICAL_TEST = (
    "No physical test of a whole tower stands behind the bands of the expected readings yet. They come from analyses "
    "of the structure as it may have been built, with scatter that is partly assumed."
)


@dataclass(frozen=True)
class _Sheet:
    """One test's part of the page."""

    test: PlannedTest
    facts: dict[str, str]
    sketches: list[Sketch]
    forces: Table
    angles: Table
    readings: Table
    lumping: str
    panels: Table


def programme_page(programme: Programme) -> str:
    model = programme.model
    places = {name: (np.array(each.place) * model.units.length_in_mm, None) for name, each in programme.gauges.items()}
    return render(
        "programme.html",
        [],
        None,
        model=model,
        date=date.today().isoformat(),
        input_hash=input_hash(model),
        programme=programme,
        headline=headline(programme),
        no_physical_test=NO_PHYSICAL_TEST,
        order=_order(programme),
        left_out=from_columns({"Case": list(programme.left_out), "Why": list(programme.left_out.values())}),
        uncovered=_groups(programme.uncovered),
        covered=_groups([group for group in programme.groups if group.covered]),
        gauge_sketches=sketches(structure_of(model), places) if places else [],
        gauges=_gauges(programme),
        anchors=_anchors(programme),
        sheets=[_sheet(programme, test) for test in programme.tests],
    )


def headline(programme: Programme) -> list[str]:
    tests, left_out, groups = programme.tests, len(programme.left_out), len(programme.groups)
    some_of = f" ({len(tests)} of {len(tests) + left_out} cases)" * bool(left_out)
    covered = f"{groups - len(programme.uncovered)} of the {groups} groups" if programme.uncovered else "every group"
    return [
        f"Test {some([test.case for test in tests])}{some_of}.",
        f"That brings {covered} of much-used members to {percent(programme.share)} of the worst use in any case.",
    ]


def lumping_words(lumping: Lumping) -> str:
    """Nothing where the ropes give the loads as they were designed."""
    if not lumping.ropes and lumping.worst < 5e-4:
        return ""
    said = []
    if lumping.panels:
        said.append(f"{counted(lumping.ropes, 'rope')} on the legs stand for the loads on the body.")
        said.append(f"No panel's loads are out by more than {percent(lumping.panel_error)}.")
    if lumping.member:
        said.append(f"Of the well-loaded members, '{lumping.member}' changes most: {_signed(lumping.member_error)}.")
    return " ".join(said)


def _signed(share: float) -> str:
    return f"{'−' if share < 0 else '+'}{percent(abs(share))}"


def _numbers(programme: Programme) -> dict[str, str]:
    """A rope keeps its number in every test."""
    ropes = dict.fromkeys(rope for test in programme.tests for rope in test.ropes)
    return {rope: str(number) for number, rope in enumerate(ropes, start=1)}


def _order(programme: Programme) -> Table:
    tests = programme.tests
    return from_columns(
        {
            ">No.": [str(number) for number in range(1, len(tests) + 1)],
            "Case": [test.case for test in tests],
            ">Ropes": [str(len(test.ropes)) for test in tests],
            ">Last hold": [hold_titles(test.hold_points)[-1] for test in tests],
            "Why": [test.reason for test in tests],
        },
        programme.order,
    )


def _groups(groups: list[GroupCover]) -> Table:
    return from_columns(
        {
            "Most used member": [group.member for group in groups],
            "Like it": [some([each for each in group.members if each != group.member], 3) or "–" for group in groups],
            "Kind": [group.kind for group in groups],
            "Worst case": [group.case for group in groups],
            ">Use": [usage(group.use) for group in groups],
            "Nearest test": [group.test for group in groups],
            ">Reaches": [percent(group.reached) for group in groups],
        }
    )


def _gauges(programme: Programme) -> Table:
    model, gauges = programme.model, programme.gauges
    written = structure_of(model).as_written.members

    def along(name: str) -> str:
        gauge = model.gauges[name]
        if gauge.at is None or gauge.member not in written:
            return "–"
        member, units = written[gauge.member], model.units
        return f"{short(gauge.at * member.lengths.sum() / units.length_in_mm)} {units.length} from {member.nodes[0]}"

    members = [model.gauges[name].member for name in gauges]
    columns: dict[str, Any] = {
        "Gauge": list(gauges),
        "Reads": [gauge.description for gauge in gauges.values()],
        "Unit": [gauge.unit for gauge in gauges.values()],
        "Section": [structure_of(model).whole_member(name).section_name if name else "–" for name in members],
        "Along the member": [along(name) for name in gauges],
        f"x, y, z [{model.units.length}]": [_point(gauge.place) for gauge in gauges.values()],
    }
    note = (
        f"A point is [y, z] in the section's own axes, in {model.units.section}. On an angle they start at the heel, "
        "and run along its legs. The command 'fiberfe view programme.toml' shows how each member is turned."
    )
    return from_columns(columns, note * any(gauge.point for gauge in model.gauges.values()))


def _point(point: list[float]) -> str:
    return ", ".join(short(round(value, 6) + 0.0) for value in point)


def _anchors(programme: Programme) -> Table:
    model, numbers = programme.model, _numbers(programme)
    ropes, units = [model.ropes[name] for name in numbers], model.units
    users = [[(k, test) for k, test in enumerate(programme.tests, start=1) if name in test.ropes] for name in numbers]
    most = [
        max(t.ropes[name].force * t.hold_points[-1] for _, t in own) for name, own in zip(numbers, users, strict=True)
    ]
    return from_columns(
        {
            ">No.": list(numbers.values()),
            "Rope": list(numbers),
            f"Node at [{units.length}]": [_point(list(model.nodes[rope.node])) for rope in ropes],
            f"Anchor at [{units.length}]": [_point(list(rope.anchor)) for rope in ropes],
            f"Greatest force [{units.force}]": most,
            ">In tests": [", ".join(str(number) for number, _ in own) for own in users],
        }
    )


def _sheet(programme: Programme, test: PlannedTest) -> _Sheet:
    model, numbers, last = programme.model, _numbers(programme), test.hold_points[-1]
    structure, titles = structure_of(model), hold_titles(test.hold_points)
    names = sorted(test.ropes, key=lambda name: int(numbers[name]))
    ropes, marks = [test.ropes[name] for name in names], {}
    for name, rope in zip(names, ropes, strict=True):
        run = np.subtract(rope.anchor, model.nodes[rope.node])
        marks[numbers[name]] = structure.points[rope.node], run / np.linalg.norm(run)
    first: dict[str, Any] = {">No.": [numbers[name] for name in names], "Rope": names}
    largest = last * max((rope.force for rope in ropes), default=0.0)
    forces = {
        f">{title}": [figure(at * rope.force, largest) for rope in ropes]
        for title, at in zip(titles, test.hold_points, strict=True)
    }
    angles = {f">{title}": [_angles(rope.deflected[k]) for rope in ropes] for k, title in enumerate(titles)}
    loads = {"Fails as rigged": test.rigged.capacity, "Fails as designed": test.designed_capacity}
    loads |= {"First slip": test.rigged.first_slip, "First yield": test.rigged.first_yield}
    facts = {label: load_words(load, last) for label, load in loads.items() if load is not None}
    if test.rigged.critical_member:
        facts["Watch"] = f"'{test.rigged.critical_member}': {test.rigged.failure_mode}"
    return _Sheet(
        test,
        facts,
        sketches(structure, marks) if marks else [],
        from_columns(first | forces),
        from_columns(
            first | {">As drawn": [_angles(rope.drawn) for rope in ropes]} | angles,
            "Bearing / slope from the node to its anchor, as drawn and at the deflected position. The bearing is from "
            "+x toward +y, and the slope is above the level. A plumb rope has no bearing, and a dash is past failure.",
        ),
        _readings(programme, test),
        lumping_words(test.lumping),
        _panels(programme, test.lumping),
    )


def _angles(heading: Heading | None) -> str:
    if heading is None:
        return "–"
    slope = f"{round(heading.slope, 1) + 0.0:.1f}".replace("-", "−")
    return slope if heading.bearing is None else f"{round(heading.bearing, 1) % 360:.1f} / {slope}"


def _readings(programme: Programme, test: PlannedTest) -> Table:
    """The first row of a case is its zero."""
    rows = [index for index, row in enumerate(programme.rows) if row.case == test.case][1:]
    body = []
    for name, gauge in programme.gauges.items():
        bands = [gauge.expected[row] for row in rows]
        scale = 10 * max((max(abs(band.low), abs(band.high)) for band in bands if band), default=0.0)
        body.append([f"{name} [{gauge.unit}]", *(_band(band, scale) for band in bands)])
    header = ["Gauge", *hold_titles(test.hold_points), "Unloaded"]
    note = (
        "The median, and under it the 5 and 95 % values, counted from the start of this test and with the earlier "
        "tests done. About one reading in ten should fall outside. At a dash most samples have failed."
    )
    return Table(header, body, range(1, len(header)), note * bool(body))


def _band(band: Band | None, scale: float) -> str:
    if band is None:
        return "–"
    return f"{figure(band.median, scale)}\n{figure(band.low, scale)} to {figure(band.high, scale)}"


def _panels(programme: Programme, lumping: Lumping) -> Table:
    units, panels = programme.model.units, lumping.panels[::-1] if lumping_words(lumping) else []
    columns: dict[str, Any] = {f"Panel [{units.length}]": [f"{short(p.bottom)} to {short(p.top)}" for p in panels]}
    for keys, error in ((("shear", "torsion"), "shear_error"), (("moment", "vertical"), "moment_error")):
        for key in keys:
            pairs = [(getattr(panel.designed, key), getattr(panel.rigged, key)) for panel in panels]
            unit = units.force if key in ("shear", "vertical") else f"{units.force} {units.length}"
            # A torsion of next to nothing is written as the moment is, and so reads 0.
            like = {"torsion": "moment"}.get(key, key)
            scale = max((max(getattr(p.designed, like), getattr(p.designed, key)) for p in panels), default=0.0)
            columns[f">{key.capitalize()} [{unit}]"] = [" / ".join(figure(v, scale) for v in pair) for pair in pairs]
        label = "braces" if error == "shear_error" else "legs"
        columns[f">Error for {label}"] = [f"{100 * getattr(panel, error):.1f} %" for panel in panels]
    note = "Designed / rigged, of the growing loads above each panel's mid-height at load factor 1."
    return from_columns(columns, note * bool(panels))
