"""A programme's files, and its summary for the terminal."""

from pathlib import Path

from fiberfe.io.output import workbook_bytes, write_output
from fiberfe.io.sources import counted
from fiberfe.model.station import Test
from fiberfe.station.programme.model_text import model_text
from fiberfe.station.programme.page import headline, lumping_words, programme_page
from fiberfe.station.programme.results import Programme

FILES = PAGE, READINGS, MODEL = "programme.html", "readings.xlsx", "programme.toml"


def write_programme(programme: Programme, test: Test, source: Path | None, folder: Path) -> None:
    """`source` is the model's file, if it has one."""
    header = ["case", "load_factor", *(f"{name} ({gauge.unit})" for name, gauge in programme.gauges.items())]
    tested = [each.case for each in programme.tests]
    # The workbook is first: if it has been filled in meanwhile, the model that it belongs to must stay as well.
    contents: dict[str, bytes | str] = {
        READINGS: workbook_bytes({"readings": (header, [(row.case, row.load_factor) for row in programme.rows])}),
        MODEL: model_text(programme.model, tested, test.replace(readings=READINGS), source, folder),
        PAGE: programme_page(programme),
    }
    for name, content in contents.items():
        write_output(folder / name, content)


def programme_text(programme: Programme) -> str:
    lines = [" ".join(headline(programme)), ""]
    for number, test in enumerate(programme.tests, start=1):
        lines += [f"{number}. {test.case}: {counted(len(test.ropes), 'rope')}. {test.reason}"]
        lines += [f"   {words}" for words in [lumping_words(test.lumping)] if words]
    lines += [""] * bool(programme.left_out) + [f"Left out: {name}. {why}" for name, why in programme.left_out.items()]
    lines += [""] * bool(programme.gauges) + [f"{name}: {each.description}" for name, each in programme.gauges.items()]
    return "\n".join(lines)
