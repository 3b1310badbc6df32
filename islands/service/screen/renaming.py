"""A plan follows its rows. Their names may be edited, and "Spar (2)" changes when a row is removed.

The page gives each row a key, and a plan notes the key of each name.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from solver.formats.recorded import Recorded, RecordedDay
from solver.model.definition.problem import Problem

Keys = Mapping[str, Mapping[str, str]]  # by list and name
Rename = Callable[[str], str]


def keys_of(problem: Problem, row_keys: Mapping[str, Sequence[str]]) -> Keys:
    roster, places = problem.roster, problem.source.rows
    numbers = range(1, roster.size + 1) if places["vehicles"] else ()
    named = {
        "stops": zip(problem.ids, places["stops"], strict=True),
        "vehicles": ((roster.name(n), places["vehicles"][roster.kind_of(n)]) for n in numbers),
    }
    found = {name: dict[str, str]() for name in named}
    for title, pairs in named.items():
        keys, copies = (
            {f"row {at}": key for at, key in enumerate(row_keys[title], 1)},
            Counter[str](),
        )
        for name, place in (pair for pair in pairs if pair[1] in keys):
            copies[place] += 1  # a row may be both ends of a shipment, or several vehicles
            found[title][name] = f"{keys[place]} {copies[place]}"
    return found


def renaming(before: Mapping[str, str], now: Mapping[str, str]) -> Rename:
    """A name whose row is gone keeps its meaning, unless another row has taken it over."""
    names, old_keys = {key: name for name, key in now.items()}, set(before.values())

    def renamed(name: str) -> str:
        is_taken_over = name in before and now.get(name) in old_keys
        return names.get(before.get(name, "")) or name + " (removed)" * is_taken_over

    return renamed


def renamed_record(recorded: Recorded, stop: Rename, vehicle: Rename) -> Recorded:
    def day(old: RecordedDay) -> RecordedDay:
        calls = [call._replace(stop=call.stop and stop(call.stop)) for call in old.calls]
        return old._replace(
            calls=calls, aboard=[*map(stop, old.aboard)], failed=[*map(stop, old.failed)]
        )

    return replace(recorded, days={vehicle(name): day(old) for name, old in recorded.days.items()})
