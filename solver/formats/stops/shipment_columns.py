"""Shipments written as one row, with "Pickup latitude" beside "Delivery latitude" and so on.

Such a row is made into two, under headings that no longer say which end they are of.
"""

import re
from dataclasses import dataclass, field

from solver.fields.records import STOPS
from solver.formats.cells.amounts import is_number
from solver.formats.cells.kinds import Kind, is_nothing
from solver.formats.lists.columns import Column, columns_of
from solver.formats.lists.headings import read_heading
from solver.formats.lists.patterns import PLACING, fields_named
from solver.formats.lists.table import Table
from solver.formats.stops.addresses import is_street
from solver.formats.tables.sheet import Cell, Row, cell_text
from solver.formats.vocabulary import squashed
from solver.text import ParseError

_ENDS = _PICKUP, _DELIVERY = "pickup", "delivery"


@dataclass
class Shipments:
    pairs: list[tuple[Row, Row]] = field(default_factory=list)  # a pickup and its delivery
    taken_back: list[Row] = field(default_factory=list)  # those that have only a pickup
    titles: dict[str, str] = field(default_factory=dict)  # new headings, by the squashed old ones

    def ends_in(self, table: Table) -> list[tuple[int, int]]:
        """The rows of those that are still planned."""
        position = {id(row): at for at, row in enumerate(table.rows)} if self.pairs else {}
        return [(position[id(a)], position[id(b)]) for a, b in self.pairs if id(a) in position]


@dataclass
class _Merged:
    """A column of the new table, and where its cells come from."""

    title: str
    is_placing: bool
    own: dict[str, Column] = field(default_factory=dict)  # by end
    shared: Column | None = None  # for an end that has no cell of its own
    # For a window, by end and by "ready" or "due": the columns of an end that gives it so.
    bounds: dict[tuple[str, str], Column] = field(default_factory=dict)

    def source(self, row: Row, end: str) -> Column | None:
        own = self.own.get(end)
        if own and (self.is_placing or row.text(own.index)):
            return own
        is_prize = self.shared and self.shared.heading.says("prize")
        return None if is_prize and end == _PICKUP else self.shared  # a prize counts once

    def cell(self, row: Row, end: str) -> Cell:
        bounds = (self.bounds.get((end, bound)) for bound in ("ready", "due"))
        if any(texts := [row.text(column.index) if column else "" for column in bounds]):
            return " - ".join(texts)
        source = self.source(row, end)
        cell = row.cell(source.index) if source else ""
        unit = source and _unit(source.title)
        is_converted = unit and unit != _unit(self.title) and is_number(cell)
        return f"{cell_text(cell)} {unit}" if is_converted else cell


def split_rows(table: Table) -> Shipments | None:
    """Changes the table, if both ends have a position."""
    merged = _merged(table.columns, table.ignored())
    if table.options.can_place and not any(each.is_placing for each in merged):
        for each in merged:
            each.is_placing = is_street(each.title)
    placing = [each for each in merged if each.is_placing]
    pickups = [each.own.get(_PICKUP) for each in placing]
    has_both = all(each.own.get(_DELIVERY) or each.shared for each in placing) and all(pickups)
    if not has_both or not any(column and any(column.texts) for column in pickups):
        return None
    titles = {squashed(c.title): each.title for each in merged for c in each.own.values()}
    found, rows = Shipments(titles=titles), list[Row]()
    for row in table.rows:
        ends = [end for end in _ENDS if any(each.cell(row, end) != "" for each in placing)]
        _require_positions(row, merged, ends)
        rows += [_end(row, merged, end) for end in ends or [_DELIVERY]]
        if len(ends) > 1:
            found.pairs.append((rows[-2], rows[-1]))
        elif ends == [_PICKUP]:
            found.taken_back.append(rows[-1])
    table.header, table.rows = Row(table.header.place, [each.title for each in merged]), rows
    table.columns = columns_of(table.header, rows, table.sheet.delimiter)
    table.positions = list(range(len(rows)))
    return found


def _require_positions(row: Row, merged: list[_Merged], placed: list[str]) -> None:
    for each in merged if placed else ():
        given = [*each.own.items(), *((end, column) for (end, _), column in each.bounds.items())]
        for end, column in given:
            if end not in placed and not is_nothing(row.cell(column.index)):
                cause = f"column {column} is filled, but its {end} has no position"
                raise ParseError(row.place, cause)


def _side(column: Column) -> tuple[str, str] | None:
    """The end that it is of, and its heading without the word for that."""
    heading = column.heading
    is_place = heading.says(*PLACING, "address") or column.kind is Kind.POSITION
    aside = "".join(re.findall(r"\s*[(\[].*", column.title))
    is_stay = heading.says_only("loading", "service", "time", "in_time")
    for word, meanings in heading.main:
        if is_stay and word in ("loading", "unloading"):
            return _PICKUP if word == "loading" else _DELIVERY, "service" + aside
        is_pickup = meanings & {"pickup", "origin"} or (is_place and "from" in meanings)
        is_delivery = meanings & {"delivery", "destination"} or (is_place and "until" in meanings)
        if is_pickup or is_delivery:
            rest = " ".join(other.text for other in heading.main if other.text != word)
            rest = rest or ("position" if column.kind is Kind.POSITION else "")
            return (_PICKUP if is_pickup else _DELIVERY, rest + aside) if rest else None
    return None


def _merged(columns: list[Column], ignored: list[Column]) -> list[_Merged]:
    merged: dict[object, _Merged] = {}
    for column in columns:
        is_ignored = column in ignored
        end, title = (None if is_ignored else _side(column)) or ("", column.title)
        axes = tuple(sorted(column.heading.meanings & PLACING)) if not is_ignored else ()
        key: object = axes or read_heading(title).main
        earlier = merged.get(key)
        if is_ignored or (earlier and (end in earlier.own if end else earlier.shared)):
            key = column.index
        entry = merged.setdefault(key, _Merged(title, bool(axes) or title == "position"))
        entry.title = entry.title if _unit(entry.title) or not _unit(title) else title
        if end:
            entry.own[end] = column
        else:
            entry.shared = column
    return _with_one_window(list(merged.values()))


def _with_one_window(merged: list[_Merged]) -> list[_Merged]:
    """One end may have a window, and the other a time to be there by."""
    for window in [each for each in merged if _kinds(each) == [Kind.WINDOW]][:1]:
        for each in [each for each in merged if _kinds(each) == [Kind.CLOCK]]:
            named = fields_named(read_heading(each.title), STOPS)
            bounds = [own.name for own in named if own.name in ("ready", "due")]
            ((end, column),) = each.own.items()
            if bounds and end not in window.own:
                window.bounds[end, bounds[0]] = column
                merged.remove(each)
    return merged


def _kinds(merged: _Merged) -> list[Kind]:
    return [] if merged.shared else [column.kind for column in merged.own.values()]


def _unit(title: str) -> str:
    heading = read_heading(title)
    return heading.unit("time") or heading.unit("load") if "(" in title or "[" in title else ""


def _end(row: Row, merged: list[_Merged], end: str) -> Row:
    sources = enumerate(each.source(row, end) for each in merged)
    formats = {at: row.formats[c.index] for at, c in sources if c and c.index in row.formats}
    return Row(row.place, [each.cell(row, end) for each in merged], formats, row.is_hidden)
