"""Which row is the depot."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.errors import InputError, suggest
from solver.formats.cells.kinds import Kind
from solver.formats.cells.names import plain_name
from solver.formats.cells.positions import Position, degrees, pair
from solver.formats.lists.columns import Column
from solver.formats.lists.headings import read_heading
from solver.formats.lists.table import Table
from solver.formats.options import typed
from solver.formats.vocabulary import CELLS, WORDS, meanings_of, squashed, tick_in
from solver.model.measures.travel import Floats
from solver.notices import listing, warn
from solver.text import ParseError, shown

Depot = int | Position  # its row, or its position if no row has it
_UNNAMED, _MENTIONED, _PLAINLY_NAMED = range(3)
_CALLED_DEPOT = re.compile(r"depot([ _#-]*\d+)?", re.I)
_MAY_MENTION = re.compile("|".join(WORDS["depot"]) + "|d[eé]p[oôó]|entrep|almac|armaz", re.I)


@dataclass(frozen=True)
class Evidence:
    """By row. NaN is a blank."""

    points: Floats | None
    demand: Floats
    service: Floats
    hours: Floats  # the opening and the close

    def likeness(self, row: int) -> tuple[bool, int]:
        """A depot takes nothing, has no service time, and is open whenever the others are."""
        return not self.demand[row] > 0, (not self.service[row] > 0) + self._is_widest(row)

    def sets_apart(self, row: int) -> bool:
        """Whether it is like a depot in a way in which most other rows are not."""
        asks = np.array([self.demand, self.service]) > 0
        asks_less = ((asks.mean(axis=1) >= 0.5) & ~asks[:, row]).any()
        is_unlike = 2 * (self.hours != self.hours[row]).any(axis=1).sum() >= len(self.hours)
        is_blank = np.isnan(self.hours[:, 0]) & np.isnan(self.hours[:, 1])
        has_no_hours = is_blank[row] and 2 * is_blank.sum() <= len(is_blank)
        return bool(asks_less or (self._is_widest(row) and is_unlike) or has_no_hours)

    def _is_widest(self, row: int) -> bool:
        (opens, closes), (first, last) = self.hours.T, self.hours[row]
        return not (np.isnan(first + last) or (opens < first).any() or (closes > last).any())


class Depots:
    """`places` are those at which vehicles start, end or reload."""

    def __init__(
        self, table: Table, places: Sequence[str | Position], *, all_have_one: bool
    ) -> None:
        self._table, self._places, self._all_have_one = table, places, all_have_one

    def named_rows(self) -> set[int]:
        """Those that are depots by their names alone, before any field is read."""
        table, texts = self._table, [column.texts for column in self._naming_columns()]
        told = {plain_name(n) for n in (table.options.depot, *self._places) if isinstance(n, str)}
        found = self._ticked_rows()
        for own in texts:
            names = {text for text in set(own) if _naming(text) == _PLAINLY_NAMED}
            names |= {text for text in set(own) if told and plain_name(text) in told}
            rows = {at for at, text in enumerate(own) if text in names}
            if len(rows) < len(own):  # or else it says where goods come from
                found |= rows
        is_first = not (found or table.options.depot) and any(_naming(own[0]) for own in texts)
        return {0} if is_first else found

    def find(
        self, evidence: Evidence, told_at: Position | None
    ) -> tuple[list[Depot], dict[str | Position, Depot]]:
        """All of them, the main one first, and which each of the vehicles' places is.

        `told_at` is where --depot is, if that is an address.
        """
        options, marked = self._table.options, self._marked_rows()
        can_add = evidence.points is not None and not (options.distances or options.durations)
        named: dict[str | Position, Depot] = {}
        for place in self._places:
            row = self.row_called(place) if isinstance(place, str) else None
            if row is not None and not evidence.demand[row] > 0:
                named[place] = row
            elif can_add and not isinstance(place, str):
                named[place] = place
        levels = [] if marked and not self._places else self._naming_levels()
        first: Sequence[Depot] = marked
        if options.depot is not None:
            first = [self._as_told(options.depot, told_at, marked, evidence)]
        elif self._all_have_one and not marked:
            first = [depot for depot in named.values() if isinstance(depot, int)][:1]
            first = first or ([] if _PLAINLY_NAMED in levels else [*named.values()])
        # Where vehicles name depots, a row such as "South depot" that none names is one too.
        least = _MENTIONED if (evidence.demand > 0).any() else _PLAINLY_NAMED
        idle = (row for row, level in enumerate(levels) if self._places and level >= least)
        idle = (row for row in idle if not evidence.demand[row] > 0)
        first = first or [self._likeliest(levels, evidence)]
        return list(dict.fromkeys([*first, *named.values(), *idle])), named

    def row_called(self, name: str) -> int | None:
        """By its id or name, or by its number where the rows have neither."""
        table, columns = self._table, [column.texts for column in self._naming_columns()]
        columns += [] if table.keys("id") else [list(map(str, table.positions))]
        for plain in (str.split, lambda text: text.casefold().split()):
            for texts in columns:
                if rows := [at for at, text in enumerate(texts) if plain(text) == plain(name)]:
                    return rows[0]
        return None

    def _naming_columns(self) -> list[Column]:
        table, ignored = self._table, self._table.ignored()
        others = [c for c in table.columns if c not in (*table.fields.values(), *ignored)]
        described = [c for c in others if c.heading.says("type", "address", "name", "order")]
        described += [c for c in others if c.heading.is_unknown and c.kind is Kind.TEXT][:1]
        return [c for c in table.all("id", "address") + described if not c.heading.says("depot")]

    def _naming_levels(self) -> list[int]:
        by_row = zip(*(column.texts for column in self._naming_columns()), strict=True)
        return [max(map(_naming, texts)) for texts in by_row]

    def _ticked_rows(self) -> set[int]:
        headed = (c for c in self._table.columns if c.heading.says_only("depot"))
        ticks = (c for c in headed if c.is_flag and c not in self._table.ignored())
        return {at for column in ticks for at, text in enumerate(column.texts) if tick_in(text)}

    def _marked_rows(self) -> list[int]:
        """Those whose id, name or type is "depot", or that are ticked in a column of that name."""
        table = self._table
        telling = table.all("id")[:1]
        telling += [c for c in table.columns if c.title.lower().endswith(("name", "type", "kind"))]
        texts = (enumerate(column.texts) for column in telling if not column.heading.says("depot"))
        rows = {at for own in texts for at, text in own if _CALLED_DEPOT.fullmatch(text)}
        return sorted(rows | self._ticked_rows())

    def _likeliest(self, levels: list[int], evidence: Evidence) -> int:
        """A customer may be called "Home Depot", so a row's cells must bear a mention out."""
        table = self._table
        named = [row for row, level in enumerate(levels) if level and not evidence.demand[row] > 0]
        plain = [row for row in named if levels[row] == _PLAINLY_NAMED]
        depot = max([0, *named[:100]], key=lambda row: (evidence.likeness(row), row in plain))
        names = (column.texts[depot] for column in self._naming_columns())
        place = table.rows[depot].place
        name = next(filter(None, names), str(table.positions[depot]))
        position = f"--depot {'X,Y' if 'x' in table.fields else 'LAT,LON'}"
        choices = f"name its row with --depot ID, or give its position with {position}"
        if evidence.demand[depot] > 0:
            cause = f"no row is called depot, and the first, {shown(name)}, has a demand"
            raise ParseError(place, f"{cause}; {choices}")
        is_likely = named == [depot] or depot in plain
        if not (is_likely or squashed(name) in CELLS["first_row"] or evidence.sets_apart(depot)):
            answers = {typed("--depot", name): "if this row is the depot", position: "if no row is"}
            table.ask("nothing shows which row is the depot", answers, place)
        elif not named == plain == [depot]:
            how = "it" if depot in named else "no row is called depot, so the first"
            warn(f"{how} is taken for the depot: {shown(name)} on {place}; if it isn't, {choices}")
        return depot

    def _as_told(
        self, told: str, at: Position | None, marked: list[int], evidence: Evidence
    ) -> Depot:
        rows, row = self._table.rows, self.row_called(told)
        if row is None:
            position = at or self._position(told, evidence)
            assert evidence.points is not None
            there = [at for at in marked if np.allclose(evidence.points[at], position, 0, 1e-6)]
            if not marked:
                return position
            if not there:
                cause = "this row is the depot and lies elsewhere; leave the option out"
                raise ParseError(rows[marked[0]].place, f"--depot gives a position, but {cause}")
            row = there[0]
        if evidence.demand[row] > 0:
            cause = "--depot names a stop with a demand; give the depot's position instead"
            raise ParseError(rows[row].place, cause)
        if others := [rows[at].place for at in marked if at != row and not self._places]:
            warn(f"--depot names another row, so the depot on {listing(others)} is a stop")
        return row

    def _position(self, told: str, evidence: Evidence) -> Position:
        if (halves := pair(told)) is None or evidence.points is None:
            names = (text for column in self._table.all("id") for text in column.texts)
            hint = "; a position needs a list with coordinates" if halves else suggest(told, names)
            raise InputError(f"--depot: no stop is called {shown(told)}{hint}")
        first, second = (
            degrees(half) or float(re.sub(r"[^-\d.]", "", half.replace(",", ".")))
            for half in halves
        )
        return first, second


def _naming(text: str) -> int:
    """How far a row's name says that it is a depot."""
    if not (_MAY_MENTION.search(text) and (heading := read_heading(text)).says("depot")):
        return _UNNAMED
    words = (word for word in heading.words if not word.text.isdigit())
    is_plain = all(meanings_of(word.text) & {"depot", "main"} for word in words)
    return _PLAINLY_NAMED if is_plain else _MENTIONED
