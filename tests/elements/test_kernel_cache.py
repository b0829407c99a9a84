"""The cache serves no kernel whose callee has changed, and kernels run whatever has happened to it."""

import errno
import re
import shutil
from pathlib import Path

import pytest
from numba.core import caching

import fiberfe
from fiberfe import _kernel_cache
from fiberfe._kernel_cache import CachedKernel, cache_folder, source_digest

PACKAGE = Path(fiberfe.__file__).parent


def test_the_key_follows_every_file_with_compiled_code(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    compiled = [
        path
        for path in copy.rglob("*.py")
        if re.search(r"^@(kernel|inlined|in_lanes)|fiberfe._lanes", path.read_text("utf-8"), re.M)
    ]
    assert len(compiled) >= 10
    digests = [source_digest(copy)]
    assert digests[0] == source_digest(PACKAGE)
    for path in [*compiled, copy / "elements" / "layout.py"]:
        path.write_bytes(path.read_bytes() + b"# edited\n")
        assert source_digest(copy) not in digests, path.name
        digests.append(source_digest(copy))
    (copy / "cli.py").write_bytes(b"")
    assert source_digest(copy) == digests[-1]


def doubled(value):
    return 2 * value


def is_loaded_from(folder):
    kernel = CachedKernel(doubled, {}, folder)
    assert kernel(2) == 4
    return bool(kernel.compiled.stats.cache_hits)


def test_compiled_code_is_kept(tmp_path):
    assert [is_loaded_from(tmp_path) for _ in range(2)] == [False, True]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[:-9], lambda data: bytes(len(data))])
def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path, suffix, damage):
    is_loaded_from(tmp_path)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [is_loaded_from(tmp_path) for _ in range(2)] == [False, True]


def test_the_folder_is_the_first_that_can_be_written_to(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(_kernel_cache, "_places", lambda: [tmp_path / "file", tmp_path / "folder"])
    assert cache_folder.__wrapped__() == tmp_path / "folder" / f"kernels-{source_digest(PACKAGE)[:16]}"
    monkeypatch.setattr(_kernel_cache, "_places", lambda: [tmp_path / "file"])
    assert cache_folder.__wrapped__() is None
    assert not is_loaded_from(None)


def test_the_disk_is_full(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "save", refuse)
    assert [is_loaded_from(tmp_path) for _ in range(2)] == [False, False]
