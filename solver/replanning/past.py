"""What a vehicle has done by now, and what it then has aboard."""

from dataclasses import replace

import numpy as np

from solver.model.checking.timetable import calls_so_far, is_late, loads_along, trips_of
from solver.model.definition.commitments import Past, Timing, Unlisted
from solver.model.definition.problem import Problem
from solver.model.definition.roster import why_off_duty
from solver.model.definition.vehicle import Vehicle
from solver.replanning.earlier import BREAK, GONE, EarlierPlan, Record
from solver.replanning.position import are_near, begun_before
from solver.replanning.timings import as_planned, as_reported, past_after

_DUST = 1e-6  # of a load or a time, which rounding may leave


def idle(problem: Problem, kind: Vehicle, now: float) -> Vehicle:
    """One that has not left. If it starts at no depot, it has no goods until it has been to one."""
    past = past_after(kind, [], now)
    kind = replace(kind, breaks=past.breaks)
    is_over = bool(why_off_duty(kind, problem, past.free))
    aboard = frozenset[int]() if kind.start is None or kind.starts_on_road else None
    return kind.with_past(replace(past, aboard=aboard, is_closed=is_over))


class Pasts:
    """Of the vehicles of one plan. `statuses` are by stop, as far as anything is known."""

    def __init__(
        self, problem: Problem, earlier: EarlierPlan, statuses: dict[int, str], now: float
    ) -> None:
        self._problem, self._earlier, self._statuses, self._now = problem, earlier, statuses, now

    def of(
        self, number: int, route: list[int], position: int | None, *, is_broken: bool
    ) -> tuple[Vehicle, list[int]]:
        """The vehicle with its past, and its whole route in the order that has come about."""
        problem, now, kind = self._problem, self._now, self._problem.roster.vehicle(number)
        record = self._earlier.records.get(number, Record())
        timings, certain = list[Timing](), 0
        if route or (kind.start is not None and record.timings):
            planned = as_planned(problem, self._earlier, number, route, now)
            timings, certain = as_reported(problem, kind, planned, self._statuses, now)
        stops = [each.stop for each in timings if not each.pause]
        whole = stops[kind.start is not None : len(stops) - (kind.end is not None)]
        told = problem.news.breakdown_times.get(kind.name, now) if is_broken else now
        stopped = min(record.broke_down or now, told, now)
        unfetched = self._unfetched(record, route)
        begun = self._begun(timings, certain, stopped, unfetched)
        if position is not None and not is_broken:
            begun = begun_before(problem, kind, timings, begun, certain, (position, now))
        if all(each.pause for each in begun):
            return self._at_start(kind, route, is_broken), route
        is_home = kind.end is not None and len(begun) == len(timings)
        if is_home:
            past = self._with_present_leg(kind, timings, len(begun) - 1, unfetched)
        elif is_broken:
            past = past_after(replace(kind, breaks=()), begun, now)
            taken = [t.pause for t in begun if t.pause and t.pause in kind.breaks]
            kind, past = replace(kind, end=None, breaks=taken), replace(past, broke_down=stopped)
        elif position is not None or record.broke_down:  # it has been mended
            past = past_after(kind, begun, now)
            last = [each.stop for each in begun if not each.pause][-1]
            if position is not None and not are_near(problem, last, position):
                past = replace(past, waypoint=Timing(position, now, now, now))
        else:
            stood = self._as_it_stood(kind, begun, record)
            past = stood or self._with_present_leg(kind, timings, len(begun), unfetched)
        past = self._with_goods(past, kind, whole, record, route)
        reloads = sum(not problem.is_customer(stop) for stop in past.route)
        may_reload = past.bound_for in kind.reloads and reloads + 1 < kind.trips
        is_closed = is_broken or not (past.bound_for is None or may_reload)
        past = replace(past, is_closed=is_closed)
        return kind.with_past(replace(past, unlisted=self._unlisted(number, kind, past))), whole

    def _unlisted(self, number: int, kind: Vehicle, past: Past) -> Unlisted:
        """By the record, as far as that follows its past."""
        record = self._earlier.records.get(number, Record())
        stops = record.unlisted + len(self._earlier.served_unlisted(number, self._now))
        calls = calls_so_far(self._problem, kind.with_past(past), past)
        made = [call for call in calls[: len(calls) - (not past.has_gone_on)] if not call.pause]
        pairs = zip(record.timings, record.calls, strict=True)
        known = ((timing, saved) for timing, saved in pairs if timing.stop >= 0)
        distance = driving = 0.0
        for call, (timing, saved) in zip(made, known, strict=False):
            if call.stop != timing.stop or len(saved.spent) != 2:
                break
            distance, driving = saved.spent[0] - call.travelled, saved.spent[1] - call.driven
        distance, driving = (own if own > _DUST else 0.0 for own in (distance, driving))
        return Unlisted(stops, distance, driving, past.unlisted.aboard)

    def _unfetched(self, record: Record, route: list[int]) -> set[int]:
        """Stops that were moved by hand onto a trip that had begun without their goods."""
        made_at, problem = self._earlier.now, self._problem
        if made_at is None or not record.timings or record.timings[0].start >= made_at:
            return set()
        ahead = trips_of(problem, route[len(record.fixed) :])[0]
        return {stop for stop in ahead if problem.needs_goods[stop] and stop not in record.aboard}

    def _begun(
        self, timings: list[Timing], certain: int, until: float, unfetched: set[int]
    ) -> list[Timing]:
        begun = timings[:certain]
        for timing in timings[certain:]:
            is_open = timing.stop in unfetched or self._statuses.get(timing.stop) == "open"
            if timing.start >= until or (is_open and not timing.pause):
                break
            begun.append(timing)
        return begun

    def _at_start(self, kind: Vehicle, route: list[int], is_broken: bool) -> Vehicle:
        problem, vehicle = self._problem, idle(self._problem, kind, self._now)
        assert vehicle.past
        past = replace(vehicle.past, is_closed=vehicle.past.is_closed or is_broken)
        if past.aboard is not None:
            is_brought = problem.needs_goods & ~(problem.waits_at_depot & kind.starts_on_road)
            aboard = (stop for stop in trips_of(problem, route)[0] if is_brought[stop])
            past = replace(past, aboard=frozenset(aboard))
        return vehicle.with_past(past)

    def _as_it_stood(self, kind: Vehicle, begun: list[Timing], record: Record) -> Past | None:
        """If it has not gone on since the plan was made."""
        waypoint = record.waypoint
        if self._now > record.free or (waypoint and waypoint.stop == GONE):
            return None
        past = past_after(kind, begun, record.free if waypoint else self._now)
        is_same = list(past.route) == list(record.fixed) and past.free >= record.free
        return replace(past, now=self._now, waypoint=waypoint) if is_same else None

    def _with_present_leg(
        self, kind: Vehicle, timings: list[Timing], begun: int, unfetched: set[int]
    ) -> Past:
        """It finishes the leg that it is on. With time in hand, it is free from where it waits."""
        problem, now, past = self._problem, self._now, past_after(kind, timings[:begun], self._now)
        last = max(at for at in range(begun) if not timings[at].pause)
        at = next((at for at in range(begun, len(timings)) if not timings[at].pause), None)
        if at is None or timings[last].departure >= now:
            return past
        goal, on_leg = timings[at], range(last + 1, at + 1)
        drives = [n for n in on_leg if timings[n].arrival - timings[n - 1].departure > _DUST]
        if goal.arrival > now and not (drives and timings[drives[0] - 1].departure < now):
            return past  # it has stayed for a break
        # The breaks that it would take once it is there may yet be put off.
        there = max(drives, default=last + 1)
        reached, before = timings[there].arrival, timings[: max(there, begun)]
        if not problem.is_customer(goal.stop):
            past = past_after(kind, before, timings[len(before)].arrival)
            return replace(past, now=now, bound_for=goal.stop)
        stay, start = goal.departure - goal.start, max(goal.start, now)
        if goal.start < now:
            goal = Timing(goal.stop, start, start, start + stay)
        may_serve = problem.may_serve(replace(kind, starts_on_road=False))[goal.stop]
        if goal.stop in unfetched or not (may_serve and self._is_within_windows(goal)):
            return past
        if not any(t.start > max(t.arrival, now) + _DUST for t in [*timings[there:at], goal]):
            return past_after(kind, [*timings[:at], goal], now)
        if problem.addresses[goal.stop] == problem.addresses[timings[last].stop]:
            return past
        waypoint = Timing(goal.stop, reached, reached, reached)
        return replace(past_after(kind, before, max(reached, now)), now=now, waypoint=waypoint)

    def _is_within_windows(self, timing: Timing) -> bool:
        problem, slack = self._problem, self._earlier.precision
        return any(
            not is_late(problem, ready - slack, timing.start)
            and not is_late(problem, timing.start - slack, due)
            for ready, due in problem.allowed_windows(timing.stop)
        )

    def _with_goods(
        self, past: Past, kind: Vehicle, whole: list[int], record: Record, planned: list[int]
    ) -> Past:
        """Those of its trip are aboard, if they were at the depot when it loaded."""
        problem, stays = self._problem, [each for each in past.timings if not each.pause]
        loaded = [each.start for each in stays if not problem.is_customer(each.stop)][-1:]
        loaded_at = (loaded or [stays[0].arrival])[0] + self._earlier.precision
        is_as_recorded = self._earlier.now is not None and loaded_at < self._earlier.now
        ahead = trips_of(problem, whole[len(past.route) :])[0]
        trips = trips_of(problem, past.route)
        had = {*record.aboard, *trips_of(problem, record.fixed)[-1]}  # it may yet be on its way
        aboard = set(had if is_as_recorded else ahead).difference(past.route)
        came_later = problem.waits_at_depot & (problem.release > loaded_at + _DUST)
        is_there = problem.needs_goods & ~came_later
        if len(trips) == 1 and kind.starts_on_road:
            is_there &= ~problem.waits_at_depot
        aboard = {stop for stop in aboard if is_there[stop]}
        failed = frozenset(stop for stop in past.route if self._statuses.get(stop) == "failed")
        if past.bound_for is None:
            ends = (problem.ends_of(stop) for stop in trips[-1] if stop not in failed)
            aboard |= {own[-1] for own in ends if own[-1] not in past.route}
        elif past.free <= self._now:
            aboard = set()
        left_over = self._left_over(kind, planned, len(trips) - 1, record)
        gone = self._gone_aboard(record, len(trips) - 1) if past.bound_for is None else {}
        for name in (name for name in gone if gone[name] and name in self._earlier.orders):
            if delivered := self._earlier.orders[name].delivered:  # the record has unloaded it
                left_over = tuple(np.add(left_over or 0.0, delivered).tolist())
        names = (*gone, *(record.gone_aboard if is_as_recorded else ()))
        past = replace(past, aboard=frozenset(aboard), unlisted=Unlisted(aboard=names))
        return replace(past, failed=failed, left_over=left_over)

    def _gone_aboard(self, record: Record, trip: int) -> dict[str, bool]:
        """Orders of that trip that are gone unserved, and whether each was to be served by now."""
        found, cancelled, at = {}, self._earlier.cancelled, 0
        for timing, call in zip(record.timings[1:], record.calls[1:], strict=True):
            at += timing.stop in self._problem.depots
            is_due = timing.start < self._now
            if timing.stop == GONE and at == trip and (call.stop in cancelled or not is_due):
                found[str(call.stop)] = is_due
        return found

    def _left_over(
        self, kind: Vehicle, route: list[int], trip: int, record: Record
    ) -> tuple[float, ...]:
        """What the record has aboard on that trip, beyond the goods of known orders."""
        problem, stops = self._problem, [kind.start, *route]
        at, trips, found = -(kind.start is not None), 0, None
        for timing, loads in zip(record.timings, record.loads, strict=False):
            if stops[at + 1 : at + 2] == [timing.stop]:
                at, trips = at + 1, trips + (at >= 0 and not problem.is_customer(timing.stop))
            if trips == trip and timing.stop != BREAK and (not found or timing.start < self._now):
                is_end = timing is record.timings[-1] and kind.end is not None
                found = found if is_end else (at, loads)
        if not found or found[0] < 0:
            return ()
        made_at, is_same_trip = self._earlier.now, False
        if made_at is not None:
            loadings = [t.start for t in record.timings[:-1] if t.stop in problem.depots]
            is_same_trip = not any(made_at <= time < self._now for time in loadings)
        aboard = record.aboard if is_same_trip else None
        then = Past(0.0, 0.0, (), tuple(route[: found[0]]), aboard=aboard, failed=record.failed)
        excess = np.subtract(found[1], loads_along(problem, route, kind.with_past(then))[found[0]])
        return tuple(np.where(excess > _DUST, excess, 0.0).tolist()) if excess.max() > _DUST else ()
