"""A stop list's problem on roads: kilometres and minutes for each vehicle's profile."""

from dataclasses import replace
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.options import ReadOptions
from solver.formats.vocabulary import PROFILE_OF, words_of
from solver.model.definition.problem import Problem
from solver.notices import listing, warn
from solver.roads.roads import Roads
from solver.roads.snapping import CARRY
from solver.roads.sources import Sources
from solver.roads.table import Progress, Table
from solver.text import shown


def sources_of(options: ReadOptions) -> Sources | None:
    """Roads that a folder has saved stand in for --roads, unless travel is given another way."""
    others = [key for key in ("speed", "distances", "durations") if getattr(options, key)]
    if options.roads and others:
        raise InputError(f"--roads gives distances and times, so leave --{others[0]} out")
    sources = Sources(options.roads, options.results)
    if options.roads or (sources.saved and not others):
        return sources
    if options.profile:
        raise InputError("--profile is for --roads, which is not given")
    return None


def road_fields(
    problem: Problem, sources: Sources, progress: Progress
) -> tuple[dict[str, Any], Roads]:
    """Arguments for a `Problem`, from one that has straight lines."""
    if problem.coordinates is None or not problem.geographic:
        raise InputError("--roads needs stops with latitudes and longitudes")
    points, first, rows = np.unique(
        problem.coordinates, axis=0, return_index=True, return_inverse=True
    )
    sources.require_usual_profiles()
    usual = sources.smallest or problem.roster.kinds[0].profile  # whose matrices are the problem's
    rows, starts = rows.ravel(), {usual: list[int]()}
    for kind in problem.roster.kinds:
        depot = (kind.end or 0) if kind.start is None else kind.start
        starts.setdefault(sources.profile_of(kind), []).append(rows[depot])
    names = [shown(problem.ids[stop]) for stop in first]
    roads = Roads.between(points, names, starts, sources, progress)
    roads.profiles, roads.rows = list(map(sources.profile_of, problem.roster.kinds)), rows
    travel = {by: _matrices(problem, by, table.of(rows)) for by, table in roads.tables.items()}
    for kind in problem.fleet if all(kind.profile == "car" for kind in problem.fleet) else ():
        if {PROFILE_OF.get(word) for word in words_of(kind.name)} & {"bicycle", "foot"}:
            warn(f"{shown(kind.name)} goes by car; to change that, give vehicles a column Profile")
    own = zip(problem.fleet, roads.profiles, strict=False)
    fleet = [kind if by == usual else replace(kind, **travel[by]) for kind, by in own]
    return travel[usual] | {"fleet": fleet}, roads


def _matrices(problem: Problem, profile: str, table: Table) -> dict[str, Any]:
    """A truck serves no customer that it can't get near. At a depot, it is there already."""
    distance, duration = table.metres / 1000, table.seconds / 60
    far = np.flatnonzero(table.further > CARRY).tolist()
    closed = list(filter(problem.is_customer, far))
    for matrix in (distance, duration):
        matrix[closed], matrix[:, closed], matrix[closed, closed] = np.inf, np.inf, 0
    fates = {"which it can't serve": closed, "where the rest is not counted": {*far} - {*closed}}
    for fate, stops in fates.items():
        if names := [f"{shown(problem.ids[at])} ({table.off_road[at]:,.0f} m off)" for at in stops]:
            warn(f"the map's limits keep a {profile} from {listing(names)}, {fate}")
    distance.flags.writeable = duration.flags.writeable = False  # so that vehicles share them
    return {"distance": distance, "duration": duration}
