"""The one place where files become text, however they were saved."""

import json
import re
import stat
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from solver.errors import InputError, RoadError
from solver.limits import MAX_FILE_BYTES, require_memory
from solver.notices import collecting, warn

STANDARD_INPUT = Path("-")

_UNICODE = tuple(f"utf-{form}" for form in (8, "8-sig", 16, "16-le", "16-be", 32, "32-le", "32-be"))
# Other Latin code pages are left out, as short Western lists are often mistaken for them.
_GUESSED_CODE_PAGES = ("cp1252", "cp1251", "cp932", "gb18030")
_LOOK_ALIKES = {
    "\r\r\n": "\n",
    "\r\n": "\n",
    "\r": "\n",
    "\ufeff": "",
    "\u200b": "",
    "\x1a": "",
    "\xa0": " ",
    "\u202f": " ",
    "\u2212": "-",
}
_NAME_THE_CODE_PAGE = "save the file as UTF-8, or name its code page, as in --encoding cp1250"
_MEMORY_PER_BYTE = 8  # the bytes, the text, its lines and the numbers in them


class ParseError(InputError):
    """A fault at a known place in a file. `naming` adds the file."""

    def __init__(self, place: int | str, cause: str) -> None:
        super().__init__(
            f"line {place}: {cause}" if isinstance(place, int) else f"{place}: {cause}"
        )
        self.place, self.cause = place, cause

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.place, self.cause), self.__dict__


class PlacedError(InputError):
    """A fault that names its file already, which may be another than the one being read."""


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Put the file's name before any complaint or warning about its content."""
    path = "standard input" if path == STANDARD_INPUT else path
    try:
        with collecting() as warnings:
            yield
    except InputError as error:
        if isinstance(error, PlacedError):
            raise
        kind = RoadError if isinstance(error, RoadError) else PlacedError
        raise kind(f"{path}: {error}") from None
    for warning in warnings:
        warn(f"{path}: {warning}")


def read_bytes(path: Path) -> bytes:
    try:
        if path == STANDARD_INPUT:
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("nothing is piped in")
            data = _read_stream(sys.stdin.buffer)
        else:
            data = _read_file(path)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except OSError as error:
        raise InputError(f"can't be read: {error.strerror}") from None
    _require_readable_size(len(data))
    return data


def _read_file(path: Path) -> bytes:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise InputError("this is a folder, not a file")
    _require_readable_size(status.st_size)
    with path.open("rb") as stream:
        return stream.read() if stat.S_ISREG(status.st_mode) else _read_stream(stream)


def _read_stream(stream: BinaryIO) -> bytes:
    """A pipe has no size to check beforehand, and may never end."""
    data = bytearray()
    while len(data) <= MAX_FILE_BYTES and (block := stream.read(1 << 20)):
        data += block
    return bytes(data)


def _require_readable_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"the file has {size:,} bytes, but the limit is {MAX_FILE_BYTES:,}")
    require_memory(_MEMORY_PER_BYTE * size, f"reading a file of {size:,} bytes")


def read_text(path: Path, encoding: str | None = None) -> str:
    return decode(read_bytes(path), encoding)


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends and spaces. `encoding` applies to a file that isn't Unicode."""
    text = _decoded(data, encoding).rstrip("\0")
    if "\0" in text:
        raise InputError("this is not a text file")
    for odd, plain in _LOOK_ALIKES.items():
        text = text.replace(odd, plain)
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _decoded(data: bytes, encoding: str | None) -> str:
    unpadded = data.rstrip(b"\0\x1a")
    may_be_wide = b"\0" in unpadded  # UTF-16 without accents would pass for UTF-8.
    if not may_be_wide:
        with suppress(UnicodeDecodeError):
            return data.decode()
    import chardet

    found = chardet.detect(
        data[: (len(unpadded) + 3) // 4 * 4] if may_be_wide else unpadded,  # whole characters
        max_bytes=len(data),
        include_encodings=_UNICODE + _GUESSED_CODE_PAGES,
        compat_names=False,
    )["encoding"]
    name = found if found in _UNICODE else encoding or found
    if name is None:
        raise InputError("this is not a text file")
    try:
        text = data.decode(name)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ParseError(line, f"the text is not valid {name}; {_NAME_THE_CODE_PAGE}") from None
    if name not in _UNICODE and not encoding:
        warn(
            f"the text is not UTF-8, so its code page is guessed to be {name}; "
            f"if names look garbled, {_NAME_THE_CODE_PAGE}"
        )
    return text


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{|\[\s*[][\d{"])', text))


def parse_json(text: str, most_nested: int | None = None) -> Any:
    """A limit on nesting is for users' files, in which a key may not be repeated either."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats if most_nested else None)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise ParseError(error.lineno, f"not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("not valid JSON: too deeply nested, or a number too long") from None
    level = [document] if most_nested else []
    for _ in range(most_nested or 0):
        inner = (
            each.values() if isinstance(each, dict) else each for each in level if _nests(each)
        )
        level = [value for values in inner for value in values if _nests(value)]
    if level:
        raise InputError(f"too deeply nested: the limit is {most_nested} levels")
    return document


def _nests(value: Any) -> bool:
    return type(value) in (dict, list)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = (
            f"with the id {shown(str(members['id']))}"
            if "id" in members
            else f"that begins with {shown(pairs[0][0])}"
        )
        raise InputError(f"the key {shown(key)} is repeated in the object {owner}")
    return members


def folded(name: str) -> str:
    """An id without what differs between files: case, the coding of accents, leading zeros."""
    return unicodedata.normalize("NFC", name).casefold().lstrip("0")


def shown(text: str) -> str:
    """A piece of the input, quoted and cut to fit a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
