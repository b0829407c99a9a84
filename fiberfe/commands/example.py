"""fiberfe example"""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from fiberfe.errors import ModelError, OutputError, suggestion


def command(
    name: Annotated[str | None, typer.Argument(help="Leave it out to list the examples.")] = None,
    out: Annotated[Path | None, typer.Option(help="The file to write; NAME.toml unless given.")] = None,
) -> None:
    """List the example models, or write one out to run and edit."""
    from fiberfe.io.output import check_writable, write_output

    examples = {
        entry.name.removesuffix(".toml"): entry.read_text(encoding="utf-8")
        for entry in sorted((files("fiberfe") / "examples").iterdir(), key=lambda entry: entry.name)
        if entry.name.endswith(".toml")
    }
    if name is None:
        width = max(map(len, examples))
        for known, text in examples.items():
            typer.echo(f"{known:{width}}  {text.splitlines()[0].lstrip('# ')}")
        return
    name = name.removesuffix(".toml")
    if name not in examples:
        raise ModelError(
            f"there is no example '{name}'{suggestion(name, examples) or '; `fiberfe example` lists them'}"
        )
    path = out or Path(f"{name}.toml")
    if path.is_dir():
        raise OutputError(f"{path} is a folder; give --out the name of a file")
    tables = {"[study": "study", "[sizing": "check"}
    command = next((command for table, command in tables.items() if table in examples[name]), "run")
    texts = {path: examples[name]}
    if (readings := files("fiberfe") / "examples" / f"{name}-readings.csv").is_file():
        texts[path.with_name(readings.name)], command = readings.read_text(encoding="utf-8"), "plan"
    check_writable(texts)
    for own, text in texts.items():
        write_output(own, text)
    typer.echo(f"Wrote {' and '.join(map(str, texts))}. Next: fiberfe {command} {path}")
