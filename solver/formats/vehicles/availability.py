"""Which vehicles stay at home."""

from solver.formats.cells.kinds import is_nothing
from solver.formats.cells.statuses import NO, YES, standing
from solver.formats.stops.columns import Column
from solver.formats.stops.status_columns import standings
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vocabulary import CELLS, VEHICLE_STATUS_OF, squashed
from solver.notices import warn
from solver.text import ParseError, shown


def available(table: VehicleTable, names: list[str]) -> tuple[list[int], set[int]]:
    """Their rows. Any one status keeps a vehicle at home, and it is then named in a warning.

    During the day such a one may have a past, so it stays among them. Those rows are returned too.
    """
    at_home, choice = dict[int, Column](), table.options.read_as.get("availability")
    for column in (c for field, c in table.fields.items() if field.startswith("active")):
        said = standings(column, VEHICLE_STATUS_OF)
        for at, (row, text, own) in enumerate(zip(table.rows, column.texts, said, strict=True)):
            if not (own or choice) and at not in at_home:
                raise ParseError(
                    row.place,
                    f"column {column} says {shown(text)}, which may mean available or not; "
                    "add --read-as availability=no or --read-as availability=yes",
                )
            if (own or choice) != YES:
                at_home.setdefault(at, column)
        are_ticks = {squashed(text) for text in column.texts} - {""} <= CELLS["yes"]
        if are_ticks and "" in column.texts and set(said) == {YES}:
            warn(f"a blank in column {column} counts as yes; to leave a vehicle out, write no")
    broken = set(at_home) if table.options.during_day else set()
    for column in (table.fields[field] for field in ("hours", "ready") if field in table.fields):
        off = (
            at for at, text in enumerate(column.texts) if standing(text, VEHICLE_STATUS_OF) == NO
        )
        without_shift = dict.fromkeys(off, column)
        at_home, broken = without_shift | at_home, broken.difference(without_shift)
    for at, column in sorted(at_home.items()):
        why = f"column {column} says {shown(column.texts[at])}"
        fate = "serves no more" if at in broken else "is left out"
        warn(f"{table.rows[at].place}: {shown(names[at])} {fate}, as {why}")
    counts = enumerate(table.cells("count"))
    absent = at_home.keys() - broken
    return [
        at for at, (_, n) in counts if at not in absent and (n is None or not is_nothing(n))
    ], broken
