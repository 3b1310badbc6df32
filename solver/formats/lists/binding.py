"""Which column gives which field. A heading binds only if all of its words belong to the field."""

from collections import defaultdict
from collections.abc import Collection

from solver.fields.records import STOPS
from solver.formats.cells.kinds import Kind
from solver.formats.lists.columns import Column
from solver.formats.lists.facts import cells_are
from solver.formats.lists.patterns import Pattern, patterns_within
from solver.formats.lists.table import Table


def bind_headings(table: Table, only: Collection[str] = ()) -> None:
    """Takes the free columns that are fields, or just those that are `only` these."""
    told = {key for key, column in table.fields.items() if column in table.told}
    found = defaultdict[str, list[Column]](list)
    for column in list(table.free):
        keys = _keys_of(column, table, only)
        if len(keys) == 1:
            found[keys[0]].append(column)
        elif keys and column.kind is not Kind.EMPTY:
            table.ask_about(column, f"may give {' or '.join(keys)}", *keys, is_likely=True)
    for key, columns in found.items():
        table.set_aside(*columns)
        if key in told and key not in ("name", "capacity", "demand", "pickup"):
            continue
        for column in columns if table.field_of(key).is_repeated else [choose(table, key, columns)]:
            table.take(key, column)


def choose(table: Table, key: str, columns: list[Column]) -> Column:
    """One of the columns that all mean that field. Those that say nothing else raise no doubt."""
    first, *others = sorted(columns, key=lambda column: column.kind is Kind.EMPTY)
    if rivals := [c for c in others if c.cells != first.cells and c.kind is not Kind.EMPTY]:
        choices = {table.as_field(column, key): "" for column in [first, *rivals][:3]}
        table.ask(f"columns {first} and {rivals[0]} both mean {key}", choices)
    return first


def key_for(pattern: Pattern, column: Column) -> str:
    return pattern.field.name + column.heading.number * pattern.field.is_numbered


def _is_blank_at_zero(pattern: Pattern, table: Table) -> bool:
    """An export fills the columns that it doesn't use with zeros."""
    holds = pattern.field.holds
    return holds in ("moment", "window") or (table.owner is STOPS and pattern.field.default == 0)


def _keys_of(column: Column, table: Table, only: Collection[str]) -> list[str]:
    """Of the fields that its cells bear out, those that fit its heading most exactly."""
    fitting = [
        pattern
        for pattern in patterns_within(column.heading, table.owner)
        if pattern.field.help
        and pattern.covers(column.heading)
        and cells_are(pattern.cells, column, table)
        and not (column.kind is Kind.EMPTY and _is_blank_at_zero(pattern, table))
    ]
    best = max((pattern.exactness for pattern in fitting), default=None)
    fitting = [pattern for pattern in fitting if pattern.exactness == best]
    is_wanted = not only or all(pattern.field.name in only for pattern in fitting)
    return list(dict.fromkeys(key_for(each, column) for each in fitting if is_wanted))
