"""Which loads of the stops count against which capacities, and how much they are."""

import math
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.errors import InputError
from solver.formats.cells.amounts import is_number, split_unit
from solver.formats.cells.kinds import Kind, is_any_time, is_nothing
from solver.formats.lists.binding import choose
from solver.formats.lists.columns import Column
from solver.formats.lists.headings import read_heading
from solver.formats.lists.table import Table
from solver.formats.lists.values import Values
from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.vocabulary import meanings_of, unit_of
from solver.model.measures.travel import Floats
from solver.notices import listing, warn
from solver.text import ParseError, shown

_SIZES = {
    "weight": {"kg": 1.0, "g": 0.001, "t": 1000.0, "lb": 0.45359237},
    "volume": {"l": 1.0, "m3": 1000.0, "ft3": 28.316846592, "gal": 3.785411784},
}
_MEASURES = "weight", "volume", "pallets", "boxes", "parcels", "passengers", "pieces"
_KEPT_AT = "frozen", "chilled", "ambient"
# Words with these meanings don't tell one dimension from another.
_UNTELLING = {
    *("filler", "notation", "in_load", "goods", "capacity", "compartment", "limit", "allowed"),
    *("available", "restricted", "gross", "count", "number", "amount", "unit", "ordered"),
    *("required", "pickup", "party", "vehicle"),
}
_ROLES, _GOODS = ("demand", "pickup"), ("goods", "in_load")
_MOST_BLANK = 0.25  # of the stops; fewer are likelier to be visits without goods
_LICENCE_WEIGHTS = frozenset({3_500, 7_490, 7_500, 18_000, 26_000, 40_000, 44_000})  # gross, in kg


class Dimension(NamedTuple):
    own: str  # a compartment, a number, or words of the user's own
    measure: str

    def __str__(self) -> str:
        return f"{self.own} {self.measure}".strip()

    def fits(self, other: "Dimension") -> bool:
        return self.own == other.own and len({self.measure, other.measure} - {""}) < 2


@dataclass
class Load:
    """One dimension of a problem's loads."""

    dimension: Dimension
    capacity: Column | None = None
    columns: dict[str, list[Column]] = field(default_factory=dict)  # by role, those that add up
    kept_at: Column | None = None  # says of each stop in which compartment its load goes
    unit: str = ""

    @property
    def label(self) -> str:
        """What follows an amount of it. A dimension without a unit goes by its name."""
        return f"{self.unit} {self.dimension.own}".strip() if self.unit else str(self.dimension)

    def is_compartment_for(self, whole: Dimension) -> bool:
        return self.dimension.own in _KEPT_AT and self.dimension._replace(own="").fits(whole)


def dimension_of(column: Column) -> Dimension:
    heading, unit = column.heading, column.load_unit
    by_unit = [measure for measure, sizes in _SIZES.items() if unit in sizes]
    containers = [word.text for word in heading.words if "containers" in word.meanings]
    measures = [*by_unit, *filter(heading.says, _MEASURES), *containers]
    measures += [unit] if unit in _MEASURES and not heading.says("unit") else []
    own = (
        next((kind for kind in _KEPT_AT if kind in word.meanings), word.text)
        for word in heading.words
        if word.meanings.isdisjoint(_UNTELLING)
    )
    singular = (re.sub(r"(?<=...)s$", "", word) for word in own)
    measure = next(iter(measures), "")
    measure = measure if measure in _MEASURES else measure.removesuffix("s")
    return Dimension(" ".join(singular), measure)


def match_loads(stops: Table, fleet: Table | None) -> list[Load]:
    """There is always one, though no column may give it."""
    vague = [column for column in stops.all("demand") if _is_vague(column, stops)]
    if len(vague) < len(stops.all("demand")):
        stops.drop(*vague)
    gross = {dimension_of(c) for c in stops.all("demand") if not c.heading.says("net")}
    nets = (c for c in stops.all("demand") if c.heading.says("net") and c not in stops.told)
    stops.drop(*(column for column in nets if dimension_of(column) in gross))
    loads = _capacities(fleet, stops) if fleet else []
    for role in _ROLES if loads else ():
        _match(role, loads, stops)
    return loads or [_only_load(stops)]


def read_loads(stops: Table, loads: list[Load], role: str) -> Floats:
    """By row and dimension, in the unit of the capacity, or else of the first column."""
    found = np.zeros((len(stops.rows), len(loads)))
    for at, load in enumerate(loads):
        for column in load.columns.get(role, ()):
            told = stops.options.read_as.get("demand") if not loads[1:] else None
            values, unit = _amounts(stops, column, told, is_settled=bool(load.capacity))
            load.unit = load.unit or unit
            if (factor := _conversion(unit or load.unit, load.unit)) is None:
                raise InputError(f"column {column} is in {unit}, but capacity is in {load.unit}")
            kinds = map(_kept_at, load.kept_at.texts) if load.kept_at else ()
            is_in_it = [kind == load.dimension.own for kind in kinds] or True
            found[:, at] += np.array([value or 0.0 for value in values]) * factor * is_in_it
    return found


def question_blanks(stops: Table, loads: list[Load], rows: Collection[int]) -> None:
    """A blank may be a load that is not yet known. `rows` are the customers', but for shipments."""
    given = {c: load.dimension for load in loads for own in load.columns.values() for c in own}
    kinds = [c.texts for c in stops.columns if c.heading.says_only("type", "party")]
    for column in stops.all("demand") if stops.options.capacity != math.inf else ():
        own, measure = given[column]
        is_of_all = measure in ("", *_SIZES) and not own  # as all goods have a weight
        shown_by = [c for c in given if not is_of_all or given[c].measure == measure]
        shown_by += stops.all("pickup")
        blank = [at for at in rows if all(_is_unknown(each.texts[at]) for each in shown_by)]
        filled = set(rows).difference(blank)
        are_apart = (_are_errands({t[at] for at in blank}, {t[at] for at in filled}) for t in kinds)
        if not (blank and column.values) or any(are_apart) or "blanks" in stops.options.read_as:
            continue
        doubt = f"column {column} is blank for {len(blank)} of {len(rows)} stops"
        is_common = len(blank) >= _MOST_BLANK * len(rows) and len(rows) > 2
        if is_common and (blank[1:] or not stops.options.during_day):
            answer = {"--read-as blanks=zero": "if they carry nothing, or else fill it in"}
            stops.ask(doubt, answer, stops.rows[blank[0]].place)
        else:
            warn(f"{stops.rows[blank[0]].place}: {doubt}, which are taken to carry nothing")


def _is_unknown(text: str) -> bool:
    return text.casefold() in ("", "n/a", "na", "n.a.")


def _are_errands(types: set[str], of_others: set[str]) -> bool:
    """Whether stops of these types plainly get no goods, beside the types of those that do."""
    say_so = all(read_heading(own).says("service", "visit", "pickup") for own in types)
    others_do = all(read_heading(own).says("delivery", "pickup", "goods") for own in of_others)
    return types.isdisjoint({"", *of_others}) and (say_so or others_do)


def read_capacities(fleet: Table, column: Column) -> list[float]:
    key, is_headed = _key_of(fleet, column), column.heading.unit("load")
    for row, cell in zip(fleet.rows, column.cells, strict=True):
        text = shown(cell_text(cell))
        if is_any_time(cell):
            raise ParseError(row.place, f"{key} is blank; write 0 for no room, or inf for no limit")
        if column.heading.squashed == "capacities" and re.search(r"\d \d", text):
            raise ParseError(row.place, f"{text} is several capacities; give each a column")
        if column.load_unit and not is_headed and is_number(cell) and not is_nothing(cell):
            cause = f"{key} {text} has no unit, though others have one"
            raise ParseError(row.place, f"{cause}; put the unit in the heading")
    return [value or 0.0 for value in _amounts(fleet, column, None, is_settled=True)[0]]


def take_own_dimensions(stops: Table, fleet: Table | None) -> None:
    """A heading may have a word that is no field's, if it names a compartment or both lists do."""
    rooms = [c for c in _own_amounts(fleet) if c.heading.says("capacity", "compartment", *_GOODS)]
    asked = [column for column in _own_amounts(stops) if not column.heading.says("limit", "least")]
    for room in rooms:
        dimension = dimension_of(room)
        mates = [column for column in asked if dimension_of(column).fits(dimension)]
        if fleet and (mates or (dimension.own in _KEPT_AT and room.heading.says("capacity"))):
            fleet.take("capacity", room)
        for column in (column for column in mates if column in stops.free):
            stops.take("pickup" if column.heading.says("pickup") else "demand", column)
    # Where no column gives their sum, the frozen and the chilled goods add up to it.
    summed = {dimension_of(column).measure for column in stops.all("demand") if _is_whole(column)}
    for column in (each for each in asked if each in stops.free and each.heading.says(*_GOODS)):
        own, measure = dimension_of(column)
        if own in _KEPT_AT and measure not in summed:
            stops.take("pickup" if column.heading.says("pickup") else "demand", column)


def _own_amounts(table: Table | None) -> list[Column]:
    others = "note", "money", "currency", "type", "code", "own_weight", "dimension", "record", "per"
    free = (c for c in (table.free if table else ()) if not c.heading.says(*others))
    amounts = (c for c in free if c.kind in (Kind.NUMBER, Kind.LOAD, Kind.EMPTY) and any(c.texts))
    return [column for column in amounts if dimension_of(column).own]


def _is_whole(column: Column) -> bool:
    return dimension_of(column).own not in _KEPT_AT


def _is_vague(column: Column, table: Table) -> bool:
    """As "Amount" and "Size" are, which may as well be money or a shoe's."""
    is_worded = column.heading.says_only("amount", "unit", "party", "number")
    return is_worded and column.kind is not Kind.LOAD and column not in table.told


def _capacities(fleet: Table, stops: Table) -> list[Load]:
    by_dimension = defaultdict[Dimension, list[Column]](list)
    for key in fleet.keys("capacity"):
        by_dimension[_dimension_meant(fleet, key)].append(fleet.fields[key])
    fleet.drop(*fleet.all("capacity"))
    # Seats limit nothing where there are no passengers.
    asked = {dimension_of(column).measure for column in stops.all(*_ROLES)}
    is_alone = len(by_dimension) == 1 and "" in asked and not fleet.options.capacity
    if not ("passengers" in asked or is_alone):
        by_dimension.pop(Dimension("", "passengers"), None)
    loads = []
    for dimension, columns in by_dimension.items():
        if len(by_dimension) == 1 and dimension.own.isdigit():  # as in "Capacity 1"
            dimension = dimension._replace(own="")
        # Beside a payload, a bare "Weight" is the vehicle's own.
        stated = [column for column in columns if column.heading.says("capacity", "load")]
        key, told = f"capacity {dimension}".strip(), [c for c in columns if c in fleet.told]
        fleet.take(key, column := choose(fleet, key, told or stated or columns))
        if not (told or stated) and _LICENCE_WEIGHTS.intersection(column.rough_numbers):
            fleet.ask_about(column, "may hold gross weights, and no payloads", key, is_likely=True)
        loads.append(Load(dimension, column, unit=column.load_unit))
    return loads


def _dimension_meant(table: Table, key: str) -> Dimension:
    """The user may add it to the field, as in "demand volume"."""
    column, (_, _, named) = table.fields[key], key.partition(" ")
    if named and column in table.told:
        return dimension_of(Column(named, 0, read_heading(named), []))
    return dimension_of(column)


def _match(role: str, loads: list[Load], stops: Table) -> None:
    """A column or a capacity that names no dimension takes the one that is left."""
    given = {stops.fields[key]: _dimension_meant(stops, key) for key in stops.keys(role)}
    known, temperatures = [load.dimension for load in loads], _temperatures(stops, loads)
    stops.drop(*given)
    for column in sorted(given, key=lambda c: (c not in stops.told, given[c] not in known)):
        own, is_told = given[column], column in stops.told
        left = [load for load in loads if role not in load.columns]
        alike = [load for load in left if load.dimension.fits(own)]
        vague = [load for load in left if is_told or not (str(own) and str(load.dimension))]
        found = [load for load in loads if load.dimension == own] or alike or vague
        parts = [load for load in left if load.is_compartment_for(own) and temperatures]
        for load in parts:
            load.columns[role], load.kept_at = [column], temperatures
        if len(found) == 1 and (own.own not in _KEPT_AT or found[0].dimension.own):
            found[0].columns.setdefault(role, []).append(column)
        elif not parts and column.values and not any(_is_sum(load, own) for load in left):
            _question_unmatched(stops, column, _key(role, (left or loads)[0], loads), known)
    for load in loads:
        key = _key(role, load, loads)
        if columns := load.columns.get(role):
            told = [column for column in columns if column in stops.told]
            load.columns[role] = [choose(stops, key, told or columns)]
        else:
            load.columns[role] = [column for column in given if _is_sum(load, given[column])]
        for column in load.columns[role]:
            stops.take(key, column)


def _is_sum(load: Load, part: Dimension) -> bool:
    return part.own in _KEPT_AT and load.dimension.fits(part._replace(own=""))


def _key(role: str, load: Load, loads: list[Load]) -> str:
    return f"{role} {load.dimension}".strip() if loads[1:] else role


def _key_of(table: Table, column: Column) -> str:
    return next(key for key, own in table.fields.items() if own is column)


def _temperatures(stops: Table, loads: list[Load]) -> Column | None:
    """The column that says in which of the compartments each stop's load goes."""
    compartments = {load.dimension.own for load in loads}.intersection(_KEPT_AT)
    texts = (c for c in stops.columns if compartments and c.kind is Kind.TEXT)
    for column in (each for each in texts if each not in stops.ignored()):
        if set(map(_kept_at, column.values)) <= compartments:
            return column
    return None


def _kept_at(text: str) -> str:
    """Goods of which nothing is said need no cooling."""
    return next(filter(read_heading(text).says, _KEPT_AT), text or "ambient")


def _question_unmatched(stops: Table, column: Column, key: str, known: list[Dimension]) -> None:
    at = next(at for at, cell in enumerate(column.cells) if not is_nothing(cell))
    stated = listing([str(dimension) or "load" for dimension in known])
    stops.ask(
        f"{shown(column.texts[at])} in column {column} is a load for which no vehicle states a "
        f"capacity, only for {stated}",
        {stops.as_note(column): "to plan without it", stops.as_field(column, key): ""},
        stops.rows[at].place,
    )


def _only_load(stops: Table) -> Load:
    """Where --capacity is the only one, or there is none."""
    load, capacity = Load(Dimension("", "")), stops.options.capacity
    for role in _ROLES:
        columns = [c for c in stops.all(role) if capacity or not _is_vague(c, stops)]
        stops.drop(*stops.all(role))
        wholes = [c for c in columns if c in stops.told] or list(filter(_is_whole, columns))
        is_moot = capacity == math.inf
        load.columns[role] = wholes[:1] if is_moot else wholes and [choose(stops, role, wholes)]
        load.columns[role] = load.columns[role] or columns
        for column in load.columns[role]:
            stops.take(role, column)
    return load


def _conversion(unit: str, wanted: str) -> float | None:
    """The factor from one unit of load to another. None if they measure different things."""
    sizes = next((sizes for sizes in _SIZES.values() if {unit, wanted} <= sizes.keys()), None)
    return 1.0 if unit == wanted else sizes[unit] / sizes[wanted] if sizes else None


def _amounts(
    table: Table, column: Column, told: str | None, *, is_settled: bool
) -> tuple[Values, str]:
    """In the unit that --read-as or the heading gives, or else in the first that a cell names."""
    key, headed = _key_of(table, column), column.heading.unit("load")
    named = (_split(cell)[1] for cell in column.cells if not is_nothing(cell))
    common = table.units[key] = told or headed or next(filter(None, named), "")

    def amount(cell: Cell, place: str) -> float:
        number, own = (0.0, "") if is_nothing(cell) else _split(cell)
        unit = own or headed or common
        factor = _conversion(unit, common)
        cause = f"{key} {shown(cell_text(cell))} is one of loads in {listing([unit, common])}"
        if factor is None:
            raise ParseError(place, cause)
        if unit != common and not (told or headed or is_settled):
            both = sorted((unit, common))
            answers = {f"--read-as demand={own}": f"if --capacity is in {own}" for own in both}
            table.ask(f"column {column} has loads in {listing([common, unit])}", answers)
        return table.number(number, place, key) * factor

    return table.each(key, amount), common


def _split(cell: Cell) -> tuple[Cell, str]:
    """Its number and our name for its unit. A cell with an unknown unit stays whole."""
    number, written = split_unit(cell)
    word = written.casefold()
    is_container = "goods" in meanings_of(word)  # as in "3 kegs"
    unit = word and (unit_of(word, "load") or word.removesuffix("s") * is_container)
    return (number, unit) if unit else (cell, "")
