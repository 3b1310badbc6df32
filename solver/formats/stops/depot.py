"""Which row is the depot."""

import re
from dataclasses import dataclass

import numpy as np

from solver.errors import InputError, suggest
from solver.formats.cells.kinds import Kind
from solver.formats.cells.positions import degrees, pair
from solver.formats.stops.columns import Column
from solver.formats.stops.depot_names import MENTIONED, PLAINLY_NAMED, depot_naming, ticked_depots
from solver.formats.stops.fleet_terms import Position
from solver.formats.stops.ids import label_columns
from solver.formats.stops.table import Table
from solver.model.measures.travel import Floats
from solver.notices import listing, warn
from solver.text import ParseError, shown

Depot = int | Position  # its row, or its position if no row has it

_CALLED_DEPOT = re.compile(r"depot([ _#-]*\d+)?", re.I)


@dataclass(frozen=True)
class Evidence:
    """By row. NaN is a blank."""

    points: Floats | None
    demand: Floats
    service: Floats
    ready: Floats
    due: Floats

    def likeness(self, row: int) -> tuple[bool, int]:
        """A depot takes nothing, has no service time, and is open whenever the others are."""
        hours = [(self.ready, np.less), (self.due, np.greater)]
        is_widest = not any(np.isnan(t[row]) or beyond(t, t[row]).any() for t, beyond in hours)
        return not self.demand[row] > 0, (not self.service[row] > 0) + is_widest


def find_depots(
    table: Table, evidence: Evidence
) -> tuple[list[Depot], dict[str | Position, Depot]]:
    """All of them, the main one first, and which each name or position in the vehicle list is."""
    marked, named = _marked_rows(table), dict[str | Position, Depot]()
    can_add = evidence.points is not None and not (
        table.options.distances or table.options.durations
    )
    for place in table.fleet.depots:
        row = row_called(table, place) if isinstance(place, str) else None
        if row is not None and not evidence.demand[row] > 0:
            named[place] = row
        elif can_add and not isinstance(place, str):
            named[place] = place
    if table.options.depot is not None:
        first = [_as_told(table, table.options.depot, marked, evidence)]
    else:
        rows = [depot for depot in named.values() if isinstance(depot, int)]
        is_needless = table.fleet.all_have_starts and named and _is_no_row_a_depot(table)
        first = list(marked or (rows[:1] if table.fleet.all_have_starts else []))
        first = first or ([*named.values()] if is_needless else [_likeliest(table, evidence)])
    return list(dict.fromkeys([*first, *named.values(), *_idle(table, evidence)])), named


def _idle(table: Table, evidence: Evidence) -> list[int]:
    """Where vehicles name depots, a row such as "South depot" that none names is one too."""
    if not table.fleet.depots:
        return []
    texts = zip(*(column.texts for column in _naming_columns(table)), strict=True)
    least = MENTIONED if (evidence.demand > 0).any() else PLAINLY_NAMED
    rows = (row for row, own in enumerate(texts) if max(map(depot_naming, own)) >= least)
    return [row for row in rows if not evidence.demand[row] > 0]


def _is_no_row_a_depot(table: Table) -> bool:
    texts = (text for column in _naming_columns(table) for text in column.texts)
    return all(depot_naming(text) != PLAINLY_NAMED for text in texts)


def _marked_rows(table: Table) -> list[int]:
    """Those whose id, name or type is "depot", or that are ticked in a column of that name."""
    telling = label_columns(table)[:1]
    telling += [c for c in table.columns if c.title.lower().endswith(("name", "type", "kind"))]
    telling = [column for column in telling if "depot" not in column.heading.roles]
    rows = {at for c in telling for at, text in enumerate(c.texts) if _CALLED_DEPOT.fullmatch(text)}
    return sorted(rows | ticked_depots(table.undecided))


def _likeliest(table: Table, evidence: Evidence) -> int:
    """ "Home Depot" may be a customer, so a mere mention must be borne out by the row's cells."""
    naming = [
        max(map(depot_naming, texts))
        for texts in zip(*(c.texts for c in _naming_columns(table)), strict=True)
    ]
    named = [row for row, level in enumerate(naming) if level and not evidence.demand[row] > 0]
    depot = max(
        [0, *named[:100]],
        key=lambda row: (evidence.likeness(row), row in named and naming[row] == PLAINLY_NAMED),
    )
    others = [row for row in named if row != depot]
    place, name = table.rows[depot].place, shown(_name(table, depot))
    axes = "X,Y" if "x" in table.fields else "LAT,LON"
    choices = f"name its row with --depot ID, or give its position with --depot {axes}"
    if evidence.demand[depot] > 0:
        raise ParseError(
            place, f"no row is called depot, and the first, {name}, has a demand; {choices}"
        )
    if depot not in named:
        warn(
            f"no row is called depot, so the first is taken for it: {name} on {place}; "
            f"if it isn't, {choices}"
        )
    elif others or naming[depot] == MENTIONED:
        warn(f"{name} on {place} is taken for the depot; if it isn't, {choices}")
    return depot


def _naming_columns(table: Table) -> list[Column]:
    described = [c for c in table.undecided if c.heading.roles & {"type", "address", "name"}]
    described += [c for c in table.undecided if not c.heading.roles and c.kind is Kind.TEXT][:1]
    return [c for c in label_columns(table) + described if "depot" not in c.heading.roles]


def _as_told(table: Table, told: str, marked: list[int], evidence: Evidence) -> Depot:
    row = row_called(table, told)
    if row is None:
        position = _position(table, told, evidence)
        assert evidence.points is not None
        there = [at for at in marked if np.allclose(evidence.points[at], position, 0, 1e-6)]
        if not marked:
            return position
        if not there:
            cause = "this row is the depot and lies elsewhere; leave the option out"
            raise ParseError(table.rows[marked[0]].place, f"--depot gives a position, but {cause}")
        row = there[0]
    if evidence.demand[row] > 0:
        cause = "--depot names a stop with a demand; give the depot's position instead"
        raise ParseError(table.rows[row].place, cause)
    if others := [table.rows[at].place for at in marked if at != row and not table.fleet.depots]:
        warn(f"--depot names another row, so the depot on {listing(others)} is visited as a stop")
    return row


def row_called(table: Table, name: str) -> int | None:
    """By its id or name, or by its number where the rows have neither."""
    columns = [column.texts for column in _naming_columns(table)]
    columns += [] if label_columns(table) else [list(map(str, table.positions))]
    for plain in (str.split, lambda text: text.casefold().split()):
        for texts in columns:
            rows = [at for at, text in enumerate(texts) if plain(text) == plain(name)]
            if rows:
                return rows[0]
    return None


def _position(table: Table, told: str, evidence: Evidence) -> tuple[float, float]:
    for position, found in table.placements.items():
        if found.address == told and not isinstance(position, int):
            return position
    halves = pair(told)
    if halves is None or evidence.points is None:
        names = (text for column in label_columns(table) for text in column.texts)
        hint = "; a position needs a list with coordinates" if halves else suggest(told, names)
        raise InputError(f"--depot: no stop is called {shown(told)}{hint}")
    first, second = (
        degrees(half) or float(re.sub("[^-\\d.]", "", half.replace(",", "."))) for half in halves
    )
    return first, second


def _name(table: Table, row: int) -> str:
    names = (column.texts[row] for column in _naming_columns(table))
    return next(filter(None, names), str(row))
