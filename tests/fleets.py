"""Tiny problems with random combinations of rules, and their optima by brute force."""

import itertools
import math
from functools import cache
from itertools import combinations, permutations, product

import numpy as np
from hypothesis import strategies as st

from solver.model.checking.checker import check
from solver.model.definition.breaks import Break, RecurringBreak
from solver.model.definition.problem import Problem
from solver.model.definition.shipment import Shipment
from solver.model.definition.traffic import Traffic
from solver.model.definition.vehicle import Vehicle
from solver.model.diagnosis.reachability import find_reach
from solver.model.solution import PRIORITY_WEIGHT

RULES = (
    "depots", "open", "hours", "duration", "distance", "stops", "costs", "time cost", "skills",
    "allowed", "speed", "matrices", "dimensions", "pickups", "windows", "release", "prizes",
    "priorities", "groups", "places", "forbidden", "few", "hire", "latest start",
)  # fmt: skip
RICH_RULES = (
    "shipments", "reloads", "trips", "breaks", "light breaks", "setup", "own times", "driving",
    "work costs", "overtime", "tolls", "initial load", "on the road", "if reached",
)  # fmt: skip
CLOCK_RULES = ("late cost", "max late", "traffic", "classes", "own traffic", "rests", "work rests")


def fleet_problem(seed, customers, rules, objective="cost", balance=None):
    """Distances and times are whole numbers."""
    random, homes = np.random.default_rng(seed), 3 if "depots" in rules else 1
    stops, shape = customers + homes, (customers + homes, 1 + ("dimensions" in rules))
    is_customer = (np.arange(stops) > 0) & (np.arange(stops) <= customers)
    numbers, depots = np.flatnonzero(is_customer).tolist(), np.flatnonzero(~is_customer).tolist()

    def some(rule, value):
        return {stop: value() for stop in numbers if rule in rules and random.random() < 0.5}

    def column(values, usual):
        return [values.get(stop, usual) for stop in range(stops)]

    def windows():
        return np.cumsum(random.integers(1, 35, 6)).reshape(3, 2)[: random.integers(2, 4)]

    fleet = [
        _vehicle(random, rules, name, depots, shape) for name in "ABC"[: random.integers(1, 4)]
    ]
    ready = random.integers(0, 90, stops) * (random.random(stops) < 0.6) * is_customer
    prizes = some("prizes", lambda: random.integers(0, 70) * random.choice([1, 1, 1000]))
    ranks = some("priorities", lambda: random.integers(1, 4))
    paired = random.permutation(numbers)[: customers - customers % 2 if "shipments" in rules else 0]
    pairs = [pair for pair in paired.reshape(-1, 2).tolist() if random.random() < 0.7]
    for pickup, delivery in pairs:  # one end decides whether both are optional
        prizes.pop(delivery, None)
        ranks.pop(delivery if pickup in prizes else 0, None)
    alike = [stop for stop in numbers if (stop in prizes) == (1 in prizes)]
    alike = [stop for stop in alike if stop not in [delivery for _, delivery in pairs]]
    skills = sorted({skill for kind in fleet for skill in kind.skills})
    return Problem(
        **_travel(random, rules, stops),
        depots=depots,
        fleet=fleet,
        demand=random.integers(0, 7, shape) * is_customer[:, None],
        pickup=random.integers(0, 7, shape) * is_customer[:, None] * ("pickups" in rules),
        ready=ready,
        due=np.where(is_customer, ready + random.choice([15, 60, 200], stops), 220),
        service=random.choice([0, 4], stops),
        windows=some("windows", windows),
        release=column(some("release", lambda: random.integers(0, 50)), -math.inf),
        skills=some("skills", lambda: random.permutation(skills)[:1].tolist()),
        allowed=some("allowed", lambda: random.choice([kind.name for kind in fleet], 2).tolist()),
        prize=column(prizes, math.inf),
        priority=column({stop: rank for stop, rank in ranks.items() if stop not in prizes}, 0),
        groups=[alike[:3], alike[3:5]] if "groups" in rules else [],
        vehicles=2 if "few" in rules and random.random() < 0.5 else None,
        objective=objective,
        balance=balance,
        shipments=[Shipment(*pair, random.integers(0, 9, shape[1])) for pair in pairs],
        setup=column(some("setup", lambda: random.integers(1, 12)), 0),
        late_cost=column(some("late cost", lambda: random.choice([0, 0.5, 3])), None),
        max_late=column(some("max late", lambda: random.integers(0, 30)), None),
        traffic=_traffic(random, rules) if rules & {"traffic", "classes"} else None,
        leg_classes=random.integers(0, 2, (stops, stops)) if "classes" in rules else None,
    )


def _traffic(random, rules):
    periods = np.cumsum(random.integers(1, 25, 6)).reshape(3, 2)
    speeds = random.choice([0.25, 0.5, 0.5, 2], (1 + ("classes" in rules), 3))
    return Traffic(periods, speeds, repeat=random.choice([150, math.inf]))


def _travel(random, rules, stops):
    if not rules & {"places", "forbidden"}:
        return {"coordinates": random.integers(0, 30, (stops, 2)), "rounding": "nearest"}
    legs = random.integers(3, 30, (stops, stops)).astype(float)
    legs[random.random(legs.shape) < 0.15 * ("forbidden" in rules)] = math.inf
    places = random.integers(0, stops, stops) if "places" in rules else None
    return {"distance": legs, "places": places}


def _vehicle(random, rules, name, depots, shape):
    def matrix():
        return random.integers(3, 30, (shape[0], shape[0]))

    def own_times():
        return {stop: random.integers(0, 12) for stop in range(1, shape[0] - len(depots) + 1, 2)}

    def pause(opening):
        windows = opening + np.cumsum(random.integers(0, 10, 4)).reshape(2, 2)
        most = random.integers(0, 9, shape[1]) if "light breaks" in rules else None
        length, windows = random.integers(0, 10), windows[: random.integers(1, 3)]
        return Break(length, windows, max_load=most, if_reached="if reached" in rules)

    options = {
        "depots": {"start": random.choice(depots), "end": random.choice(depots)},
        "open": {str(random.choice(["start", "end", "end"])): None},
        "hours": {"ready": random.integers(0, 30), "due": random.integers(90, 200)},
        "duration": {"max_duration": random.integers(40, 110)},
        "distance": {"max_distance": random.integers(40, 90)},
        "stops": {"max_stops": random.integers(1, 4)},
        "costs": {"fixed_cost": random.integers(0, 50), "distance_cost": random.choice([0, 1, 2])},
        "hire": {"fixed_cost": random.integers(1, 9) * 1000},
        "time cost": {"time_cost": random.choice([0.5, 2])},
        "skills": {"skills": random.choice(["cold", "lift"], 2).tolist()},
        "speed": {"speed_factor": 0.5},
        "matrices": {"distance": matrix(), "duration": matrix()},
        "latest start": {"latest_start": random.integers(30, 60)},
    }
    if rules.intersection(RICH_RULES):
        reloads = {"reloads": random.choice(depots, 2).tolist(), "capacity": [8] * shape[1]}
        breaks = {"breaks": [pause(30), pause(70)][: random.integers(1, 3)]}
        options |= {
            "reloads": reloads,
            "trips": reloads | {"max_trips": 2, "reload_time": random.integers(0, 9)},
            "breaks": breaks,
            "light breaks": breaks,
            "if reached": breaks,
            "own times": {"service": own_times(), "setup": own_times()},
            "driving": {"max_driving": random.integers(40, 90)},
            "work costs": {"driving_cost": random.integers(0, 3), "service_cost": 0.5},
            "overtime": {"overtime_after": random.integers(20, 80), "overtime_cost": 3},
            "tolls": {"leg_cost": matrix()},
            "initial load": {"initial_load": random.integers(0, 6, shape[1])},
        }
    if rules.intersection(CLOCK_RULES):
        driving = [RecurringBreak(random.integers(1, 15), after_driving=random.integers(8, 50))]
        work = [RecurringBreak(random.integers(1, 15), after_work=random.integers(10, 60))]
        options |= {
            "own traffic": {"traffic": _traffic(random, rules)},
            "rests": {"recurring_breaks": driving},
            "work rests": {"recurring_breaks": work + driving * ("rests" in rules)},
        }
    terms = {"count": 1 if "few" in rules else int(random.integers(1, 4))}
    for rule, own in options.items():
        terms |= own if rule in rules and random.random() < 0.8 else {}
    if "on the road" in rules and terms.get("start", 0) not in terms.get("reloads", ()):
        terms["starts_on_road"] = True
    if terms.get("breaks") and "due" in terms:
        terms["due"] += 30
    return Vehicle(name, **{"capacity": random.integers(6, 22, shape[1])} | terms)


def fleet_problems(least=1, most=5, rich=False):
    usual = st.sets(st.sampled_from(RULES), min_size=not rich)
    added = st.sets(st.sampled_from(RICH_RULES + RICH_RULES[:4]), min_size=1)
    if rich == "clock":
        timely = st.sets(st.sampled_from(CLOCK_RULES), min_size=1)
        added = st.builds(set.union, st.sets(st.sampled_from(RICH_RULES)), timely)
    return st.builds(
        fleet_problem,
        seed=st.integers(0, 10**6),
        customers=st.integers(least, most),
        rules=st.builds(set.union, usual, added) if rich else usual,
        objective=st.sampled_from(["cost", "cost", "fleet", "distance"]),
    )


WHATEVER_THE_ORDER = {"skill", "vehicle", "group", "max_stops"}


def cheapest_routes(problem, vehicle):
    """For each set of customers that the vehicle with this number can serve, the least cost."""
    everyone, cheapest = problem.customer_numbers.tolist(), {}
    for size in range(1, len(everyone) + 1):
        for group in combinations(everyone, size):
            faults = check(problem, [group], everyone, [vehicle]).violations
            if any(fault.rule in WHATEVER_THE_ORDER for fault in faults):
                continue
            verdicts = (
                check(problem, [o], everyone, [vehicle]) for o in _routes(problem, vehicle, group)
            )
            costs = [
                verdict.cost - verdict.prizes
                if problem.objective == "cost"
                else verdict.distance + verdict.late_cost
                for verdict in verdicts
                if verdict.feasible
            ]
            if costs:
                cheapest[frozenset(group)] = min(costs)
    return cheapest


def _routes(problem, vehicle, group):
    """Every order that keeps its shipments whole, with every choice of reloads."""
    kind = problem.roster.vehicle(vehicle)
    between = [[], *([depot] for depot in kind.reloads)]
    choices = [c for c in product(between, repeat=len(group)) if sum(map(len, c[1:])) < kind.trips]
    for order in permutations(group):
        ends = (problem.ends_of(stop) for stop in order)
        if all(list(pair) == [stop for stop in order if stop in pair] for pair in ends):
            for reloads in choices:
                yield [s for at, stop in zip(reloads, order, strict=True) for s in (*at, stop)]


def best_rank(problem):
    """As `Solution.rank` gives it."""
    roster, everyone = problem.roster, problem.customer_numbers.tolist()
    routes = [
        cheapest_routes(problem, *first_vehicles(roster, [k])) for k in range(len(roster.kinds))
    ]
    groups = {problem.group_of(problem.ends_of(stop)[0]) for stop in everyone}
    impossible = find_reach(problem).impossible

    def left_out(served):
        lost = [g for g in groups if served.isdisjoint(g) and problem.prize[g[0]] == math.inf]
        shortfall = sum(len(problem.ends_of(min(g, key=impossible.__contains__))) for g in lost)
        shortfall += PRIORITY_WEIGHT * sum(problem.priority_of(group[0]) for group in lost)
        return shortfall, 0, sum(problem.prize[s] for s in problem.optional if s not in served)

    @cache
    def best(vehicle, served, spare):
        if vehicle > roster.size or not spare:
            return left_out(served)
        options = [best(vehicle + 1, served, spare)]
        for stops, cost in routes[roster.kind_of(vehicle)].items():
            if all(served.isdisjoint(problem.group_of(stop)) for stop in stops):
                rest = best(vehicle + 1, served | stops, spare - 1)
                options.append((rest[0], rest[1] + (problem.objective == "fleet"), rest[2] + cost))
        return min(options)

    return best(1, frozenset(), problem.vehicles or roster.size)


def first_vehicles(roster, kinds):
    """The numbers of the first vehicles of such kinds."""
    numbers = [itertools.count(roster.numbers_of(kind).start) for kind in range(len(roster.kinds))]
    return [next(numbers[kind]) for kind in kinds]
