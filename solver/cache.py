"""Where compiled code and prepared maps are kept."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


def cache_subfolder(name: str) -> Path:
    """In the first of the user's choice, their cache and a temporary folder that can be written."""
    for root in _roots():
        try:
            (root / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=root / name).close()
        except OSError:
            continue
        return root / name
    (_throwaway() / name).mkdir(parents=True, exist_ok=True)
    return _throwaway() / name


@cache
def _throwaway() -> Path:
    folder = tempfile.mkdtemp(prefix="islands-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("ISLANDS_CACHE"):
        yield Path(chosen).absolute()
    yield user_cache_path("islands")
    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir()) / f"islands-{os.getuid()}"
        with suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            # The cache holds code, so a folder that another user can write to won't do.
            if folder.lstat().st_uid == os.getuid() and not folder.lstat().st_mode & 0o022:
                yield folder
