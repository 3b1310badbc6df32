"""A plan's routes along the roads."""

from islands.outcome import Outcome
from solver.errors import InputError
from solver.model.measures.travel import Floats
from solver.roads.saved import Course
from solver.roads.table import Progress, silent


def trace_roads(result: Outcome, progress: Progress = silent) -> str:
    """Fetch the lines, which a plan can do without. Returns a warning if that fails."""
    try:
        if roads := result.problem.source.roads:
            roads.trace(courses(result), progress)
    except InputError as error:
        return f"routes are drawn in straight lines: {error}"
    return ""


def courses(result: Outcome) -> list[Course]:
    roads, roster = result.problem.source.roads, result.problem.roster
    return [roads.course(roster, tour.number, tour.route) for tour in result.tours]


def road_lines(result: Outcome) -> list[Floats | None]:
    """By route, as far as they have been traced."""
    roads = result.problem.source.roads
    return list(map(roads.lines.get, courses(result))) if roads else [None] * result.vehicles
