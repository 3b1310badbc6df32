"""What the search does differently among shipments."""

import numpy as np
import pytest

from islands import Problem, Shipment
from solver.genetic.default.fleet_reducer import shrink_fleet
from solver.search.default.fleet_search import place_left_out, retire_route
from solver.search.genomes import load
from tests.searches import completed, context_of


def shipments_between(places, **terms):
    """Each odd stop sends to the next."""
    shipments = [Shipment(stop, stop + 1) for stop in range(1, len(places), 2)]
    return Problem(coordinates=places, shipments=shipments, **terms)


def nearest_to_first_pickup(problem):
    return context_of(problem, "distance").data.network.nearest[1, 0]


def test_a_shipment_is_nearest_to_one_that_goes_the_same_way():
    east, west, nearly_east = [(0, 0), (50, 0)], [(0, 1), (-50, 0)], [(0, 5), (50, 5)]
    assert nearest_to_first_pickup(shipments_between([(9, 9), *east, *west, *nearly_east])) == 5


def test_a_shipment_is_nearest_to_one_at_the_same_hour():
    places = [(9, 9), (0, 0), (50, 0), (0, 1), (50, 1), (0, 5), (50, 5)]
    ready = np.array([0, 20, 90, 120, 190, 20, 90])
    problem = shipments_between(places, ready=ready, due=[999, *(ready[1:] + 100)])
    assert nearest_to_first_pickup(problem) == 5


def most_left_out(context, genome, head_start):
    network, plan, attempt = context.data.network, context.new_plan(), context.new_attempt(0)
    attempt = attempt._replace(tactics=attempt.tactics._replace(head_start=head_start))
    load(network, plan, genome, context.data.max_vehicles)
    retire_route(network, plan)
    counts = []
    for _ in range(40):
        place_left_out(network, plan, attempt, 50)
        counts.append(plan.state["left_out"])
    return max(counts)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_fleet_search_leaves_few_shipments_out_at_once(seed):
    random = np.random.default_rng(seed)
    ready = np.append(0, np.add.outer(random.uniform(20, 300, 200), [0, 50]))
    places, due = random.uniform(0, 30, (401, 2)), [480, *(ready[1:] + 60)]
    context = context_of(shipments_between(places, ready=ready, due=due, service=5), "fleet")
    plan, usual = context.new_plan(), context.new_attempt(0).tactics.head_start
    load(context.data.network, plan, completed(context, []).genome, context.data.max_vehicles)
    list(shrink_fleet(context, plan, 1, 0, 20_000))
    assert most_left_out(context, plan.kept, usual) < 0.7 * most_left_out(context, plan.kept, 0.0)
