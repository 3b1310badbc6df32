"""Each file of the cache ends in its checksum and length, as damaged code could do anything."""

import io
import os
import pickle
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile

_SEAL = struct.Struct("!IQ")


class SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """One that is damaged counts as absent. A pickle ignores the seal that follows it."""

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        yield (content := io.BytesIO())
        with super()._open_for_write(path) as file:
            file.writelines([content.getvalue(), _seal(content.getbuffer())])

    def _load_index(self) -> Any:
        return super()._load_index() if _if_whole(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return pickle.loads(content) if (content := _if_whole(self._data_path(name))) else None


def notice_damage(folder: Path) -> None:
    """Without the marks of `warm_up`, one process compiles what is missing, and says so.

    Only lengths are looked at, as to read every file would slow each start.
    """
    for damaged in [path for path in folder.glob("*/*.nb[ic]") if not _has_its_length(path)]:
        for path in (*folder.glob("ready-*"), damaged):
            path.unlink(missing_ok=True)


def _has_its_length(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return bool(file.seek(-_SEAL.size, os.SEEK_END) == _SEAL.unpack(file.read())[1])
    return False


def _if_whole(path: str) -> bytes | None:
    with suppress(OSError):
        content = Path(path).read_bytes()
        return content if content.endswith(_seal(memoryview(content)[: -_SEAL.size])) else None
    return None


def _seal(content: memoryview) -> bytes:
    return _SEAL.pack(zlib.crc32(content), len(content))
