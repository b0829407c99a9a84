"""Every snippet of the manual runs: in order, page by page, in an empty folder."""

import ast
import re
import shlex
import tomllib
from pathlib import Path

import jsonschema
import pytest
from docs_support import PAGES, blocks_of

import fiberfe
from fiberfe.cli import main
from fiberfe.io.schema import model_schema

RUNNABLE = [page for page in PAGES if any(language != "text" for language, _, _ in blocks_of(page))]


def run_command(line):
    program, *arguments = shlex.split(line, comments=True)
    assert program == "fiberfe", line
    with pytest.raises(SystemExit) as ending:
        main(arguments)
    expected = re.search(r"# exits with (\d)", line)
    assert (ending.value.code or 0) == (int(expected[1]) if expected else 0), line


def check_toml(text):
    if named := re.match(r"# (\S+\.toml)\n", text):
        Path(named[1]).write_text(text, encoding="utf-8")
        fiberfe.read_model(named[1])
    jsonschema.validate(tomllib.loads(text), {key: value for key, value in model_schema().items() if key != "anyOf"})


@pytest.mark.long
@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_the_snippets_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "snippet"}
    for language, text, line in blocks_of(page):
        print(f"{page.name}:{line}")  # noqa: T201 - pytest shows it on a failure
        if language == "python":
            exec(compile("\n" * (line - 1) + text, str(page), "exec"), namespace)
        elif language == "toml":
            check_toml(text)
        elif language == "console":
            for command in re.findall(r"^\$ (.*)", text, re.MULTILINE):
                run_command(command)
        elif language == "sh" and page.name == "README.md":  # the rest of each line installs or tests
            for command in re.findall(r"&& (fiberfe [^&\n]*)", text):
                run_command(command)
        else:
            assert language == "text", "a block is python, toml, console or text"


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_the_snippets_import_nothing_private(page):
    public = {"fiberfe", "fiberfe.design", *(f"fiberfe.{name}" for name in fiberfe.__all__)}
    public |= {f"fiberfe.design.{name}" for name in fiberfe.design.__all__}
    imported = set()
    for language, text, _ in blocks_of(page):
        for node in ast.walk(ast.parse(text if language == "python" else "")):
            if isinstance(node, ast.ImportFrom):
                imported |= {f"{node.module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
    assert {name for name in imported if name.startswith("fiberfe")} <= public
