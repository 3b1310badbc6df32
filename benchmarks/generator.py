"""Seeded problems of any size, with the same density of customers at each."""

import math

import numpy as np

from islands import Problem


def generate(customers: int, seed: int = 1) -> Problem:
    """Half scattered and half clustered; three in four have a window. All can be served."""
    random = np.random.default_rng([seed, customers])
    side = round(16 * math.sqrt(customers))
    centres = random.uniform(0, side, (customers // 100 + 1, 2))
    points = random.uniform(0, side, (customers + 1, 2))
    clustered = random.random(customers + 1) < 0.5
    points[clustered] = random.normal(random.choice(centres, clustered.sum()), 20)
    points = np.rint(points).clip(0, side)
    points[0] = side // 2

    service, closing = 10, 2 * side + 800
    trip = np.ceil(np.hypot(*(points - points[0]).T))
    middle = np.round(random.uniform(trip, closing - trip - service))
    half_width = np.where(random.random(customers + 1) < 0.75, 0.04 * closing // 1, closing)
    ready, due = np.maximum(middle - half_width, 0), np.minimum(middle + half_width, closing)
    demand = random.integers(1, 36, customers + 1)
    ready[0], due[0], demand[0] = 0, closing, 0
    return Problem(
        name=f"generated-{customers}",
        coordinates=points,
        demand=demand,
        ready=ready,
        due=due,
        service=service,
        capacity=300,
    )


def solomon_text(problem: Problem) -> str:
    assert problem.coordinates is not None
    columns = (*problem.coordinates.T, problem.demand, problem.ready, problem.due, problem.service)
    rows = (
        " ".join(f"{value:.15g}" for value in (number, *row))
        for number, row in enumerate(zip(*columns, strict=True))
    )
    fleet = (
        f"VEHICLE\nNUMBER CAPACITY\n{problem.vehicles or problem.customers} {problem.capacity:g}"
    )
    heading = "CUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME"
    return "\n".join([problem.name, fleet, heading, *rows]) + "\n"


def mixed_fleet_text(problem: Problem, kinds: int) -> str:
    """In VRPLIB layout, with kinds that differ in size and cost, and in three limits on duration.

    Together they carry about twice the demand.
    """
    assert problem.coordinates is not None
    each = math.ceil(2 * problem.demand.sum() / (problem.capacity * kinds))
    sizes = np.repeat(np.linspace(0.4, 1.6, kinds), each)
    sections = {
        "NODE_COORD": problem.coordinates,
        "DEMAND": problem.demand,
        "TIME_WINDOW": np.column_stack([problem.ready, problem.due]),
        "SERVICE_TIME": problem.service,
        "CAPACITY": np.rint(sizes * problem.capacity),
        "VEHICLES_FIXED_COST": np.rint(200 * sizes),
        "VEHICLES_UNIT_DISTANCE_COST": np.round(sizes**0.5, 3),
        "VEHICLES_MAX_DURATION": problem.due[0] * np.repeat(1 - np.arange(kinds) % 3 / 4, each),
    }
    lines = [
        f"NAME : {problem.name}-in-{kinds}-kinds",
        f"DIMENSION : {problem.stops}\nVEHICLES : {len(sizes)}\nEDGE_WEIGHT_TYPE : EXACT_2D",
    ]
    for name, rows in sections.items():
        lines.append(f"{name}_SECTION")
        table = np.column_stack([np.arange(len(rows)) + 1, rows])
        lines += (" ".join(f"{value:.15g}" for value in row) for row in table)
    return "\n".join(lines) + "\n"
