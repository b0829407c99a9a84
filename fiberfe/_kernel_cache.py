"""Where compiled kernels are kept between runs.

Numba's own cache does not notice an edit to a callee in another file, so the folder is named by a hash of them all.
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryFile
from threading import Lock
from typing import Any

from numba import config, njit

_PACKAGE = Path(__file__).parent
_KERNEL_SOURCES = ("_jit.py", "_lanes/*.py", "elements/*.py", "materials/*_law.py", "analysis/*/*_kernels.py")
_setting = Lock()


def source_digest(package: Path) -> str:
    """A hash of every file that holds compiled code."""
    files = sorted(path for pattern in _KERNEL_SOURCES for path in package.glob(pattern))
    return sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _places() -> Iterator[Path]:
    if given := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(given)
    yield _PACKAGE / "__pycache__"
    if given := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        yield Path(given) / "fiberfe"
    with suppress(RuntimeError):  # no home
        yield Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "fiberfe"


@cache
def cache_folder() -> Path | None:
    """The first that can be written to. Without one, every process compiles anew."""
    name = f"kernels-{source_digest(_PACKAGE)[:16]}"
    for place in _places():
        with suppress(OSError):
            (place / name).mkdir(parents=True, exist_ok=True)
            with TemporaryFile(dir=place / name):
                return place / name
    return None


class CachedKernel:
    """A kernel raises nothing itself, so an error in a call comes from loading, compiling or saving it."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any], folder: Path | None) -> None:
        self._function, self._options, self._folder = function, options, folder
        self.compiled = self._cached_in(folder)

    def _cached_in(self, folder: Path | None) -> Any:
        if folder is not None:
            with _setting, suppress(RuntimeError):  # Numba cannot use the folder
                usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)  # type: ignore[attr-defined]
                try:
                    return njit(cache=True, **self._options)(self._function)
                finally:
                    config.CACHE_DIR = usual  # type: ignore[attr-defined]
        return njit(**self._options)(self._function)

    def __call__(self, *arguments: Any) -> Any:
        try:
            return self.compiled(*arguments)
        except Exception:  # a damaged file can make its reader raise anything
            if self._folder is None:
                raise
        with suppress(Exception):
            for path in self._folder.rglob(f"*.{self._function.__name__}-*.nb[ci]"):
                path.unlink(missing_ok=True)
            return self.compiled(*arguments)
        self._folder, self.compiled = None, self._cached_in(None)
        return self.compiled(*arguments)
