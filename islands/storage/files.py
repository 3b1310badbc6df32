"""Files that are whole or absent, whenever the process is killed."""

import hashlib
import os
import re
from pathlib import Path
from typing import Any

from islands.output.file_names import STATE
from solver.errors import InputError
from solver.results_format import require_known_format
from solver.text import naming, parse_json, read_text

PARTIAL = ".partial"


def write_atomically(path: Path, content: str | bytes) -> None:
    partial = path.with_name(f".{path.name}{PARTIAL}")
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_for_user(path: Path, content: str | bytes) -> None:
    try:
        write_atomically(path, content)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: can't be written: {getattr(error, 'strerror', error)}") from None


def read_versioned(path: Path) -> dict[str, Any]:
    with naming(path):
        document = parse_json(read_text(path))
        if not isinstance(document, dict) or "format" not in document:
            raise InputError("this is not a file that islands wrote")
        require_known_format(document)
    return document


def file_stem(instance: str) -> str:
    """A name comes from inside a file, so it may hold anything, `../` included."""
    safe = re.sub(r"[^\w.()+, -]", "_", instance).lstrip(". -")
    stem = safe.encode()[:150].decode(errors="ignore")
    if stem == instance:
        return stem
    return f"{stem}-{hashlib.sha256(ascii(instance).encode()).hexdigest()[:6]}".lstrip("-")


def picture_path(folder: Path, instance: str) -> Path:
    return folder / STATE / f"{file_stem(instance)}.picture.json"
