"""What a stop needs of its vehicle, where both lists have a column about the same thing."""

import re
from collections.abc import Callable
from typing import NamedTuple

from solver.formats.cells.kinds import Kind
from solver.formats.cells.names import names_in
from solver.formats.lists.columns import Column
from solver.formats.lists.headings import Heading, read_heading
from solver.formats.lists.sizes import has_unit, read_measures, stated_unit
from solver.formats.lists.table import Table
from solver.formats.vocabulary import CELLS, squashed, tick_in
from solver.notices import warn
from solver.roads.sizes import Size
from solver.text import ParseError, naming

_SUBJECTS = (
    *("zone", "temperature", "language", "height", "width", "length", "own_weight", "weight"),
    *("crane", "lift", "hazmat", "wheelchair", "frozen", "chilled", "ambient", "passengers"),
)
_UNTELLING = {
    *("filler", "notation", "required", "allowed", "restricted", "limit", "least", "gross"),
    *("vehicle", "driver", "party", "equipment", "type", "in_length", "in_load", "outer"),
}
_COOLING = frozenset({"frozen", "chilled", "temperature"})
_NOTES = (
    *("note", "money", "currency", "record", "tag", "status"),
    *("address", "area", "street", "date", "time"),
)
Vehicles = set[int] | None  # the rows of those that meet a need. None if there is none


class Need(NamedTuple):
    column: Column
    traits: list[Column]
    vehicles_for: Callable[["Need", Table], list[Vehicles]]  # by stop


def match_needs(stops: Table, fleet: Table | None) -> list[Need]:
    needs = []
    columns = [*stops.all("need"), *(c for c in stops.free if not c.heading.says(*_NOTES))]
    for column in (each for each in columns if not each.asks_nothing):
        need = _need_of(column, stops, fleet) if fleet else None
        if need and fleet:
            needs.append(need)
            if column in stops.free:
                stops.take("need", column)
            for trait in (each for each in need.traits if each in fleet.free):
                fleet.take("trait", trait)
        elif column in stops.told:
            raise ParseError(stops.header.place, f"no column of the vehicles is like {column}")
        elif column in stops.free and _asks_for_gear(column):
            _question_unoffered(column, stops, fleet)
    for column in (each for each in stops.free if fleet and each.heading.says("area")):
        for areas in (each for each in fleet.free if each.heading.says("area")) if fleet else ():
            names = _all_names(areas)
            if len(names) > len(areas.values) and names & _all_names(column):
                stops.ask_about(column, f"shares values with the vehicles' column {areas}", "need")
    return needs


def _asks_for_gear(column: Column) -> bool:
    heading = column.heading
    return column.is_flag and heading.says("gear") and heading.says_only("gear", "allowed")


def _question_unoffered(column: Column, stops: Table, fleet: Table | None) -> None:
    """A vehicle may have it by its name, as "Crane truck" does."""
    texts = (text for each in (fleet.columns if fleet else ()) for text in each.values)
    has_gear = fleet and any(each.heading.says("gear") for each in fleet.free)
    if has_gear or any(_subject(read_heading(text)) & _subject(column.heading) for text in texts):
        stops.ask_about(column, "asks for what no column of the vehicles plainly offers")
    else:
        warn(f"column {column} is a note, as no column of the vehicles says which have that")


def _need_of(column: Column, stops: Table, fleet: Table) -> Need | None:
    """Where the two lists may be linked and it isn't clear how, the user is asked."""
    subject, is_told = _subject(column.heading), column in stops.told
    others = [*fleet.all("trait"), *(each for each in fleet.free if any(each.texts))]
    twins = [c for key in Size._fields if subject == {key.split("_")[-1]} for c in fleet.all(key)]
    twins += [each for each in others if subject and _is_about(each, subject)]
    twins = twins or (fleet.all("trait")[:1] if is_told else [])
    is_limit = column.heading.says("limit", "least", "restricted") or is_told
    if twins and is_limit and all(map(_is_measure, (column, twins[0]))):
        return Need(column, twins[:1], _within_limit)
    sizes = subject & {"height", "width", "length"}
    is_of_place = column.is_flag and column.heading.says("place") and not is_told
    if (twins and is_of_place) or (sizes and any(_is_room(c, sizes) for c in others)):
        stops.ask_about(column, "may ask for what no column of the vehicles plainly offers")
    elif column.is_flag or subject == {"temperature"}:
        wanted = set().union(*(_wanted(column, text) for text in set(column.texts)))
        cooled = [c for c in others if wanted & _COOLING and _subject(c.heading) & _COOLING]
        offers = [each for each in others if each in twins or each in cooled]
        offers += fleet.all("skills")
        offered = {name for each in offers for text in each.texts for name in _offered(each, text)}
        if wanted & offered or (twins and twins[0].is_flag):
            return Need(column, offers, _equipped)
        if twins or (wanted & _COOLING and offered & _COOLING):
            stops.ask_about(column, "may ask for what no column of the vehicles plainly offers")
    elif twins and (is_told or subject <= {"zone", "language"}):
        return Need(column, twins[:1], _among_names)
    elif twins and (_all_names(column) & _all_names(twins[0])):
        stops.ask_about(column, f"shares values with the vehicles' column {twins[0]}", "need")
        fleet.set_aside(twins[0])
    return None


def _subject(heading: Heading) -> frozenset[str]:
    """What it is about, whatever its language. A stop's "Max weight" is about the gross weight."""
    words = set()
    for word in heading.words:
        known = next((each for each in _SUBJECTS if each in word.meanings), "")
        if known or word.meanings.isdisjoint(_UNTELLING):
            words.add(known.removeprefix("own_") or re.sub(r"(?<=...)s$", "", word.text))
    return frozenset(words)


def _is_about(trait: Column, subject: frozenset[str]) -> bool:
    """A vehicle that is empty weighs less than a bridge has to bear."""
    is_empty = "weight" in subject and trait.heading.says("unladen")
    return _subject(trait.heading) == subject and not is_empty


def _is_room(trait: Column, sizes: frozenset[str]) -> bool:
    return trait.heading.says(*sizes) and trait.heading.says("load", "capacity", "limit")


def _is_measure(column: Column) -> bool:
    kinds = Kind.NUMBER, Kind.MEASURE, Kind.LOAD, Kind.SPAN  # "3 m" is a span too
    return column.kind in kinds or all(map(has_unit, column.values))


def _named(text: str) -> str:
    return " ".join(sorted(_subject(read_heading(text)))) or text


def _all_names(column: Column) -> set[str]:
    return {name for text in column.values for name in names_in(text)}


def _wanted(column: Column, text: str) -> set[str]:
    """A tick stands for what its heading names."""
    if column.is_flag:
        return {_named(column.title)} if tick_in(text) else set()
    return set(map(_named, names_in(text)))


def _offered(column: Column, text: str) -> set[str]:
    """A vehicle that says nothing of its temperature has none of its own."""
    is_plain = not text and column.heading.says("temperature")
    return {"ambient"} if is_plain else _wanted(column, text)


def _is_all(text: str) -> bool:
    return squashed(text) in CELLS["all"]


def _equipped(need: Need, fleet: Table) -> list[Vehicles]:
    rows, offers = range(len(fleet.rows)), need.traits
    has_all = {at for at in rows if any(_is_all(each.texts[at]) for each in offers)}
    has = [set[str]().union(*(_offered(each, each.texts[at]) for each in offers)) for at in rows]
    usual = set() if any(each.heading.says("temperature") for each in offers) else {"ambient"}

    def vehicles(text: str) -> Vehicles:
        wanted = _wanted(need.column, text) - usual
        return has_all | {at for at in rows if wanted <= has[at]} if wanted else None

    return _by_stop(need.column, vehicles)


def _among_names(need: Need, fleet: Table) -> list[Vehicles]:
    """Any one of a stop's will do. A vehicle without a zone goes anywhere."""
    (trait,) = need.traits
    is_open = trait.heading.says("zone")
    anywhere = {at for at, own in enumerate(trait.texts) if _is_all(own) or (is_open and not own)}
    offered = [set(names_in(text)) for text in trait.texts]

    def vehicles(text: str) -> Vehicles:
        wanted = set(names_in(text.strip("-–—")))
        return anywhere | {at for at, own in enumerate(offered) if own & wanted} if wanted else None

    return _by_stop(need.column, vehicles)


def _by_stop(column: Column, vehicles: Callable[[str], Vehicles]) -> list[Vehicles]:
    known = {text: vehicles(text) for text in set(column.texts)}
    return [known[text] for text in column.texts]


def _within_limit(need: Need, fleet: Table) -> list[Vehicles]:
    (trait,), stops = need.traits, fleet.other
    assert stops
    units = _unit(need.column, stops), _unit(trait, fleet)
    limits = _measures(stops, need.column, units[0] or units[1])
    sizes = _measures(fleet, trait, units[1] or units[0])
    if None in sizes:
        doubt = f"column {trait} is blank, though the stops' column {need.column} limits it"
        answer = {stops.as_note(need.column): "to plan without that limit"}
        fleet.ask(doubt, answer, fleet.rows[sizes.index(None)].place)
    sign = -1 if need.column.heading.says("least") else 1

    def vehicles(limit: float) -> set[int]:
        return {at for at, size in enumerate(sizes) if sign * round((size or 0) - limit, 9) <= 0}

    known = {limit: vehicles(limit) for limit in set(limits) if limit}
    return [known[limit] if limit else None for limit in limits]


def _unit(column: Column, table: Table) -> str:
    """That of a size which chooses roads may have been settled by its numbers."""
    keys = (key for key in table.keys(*Size._fields) if table.fields[key] is column)
    return table.units.get(next(keys, "")) or stated_unit(column)


def _measures(table: Table, column: Column, usual_unit: str) -> list[float | None]:
    with naming(table.source):
        return read_measures(table, column, usual_unit)
