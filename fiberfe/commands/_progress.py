"""The progress line, and the notice that kernels are being compiled."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from shutil import get_terminal_size
from time import monotonic
from typing import Any

from numba.core import event

from fiberfe._kernel_cache import cache_folder

_TERMINAL_INTERVAL, _LOG_INTERVAL = 0.1, 5.0
_ONCE = "This is done once; later runs start at once."
_EVERY_RUN = "No cache folder can be written, so this is done on every run; set NUMBA_CACHE_DIR to a folder of yours."


class _CompilationNotice(event.Listener):
    said = False

    def on_start(self, _: Any) -> None:
        if not self.said:
            self.said = True
            print("Compiling the solver.", _ONCE if cache_folder() else _EVERY_RUN, file=sys.stderr, flush=True)

    def on_end(self, _: Any) -> None:
        pass


@contextmanager
def progress_line() -> Iterator[Callable[[str, int, float], None]]:
    """On a terminal it is one line that is rewritten; in a log, a line every few seconds."""
    is_terminal, width = sys.stderr.isatty(), get_terminal_size().columns - 1
    shown = monotonic()

    def show(case: str, step: int, load_factor: float) -> None:
        nonlocal shown
        if monotonic() - shown > (_TERMINAL_INTERVAL if is_terminal else _LOG_INTERVAL):
            trial, time = getattr(case, "trial", ""), getattr(case, "time", None)
            reached = f"load factor {load_factor:.5g}" if time is None else f"{time:.4g} s"
            shown, text = monotonic(), f"{case}{f', {trial}' * bool(trial)}: step {step}, {reached}"
            sys.stderr.write(f"\r{text[:width]:{width}}" if is_terminal else f"{text}\n")
            sys.stderr.flush()

    try:
        with event.install_listener("numba:compile", _CompilationNotice()):
            yield show
    finally:
        if is_terminal:
            sys.stderr.write(f"\r{'':{width}}\r")
