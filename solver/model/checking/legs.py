"""One leg's distance and duration, in the checker's plain Python."""

import math

from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import EARTH_RADIUS_KM, TRUNCATION_GUARD


def measure_leg(
    problem: Problem, vehicle: Vehicle, origin: int | None, destination: int | None
) -> tuple[float, float] | None:
    """Distance and duration, or None if the leg is forbidden. One at an open end is free."""
    if origin is None or destination is None:
        return 0.0, 0.0
    places = _places(problem, origin, destination)
    if places[0] == places[1]:
        return 0.0, 0.0
    distances = problem.distance if vehicle.distance is None else vehicle.distance
    durations = problem.duration if vehicle.duration is None else vehicle.duration
    length = _length(problem, origin, destination) if distances is None else distances[places]
    distance = _round(problem, float(length))
    if durations is None:
        duration = distance / problem.speed
    else:
        duration = _round(problem, float(durations[places]))
    return None if math.inf in (distance, duration) else (distance, duration / vehicle.speed_factor)


def leg_cost(problem: Problem, vehicle: Vehicle, origin: int, destination: int) -> float:
    """By the vehicle's matrix of costs."""
    places = _places(problem, origin, destination)
    is_free = vehicle.leg_cost is None or places[0] == places[1]
    return 0.0 if is_free else float(vehicle.leg_cost[places])


def leg_class(problem: Problem, origin: int, destination: int) -> int:
    classes = problem.leg_classes
    return 0 if classes is None else int(classes[_places(problem, origin, destination)])


def _places(problem: Problem, origin: int, destination: int) -> tuple[int, int]:
    if problem.places is None:
        return origin, destination
    return int(problem.places[origin]), int(problem.places[destination])


def _length(problem: Problem, origin: int, destination: int) -> float:
    assert problem.coordinates is not None
    here, there = problem.coordinates[origin].tolist(), problem.coordinates[destination].tolist()
    if not problem.geographic:
        return math.dist(here, there)
    north, east, other_north, other_east = map(math.radians, here + there)
    haversine = (
        math.sin((other_north - north) / 2) ** 2
        + math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(haversine), 1.0))


def _round(problem: Problem, length: float) -> float:
    if problem.rounding == "exact" or math.isinf(length):
        return length
    if problem.rounding == "dimacs":
        return math.floor(length * 10 + TRUNCATION_GUARD) / 10
    return float(math.floor(length + 0.5))
