"""The vehicles' heights, widths, lengths and gross weights, which choose their roads."""

import re
from collections.abc import Collection, Sequence

from solver.formats.lists.columns import Column
from solver.formats.lists.sizes import read_measures, stated_unit
from solver.formats.lists.table import Table
from solver.formats.options import READINGS
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.units import METRIC_SIZE_OF
from solver.notices import listing, warn
from solver.roads.sizes import CAR, Size
from solver.roads.sources import Sources
from solver.text import ParseError, shown

SIZES = Size._fields
# Of the largest vehicle in a fleet, in metres and kilograms.
_USUAL = {
    "height": (1.4, 4.9),
    "width": (1.4, 3.5),
    "length": (3.5, 26.0),
    "gross_weight": (900.0, 80_000.0),
}
_SMALLEST, _LARGEST = 0.1, 3.0  # times those: a moped, and a road train
_IMPERIAL = frozenset({"ft", "in", "lb", "mi"})
_OF_OTHER_THINGS = (
    *("inner", "unladen", "net", "load", "loading", "capacity", "volume", "pallets", "boxes"),
    *("compartment", "part", "gear", "service", "shift", "route", "time", "cost", "note"),
)
_WITH_ITS_LOAD = re.compile(r"\b(in[ck]l\w*|with|mit|avec|con|com|met|trailer)\b", re.IGNORECASE)
_ALL_THREE = re.compile(r"([\d.,]+ ?[a-z]{0,2}? ?[x×*] ?){2}\d")


def question_sizes(table: Table) -> None:
    """A column that may give a missing size must not become a note in silence."""
    used = [column for key, column in table.fields.items() if not key.startswith("trait")]
    settled = *used, *table.told, *table.ignored()
    for column in (c for c in table.columns if c not in settled and any(c.rough_numbers)):
        says = column.heading.says
        key = "gross_weight" if says("weight", "own_weight") else next(filter(says, SIZES), "")
        is_whole = not says(*_OF_OTHER_THINGS) or _WITH_ITS_LOAD.search(column.title)
        if key and key not in table.fields and is_whole:
            doubt = f"may give the whole vehicle's {key.replace('_', ' ')}, which chooses its roads"
            table.ask_about(column, doubt, key, is_likely=True)
    for column in (c for c in table.columns if c not in settled and "height" not in table.fields):
        if any(map(_ALL_THREE.match, column.texts)) and not column.heading.says(*_OF_OTHER_THINGS):
            table.ask_about(column, "may give sizes, which need columns Length, Width and Height")


def settle_units(table: Table) -> None:
    """Bare numbers are in the one unit that makes a vehicle of the largest.

    Kilograms and metres also stand against pounds and feet, in lists with no sign of those.
    """
    fitting = {key: _fitting_units(table, key) for key in table.keys(*SIZES)}
    headings = [c.heading for own in (table, table.other) if own for c in own.columns]
    named = {heading.unit(measure) for heading in headings for measure in ("length", "load")}
    named.update(units[0] for units in fitting.values())
    is_imperial = named & _IMPERIAL or any(heading.squashed == "gvwr" for heading in headings)
    for key, (unit, *others) in fitting.items():
        table.units[key] = unit
        if others and (is_imperial or unit not in ("m", "kg")):
            answers = {f"--read-as {key}={each}": "" for each in (unit, *others)}
            table.ask(f"column {table.fields[key]} has no unit", answers)


def read_sizes(table: Table, kinds: Sequence[tuple[Vehicle, int]]) -> dict[str, Size]:
    """By name, of those that drive. Each kind comes with its row."""
    driven = {kind.name: at for kind, at in kinds if kind.profile == "car"}
    sizes = {name: dict[str, float]() for name in driven}
    for key in table.keys(*SIZES):
        column, (least, most) = table.fields[key], _USUAL[key]
        values = read_measures(table, column, table.units[key])
        for name, at in driven.items():
            if (value := values[at]) and not _SMALLEST * least <= value <= _LARGEST * most:
                cause = f"{shown(column.texts[at])} in column {column} is no vehicle's {key}"
                raise ParseError(table.rows[at].place, f"{cause} in {table.units[key]}")
            if value and round(value, 3) > getattr(CAR, key):
                sizes[name][key] = round(value, 3)
        blank = [shown(name) for name, at in driven.items() if not values[at]]
        if blank and any(key in size for size in sizes.values()):
            warn(f"column {column} is blank for {listing(blank)}, so a car's is assumed")
    return {name: Size(**size) for name, size in sizes.items()}


def question_roads(table: Table, sources: Sources, needed: Collection[Column]) -> None:
    """If they can't keep to the sizes. A column that is `needed` must still meet stops' limits."""
    if not (cause := sources.why_sizes_are_unknown()):
        return
    sizes = sources.sizes.values()
    columns = {k: table.fields[k] for k in SIZES if any(getattr(size, k) for size in sizes)}
    answer = " ".join(
        table.as_field(column, f"trait {key}") if column in needed else table.as_note(column)
        for key, column in columns.items()
    )
    named = [f"column {column}" for column in columns.values()]
    doubt = f"{listing(named)} can't choose the roads, as {cause}"
    table.ask(f"{doubt}; an extract as --roads can", {answer: "to plan on the roads as they are"})


def _fitting_units(table: Table, key: str) -> list[str]:
    column, (least, most) = table.fields[key], _USUAL[key]
    if unit := table.options.read_as.get(key) or stated_unit(column):
        return [unit]
    largest = max(filter(None, read_measures(table, column, "")), default=0)
    fitting = [unit for unit in READINGS[key] if least <= largest * METRIC_SIZE_OF[unit] <= most]
    return fitting or list(READINGS[key] if largest else READINGS[key][:1])
