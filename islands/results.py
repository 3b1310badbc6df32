"""What the API returns."""

import io
import re
import warnings
from dataclasses import dataclass, field
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import IO, Any

from islands.given import as_given
from islands.outcome import Outcome
from islands.storage.files import write_for_user
from solver.errors import InputError, InputWarning
from solver.formats.stored_plan import StoredPlan
from solver.model.checking import checker
from solver.model.definition.problem import Problem

Target = str | PathLike[str] | IO[Any]


class _Scheduled:
    def _outcome(self) -> Outcome:
        raise NotImplementedError

    def schedule_records(self) -> list[dict[str, Any]]:
        """A dict for each call, with its id as text. Units are the problem's."""
        from islands.output.exports import records

        return records(self._outcome())

    def to_frame(self) -> Any:
        """The same as a data frame of pandas, or of Polars if the stops came in one.

        Its ids have the type that they came in, so it merges with the frame of the stops. A break
        has none. Whole numbers in a file count as numbers.
        """
        problem, records = self._outcome().problem, self.schedule_records()
        ids = _ids_as_given(problem)
        for record in records:
            record["id"] = None if record["stop"] is None else ids[record["stop"]]
        if problem.source.library == "polars":
            return import_module("polars").DataFrame(records, infer_schema_length=None)
        pandas = import_module("pandas")
        frame = pandas.DataFrame(records, columns=None if records else ["vehicle", "id"])
        are_whole = all(hasattr(own, "__index__") for own in ids if own is not None)
        own = [record["id"] for record in records]
        return frame.assign(id=pandas.array(own, "Int64")) if are_whole else frame


def _ids_as_given(problem: Problem) -> list[Any]:
    """A stop that had no row has none."""
    if given := problem.source.ids:
        return [*given, *[None] * (problem.stops - len(given))]
    ids = list(problem.given_ids or problem.ids)
    rows = problem.source.rows.get("stops", ()) if problem.as_read else ()
    for each in problem.shipments if rows else ():
        if rows[each.pickup] == rows[each.delivery]:  # one order, whose ends were named after it
            ids[each.pickup] = ids[each.delivery] = ids[each.pickup].rpartition(" ")[0]
    is_of_file = bool(problem.as_read or problem.source.request) or not problem.has_ids
    numbers = [int(own) if re.fullmatch(r"0|[1-9]\d{0,17}", str(own)) else None for own in ids]
    listed = [*problem.customer_numbers, *(at for at, row in enumerate(rows) if row[:2] != "--")]
    return numbers if is_of_file and all(numbers[at] is not None for at in listed) else ids


@dataclass(frozen=True)
class Verdict(checker.Verdict, _Scheduled):
    """What the checker found, and the plan's schedule, whatever that breaks.

    `cost` includes `prizes`, those of the stops left out, and `late_cost`. `late` has the lateness
    that is allowed, by customer. Each of the `violations` has a `rule`, a `route` that counts from
    1, a `customer`, an `amount` and a `message`.
    """

    _judged: Any = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, problem: Problem, plan: StoredPlan) -> "Verdict":
        return cls(**vars(plan.verdict(problem)), _judged=(problem, plan))

    def _outcome(self) -> Outcome:
        problem, plan = self._judged
        return as_given(problem, plan, self)


@dataclass(frozen=True)
class Result(Outcome, _Scheduled):
    """The best plan of all runs, which has passed the checker, and the ways to write it.

    Each writer takes a path or an open file, and raises `InputError` if that can't be written.
    """

    def write_report(self, path: Target, *, tiles: str | None = None) -> None:
        """One HTML page that needs no network.

        `tiles` is where its map may load tiles from, as in "https://HOST/{z}/{x}/{y}.png".
        """
        from islands.report.page import instance_of, page_text

        self._trace_roads()
        _write(path, page_text([instance_of(self)], [], Path(), tiles))

    def write_sheets(self, path: Target) -> None:
        """The drivers' sheets, as one HTML page."""
        from islands.output.plan import plan_of
        from islands.report.sheets import sheets_text

        _write(path, sheets_text(plan_of(self)))

    def write_workbook(self, path: Target) -> None:
        """A summary, the schedule and the stops left out, as an xlsx file."""
        from islands.output.workbook import workbook_bytes

        _write(path, workbook_bytes(self))

    def _outcome(self) -> Outcome:
        return self

    def _trace_roads(self) -> None:
        from islands.output.courses import trace_roads

        if warning := trace_roads(self):
            warnings.warn(warning, InputWarning, stacklevel=3)


def _write(target: Target, content: str | bytes) -> None:
    if isinstance(target, str | PathLike):
        return write_for_user(Path(target), content)
    is_text = isinstance(target, io.TextIOBase) or "b" not in getattr(target, "mode", "b")
    if is_text and isinstance(content, bytes):
        raise InputError("a workbook needs a file that is opened in binary mode")
    try:
        target.write(content.encode() if isinstance(content, str) and not is_text else content)
    except (OSError, ValueError) as error:
        raise InputError(f"that file can't be written: {error}") from None
    return None
