"""A list as the page holds it: the texts that it shows, and a workbook's values behind them."""

from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.formats.cells.amounts import is_number
from solver.formats.tables.sheet import Cell, Row, Sheet, Uncomputed, cell_text
from solver.formats.vroom.values import Value

HEADINGS = "headings"  # the place of that row. The others are "row 1" and so on
_MOST_COLUMNS = 200
_PARSERS: dict[str, Any] = {
    "float": float,
    "time": time.fromisoformat,
    "datetime": datetime.fromisoformat,
    "timedelta": lambda seconds: timedelta(seconds=float(seconds)),
    "Uncomputed": Uncomputed,
}
Typed = tuple[int, str, str, str]  # a cell's column, the kind and text of its value, and its format


class GridRow(NamedTuple):
    key: str  # which the page has given it
    texts: tuple[str, ...]
    typed: tuple[Typed, ...] = ()
    is_hidden: bool = False

    def row(self, place: str) -> Row:
        cells: list[Cell] = [text.strip() for text in self.texts]
        for column, kind, value, _ in self.typed:
            cells[column] = _PARSERS[kind](value)
        formats = {column: code for column, _, _, code in self.typed if code}
        return Row(place, cells, formats, self.is_hidden)


class Grid(NamedTuple):
    delimiter: str
    headings: tuple[str, ...]
    rows: tuple[GridRow, ...]

    def sheet(self) -> Sheet:
        filled = ((at, row) for at, row in enumerate(self.rows, 1) if "".join(row.texts).strip())
        try:
            rows = [row.row(f"row {at}") for at, row in filled]
        except (LookupError, TypeError, ValueError, OverflowError):
            raise InputError("a cell's value is damaged") from None
        return Sheet([Row(HEADINGS, self.headings), *rows], self.delimiter)

    def without(self, at: int) -> "Grid":
        """The other rows keep their numbers."""
        return self._replace(rows=(*self.rows[:at], GridRow("", ()), *self.rows[at + 1 :]))


def grid_of(sent: Value) -> Grid:
    own = sent.object()
    headings = tuple(text.strip() for text in texts_of(own["headings"]))
    if not any(headings):
        raise InputError(f"{sent.path}: {HEADINGS}: they are all blank")
    keys, hidden = texts_of(own.get("keys", [])), set(texts_of(own.get("hidden", [])))
    typed, rows = own.get("typed", {}).object().content, []
    for at, texts in enumerate(own["rows"].items()):
        key = keys[at] if at < len(keys) else str(at)
        try:
            values = tuple((int(n), str(k), str(v), str(f)) for n, k, v, f in typed.get(key, ()))
        except (TypeError, ValueError):
            raise texts.refusal("its values are damaged") from None
        rows.append(GridRow(key, texts_of(texts), values, key in hidden))
    return Grid(own.get("delimiter", "").text()[:1], headings, tuple(rows))


def texts_of(sent: Value) -> tuple[str, ...]:
    are_texts = isinstance(sent.content, list) and set(map(type, sent.content)) <= {str}
    return tuple(sent.content if are_texts else (each.text() for each in sent.items()))


def for_the_page(sheet: Sheet) -> dict[str, Any]:
    sheet.require_whole()
    if (width := max(len(row.cells) for row in sheet.rows)) > _MOST_COLUMNS:
        raise InputError(f"it has {width:,} columns, but the limit is {_MOST_COLUMNS}")
    rows = [
        {
            "place": row.place.rpartition(", ")[2],
            "texts": [_shown(row, column) for column in range(width)],
            "typed": [
                _typed(row, at) for at, cell in enumerate(row.cells) if type(cell) is not str
            ],
            "is_hidden": row.is_hidden,
        }
        for row in sheet.rows
    ]
    return {"title": sheet.title, "delimiter": sheet.delimiter, "rows": rows}


def _typed(row: Row, column: int) -> Typed:
    cell = row.cell(column)
    value = cell.total_seconds() if isinstance(cell, timedelta) else cell
    return column, type(cell).__name__, str(value), row.formats.get(column, "")


def _shown(row: Row, column: int) -> str:
    """As a spreadsheet shows it, unless that hides some of a number's digits."""
    cell, text = row.cell(column), row.text(column)
    is_rounded = isinstance(cell, float) and not cell.is_integer() and is_number(text)
    return cell_text(cell) if is_rounded else text
