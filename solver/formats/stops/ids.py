"""What each stop is called."""

from collections import Counter

from solver.formats.cells.kinds import Kind
from solver.formats.stops.columns import Column
from solver.formats.stops.table import Table
from solver.formats.vocabulary import FIELD_OF_HEADING
from solver.notices import warn
from solver.text import ParseError, shown

_PREFERRED = [word for word, field in FIELD_OF_HEADING.items() if field == "id"]


def label_columns(table: Table) -> list[Column]:
    """Those that could give the id, the likeliest first."""

    def preference(column: Column) -> tuple[int, bool]:
        word = column.heading.word
        rank = _PREFERRED.index(word) if word in _PREFERRED else len(_PREFERRED)
        return rank, "id" not in column.heading.roles

    labels = [c for c in table.undecided if c.heading.is_label and any(c.texts)]
    labels = [c for c in labels if c.heading.named or c.kind is not Kind.FORMULA]
    if "id" in table.fields:
        return [table.fields["id"]]
    orders = [
        c
        for c in table.undecided
        if (table.pairs or table.taken_back) and c.heading.roles == {"filler"}
    ]
    return sorted(labels, key=preference) + list(
        filter(None, [table.fields.get("shipment"), *orders])
    )


def read_ids(table: Table, depot: int | None) -> list[str] | None:
    """From the first column that tells all stops apart. Sets the table's id field."""
    labels = label_columns(table)
    filled = [_with_depot(_with_ends(column.texts, table), depot) for column in labels]
    for column, ids in zip(labels, filled, strict=True):
        if all(ids) and len(set(ids)) == len(ids):
            if column is not labels[0] and labels[0].heading.word == "id":
                warn(f"column {labels[0]} doesn't tell the stops apart, so {column} gives the ids")
            table.fields["id"] = column
            _refuse_totals(table, ids)
            return ids
    if not labels or not (labels[0].heading.named or "id" in table.fields):
        return None
    column, ids = labels[0], filled[0]
    if all(ids) and ("id" in table.fields or "id" not in column.heading.roles):
        warn(f"some names in column {column} are repeated, so later ones are numbered")
        table.fields["id"] = column
        return numbered(ids)
    raise _fault(table, column, ids)


def _with_ends(texts: list[str], table: Table) -> list[str]:
    """Both ends of a shipment may have its name."""
    texts = texts.copy()
    for pickup, delivery in table.pairs:
        if texts[pickup] and texts[pickup] == texts[delivery]:
            texts[pickup], texts[delivery] = f"{texts[pickup]} pickup", f"{texts[pickup]} delivery"
    return texts


def _with_depot(texts: list[str], depot: int | None) -> list[str]:
    """The depot has no order number."""
    return [text or ("depot" if at == depot else "") for at, text in enumerate(texts)]


def numbered(names: list[str]) -> list[str]:
    ids: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for name in names:
        unique = name
        while unique in ids:
            copies[name] += 1
            unique = f"{name} ({copies[name] + 1})"
        ids[unique] = None
    return list(ids)


def _refuse_totals(table: Table, ids: list[str]) -> None:
    if ids[-1].lower().rstrip(":") in ("total", "totals", "sum"):
        cause = f"{shown(ids[-1])} looks like a row of totals; remove it"
        raise ParseError(table.rows[-1].place, cause)


def _fault(table: Table, column: Column, ids: list[str]) -> ParseError:
    first_seen: dict[str, str] = {}
    row, name = next(
        (row, name)
        for row, name in zip(table.rows, ids, strict=True)
        if not name or first_seen.setdefault(name, row.place) != row.place
    )
    cause = f"duplicate id {shown(name)}, also on {first_seen[name]}" if name else "the id is blank"
    return ParseError(row.place, f"{cause}; to number the stops instead, add {column.as_note}")
