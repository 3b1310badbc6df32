"""Which vehicles stay at home."""

import re

from solver.formats.cells.days import read_days
from solver.formats.cells.kinds import is_nothing
from solver.formats.cells.statuses import NO, YES, standing
from solver.formats.lists.columns import Column
from solver.formats.lists.statuses import standings
from solver.formats.lists.table import Table
from solver.formats.now import read_now
from solver.formats.vocabulary import VEHICLE_STATUS_OF, tick_in
from solver.model.definition.problem import Problem
from solver.notices import warn
from solver.text import shown


def available(table: Table, names: list[str]) -> tuple[list[int], set[int]]:
    """Their rows. Any one status keeps a vehicle at home, and it is then named in a warning.

    During the day such a one may have a past, so it stays among them. Those rows are returned too.
    """
    at_home, choice = dict[int, Column](), table.options.read_as.get("availability")
    for column in table.all("active"):
        said = standings(column, table)
        if all(tick_in(text) for text in column.texts if text) and set(said) == {YES}:
            said = [own if text else "" for own, text in zip(said, column.texts, strict=True)]
        for at in (at for at, own in enumerate(said) if (own or choice or YES) != YES):
            at_home.setdefault(at, column)
        for at in [at for at, own in enumerate(said) if not (own or choice or at in at_home)][:1]:
            says = f"says {shown(column.texts[at])}" if column.texts[at] else "is blank among ticks"
            answers = {"--read-as availability=no": "", "--read-as availability=yes": ""}
            doubt = f"column {column} {says}, which may mean available or not"
            table.ask(doubt, answers, table.rows[at].place)
    broken = set(at_home) if table.options.during_day else set()
    for column in table.all("hours", "ready"):
        off = (at for at, own in enumerate(column.texts) if standing(own, VEHICLE_STATUS_OF) == NO)
        without_shift = dict.fromkeys(off, column)
        at_home, broken = without_shift | at_home, broken.difference(without_shift)
    for at, column in sorted(at_home.items()):
        why = f"column {column} says {shown(column.texts[at])}"
        fate = "serves no more" if at in broken else "is left out"
        warn(f"{table.rows[at].place}: {shown(names[at])} {fate}, as {why}")
    are_none = table.each("count", lambda cell, _: is_nothing(cell))
    absent = at_home.keys() - broken
    return [at for at, is_none in enumerate(are_none) if not (is_none or at in absent)], broken


def breakdown_times(table: Table, problem: Problem) -> dict[int, float]:
    """By row, of statuses such as "broken down at 09:30"."""
    found = {}
    for column in table.all("active") if table.options.during_day else ():
        for at, text in enumerate(column.texts):
            if time := re.search(r"(\S+ )?(\d\d?:\d\d(?: ?[ap]m)?)$", text):
                given = time[0] if time[1] and read_days(time[1]) else time[2]
                found[at] = read_now(
                    given, problem, f"{table.rows[at].place}: the time of its status"
                )
    return found
