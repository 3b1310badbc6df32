"""The time zone of a plan, and times that state their own."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

from solver.formats.cells.dates import WrittenDate
from solver.formats.cells.times import Moment
from solver.questions import ask
from solver.text import ParseError

ZONE_ANSWER = {"--timezone ZONE": "with the planner's zone, such as Europe/Vienna or UTC"}
_MINUTE = timedelta(minutes=1)


def plan_zone(
    zoned: Mapping[Moment, str], order: str, *, has_local_times: bool
) -> tuple[tzinfo | None, str]:
    """And its name, where the user gives none. `zoned` has the place of each time that states one.

    Offsets that one zone would have are taken for its local times. UTC is seldom anybody's.
    """
    offsets, names = {each.offset for each in zoned}, {each.zone for each in zoned}
    if None in offsets or not zoned:
        for found, place in zoned.items():
            if found.offset is None and len(names) > 1:
                raise _unknown_zone(found, place)
        return None, ""
    first, place = next(iter(zoned.items()))
    fixed = timezone(_MINUTE * (first.offset or 0))
    if len(offsets) == 1 and (first.offset or first.zone):
        return fixed, ""
    if len(offsets) > 1 and all(each.date for each in zoned):
        instants = [_aware(each, getattr(each.date, order)) for each in zoned]
        for zone in map(ZoneInfo, sorted(available_timezones() - {"localtime"})):
            if all(each.astimezone(zone).utcoffset() == each.utcoffset() for each in instants):
                return zone, ""
    if has_local_times:
        which = "in UTC" if offsets == {0} else "in several zones"
        ask(f"{place}: some times are {which}, and others name no zone", ZONE_ANSWER)
    return fixed, str(fixed)


def in_zone(found: Moment, zone: tzinfo | None, order: str, place: str) -> tuple[Moment, bool]:
    """As that zone's clocks show it, and whether they show it for the second time that night."""
    day = getattr(found.date, order) if found.date else None
    seasons = (datetime((day or date.today()).year, month, 1, tzinfo=zone) for month in (1, 7))
    if not zone or found.zone in map(datetime.tzname, seasons):  # people write EST all year round
        return Moment(found.minutes, found.date), False
    if found.offset is None:
        raise _unknown_zone(found, place)
    if day:
        local = _aware(found, day).astimezone(zone)
        minutes = 60 * local.hour + local.minute + local.second / 60
        return Moment(minutes, WrittenDate(local.date(), local.date())), bool(local.fold)
    if (offset := zone.utcoffset(None)) is None:
        raise ParseError(place, f"a time in another zone needs its date, as {zone} has had several")
    return Moment((found.minutes or 0) + offset / _MINUTE - found.offset), False


def _aware(found: Moment, day: date) -> datetime:
    midnight = datetime.combine(day, time(), timezone(_MINUTE * (found.offset or 0)))
    return midnight + _MINUTE * (found.minutes or 0)


def _unknown_zone(found: Moment, place: str) -> ParseError:
    return ParseError(place, f"the zone {found.zone} is not known; write its offset, as in +05:30")
