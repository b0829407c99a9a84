"""Self-contained HTML pages: the template, its style, its scripts and plotly in one file."""

import base64
import zlib
from importlib.resources import files
from importlib.util import find_spec
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np

from fiberfe._version import __version__
from fiberfe.errors import OutputError


def render(template: str, scripts: list[str], data: dict[str, Any] | None, **context: Any) -> str:
    """Fill a template. All of `context` is escaped. `data` reaches the plots as JSON; with none, there are none."""
    from fiberfe.report.templating import environment

    sources = [*map(_asset, ["controls.js", "wide_tables.js", *scripts])]
    if data is not None:
        sources[:0] = _plotly(), *map(_asset, ["common.js", "sight.js", "scene.js"])
    return (
        environment()
        .get_template(template)
        .render(
            style=_asset("page.css"),
            scripts=sources,
            data=data,
            version=__version__,
            **context,
        )
    )


def pack(values: np.ndarray, dtype: str) -> str:
    """An array as text for `unpack` in common.js. Bytes of like weight go together, which deflates far better."""
    numbers = np.ascontiguousarray(values, dtype=np.dtype(dtype).newbyteorder("<")).ravel()
    planes = numbers.view(np.uint8).reshape(-1, numbers.itemsize).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 1)).decode("ascii")


def plain(values: Any, digits: int = 6) -> Any:
    """Numbers as nested lists that are short in JSON. What is not finite becomes null."""
    array = np.asarray(values, dtype=float)
    short = [float(f"{value:.{digits}g}") if isfinite(value) else None for value in array.ravel().tolist()]
    return np.array(short, dtype=object).reshape(array.shape).tolist()


def _plotly() -> str:
    """Found without importing the package, which is slow."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise OutputError("the page needs plotly, which is not installed")
    return Path(package.origin).with_name("package_data").joinpath("plotly.min.js").read_text(encoding="utf-8")


def _asset(name: str) -> str:
    return files("fiberfe.report").joinpath("templates", name).read_text(encoding="utf-8")
