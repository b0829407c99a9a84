"""The manual's links lead somewhere, and it leaves out no key, option, field or name."""

import re
from importlib import import_module
from importlib.resources import files

import pytest
import typer
from docs_support import PAGES, ROOT, prose_of, text_of

import fiberfe
from fiberfe.cli import COMMANDS
from fiberfe.io.schema import model_schema

SCHEMA = model_schema()
TABLES = {"Model": SCHEMA} | {name: table for name, table in SCHEMA["$defs"].items() if "properties" in table}
ELSEWHERE = {
    "reference/sections.md": ("Section",),
    "reference/joints.md": ("Joint",),
    "how-to/built-up.md": ("BuiltUp",),
    "how-to/design-checks.md": ("Design", "MemberDesign"),
    "how-to/loads.md": ("LoadSet", "Ice"),
    "how-to/wind.md": ("Wind",),
    "how-to/wires.md": ("Wire", "Stringing"),
    "how-to/gauges-and-cycles.md": ("Gauge", "Protocol"),
    "how-to/towers.md": ("Tower", "Stretch", "Arm", "Peak", "Guys", "Crossbeam"),
    "how-to/earthquakes.md": ("GroundFile",),
    "how-to/sizing.md": ("Sizing", "MovementLimit", "Prices"),
    "how-to/studies.md": ("Study", "Parameter"),
    "how-to/prediction.md": ("Test", "Scatter"),
    "how-to/importing.md": ("MeshImport", "TableFiles", "Group"),
}
"""The tables that model-file.md leaves to another page."""


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    return re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose_of(page))


def words_in_code(name):
    return set(re.findall(r"[\w$-]+", " ".join(re.findall(r"`+([^`]+)`+", text_of(ROOT / "docs" / name)))))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    broken = []
    for link in links_of(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_lists_every_page():
    assert {page.relative_to(ROOT).as_posix() for page in PAGES[1:]} <= set(links_of(PAGES[0]))


def test_the_manual_stays_short():
    assert sum(len(text_of(page).split()) for page in PAGES) <= 46_000


@pytest.mark.parametrize("table", TABLES)
def test_every_key_is_documented(table):
    page = next((page for page, tables in ELSEWHERE.items() if table in tables), "reference/model-file.md")
    assert set(TABLES[table]["properties"]) - {"$schema"} - words_in_code(page) == set()


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_documented(name):
    app = typer.Typer(add_completion=False)
    app.command(name)(import_module(f"fiberfe.commands.{name}").command)
    options = {flag for each in typer.main.get_command(app).params for flag in each.opts if flag.startswith("--")}
    assert {name, *options} - words_in_code("reference/command-line.md") == set()


def test_every_field_of_the_summary_is_documented():
    summary = fiberfe.run(fiberfe.read_model(str(files("fiberfe") / "examples" / "strut.toml")), "push").summary()
    assert {*summary, *summary["cases"]["push"]} - words_in_code("reference/command-line.md") == set()


def test_every_field_of_a_sizing_is_documented():
    model = fiberfe.read_model(str(files("fiberfe") / "examples" / "strut.toml"))
    summary = fiberfe.size(model, sizing={"sections": ["L100x8"]}, workers=1).summary()
    assert set(summary) - words_in_code("how-to/sizing.md") == set()


def test_every_public_name_is_documented():
    assert {*fiberfe.__all__, *fiberfe.design.__all__} - words_in_code("reference/api.md") == set()
