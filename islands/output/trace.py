"""`--trace`: a CSV row per island and generation."""

import csv
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from islands.listener import Listener
from islands.output.exports import spreadsheet_text
from islands.results import IslandStatus
from solver.errors import InputError

_FIELDS = [field.name for field in fields(IslandStatus)]
_HEADER = ["instance", "run", *_FIELDS]


class Trace(Listener):
    wants_every_generation = True

    def __init__(self, path: Path, *, append: bool) -> None:
        self.path, self.failure = path, ""
        try:
            _require_no_other_file(path)
            self._file = path.open("a" if append else "w", newline="", encoding="utf-8")
        except OSError as error:
            raise InputError(f"{path}: can't write the trace: {error.strerror}") from None
        self._writer = csv.writer(self._file)
        if not (self._file.seekable() and self._file.tell()):
            self._write([_HEADER])

    def traced(self, instance: str, run: int, rows: list[IslandStatus]) -> None:
        name = spreadsheet_text(instance)
        self._write([[name, run, *(_cell(getattr(row, key)) for key in _FIELDS)] for row in rows])

    def close(self) -> None:
        with suppress(OSError):  # every write was flushed, so any failure is already noted
            self._file.close()

    def _write(self, rows: list[list[Any]]) -> None:
        try:
            self._writer.writerows(rows)
            self._file.flush()
        except OSError as error:
            self.failure = f"{self.path}: can't write the trace: {error.strerror}"


def _require_no_other_file(path: Path) -> None:
    """A slip such as `--trace stops.csv` must not destroy the input."""
    if path.is_file():
        with path.open("rb") as file:
            start = file.read(len(b"instance,run,"))
        if start not in (b"", b"instance,run,"):
            raise InputError(f"{path}: this file exists and is not a trace; choose another name")


def _cell(value: float) -> object:
    return f"{value:.10g}" if isinstance(value, float) else value
