"""The files of a sizing."""

from contextlib import suppress
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Self

from fiberfe.io.derived_file import changed_tables, with_paths_moved
from fiberfe.io.output import Row, check_writable, csv_text, is_ours, workbook_bytes, write_output
from fiberfe.io.syntax import toml_text
from fiberfe.model.sizing import Sizing
from fiberfe.sizing.page import sizing_page
from fiberfe.sizing.results import Change, SizingResult, SteelItem, Variant
from fiberfe.sizing.search import ALTERNATIVES
from fiberfe.sizing.words import headline

PAGE, CHANGES, STEEL, WORKBOOK = FILES = "sizing.html", "changes.csv", "steel.csv", "schedule.xlsx"
_MASSES = ("steel", "fittings", "mass")


@dataclass(frozen=True)
class Destination:
    """The new model's file, and the folder for all else."""

    model: Path
    folder: Path

    @classmethod
    def beside(cls, source: Path) -> Self:
        stem = source.resolve().stem
        home = source.parent if source.name else source.resolve().parent
        return cls(home / f"{stem}-sized.toml", home / f"{stem}-sizing")

    @classmethod
    def inside(cls, folder: Path, source: Path | None) -> Self:
        return cls(folder / f"{source.resolve().stem if source else 'model'}-sized.toml", folder)

    @property
    def alternatives(self) -> list[Path]:
        stem = self.model.stem.removesuffix("-sized")
        return [self.folder / f"{stem}-scheme-{number}.toml" for number in range(2, ALTERNATIVES + 2)]

    @property
    def paths(self) -> list[Path]:
        return [self.model, *(self.folder / name for name in FILES), *self.alternatives]


def write_sizing(result: SizingResult, spec: Sizing, source: Path | None, destination: Destination) -> None:
    """`source` is the model's file, if it has one. The schemes of an earlier run go, since they would mislead."""
    check_writable(destination.paths)
    folder, changes, steel = (
        destination.folder,
        _table(Change, result.changes, result),
        _table(SteelItem, result.steel, result),
    )
    basis: list[Row] = [("result", " ".join(headline(result)))]
    basis += [("unresolved", f"{', '.join(each.members)}: {each.reason}") for each in result.unresolved]
    basis += [*(("warning", each) for each in result.warnings), *(("assumption", each) for each in result.assumptions)]
    sheets = {"Changes": changes, "Steel": steel, "Basis": (("item", "value"), basis)}
    write_output(destination.model, _model_text(result, headline(result), spec, source, destination.model.parent))
    write_output(folder / CHANGES, csv_text(*changes))
    write_output(folder / STEEL, csv_text(*steel))
    write_output(folder / WORKBOOK, workbook_bytes(sheets, filters=True))
    for number, path in enumerate(destination.alternatives):
        if number < len(result.alternatives):
            heading = [f"Scheme {number + 2}, which is not the best."]
            write_output(path, _model_text(result.alternatives[number], heading, spec, source, folder))
        elif is_ours(path):
            with suppress(OSError):
                path.unlink()
    write_output(
        folder / PAGE, sizing_page(result, [path.name for path in (destination.model, *destination.alternatives)])
    )


def _model_text(variant: Variant, heading: list[str], spec: Sizing, source: Path | None, folder: Path) -> str:
    """It is spelt out where the source's tables cannot give it."""
    tables = (source and changed_tables(source, variant.model)) or variant.model.to_dict()
    if own := spec.model_dump(mode="json", exclude_unset=True, exclude_none=True):
        tables = tables | {"sizing": own}
    lines = [f"From `fiberfe size --code {variant.check.code}`.", *heading]
    if propped := [change.member for change in variant.changes if change.needs_prop]:
        lines.append(f"Prop these while they are out: {', '.join(propped)}.")
    comment = "".join(f"# {''.join(c if c.isprintable() else ' ' for c in line)}\n" for line in lines)
    return comment + toml_text(with_paths_moved(tables, source.parent if source else Path(), folder))


def _table(kind: type, entries: tuple, result: SizingResult) -> tuple[Row, list[Row]]:
    units = dict.fromkeys(_MASSES, " (kg)") | {"length": f" ({result.model.units.length})"}

    def cell(value: object) -> object:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return (
            " to ".join(value) if isinstance(value, tuple) else round(value, 3) if isinstance(value, float) else value
        )

    header = [field.name + units.get(field.name, "") for field in fields(kind)]
    return header, [[*map(cell, astuple(entry))] for entry in entries]
