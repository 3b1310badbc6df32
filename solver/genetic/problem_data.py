"""All that an island knows of a problem: numbers, without a name or a best known value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.definition.problem import Family, Problem
from solver.model.diagnosis.fleet_bound import fleet_lower_bound
from solver.model.diagnosis.obstacles import costs_alone
from solver.model.diagnosis.reachability import Reach
from solver.model.measures.travel import ROUNDINGS, Floats, lengths_between, rounded
from solver.model.solution import Objective, Routes
from solver.search.genomes import genome_of, kinds_of, routes_of
from solver.search.neighbours import find_neighbours
from solver.search.network import SLACK, Network, build_network
from solver.search.plan import ABSENT, Genome
from solver.search.tables.general import build_general_network

_SAMPLED_STOPS = 300


@dataclass(frozen=True)
class ProblemData:
    """Customers that no plan can serve are left out, and the others are numbered anew."""

    network: Network
    objective: Objective
    fleet: int  # the most vehicles that may be used
    fleet_bound: int  # the fewest that could serve everyone
    feasible_legs: float
    forbidden_share: float  # of all legs
    has_windows: bool  # at any customer
    full_route: int  # the paper's mcr: the customers that a route can be expected to hold
    numbers: NDArray[np.intp]  # each site's number in the problem
    earliest: Floats  # bounds on each site's start of service in any plan, on the network's clock
    latest: Floats
    fullness: float = 1.0  # the mean load of a good plan ÷ capacity, where it has been measured
    depots: tuple[int, ...] = (0,)  # their numbers in the problem

    @property
    def customers(self) -> int:
        return len(self.numbers) - 1

    @property
    def fleet_first(self) -> bool:
        return self.objective == "fleet"

    @property
    def is_plain(self) -> bool:
        return self.network.fleet is None

    @property
    def family(self) -> Family:
        return "plain" if self.is_plain else "general"

    @property
    def cost_unit(self) -> float:
        """What the search's unit of cost is in the problem's."""
        return self.network.cost_unit

    @cached_property
    def groups(self) -> NDArray[np.intp]:
        """By site, the first of its group."""
        first = np.arange(self.customers + 1)
        mates = self.network.orders["mate"]
        while (first[mates] < first).any():
            first = np.minimum(first, first[mates])
        return first

    @property
    def paired_share(self) -> float:
        """Of the customers, those that are one end of a shipment."""
        return float((self.network.orders["partner"] > 0).mean())

    @cached_property
    def has_groups(self) -> bool:
        return len(np.unique(self.groups)) <= self.customers

    def missing(self, genome: Genome) -> NDArray[np.intp]:
        """Those that must be served and aren't, with one to stand for each group."""
        sites = np.setdiff1d(self.groups, self.groups[genome != ABSENT])[1:]
        return sites[self.network.orders["weight"][sites] > 0]

    def fleet_for(self, vehicles: int, unserved: int) -> int:
        """The vehicles that a search may use, if it starts from such a plan."""
        return vehicles if self.fleet_first and not unserved else self.fleet

    def distances(self, origins: NDArray[Any], destinations: NDArray[Any]) -> Floats:
        """Between sites, broadcast as numpy does."""
        network = self.network
        if len(network.distance):
            return network.distance[origins, destinations]
        here, there = (
            np.stack([network.sites[axis][ends] for axis in "xyz"], axis=-1)
            for ends in (origins, destinations)
        )
        return rounded(
            lengths_between(here, there, geographic=network.geographic), ROUNDINGS[network.rounding]
        )

    def routes(self, genome: Genome) -> Routes:
        numbers = np.append(self.numbers, self.depots[::-1])  # reload 1 is at -1
        return [numbers[route].tolist() for route in routes_of(genome)]

    def kinds(self, genome: Genome) -> list[int]:
        """Of each route's vehicle."""
        return kinds_of(genome, routes_of(genome))

    def genome(self, routes: Routes, kinds: Sequence[int] = ()) -> Genome:
        """Skips unknown and repeated customers. The longest routes win if there are too many."""
        sites = {int(number): site for site, number in enumerate(self.numbers) if site}
        if not self.is_plain and self.network.fleet.reloads.any():
            sites |= {depot: -reload for reload, depot in enumerate(self.depots, 1)}
        served, known = set[int](), []
        for route in routes:
            known.append(list[int]())
            for site in (sites[stop] for stop in route if stop in sites):
                if site < 0:
                    known[-1].append(site)
                elif self.groups[site] not in served:
                    served.add(self.groups[site])
                    known[-1].append(site)
        kept = sorted(range(len(known)), key=lambda at: -len(known[at]))[: self.fleet]
        chosen = [kinds[at] for at in kept] if kinds else []
        return genome_of([known[at] for at in kept], self.customers, chosen)


def build_problem_data(problem: Problem, reach: Reach, objective: Objective) -> ProblemData:
    numbers = np.append(0, _by_locality(problem, reach.possible))
    bound = fleet_lower_bound(problem, reach)
    depots, alike = problem.depots, [[at] for at in range(len(problem.roster.kinds))]
    general = (
        None if problem.is_plain else build_general_network(problem, numbers, objective, alike)
    )
    objective = "fleet" if objective == "cost" and _vehicles_outweigh(problem) else objective
    if general or not np.array_equal(numbers, np.arange(problem.stops)):
        problem = problem.outline(numbers)
    # A sample of rows stands for the whole matrix of a large problem.
    stops = np.arange(len(numbers))
    rows = stops[:: -(-len(stops) // min(_SAMPLED_STOPS, 1 + 1_000_000 // len(stops)))]
    trips = problem.legs(rows[:, None], stops)[1]
    usable = np.isfinite(trips) & (rows[:, None] != stops)
    on_time = (problem.ready + problem.service)[rows, None] + trips <= problem.due
    fitting = problem.demand[rows, None] + problem.demand <= problem.capacity
    network = general or build_network(problem)
    return ProblemData(
        network=network,
        objective=objective,
        fleet=min(problem.vehicles or problem.customers, problem.customers, network.vehicles),
        fleet_bound=bound,
        feasible_legs=float((usable & on_time & fitting).sum()) * len(stops) / len(rows),
        forbidden_share=float(np.isinf(trips).mean()),
        has_windows=bool(
            (problem.due[1:] < problem.due[0]).any() or (problem.ready > problem.ready[0]).any()
        ),
        full_route=_full_route(
            problem, bound if general else 0, float(trips[usable].mean()) if usable.any() else 0.0
        ),
        numbers=numbers,
        earliest=np.append(0, reach.earliest[numbers[1:]] - problem.ready[0]),
        latest=np.append(np.inf, reach.latest[numbers[1:]] - problem.ready[0]) * (1 + SLACK),
        depots=depots,
    )


def restricted(
    data: ProblemData, sites: NDArray[np.intp], vehicles: int, spare: int
) -> ProblemData:
    """Only `sites`, the depot first, which `vehicles` are known to be enough for."""
    whole, count = data.network, len(sites) - 1
    distance = data.distances(sites[:, None], sites)
    duration = (
        whole.duration[sites[:, None], sites] if len(whole.duration) else distance * whole.pace
    )
    facts = whole.sites[sites]
    times = {field: facts[field] for field in ("ready", "due", "service")}
    nearest, before, after, spacing = find_neighbours(
        Problem(distance=distance, duration=duration, **times)
    )
    network = whole._replace(
        sites=facts,
        orders=whole.orders[: len(sites)],
        distance=distance,
        duration=duration,
        distance_in=distance.T.copy(),
        duration_in=duration.T.copy(),
        nearest=nearest,
        before=before,
        after=after,
        spacing=spacing,
    )
    by_load = max(math.ceil(facts["demand"].sum() / whole.capacity), 1)
    return replace(
        data,
        network=network,
        fleet=min(vehicles + spare, count),
        fleet_bound=vehicles if data.fleet_first else by_load,
        feasible_legs=data.feasible_legs * (count / data.customers) ** 2,
        numbers=data.numbers[sites],
        earliest=data.earliest[sites],
        latest=data.latest[sites],
        fullness=1.0,
    )


def _vehicles_outweigh(problem: Problem) -> bool:
    """If each costs the same, and more than a trip to every stop, the fleet search should lead."""
    fixed = {kind.fixed_cost for kind in problem.roster.kinds}
    if (
        len(fixed) > 1
        or not any(fixed)
        or problem.optional
        or any(k.time_cost or k.overtime_cost or k.leg_cost is not None for k in problem.fleet)
    ):
        return False
    trips = costs_alone(problem, "cost")[problem.customer_numbers] - max(fixed)
    return bool(trips.sum() < max(fixed))


def _by_locality(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.intp]:
    """Neighbours on the map become neighbours in memory, which saves many cache misses."""
    if problem.coordinates is None or problem.distance is not None or len(customers) < 300:
        return customers
    from scipy.spatial import KDTree

    return customers[KDTree(problem.coordinates[customers], leafsize=8).indices]


def _full_route(problem: Problem, least_routes: int, mean_trip: float) -> int:
    count = max(problem.customers, 1)
    demand, stay = problem.demand.sum() / count, problem.service[1:].sum() / count + mean_trip
    by_load = problem.capacity / demand if demand else math.inf
    by_time = (problem.due[0] - problem.ready[0]) / stay if stay else math.inf
    return math.ceil(min(by_load, by_time, count / max(least_routes, 1)))
