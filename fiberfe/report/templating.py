"""The templates, compiled once. That takes longer than filling them for a small model, so they are kept on disk."""

from contextlib import suppress
from functools import cache

from jinja2 import Environment, FileSystemBytecodeCache, PackageLoader, StrictUndefined
from jinja2.bccache import Bucket

from fiberfe._kernel_cache import cache_folder
from fiberfe._version import __version__
from fiberfe.report.numbers import figure


class _Compiled(FileSystemBytecodeCache):
    """No page is lost for want of its cache."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):  # a damaged file can make its reader raise anything
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


@cache
def environment() -> Environment:
    folder = cache_folder()
    made = Environment(
        loader=PackageLoader("fiberfe.report"),
        bytecode_cache=_Compiled(str(folder), f"template-{__version__}-%s") if folder else None,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.filters["figure"] = figure
    made.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return made
