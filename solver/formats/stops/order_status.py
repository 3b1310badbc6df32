"""Orders that are cancelled or done, and so are left out."""

from collections import defaultdict
from collections.abc import Sequence

from solver.errors import InputError
from solver.formats.cells.statuses import DONE, NO, YES, phrases, standing
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column, column_called
from solver.formats.stops.depot_names import named_depots
from solver.formats.stops.fleet_terms import FleetTerms
from solver.formats.stops.headings import VAGUE_ROLES
from solver.formats.stops.news_columns import has_failed
from solver.formats.stops.shipment_rows import Pair
from solver.formats.stops.status_columns import STAMPS, is_status, leaves_out, standings
from solver.formats.vocabulary import CELLS, ORDER_STATUS_OF, STATUS_WORDS, roles_of, squashed
from solver.notices import listing, warn
from solver.text import ParseError, shown

_MOST_NAMED = 100  # for each status
_OF_ORDERS = VAGUE_ROLES | {"order", "pickup", "demand", "service"}


def status_columns(columns: list[Column], options: ReadOptions) -> list[Column]:
    if "status" in options.column:
        return [column_called(options.column["status"], columns, "--column")]
    taken = {squashed(title) for title in (*options.ignore, *options.column.values())}
    found = []
    for column in (c for c in columns if squashed(c.title) not in taken and not c.heading.named):
        # "Cancelled at" tells what has happened, but "Delivered on" may be a wish.
        is_stamp = column.kind in STAMPS and phrases(column.title, ORDER_STATUS_OF) == [NO]
        if not (is_stamp or is_status(column, ORDER_STATUS_OF)):
            continue
        if _is_of_orders(column):
            found.append(column)
        elif leaves_out(column, ORDER_STATUS_OF):
            hint = f"to leave out what it calls done or cancelled, add {column.as_field('status')}"
            warn(f"column {column} is carried as a note; {hint}")
    return found


def rows_left_out(
    statuses: list[Column],
    columns: list[Column],
    pairs: Sequence[Pair],
    options: ReadOptions,
    fleet: FleetTerms,
) -> set[int]:
    """A depot has no status, and a shipment goes whole. Each is named in a warning."""
    if not statuses:
        return set()
    rows, depots, left_out = columns[0].rows, named_depots(columns, options, fleet), set[int]()
    position = {id(row): at for at, row in enumerate(rows)}
    ends = [(position[id(pickup)], position[id(delivery)]) for pickup, delivery in pairs]
    for column in statuses:
        said = standings(column, ORDER_STATUS_OF)
        if options.during_day:  # what is done stays in the day's plan
            pairs_of = zip(said, column.texts, strict=True)
            said = [YES if own == DONE or has_failed(text) else own for own, text in pairs_of]
        texts = _with_other_ends(column, said, ends)
        by_status = defaultdict[tuple[str, str], list[int]](list)
        for at in (at for at, own in enumerate(said) if own != YES and at not in depots):
            by_status[said[at], texts[at]].append(at)
        unknown, choice = [], options.read_as.get("status")
        for (own, text), found in by_status.items():
            if own or choice == "skip":
                left_out.update(found)
                _name(found, columns, f"column {column} says {shown(text)}")
            else:
                unknown.append(shown(text))
        if unknown and not choice:
            warn(
                f"orders of the status {listing(unknown)} in column {column} are planned; "
                "to leave them out, add --read-as status=skip"
            )
        if left_out and len(left_out | depots) == len(rows):
            raise InputError(
                f"by column {column}, no order is left to plan; to plan all, add {column.as_note}"
            )
    return left_out


def _is_of_orders(column: Column) -> bool:
    """Unlike "Payment status"."""
    known = CELLS["shipment"].union(*STATUS_WORDS.values())
    words = column.heading.words
    is_worded = all(word in known or roles_of(word) & _OF_ORDERS for word in words)
    return is_worded or bool(standing(column.title, ORDER_STATUS_OF))


def _with_other_ends(column: Column, said: list[str], ends: list[tuple[int, int]]) -> list[str]:
    """Gives both ends of a shipment the standing that rules it out, and returns the texts."""
    texts = column.texts.copy()
    for pickup, delivery in ends:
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


def _name(found: list[int], columns: list[Column], why: str) -> None:
    labels = [column.texts for column in columns if column.heading.is_label]
    names = {}
    for at in found:
        place, name = columns[0].rows[at].place, next((t[at] for t in labels if t[at]), "")
        names[place] = f"{shown(name)} ({place})" if name else place
    warn(f"left out, as {why}: {listing(list(names.values()), _MOST_NAMED)}")
