"""The result that the API returns."""

import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from islands.outcome import Outcome
from islands.storage.files import write_for_user
from solver.errors import InputWarning


@dataclass(frozen=True)
class Result(Outcome):
    """The best plan of all runs, which has passed the checker, and the ways to write it."""

    def schedule_records(self) -> list[dict[str, Any]]:
        """A dict for each call, as `pandas.DataFrame` takes them. Units are the problem's."""
        from islands.output.exports import records

        return records(self)

    def write_report(self, path: str | PathLike[str], *, tiles: str | None = None) -> None:
        """One HTML page that needs no network. Raises `InputError` if it can't be written.

        `tiles` is where its map may load tiles from, as in "https://HOST/{z}/{x}/{y}.png".
        """
        from islands.report.page import instance_of, page_text

        self._trace_roads()
        write_for_user(Path(path), page_text([instance_of(self)], [], Path(path).parent, tiles))

    def write_sheets(self, path: str | PathLike[str]) -> None:
        """The drivers' sheets, as one HTML page."""
        from islands.output.plan import plan_of
        from islands.report.sheets import sheets_text

        write_for_user(Path(path), sheets_text(plan_of(self)))

    def write_workbook(self, path: str | PathLike[str]) -> None:
        """A summary, the schedule and the stops left out, as an xlsx file."""
        from islands.output.workbook import workbook_bytes

        write_for_user(Path(path), workbook_bytes(self))

    def _trace_roads(self) -> None:
        from islands.output.courses import trace_roads

        if warning := trace_roads(self):
            warnings.warn(warning, InputWarning, stacklevel=3)
