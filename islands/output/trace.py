"""`--trace`: a CSV row per island and generation."""

import csv
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from islands.listener import Listener
from islands.outcome import IslandStatus
from islands.output.exports import spreadsheet_text
from solver.errors import InputError

_FIELDS = [field.name for field in fields(IslandStatus)]
_LONGEST_HEADER = 10_000


class Trace(Listener):
    wants_every_generation = True

    def __init__(self, path: Path, *, append: bool) -> None:
        self.path, self.failure = path, ""
        try:
            earlier = _fields_in(path)
            self._file = path.open("a" if append else "w", newline="", encoding="utf-8")
        except OSError as error:
            raise InputError(f"{path}: can't write the trace: {error.strerror}") from None
        self._writer = csv.writer(self._file)
        self._fields = earlier if append and earlier else _FIELDS
        if not (self._file.seekable() and self._file.tell()):
            self._write([["instance", "run", *_FIELDS]])

    def traced(self, instance: str, run: int, rows: list[IslandStatus]) -> None:
        name = spreadsheet_text(instance)
        cells = ([_cell(getattr(row, key, "")) for key in self._fields] for row in rows)
        self._write([[name, run, *row] for row in cells])

    def close(self) -> None:
        with suppress(OSError):  # every write was flushed, so any failure is already noted
            self._file.close()

    def _write(self, rows: list[list[Any]]) -> None:
        try:
            self._writer.writerows(rows)
            self._file.flush()
        except OSError as error:
            self.failure = f"{self.path}: can't write the trace: {error.strerror}"


def _fields_in(path: Path) -> list[str]:
    """Of a trace that exists: an older one has fewer. Any other file is refused, as a slip such
    as `--trace stops.csv` must not destroy the input."""
    if not path.is_file():
        return []
    with path.open(encoding="utf-8", errors="replace") as file:
        header = file.readline(_LONGEST_HEADER)
    if header and not header.startswith("instance,run,"):
        raise InputError(f"{path}: this file exists and is not a trace; choose another name")
    return header.strip().split(",")[2:]


def _cell(value: object) -> object:
    return f"{value:.10g}" if isinstance(value, float) else value
