"""From an earlier plan, the locks and the time of day, to what the next plan must keep."""

from collections.abc import Collection, Iterator, Mapping
from typing import get_args

from solver.errors import InputError, require_choice
from solver.model.checking.timetable import trips_of
from solver.model.definition.commitments import Commitments, Reason
from solver.model.definition.news import Keep, Lock
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.notices import listing, warn
from solver.replanning.earlier import EarlierPlan
from solver.replanning.past import Pasts, idle
from solver.text import shown


def committed(
    problem: Problem,
    earlier: EarlierPlan,
    keep: Keep | None,
    now: float | None,
    positions: Mapping[int, int],
) -> Problem:
    """As it is, if nothing is to be kept. `positions` has the stop at which some vehicles are."""
    if keep is not None:
        require_choice("keep", keep, get_args(Keep))
    if now is None and not (keep or problem.news.has_locks):
        return problem
    routes, roster, barred = earlier.routes, problem.roster, dict[int, Reason]()
    drivers, orders, full = dict[int, int](), dict[int, list[int]](), set[int]()
    if now is not None:
        routes, at_work, barred = _day_so_far(problem, earlier, now, positions)
        roster = roster.during_day(at_work, [idle(problem, kind, now) for kind in roster.kinds])
    for number, route in routes.items():
        past, own = roster.vehicle(number).past, _lock_of(problem, number)
        ahead = filter(problem.is_customer, route[len(past.route) :] if past else route)
        locks = {stop: problem.news.locked_stops.get(stop) or own or keep for stop in ahead}
        kept = [stop for stop, lock in locks.items() if lock not in (None, "nothing")]
        orders[number] = [stop for stop in kept if locks[stop] != "drivers"]
        drivers |= dict.fromkeys(kept, number)
    for number in routes:  # goods that are aboard outweigh a promise
        if past := roster.vehicle(number).past:
            drivers |= dict.fromkeys(past.aboard or (), number)
    if "route" in problem.news.locked_vehicles.values():
        full = {n for n in range(1, roster.size + 1) if _lock_of(problem, n) == "route"}
    barred = dict(_kept_with_none(problem, earlier, keep)) | barred
    _question_locks(problem, earlier)
    drivers = {stop: number for stop, number in drivers.items() if stop not in barred}
    commitments = Commitments(now, routes, drivers, orders, frozenset(full), barred)
    return problem.committed(commitments, roster)


def _day_so_far(
    problem: Problem, earlier: EarlierPlan, now: float, positions: Mapping[int, int]
) -> tuple[dict[int, list[int]], dict[int, Vehicle], dict[int, Reason]]:
    _require_possible(problem, earlier, now)
    statuses = _statuses(problem, earlier)
    routes = _with_real_drivers(problem, _with_pasts_restored(problem, earlier), statuses)
    broken = _numbers_of(problem, problem.news.broken_down)
    unsent = {each.delivery for each in problem.shipments if statuses.get(each.pickup) == "failed"}
    pasts, at_work = Pasts(problem, earlier, statuses, now), {}
    for number in sorted({*routes, *earlier.records, *broken, *positions}):
        route = [stop for stop in routes.get(number, []) if stop not in unsent]
        is_broken, position = number in broken, positions.get(number)
        at_work[number], routes[number] = pasts.of(number, route, position, is_broken=is_broken)
    if unlisted := [shown(name) for n in at_work for name in earlier.served_unlisted(n, now)]:
        warn(
            f"served by then, but no longer in the list, and so on no sheet: {listing(unlisted)}; "
            "to keep a stop in the day's record, leave its row in"
        )
    if not problem.needs_goods.any() and not (problem.pickups.any() or problem.shipments):
        warn("no stop has a load, so any vehicle may take any stop without coming to a depot first")
    return routes, at_work, dict(_out_of_reach(problem, at_work, statuses))


def keeps_its_past(earlier: EarlierPlan) -> bool:
    fixed = ((earlier.routes.get(n, []), own.fixed) for n, own in earlier.records.items())
    return all(route[: len(past)] == past for route, past in fixed)


def _with_pasts_restored(problem: Problem, earlier: EarlierPlan) -> dict[int, list[int]]:
    """No edit undoes what had happened when the plan was made."""
    routes = dict(earlier.routes)
    for number, record in earlier.records.items():
        if routes.get(number, [])[: len(record.fixed)] != record.fixed:
            served = set(filter(problem.is_customer, record.fixed))
            ahead = [stop for stop in routes.get(number, []) if stop not in served]
            for depot in (stop for stop in record.fixed if stop not in served):
                ahead = ahead[ahead[:1] == [depot] :]
            routes = {n: [stop for stop in own if stop not in served] for n, own in routes.items()}
            routes[number] = [*record.fixed, *ahead]
            warn(f"an edit can't change what vehicle {problem.roster.name(number)} had done")
    return routes


def _statuses(problem: Problem, earlier: EarlierPlan) -> dict[int, str]:
    """What is delivered has been picked up."""
    news = problem.news
    failed = {stop: "failed" for record in earlier.records.values() for stop in record.failed}
    told = {*news.statuses, *news.arrivals, *news.departures}
    statuses = failed | {stop: str(news.status_of(stop)) for stop in told}
    for each in problem.shipments:
        if statuses.get(each.delivery) == "done":
            statuses[each.pickup] = "done"
        elif statuses.get(each.pickup) == "failed":
            statuses.pop(each.delivery, None)
        elif statuses.get(each.delivery) == "failed":
            statuses[each.pickup] = "done"
    return statuses


def _with_real_drivers(
    problem: Problem, planned: Mapping[int, list[int]], statuses: Mapping[int, str]
) -> dict[int, list[int]]:
    """A stop that is done, and that names one vehicle, was served by that."""
    routes = {number: list(route) for number, route in planned.items()}
    for stop in sorted(stop for stop in statuses if statuses[stop] != "open"):
        numbers = _numbers_of(problem, problem.allowed.get(stop, ()))
        if len(numbers) == 1 and stop not in routes.get(number := min(numbers), ()):
            ends = problem.ends_of(stop)
            routes = {n: [s for s in route if s not in ends] for n, route in routes.items()}
            first_trip = trips_of(problem, route := routes.setdefault(number, []))[0]
            route[len(first_trip) : len(first_trip)] = ends
    return routes


def _out_of_reach(
    problem: Problem, at_work: Mapping[int, Vehicle], statuses: Mapping[int, str]
) -> Iterator[tuple[int, Reason]]:
    pasts = {number: vehicle.past for number, vehicle in at_work.items() if vehicle.past}
    served_by = {stop: number for number, past in pasts.items() for stop in past.route}
    aboard = {stop for past in pasts.values() for stop in past.aboard or ()}
    for each in problem.shipments:
        is_picked_up = each.pickup in served_by or statuses.get(each.pickup) == "done"
        if statuses.get(each.pickup) == "failed":
            yield each.delivery, Reason("failed", "its pickup has failed")
        elif each.delivery in served_by or not is_picked_up:
            continue
        elif each.pickup not in served_by:
            yield each.delivery, Reason("aboard", "its goods were picked up, by no known vehicle")
        elif each.delivery not in aboard or pasts[served_by[each.pickup]].bound_for is not None:
            name = problem.roster.name(served_by[each.pickup])
            message = f"{name} picked its goods up, and ended that trip"
            yield each.delivery, Reason("aboard", message)
    for stop, status in statuses.items():
        if status != "open" and stop not in served_by:
            yield stop, Reason(status, f"the list says {status}, and the plan has it on no vehicle")


def _kept_with_none(
    problem: Problem, earlier: EarlierPlan, keep: Keep | None
) -> Iterator[tuple[int, Reason]]:
    for name, route in earlier.orphaned.items():
        for stop in filter(problem.is_customer, route):
            if (problem.news.locked_stops.get(stop) or keep) not in (None, "nothing"):
                reason = Reason("kept", f"it is kept with vehicle {name}, which is not available")
                yield from ((end, reason) for end in problem.ends_of(stop))


def _lock_of(problem: Problem, number: int) -> Lock | None:
    locks = problem.news.locked_vehicles
    return locks.get(problem.roster.name(number)) or locks.get(problem.roster.vehicle(number).name)


def _numbers_of(problem: Problem, names: Collection[str]) -> set[int]:
    """The name of a kind stands for all of it."""
    roster = problem.roster
    numbers = range(1, roster.size + 1) if names else ()
    return {n for n in numbers if roster.name(n) in names or roster.vehicle(n).name in names}


def _require_possible(problem: Problem, earlier: EarlierPlan, now: float) -> None:
    moment, news = problem.units.moment, problem.news
    if earlier.now is not None and now < earlier.now:
        raise InputError(
            f"--now {moment(now)} is before {moment(earlier.now)}, when that plan was made"
        )
    for stop, time in (*news.arrivals.items(), *news.departures.items()):
        if time > now:
            cause = f"its actual time, {moment(time)}, is after --now {moment(now)}"
            raise InputError(f"stop {shown(problem.ids[stop])}: {cause}")
    for number, record in earlier.records.items():
        first, name = record.timings[0], shown(problem.roster.name(number))
        is_from_depot = first.stop in problem.depots and first.start < now
        if is_from_depot and problem.roster.vehicle(number).start not in (None, first.stop):
            raise InputError(
                f"vehicle {name} had set out from {shown(problem.ids[first.stop])} "
                f"by {moment(now)}; keep that start, and say under End where it is to end"
            )
    for name in earlier.orphaned:
        if earlier.first_starts.get(name, problem.opening) < now:
            raise InputError(
                f"vehicle {shown(name)} had set out by {moment(now)}, but is not among the "
                "vehicles; list it, with the status 'broken down' if it can't go on"
            )


def _question_locks(problem: Problem, earlier: EarlierPlan) -> None:
    planned = {s for own in (earlier.routes, earlier.orphaned) for r in own.values() for s in r}
    locked = (stop for stop, lock in problem.news.locked_stops.items() if lock != "nothing")
    if new := [shown(problem.ids[stop]) for stop in locked if stop not in planned]:
        warn(f"locked, but in no route of that plan, so any vehicle may serve it: {listing(new)}")
