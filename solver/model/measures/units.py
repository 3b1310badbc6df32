"""What a problem's numbers mean, as far as its file says, and how they are written for people."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from solver.model.measures.clock import DAY, Clock
from solver.model.measures.notation import amount

KILOMETRES_IN = {"km": 1.0, "m": 0.001, "mi": 1.609344}
METRES_IN = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
METRIC_SIZE_OF = METRES_IN | {"t": 1000.0, "kg": 1.0, "lb": 0.45359237}  # or in kilograms
MINUTES_IN = {"min": 1.0, "s": 1 / 60, "h": 60.0}


@dataclass(frozen=True)
class Units:
    kilometres: float | None = None  # in a unit of distance
    minutes: float | None = None  # in a unit of time
    loads: tuple[str, ...] = ()  # by dimension; any may be blank
    has_distances: bool = True  # or else travel times stand in for them
    in_miles: bool = False  # as distances are shown
    clock: Clock = field(default_factory=Clock)
    days: tuple[str, ...] = ()  # what each is called, if the lists say who works and is served when
    today: int = 0  # the day whose times are shown without a mark

    @property
    def day(self) -> str:
        """Today's date, or its name, if either is known."""
        if self.clock.first_day:
            return str(self.clock.first_day + timedelta(self.today))
        return self.days[self.today] if self.today < len(self.days) else ""

    @property
    def length(self) -> str:
        """The unit in which distances are shown, if it is known."""
        return "" if not self.kilometres else "mi" if self.in_miles else "km"

    def distance_value(self, distance: float) -> float:
        return distance * (self.kilometres or 1) / (KILOMETRES_IN["mi"] if self.in_miles else 1)

    def distance(self, distance: float) -> str:
        if not self.has_distances:
            return ""
        value = self.distance_value(distance)
        return f"{value:,.1f} {self.length}" if self.length else f"{value:,.2f}"

    def span(self, duration: float) -> str:
        if not self.minutes:
            return amount(round(duration, 2))
        hours, minutes = divmod(round(duration * self.minutes), 60)
        return f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"

    def brief_span(self, duration: float) -> str:
        """One that is too brief for the usual notation is still not 0."""
        if self.minutes and duration * self.minutes < 1:
            return f"{math.ceil(duration * self.minutes * 60 - 1e-6)} s"
        return self.span(duration) if self.minutes or duration >= 0.01 else f"{duration:.2g}"

    def brief_distance(self, distance: float) -> str:
        """Likewise."""
        value = self.distance_value(distance)
        rounded = round(value, 1) if self.length else value
        return f"{amount(rounded or value)} {self.length}".strip()

    def wall(self, time: float) -> float:
        """The minutes that the clocks show, counted on from the first midnight."""
        return self.clock.wall(time * (self.minutes or 1))

    def date(self, time: float) -> datetime | None:
        return self.clock.date_and_time(time * (self.minutes or 0))

    @property
    def zone_mark(self) -> str:
        """What follows a Unix time, as nothing else says which zone that is shown in."""
        return "" if self.clock.first_day or self.clock.zone else " UTC"

    def moment(self, time: float) -> str:
        """To the minute. Later days are marked as in "02:00 +1"."""
        if not self.minutes or time < 0:
            return amount(round(time, 2))
        if not self.clock.first_day and (date := self.date(time)):
            return f"{date:%Y-%m-%d %H:%M}{self.zone_mark}"
        days, minutes = divmod(math.floor(self.wall(time) + 0.5) - DAY * self.today, DAY)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f" {days:+}" if days else "")

    def dated(self, time: float) -> str:
        """In a week, with the name of its day."""
        day = math.floor(self.wall(time) + 0.5) // DAY
        if 0 <= day < len(self.days):
            return f"{self.days[day]} {replace(self, today=day).moment(time)}"
        return self.moment(time)

    def window(self, ready: float, due: float) -> str:
        """An open end is infinite."""
        if math.isinf(ready) or math.isinf(due):
            opening = "" if math.isinf(ready) else f"from {self.moment(ready)}"
            return opening if math.isinf(due) else f"by {self.moment(due)}"
        return "–".join(dict.fromkeys(map(self.moment, (ready, due))))

    def load(self, loads: Iterable[float]) -> str:
        """Empty for nothing."""
        values = [round(load, 9) for load in loads]
        units = self.loads or ("",) * len(values)
        pairs = zip(values, units, strict=True)
        texts = [f"{amount(value)} {unit}".strip() for value, unit in pairs]
        return " / ".join(texts) if any(values) else ""
