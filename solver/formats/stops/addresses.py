"""Placing the rows of a stop list that have an address and no coordinates."""

from collections import Counter

from solver.addresses.finder import Finder
from solver.addresses.placement import CREDIT, Miss
from solver.errors import InputError
from solver.formats.cells.positions import pair
from solver.formats.stops.address_columns import address_texts
from solver.formats.stops.columns import PLACING
from solver.formats.stops.depot import row_called
from solver.formats.stops.table import Table
from solver.notices import listing, warn
from solver.text import ParseError, shown

_MOST_NAMED = 50


def place_addresses(table: Table, finder: Finder) -> None:
    """Sets the table's placements, or names every address that can't be placed for certain."""
    options, axes = table.options, [table.fields[axis] for axis in PLACING & table.fields.keys()]
    blank = [at for at in range(len(table.rows)) if not any(axis.texts[at] for axis in axes)]
    if not (blank and options.can_place) or table.fields.keys() & {"x", "y"}:
        return
    if not (texts := address_texts(table.columns, options)):
        return
    for at in (at for at in blank if not texts[at]):
        raise ParseError(table.rows[at].place, "it has neither an address nor coordinates")
    asked = [(at, table.rows[at].place, texts[at]) for at in blank]
    if (depot := options.depot) and not pair(depot) and row_called(table, depot) is None:
        asked.append((-1, "--depot", depot))
    found = finder.find([text for *_, text in asked])
    misses, cautions = [], []
    for at, place, text in asked:
        if isinstance(own := found[text], Miss):
            misses.append(f"{place}: {own.about(text)}")
        else:
            table.placements[own.position if at < 0 else at] = own
            cautions += [f"{place}: {shown(text)}: {own.caution}"] * bool(own.caution)
    if misses := list(dict.fromkeys(misses)):
        raise InputError(_refusal(misses))
    for caution in cautions:
        warn(caution)


def placed_text(table: Table) -> str:
    counts = Counter(each.source for each in table.placements.values())
    sources = listing([f"{count} from {source}" for source, count in counts.items()])
    return sources and f"by address, {sources} ({CREDIT})"


def _refusal(misses: list[str]) -> str:
    advice = "correct it, or give its row a latitude and a longitude"
    if not misses[1:]:
        return f"{misses[0]}; {advice}"
    more = [f"and {len(misses) - _MOST_NAMED} more"] * (len(misses) > _MOST_NAMED)
    first = f"{len(misses)} addresses can't be placed; for each, {advice}"
    return "\n  ".join([first, *misses[:_MOST_NAMED], *more])
