"""Orders that are cancelled or done, and what else the list says of the day."""

from collections import defaultdict
from collections.abc import Mapping

from solver.errors import InputError
from solver.formats.cells.kinds import is_any_time
from solver.formats.cells.statuses import DONE, NO, YES, standing
from solver.formats.lists.columns import Column
from solver.formats.lists.statuses import leaves_out, read_locks, standings
from solver.formats.lists.table import Table
from solver.formats.now import read_now
from solver.formats.vocabulary import ORDER_STATUS_OF, STATUS_WORDS, words_of
from solver.model.definition.news import News, Status
from solver.model.definition.problem import Problem
from solver.model.measures.clock import DAY
from solver.notices import listing, warn
from solver.text import ParseError, shown

_MOST_NAMED = 100  # for each status


def rows_left_out(table: Table, pairs: list[tuple[int, int]], depots: set[int]) -> set[int]:
    """A depot has no status, and a shipment goes whole. Each is named in a warning."""
    left_out, choice = set[int](), table.options.read_as.get("status")
    for column in table.all("status"):
        said = standings(column, table)
        if table.options.during_day:  # what is done stays in the day's plan
            cells = zip(said, column.texts, strict=True)
            said = [YES if own == DONE or _has_failed(text) else own for own, text in cells]
        texts = _with_other_ends(column, said, pairs)
        by_status = defaultdict[tuple[str, str], list[int]](list)
        for at in (at for at, own in enumerate(said) if own != YES and at not in depots):
            by_status[said[at], texts[at]].append(at)
        for (own, text), found in by_status.items():
            if own or choice == "skip":
                left_out.update(found)
                warn(f"left out, as column {column} says {shown(text)}: {_named(table, found)}")
        unknown = {text: found[0] for (own, text), found in by_status.items() if not own}
        if unknown and not choice:
            doubt = f"column {column} says {listing(list(map(shown, unknown)))}"
            answers = {"--read-as status=plan": "", "--read-as status=skip": "to leave them out"}
            place = table.rows[min(unknown.values())].place
            table.ask(f"{doubt}, and such orders may be open or over", answers, place)
        if left_out and len(left_out | depots) == len(table.rows):
            cause = f"by column {column}, no order is left to plan"
            hint = f"to plan all, add {table.as_note(column)}"
            raise ParseError(table.header.place, f"{cause}; {hint}")
    return left_out


def rows_done(table: Table) -> set[int]:
    said = (enumerate(standings(column, table)) for column in table.all("status"))
    return {at for own in said for at, word in own if word == DONE}


def warn_of_other_statuses(table: Table) -> None:
    """As "Payment status" is."""
    for column in (each for each in table.verdicts if each.heading.says("status")):
        if leaves_out(column, table):
            option = table.as_field(column, "status")
            warn(f"column {column} is a note; to leave out what it calls over, add {option}")


def read_news(table: Table, stops: Mapping[int, int], problem: Problem) -> News:
    """`stops` has the number of each customer's row."""
    said: dict[int, Status] = {}
    for column in table.all("status") if table.options.during_day else ():
        said = _statuses_in(column, table) | {at: own for at, own in said.items() if own != "open"}
    arrived, left = (_times(table, side, stops, problem) for side in ("arrived", "left"))
    statuses = {stops[at]: status for at, status in said.items() if at in stops}
    visited = arrived.keys() | left.keys()
    locks = {stops[at]: lock for at, lock in read_locks(table).items() if at in stops}
    return News(
        statuses={s: own for s, own in statuses.items() if own != "open" or s not in visited},
        arrivals=arrived,
        departures=left,
        locked_stops={stop: "order" if lock == "route" else lock for stop, lock in locks.items()},
    )


def _has_failed(text: str) -> bool:
    words = [word for word in words_of(text) if word not in STATUS_WORDS["filler"]]
    starts = ("".join(words[:length]) for length in range(1, 4))
    return not STATUS_WORDS["failed"].isdisjoint(starts)


def _statuses_in(column: Column, table: Table) -> dict[int, Status]:
    """A tick under "Active", or a no under "Cancelled", doesn't say that a stop is still open."""
    found: dict[int, Status] = {}
    for at, (text, own) in enumerate(zip(column.texts, standings(column, table), strict=True)):
        if _has_failed(text) or own == DONE:
            found[at] = "failed" if _has_failed(text) else "done"
        elif own == YES and text.strip("-–—"):
            found[at] = "open"
    is_about_serving = not column.is_flag or standing(column.title, ORDER_STATUS_OF) == DONE
    return found if is_about_serving else {}


def _times(table: Table, key: str, stops: Mapping[int, int], problem: Problem) -> dict[int, float]:
    """In a week, a time needs no date if its stop has only one day."""
    found, units = {}, problem.units
    for at, stop in stops.items() if key in table.fields else ():
        if is_any_time(cell := table.fields[key].cells[at]):
            continue
        ready, due = problem.ready[stop], problem.due[stop]
        day = units.clock.day_of(ready) if units.days and due - ready <= DAY else None
        try:
            given = f"{cell:.15g}" if isinstance(cell, float) else cell
            found[stop] = read_now(given, problem, "an actual time", day)
        except InputError as error:
            raise ParseError(table.rows[at].place, str(error)) from None
    return found


def _with_other_ends(column: Column, said: list[str], pairs: list[tuple[int, int]]) -> list[str]:
    """Gives both ends of a shipment the standing that rules it out, and returns the texts."""
    texts = column.texts.copy()
    for pickup, delivery in pairs:
        if said[pickup] == DONE and said[delivery] not in (NO, DONE):
            raise ParseError(
                column.rows[pickup].place,
                f"this pickup is {shown(texts[pickup])} but its delivery is not, and goods "
                "aboard can't be planned without --now; to deliver them from the depot, remove "
                "the pickup",
            )
        ruling = min(pickup, delivery, key=lambda at: (said[at] == YES, not said[at]))
        for at in (pickup, delivery):
            said[at], texts[at] = said[ruling], texts[ruling]
    return texts


def _named(table: Table, rows: list[int]) -> str:
    labels, names = [column.texts for column in table.all("id")], {}
    for at in rows:
        place, name = table.rows[at].place, next((texts[at] for texts in labels if texts[at]), "")
        names[place] = f"{shown(name)} ({place})" if name else place
    return listing(list(names.values()), _MOST_NAMED)
