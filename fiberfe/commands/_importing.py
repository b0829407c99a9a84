"""The options that every command which reads a model shares."""

import inspect
import sys
from collections.abc import Callable
from functools import wraps
from importlib.util import LazyLoader, find_spec, module_from_spec
from typing import Annotated, Any, Literal

import typer


def _option(kind: Any, text: str, *flags: str, **keys: Any) -> Any:
    return Annotated[kind, typer.Option(*flags, help=text, rich_help_panel="Importing", show_default=False, **keys)]


_OPTIONS = {
    "unit": _option(str | None, "Of the file's lengths, such as m.", metavar="UNIT"),
    "force_unit": _option(str | None, "Of the file's forces, such as kN.", metavar="UNIT"),
    "up": _option(Literal["x", "y", "z"] | None, "The file's vertical axis."),
    "bolted": _option(bool, "Give angles a generated tower's bolted joints, in place of pins or none.", "--bolted"),
    "overlaps": _option(Literal["larger", "smaller", "first"] | None, "Which of two members on one line to keep."),
    "section": _option(str | None, "For members that get none, such as L60x6; or 'area'.", metavar="NAME"),
    "material": _option(str | None, "For members that get none that yields, such as S355.", metavar="NAME"),
    "feet": _option(Literal["pinned", "fixed"] | None, "Support the feet that have no support."),
    "wind": _option(float | None, "Add a case of own weight and this wind, in m/s along x.", min=1, max=200),
}


def _put_off_numpys_tools() -> None:
    """SciPy fetches every name of NumPy, which imports these two although nothing uses them."""
    import numpy

    for name in ("f2py", "testing"):
        if f"numpy.{name}" not in sys.modules and (spec := find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[spec.name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)


def with_import_options(command: Callable[..., None]) -> Callable[..., None]:
    """Stand the shared options in for a command's keyword `options`, which receives them as an ImportOptions."""

    @wraps(command)
    def with_options(**given: Any) -> None:
        _put_off_numpys_tools()
        from fiberfe.io.options import ImportOptions

        options = ImportOptions(**{name: given.pop(name) for name in _OPTIONS})
        command(**given, options=options)

    parameters = [each for each in inspect.signature(command).parameters.values() if each.name != "options"]
    parameters += [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=False if name == "bolted" else None, annotation=kind
        )
        for name, kind in _OPTIONS.items()
    ]
    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options
