"""All that an island knows of a problem: numbers, without a name or a best known value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.model.definition.problem import Family, Problem
from solver.model.diagnosis.fleet_bound import fleet_lower_bound
from solver.model.diagnosis.reachability import Reach
from solver.model.measures.travel import Floats
from solver.model.solution import Objective, Routes
from solver.search.genomes import genome_of, kinds_of, routes_of
from solver.search.neighbours import MOST_WITHOUT_TREE
from solver.search.network import SLACK, Network, build_network
from solver.search.plan import Genome
from solver.search.tables.general import build_general_network
from solver.search.tables.kinds import alike_kinds
from solver.search.tables.needs import as_plain, family_needed, step_factor, vehicles_outweigh

_SAMPLED_STOPS = _FEWEST_REORDERED = 300


@dataclass(frozen=True)
class ProblemData:
    """Customers that no plan can serve are left out, and the others are numbered anew."""

    network: Network
    objective: Objective
    max_vehicles: int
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
    fixed_cost: float = 0.0  # of each vehicle, where a plain network leaves that out
    step_factor: float = 1.0  # of a step's time, against the usual in its family

    @property
    def customers(self) -> int:
        return len(self.numbers) - 1

    @property
    def fleet_first(self) -> bool:
        return self.objective == "fleet"

    @property
    def is_plain(self) -> bool:
        return self.network.rules is None

    @property
    def family(self) -> Family:
        return "plain" if self.is_plain else "general"

    @property
    def counts(self) -> NDArray[np.intp]:
        """Of vehicles, by kind."""
        network = self.network
        return np.array(network.rules.kinds["count"] if network.rules else [network.vehicles])

    @property
    def weighs_work(self) -> bool:
        """Then a plan's score is no sum over its routes."""
        return not self.is_plain and bool(self.network.rules.workload["counts"])

    @property
    def has_mixed_fleet(self) -> bool:
        return len(self.counts) > 1

    def cost_of(self, cost: float, vehicles: int) -> float:
        """In the problem's own units, from the search's. For the longest route, that is time."""
        if self.objective == "longest":
            return cost / float(self.network.rules.workload["longest_weight"])
        return (cost + self.fixed_cost * vehicles) * self.network.cost_unit

    @cached_property
    def groups(self) -> NDArray[np.intp]:
        """By site, the first of its group."""
        first = np.arange(self.customers + 1)
        mates = self.network.orders["mate"]
        while (first[mates] < first).any():
            first = np.minimum(first, first[mates])
        return first

    @cached_property
    def paired_share(self) -> float:
        """Of the customers, those that are one end of a shipment."""
        return float((self.network.orders["partner"] > 0).mean())

    @cached_property
    def has_groups(self) -> bool:
        return len(np.unique(self.groups)) <= self.customers

    def vehicles_for(self, vehicles: int, unserved: int) -> int:
        """The vehicles that a search may use, if it starts from such a plan."""
        return vehicles if self.fleet_first and not unserved else self.max_vehicles

    def routes(self, genome: Genome) -> Routes:
        numbers = np.append(self.numbers, self.depots[::-1])  # reload 1 is at -1
        return [numbers[route].tolist() for route in routes_of(genome)]

    def kinds(self, genome: Genome) -> list[int]:
        """Of each route's vehicle."""
        return kinds_of(genome, routes_of(genome))

    def genome(self, routes: Routes, kinds: Sequence[int] = ()) -> Genome:
        """Skips unknown and repeated customers. The longest routes win if there are too many."""
        sites = {int(number): site for site, number in enumerate(self.numbers) if site}
        if not self.is_plain and self.network.rules.reloads.any():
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
        kept = sorted(range(len(known)), key=lambda at: -len(known[at]))[: self.max_vehicles]
        chosen = [kinds[at] for at in kept] if kinds else []
        return genome_of([known[at] for at in kept], self.customers, chosen)


def build_problem_data(problem: Problem, reach: Reach, objective: Objective) -> ProblemData:
    numbers = np.append(0, _by_locality(problem, reach.possible))
    bound, depots, opening = fleet_lower_bound(problem, reach), problem.depots, problem.opening
    general, fixed_cost, factor = None, 0.0, step_factor(problem)
    if not problem.is_plain:
        general = build_general_network(problem, numbers, objective, alike_kinds(problem))
        if family_needed(problem, objective) == "plain":
            general, fixed_cost = as_plain(general), float(general.rules.kinds[0].fixed_cost)
    objective = "fleet" if objective == "cost" and vehicles_outweigh(problem) else objective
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
    most_vehicles = min(problem.vehicles or problem.customers, problem.customers, network.vehicles)
    is_narrower = (problem.due < problem.due[0]) | (problem.ready > problem.ready[0])
    mean_trip = float(trips[usable].mean()) if usable.any() else 0.0
    return ProblemData(
        network=network,
        objective=objective,
        max_vehicles=most_vehicles,
        fleet_bound=bound,
        feasible_legs=float((usable & on_time & fitting).sum()) * len(stops) / len(rows),
        forbidden_share=float(np.isinf(trips).mean()),
        has_windows=bool(is_narrower.any()),
        full_route=_full_route(problem, bound if general else 0, mean_trip),
        numbers=numbers,
        earliest=np.append(0, reach.earliest[numbers[1:]] - opening),
        latest=np.append(np.inf, reach.latest[numbers[1:]] - opening) * (1 + SLACK),
        depots=depots,
        fixed_cost=fixed_cost,
        step_factor=factor,
    )


def _by_locality(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.intp]:
    """Neighbours on the map become neighbours in memory, which saves many cache misses."""
    if len(customers) < _FEWEST_REORDERED:
        return customers
    if problem.distance is not None:  # the paper's routes depend on a plain problem's order
        return customers if problem.is_plain else _by_halving(problem, customers)
    if not problem.is_plain and len(customers) <= MOST_WITHOUT_TREE:
        return _by_halving(problem, customers)
    assert problem.coordinates is not None
    from scipy.spatial import KDTree

    return customers[KDTree(problem.coordinates[customers], leafsize=8).indices]


def _by_halving(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.intp]:
    """Each time by which of two distant customers the others are nearer to."""
    if len(customers) <= 8:
        return customers
    rows = [problem.legs(customers[0], customers)[0]]
    for _ in range(2):
        rows.append(np.nan_to_num(problem.legs(customers[rows[-1].argmax()], customers)[0]))
    halves = np.array_split(customers[np.argsort(rows[1] - rows[2], kind="stable")], 2)
    return np.concatenate([_by_halving(problem, half) for half in halves])


def _full_route(problem: Problem, least_routes: int, mean_trip: float) -> int:
    count = max(problem.customers, 1)
    demand, stay = problem.demand.sum() / count, problem.service[1:].sum() / count + mean_trip
    by_load = problem.capacity / demand if demand else math.inf
    by_time = (problem.due[0] - problem.ready[0]) / stay if stay else math.inf
    return math.ceil(min(by_load, by_time, count / max(least_routes, 1)))
