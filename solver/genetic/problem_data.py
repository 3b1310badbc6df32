"""All that an island knows of a problem: numbers, without a name or a best known value."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from solver.model.fleet_bound import fleet_lower_bound
from solver.model.problem import Problem
from solver.model.reachability import Reach
from solver.model.solution import Objective, Routes
from solver.model.travel import ROUNDINGS, Floats, lengths_between, rounded
from solver.search.genomes import genome_of, routes_of
from solver.search.neighbours import find_neighbours
from solver.search.network import SLACK, Network, build_network
from solver.search.plan import Genome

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

    @property
    def customers(self) -> int:
        return len(self.numbers) - 1

    @property
    def fleet_first(self) -> bool:
        return self.objective == "fleet"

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
        return [self.numbers[route].tolist() for route in routes_of(genome)]

    def genome(self, routes: Routes) -> Genome:
        """Skips unknown and repeated customers. The longest routes win if there are too many."""
        unused = {int(number): site for site, number in enumerate(self.numbers) if site}
        known = [[unused.pop(stop) for stop in route if stop in unused] for route in routes]
        return genome_of(sorted(known, key=len, reverse=True)[: self.fleet], self.customers)


def build_problem_data(problem: Problem, reach: Reach, objective: Objective) -> ProblemData:
    numbers = np.append(0, _by_locality(problem, reach.possible))
    bound = fleet_lower_bound(problem, reach)
    if not np.array_equal(numbers, np.arange(problem.customers + 1)):
        problem = _only(problem, numbers)
    # A sample of rows stands for the whole matrix of a large problem.
    stops = np.arange(len(numbers))
    rows = stops[:: -(-len(stops) // min(_SAMPLED_STOPS, 1 + 1_000_000 // len(stops)))]
    trips = problem.legs(rows[:, None], stops)[1]
    usable = np.isfinite(trips) & (rows[:, None] != stops)
    on_time = (problem.ready + problem.service)[rows, None] + trips <= problem.due
    fitting = problem.demand[rows, None] + problem.demand <= problem.capacity
    return ProblemData(
        network=build_network(problem),
        objective=objective,
        fleet=min(problem.vehicles or problem.customers, problem.customers),
        fleet_bound=bound,
        feasible_legs=float((usable & on_time & fitting).sum()) * len(stops) / len(rows),
        forbidden_share=float(np.isinf(trips).mean()),
        has_windows=bool(
            (problem.due[1:] < problem.due[0]).any() or (problem.ready > problem.ready[0]).any()
        ),
        full_route=_full_route(problem, float(trips[usable].mean()) if usable.any() else 0.0),
        numbers=numbers,
        earliest=np.append(0, reach.earliest[numbers[1:]] - problem.ready[0]),
        latest=np.append(np.inf, reach.latest[numbers[1:]] - problem.ready[0]) * (1 + SLACK),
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


def _by_locality(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.intp]:
    """Neighbours on the map become neighbours in memory, which saves many cache misses."""
    if problem.coordinates is None or problem.distance is not None or len(customers) < 300:
        return customers
    return customers[KDTree(problem.coordinates[customers], leafsize=8).indices]


def _full_route(problem: Problem, mean_trip: float) -> int:
    count = max(problem.customers, 1)
    demand, stay = problem.demand.sum() / count, problem.service[1:].sum() / count + mean_trip
    by_load = problem.capacity / demand if demand else math.inf
    by_time = (problem.due[0] - problem.ready[0]) / stay if stay else math.inf
    return math.ceil(min(by_load, by_time, count))


def _only(problem: Problem, stops: NDArray[np.intp]) -> Problem:
    pairs = np.ix_(stops, stops)
    return Problem(
        coordinates=None if problem.coordinates is None else problem.coordinates[stops],
        distance=None if problem.distance is None else problem.distance[pairs],
        duration=None if problem.duration is None else problem.duration[pairs],
        demand=problem.demand[stops],
        ready=problem.ready[stops],
        due=problem.due[stops],
        service=problem.service[stops],
        capacity=problem.capacity,
        vehicles=problem.vehicles,
        rounding=problem.rounding,
        speed=problem.speed,
        geographic=problem.geographic,
    )
