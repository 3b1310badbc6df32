"""A planner's table of stops."""

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.cells.amounts import Numbers, clock_minutes
from solver.formats.stops.columns import interpret, recognised
from solver.formats.tables.sheet import Cell, Row, Sheet, cell_text
from solver.formats.text import ParseError, shown
from solver.limits import require_size

_HEADER_WITHIN = 30  # rows


@dataclass(frozen=True)
class StopList:
    """Stops with the depot first: arguments for a `Problem`, and where each stop stood."""

    fields: dict[str, Any]
    places: list[str]
    file_order: list[int]  # each stop's position among the file's rows


def parse_stop_list(sheets: list[Sheet], *, travel_in_minutes: bool) -> StopList:
    table = _Table(*_find_header(sheets))
    fields = table.coordinates()
    fields |= table.times(in_minutes=travel_in_minutes or fields.get("geographic", False))
    fields["ids"] = table.ids
    fields["demand"] = table.numbers("demand", blank=0.0)
    fields["notes"] = {
        title: [cell_text(row.cells[index]) for row in table.rows]
        for title, index in table.columns.notes.items()
    }
    return StopList(fields, table.places, table.order)


def _find_header(sheets: list[Sheet]) -> tuple[Sheet, int]:
    """The row that names the most columns, on the only sheet that has one."""
    found = []
    for sheet in sheets:
        scores = [len(recognised(row)) for row in sheet.rows[:_HEADER_WITHIN]]
        if max(scores, default=0) >= 2 or (scores and recognised(sheet.rows[0]) == {"id"}):
            found.append((max(scores), sheet, scores.index(max(scores))))
    found = [entry for entry in found if entry[0] >= min(max(score for score, *_ in found), 3)]
    if len(found) > 1:
        places = " and ".join(sheet.rows[header].place for _, sheet, header in found[:2])
        raise InputError(f"{places} both head a stop list; keep one in the workbook")
    if not found:
        raise InputError(
            "this is not a Solomon file, a VRPLIB file or a stop list "
            "(no row has headings such as id, x, y, lat, lon, demand, ready, due, service)"
        )
    return found[0][1:]


class _Table:
    def __init__(self, sheet: Sheet, header_at: int) -> None:
        header, rows = sheet.rows[header_at], sheet.rows[header_at + 1 :]
        self.header, self.columns = header, interpret(header)
        if not rows:
            raise ParseError(header.place, "no stops follow the headings, not even the depot")
        require_size(len(rows) - 1, matrix=False)
        self.rows = [self._fitted(row, sheet.delimiter) for row in rows]
        self._refuse_pickups()
        depot = self._depot()
        self.order = [depot, *(index for index in range(len(rows)) if index != depot)]
        self.rows = [self.rows[index] for index in self.order]
        self.places = [row.place for row in self.rows]
        self.ids = self._ids()
        numeric = (field for field in self.columns.fields if field != "id")
        cells = (cell for field in numeric for cell in self._cells(field))
        self._numbers = Numbers(cells, sheet.delimiter)

    def coordinates(self) -> dict[str, Any]:
        given = [field for field in ("x", "y", "lat", "lon") if field in self.columns.fields]
        if not given:
            return {}
        if given not in (["x", "y"], ["lat", "lon"]):
            cause = f"give either x and y or lat and lon, not {' and '.join(given)}"
            raise ParseError(self.header.place, cause)
        points = np.column_stack([self.numbers(field) for field in given])
        return {"coordinates": points, "geographic": given == ["lat", "lon"]}

    def times(self, *, in_minutes: bool) -> dict[str, Any]:
        clocks = {field: self._clock_times(field) for field in ("ready", "due", "service")}
        clock = any(time is not None for time in clocks["ready"] + clocks["due"])
        for field in ("ready", "due") if clock else ():
            for cell, time, place in zip(
                self._cells(field), clocks[field], self.places, strict=True
            ):
                if time is None and cell not in ("", "0", 0.0):
                    cause = f"{field} {shown(cell_text(cell))} is not a clock time like the others"
                    raise ParseError(place, f"{cause}; write it as 08:30")
        ready, due, service = (
            self._minutes(field, clocks[field], clock or in_minutes) for field in clocks
        )
        opening = 0.0 if math.isnan(ready[0]) else ready[0]
        closing = math.inf if math.isnan(due[0]) else due[0]
        # A window that is half given and lies outside the depot's hours is unserved, not wrong.
        ready = np.where(np.isnan(ready), np.fmin(opening, due), ready)
        due = np.where(np.isnan(due), np.fmax(closing, ready), due)
        return {"ready": ready, "due": due, "service": np.nan_to_num(service), "clock": clock}

    def numbers(self, field: str, blank: float | None = None) -> list[float]:
        pairs = zip(self._cells(field), self.places, strict=True)
        return [self._number(cell, place, field, blank) for cell, place in pairs]

    def _number(self, cell: Cell, place: str, field: str, blank: float | None) -> float:
        if cell != "":
            return self._numbers.read(cell, place, field)
        if blank is None:
            raise ParseError(place, f"{field} is blank")
        return blank

    def _minutes(self, field: str, times: list[float | None], in_minutes: bool) -> Any:
        """NaN stands for a blank. Times stay in the list's own unit if nothing else is at odds."""
        units = self.columns.minutes_in
        unit = units.get(field, 1.0) if in_minutes or len(set(units.values())) > 1 else 1.0
        return np.array(
            [
                self._number(cell, place, field, math.nan) * unit if time is None else time
                for cell, time, place in zip(self._cells(field), times, self.places, strict=True)
            ]
        )

    def _clock_times(self, field: str) -> list[float | None]:
        pairs = zip(self._cells(field), self.places, strict=True)
        return [clock_minutes(cell, place, field) for cell, place in pairs]

    def _cells(self, field: str) -> list[Cell]:
        index = self.columns.fields.get(field)
        return ["" if index is None else row.cells[index] for row in self.rows]

    def _fitted(self, row: Row, delimiter: str) -> Row:
        headings = self.header.cells
        for index, cell in enumerate(row.cells):
            # An unnamed first column is the row number that data frames write.
            if cell != "" and index and (index >= len(headings) or headings[index] == ""):
                hint = "; is a comma inside a value not quoted?" if delimiter == "," else ""
                cause = f"{shown(cell_text(cell))} in column {index + 1} has no heading{hint}"
                raise ParseError(row.place, cause)
        return Row(row.place, row.cells + [""] * (len(headings) - len(row.cells)))

    def _notes_called(self, *titles: str) -> list[int]:
        return [
            index for title, index in self.columns.notes.items() if title.lower().endswith(titles)
        ]

    def _refuse_pickups(self) -> None:
        for row, index in product(self.rows, self._notes_called("type", "kind")):
            if cell_text(row.cells[index]).lower() in (
                "pickup",
                "pick-up",
                "pick up",
                "collection",
            ):
                raise ParseError(row.place, "this stop is a pickup: pickups are not supported")

    def _depot(self) -> int:
        """The row whose id, name or type is "depot", else the first."""
        telling = self._notes_called("name", "type", "kind")
        telling += [self.columns.fields["id"]] if "id" in self.columns.fields else []
        names = [[cell_text(row.cells[index]).lower() for index in telling] for row in self.rows]
        depots = [at for at, own in enumerate(names) if "depot" in own]
        numbered = [at for at, own in enumerate(names) if any(map(_is_numbered_depot, own))]
        if len(depots + numbered) > 1:
            first, second = (self.rows[at].place for at in sorted(depots + numbered)[:2])
            cause = f"a second depot, after the one on {first}: several depots are not supported"
            raise ParseError(second, cause)
        return (depots + numbered + [0])[0]

    def _ids(self) -> list[str] | None:
        if "id" not in self.columns.fields:
            return None
        first_seen: dict[str, str] = {}
        for name, place in zip(map(cell_text, self._cells("id")), self.places, strict=True):
            if not name:
                raise ParseError(place, "the id is blank")
            if name.lower().rstrip(":") in ("total", "totals", "sum"):
                raise ParseError(place, f"{shown(name)} looks like a row of totals; remove it")
            if first_seen.setdefault(name, place) != place:
                raise ParseError(place, f"duplicate id {shown(name)}, also on {first_seen[name]}")
        return list(first_seen)


def _is_numbered_depot(name: str) -> bool:
    return name.startswith("depot") and name[5:].strip(" _-#").isdigit()
