"""The one clock of a plan, which links its minutes to dates and times in one zone.

The model counts the minutes that pass from the first day's midnight. People read *wall* minutes,
which count from the same midnight, but jump when the clocks change.
"""

import math
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cached_property

DAY = 24 * 60  # minutes
_EPOCH = date(1970, 1, 1)
_FIRST_TIMESTAMP, _LAST_TIMESTAMP = 1e9 / 60, 1e11 / 60  # minutes, from the year 2001 on


@dataclass(frozen=True)
class Clock:
    """Without a first day, large times are Unix times, and others are on no particular day."""

    first_day: date | None = None
    zone: tzinfo | None = None
    zone_name: str = ""  # is shown, unless the zone is only known to fit the lists' offsets

    def wall(self, minutes: float) -> float:
        if not (self.zone and self.is_dated(minutes)):
            return minutes
        instant = (self._midnight + timedelta(minutes=minutes - self._offset)).replace(tzinfo=UTC)
        return minutes + (_ahead_of_utc(instant.astimezone(self.zone)) - self._offset)

    def elapsed(self, wall: float, offset: int | None = None) -> float:
        """The reverse of `wall`. `offset` is that of a time which states its own, in minutes."""
        if offset is not None:
            return wall + (self._offset - offset)
        if not (self.zone and self.is_dated(wall)):
            return wall
        local = (self._midnight + timedelta(minutes=wall)).replace(tzinfo=self.zone)
        if _ahead_of_utc(local) < _ahead_of_utc(local.replace(fold=1)):
            return self.elapsed(60 * (wall // 60 + 1))  # the clocks skip this time
        return wall + (self._offset - _ahead_of_utc(local))

    def later(self, minutes: float, days: int) -> float:
        """The same time of day, so many days on."""
        return self.elapsed(self.wall(minutes) + DAY * days)

    def day_of(self, minutes: float) -> int:
        return math.floor(self.wall(minutes) / DAY)

    def days_until(self, day: date) -> int:
        return (day - self._midnight.date()).days

    def is_dated(self, minutes: float) -> bool:
        if self.first_day:
            return abs(minutes) < _FIRST_TIMESTAMP
        return _FIRST_TIMESTAMP < minutes < _LAST_TIMESTAMP

    def date_and_time(self, minutes: float) -> datetime | None:
        """As the zone's clocks show it, to the minute."""
        if not self.is_dated(minutes):
            return None
        return self._midnight + timedelta(minutes=math.floor(self.wall(minutes) + 0.5))

    @cached_property
    def _midnight(self) -> datetime:
        return datetime.combine(self.first_day or _EPOCH, time())

    @cached_property
    def _offset(self) -> float:
        """The minutes by which the first midnight is ahead of UTC."""
        return _ahead_of_utc(self._midnight.replace(tzinfo=self.zone)) if self.first_day else 0.0


def _ahead_of_utc(moment: datetime) -> float:
    return (moment.utcoffset() or timedelta()) / timedelta(minutes=1)
