"""A plan's routes along the roads."""

from islands.results import Result
from solver.errors import InputError
from solver.model.travel import Floats
from solver.roads.saved import Course
from solver.roads.sources import silent
from solver.roads.table import Progress


def trace_roads(result: Result, progress: Progress = silent) -> str:
    """Fetch the lines, which a plan can do without. Returns a warning if that fails."""
    problem = result.problem
    try:
        if problem.roads:
            problem.roads.trace(courses(result), problem.coordinates, progress)
    except InputError as error:
        return f"routes are drawn in straight lines: {error}"
    return ""


def courses(result: Result) -> list[Course]:
    vehicles = map(result.problem.roster.vehicle, result.solution.vehicle_numbers)
    return [
        (vehicle.profile, tuple(s for s in (vehicle.start, *route, vehicle.end) if s is not None))
        for vehicle, route in zip(vehicles, result.routes, strict=True)
    ]


def road_lines(result: Result) -> list[Floats | None]:
    """By route, as far as they have been traced."""
    roads = result.problem.roads
    return list(map(roads.lines.get, courses(result))) if roads else [None] * result.vehicles
