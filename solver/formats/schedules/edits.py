"""What was meant by edits to a schedule: rows that were moved, relabelled, renumbered or sorted."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from solver.formats.schedules.rows import Entry
from solver.notices import warn
from solver.text import shown

_ENDS = "start", "end"


def days_meant(entries: list[Entry], drivers: Mapping[str, str]) -> dict[str, list[Entry]]:
    """Each vehicle's rows in order. `drivers` has each stop's before the edits, if known."""
    hosts = _hosts(entries)
    strays = sum(host != entry.vehicle for entry, host in zip(entries, hosts, strict=True))
    days, relabelled = defaultdict[str, list[Entry]](list), []
    if is_sorted := _is_sorted(entries, strays):
        hosts = [entry.vehicle for entry in entries]
    for at, (entry, host) in enumerate(zip(entries, hosts, strict=True)):
        if host in (None, entry.vehicle):
            days[entry.vehicle].append(entry)
        elif host and _was_moved(entries, at, host, drivers):
            where = f"among whose rows it stands, though its row says {shown(entry.vehicle)}"
            warn(f"{entry.place}: {shown(entry.stop)} goes with {shown(host)}, {where}")
            days[host].append(entry)
            entry.order = None
        else:
            relabelled.append(at)
    ordered = {name: _in_order(day, is_sorted=is_sorted) for name, day in days.items()}
    for at in relabelled:
        day = ordered.setdefault(entries[at].vehicle, [])
        _insert(day, entries[at], by_time=_fits(entries, at))
    return ordered


def _hosts(entries: list[Entry]) -> list[str | None]:
    """For each row, the vehicle between whose start and end it stands."""
    started = {entry.vehicle for entry in entries if entry.activity == "start"}
    ended = {entry.vehicle for entry in entries if entry.activity == "end"}
    hosts, host = list[str | None](), None
    for entry in entries:
        if entry.activity in _ENDS or not (entry.vehicle in started or host in ended):
            host = entry.vehicle
        hosts.append(host)
        host = None if entry.activity == "end" else host
    return hosts


def _is_sorted(entries: list[Entry], strays: int) -> bool:
    """Then a vehicle's rows no longer lie between its start and its end."""
    ends = [entry for entry in entries if entry.activity in _ENDS]
    ended = {entry.vehicle for entry in ends if entry.activity == "end"}
    is_torn = any(
        one.activity == "start" and one.vehicle in ended and one.vehicle != other.vehicle
        for one, other in pairwise(ends)
    )
    visits = sum(not entry.activity for entry in entries)
    return is_torn or strays > max(visits / 2, 3)


def _was_moved(entries: list[Entry], at: int, host: str, drivers: Mapping[str, str]) -> bool:
    """Or else it has stayed where it was, and its vehicle was changed."""
    entry = entries[at]
    if entry.stop in drivers and not entry.activity:
        return drivers[entry.stop] == entry.vehicle
    taken = (other.order for other in entries if other.vehicle == host)
    return bool(entry.times) and not (_is_timely(entries, at) and entry.order not in taken)


def _is_timely(entries: list[Entry], at: int) -> bool:
    around = [entry.times_of_day for entry in entries[max(at - 1, 0) : at + 2] if entry.times]
    return all(one[-1] <= other[0] for one, other in pairwise(around))


def _fits(entries: list[Entry], at: int) -> bool:
    """Whether its number is still the one that it had there."""
    before = next((e.order for e in reversed(entries[:at]) if e.order is not None), 0)
    return entries[at].order in (None, before + 1)


def _in_order(day: list[Entry], *, is_sorted: bool) -> list[Entry]:
    """The rows' own order wins. Where they have kept it, their numbers may have been changed."""
    timed = [entry.times[0] for entry in day if entry.times]
    are_unmoved = len(timed) == len(day) and timed == sorted(timed)
    if is_sorted:
        day = sorted(day, key=lambda entry: entry.times or (math.inf,))
    elif not are_unmoved:
        return day
    numbered = [entry for entry in day if entry.is_numbered]
    in_turn = iter(sorted(numbered, key=lambda entry: entry.order or 0))
    return [next(in_turn) if entry.is_numbered else entry for entry in day]


def _insert(day: list[Entry], entry: Entry, *, by_time: bool) -> None:
    def follows(other: Entry) -> bool:
        if by_time:
            return bool(entry.times) and other.times_of_day[:1] > entry.times_of_day[:1]
        return other.order is not None and other.order >= (entry.order or 0)

    later = (at for at, other in enumerate(day) if not other.activity and follows(other))
    day.insert(next(later, len(day)), entry)
