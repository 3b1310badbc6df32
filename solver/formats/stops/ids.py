"""What each stop is called."""

from typing import Literal

from solver.formats.cells.kinds import Kind
from solver.formats.cells.names import numbered
from solver.formats.lists.columns import Column
from solver.formats.lists.table import Table
from solver.formats.vocabulary import PREFERRED_IDS
from solver.notices import warn
from solver.text import ParseError, shown


def rank_labels(table: Table, *, has_shipments: bool) -> None:
    """Puts the columns that could give the id in order, the likeliest first."""

    def preference(column: Column) -> tuple[int, bool]:
        word = column.heading.squashed
        rank = PREFERRED_IDS.index(word) if word in PREFERRED_IDS else len(PREFERRED_IDS)
        return rank, not column.heading.says("id", "number")

    labels = [c for c in table.all("id") if c.kind is not Kind.FORMULA or _is_sure(table, c)]
    orders = [c for c in table.free if has_shipments and c.heading.says_only("order", "shipment")]
    orders = [] if table.told.intersection(labels) else table.all("shipment") + orders
    table.drop(*table.all("id"))
    for column in sorted(labels, key=preference) + orders:
        table.take("id", column)


def read_ids(table: Table, depot: int | None, pairs: list[tuple[int, int]]) -> list[str] | None:
    """From the first column that tells all stops apart. The other labels become notes."""
    labels = table.all("id")
    for key in table.keys("id"):
        del table.fields[key]
    filled = [_completed(column.texts, depot, pairs) for column in labels]
    for column, ids in zip(labels, filled, strict=True):
        if all(ids) and len(set(ids)) == len(ids):
            if column is not labels[0] and labels[0].heading.squashed == "id":
                warn(f"column {labels[0]} doesn't tell the stops apart, so {column} gives the ids")
            table.fields["id"] = column
            return ids
    if not (labels and _is_sure(table, labels[0])):
        return None
    column, ids = labels[0], filled[0]
    if all(ids) and (column in table.told or not column.heading.says("id", "number")):
        warn(f"some names in column {column} are repeated, so later ones are numbered")
        table.fields["id"] = column
        return numbered(ids)
    first_seen: dict[str, str] = {}
    row, name = next(
        (row, name)
        for row, name in zip(table.rows, ids, strict=True)
        if not name or first_seen.setdefault(name, row.place) != row.place
    )
    cause = f"duplicate id {shown(name)}, also on {first_seen[name]}" if name else "the id is blank"
    raise ParseError(
        row.place, f"{cause}; to number the stops instead, add {table.as_note(column)}"
    )


def identity_of(table: Table) -> Literal["id", "name", "place"]:
    if not (column := table.fields.get("id")):
        return "place"
    is_unique = len(set(column.texts)) == len(column.texts)
    return (
        "id" if is_unique and column.heading.says("id", "number", "order", "shipment") else "name"
    )


def reference_of(table: Table) -> str:
    """The title of a column of order numbers."""
    numbers = (c for c in table.columns if c.heading.says_only("order", "id", "number"))
    return next(
        (c.title for c in numbers if c.heading.says("order") and c.heading.says("id", "number")), ""
    )


def _is_sure(table: Table, column: Column) -> bool:
    return column in table.told or column.heading.squashed in PREFERRED_IDS


def _completed(texts: list[str], depot: int | None, pairs: list[tuple[int, int]]) -> list[str]:
    """The depot has no order number, and both ends of a shipment may have its name."""
    texts = [text or ("depot" if at == depot else "") for at, text in enumerate(texts)]
    for pickup, delivery in pairs:
        if texts[pickup] and texts[pickup] == texts[delivery]:
            texts[pickup], texts[delivery] = f"{texts[pickup]} pickup", f"{texts[pickup]} delivery"
    return texts
