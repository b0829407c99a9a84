"""fiberfe convert"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fiberfe.commands._importing import with_import_options

if TYPE_CHECKING:
    from fiberfe.io.options import ImportOptions


@with_import_options
def command(
    source: Annotated[Path, typer.Argument(help="A model file, tables, a mesh, or another program's model.")],
    target: Annotated[Path, typer.Argument(help="A plain model file, .toml or .json; or for OpenSees, .py or .tcl.")],
    *,
    options: "ImportOptions",
) -> None:
    """Write a model with every node and member spelt out, and say what the import did."""
    from fiberfe.checked_model import structure_of
    from fiberfe.errors import OutputError
    from fiberfe.io.model_file import read_tables, write_model
    from fiberfe.io.sources import counted
    from fiberfe.io.text import blaming
    from fiberfe.structure.doubts import DOUBT, doubts

    tables = read_tables(source)
    if target.exists() and target.samefile(source):
        raise OutputError(f"{target}: is the input; choose another name for the output")
    with blaming(source):
        model = options.build(tables, source.parent)
    warnings = doubts(model, structure_of(model))
    if target.suffix.lower() in (".py", ".tcl"):
        from fiberfe.io.opensees.export import write_opensees

        with blaming(source):
            files, differences = write_opensees(model, target)
        written = [*(f"In OpenSees, {difference}" for difference in differences), *(f"Wrote {file}." for file in files)]
    else:
        write_model(model, target)
        sizes = [counted(len(getattr(model, f"{noun}s")), noun) for noun in ("node", "member", "support", "case")]
        written = [f"Wrote {target}: {', '.join(sizes)}."]
    for line in (*(note for note in model.notes if not note.startswith(DOUBT)), *written):
        typer.echo(line)
    for table in (table for table in ("study", "test", "sizing") if table in tables):
        typer.echo(f"The {table} table was left out; copy it over if you need it.")
    for doubt in warnings:
        typer.echo(f"warning: {doubt}", err=True)
