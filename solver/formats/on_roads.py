"""A stop list's problem on roads: kilometres and minutes for each vehicle's profile."""

from dataclasses import replace
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.options import ReadOptions
from solver.formats.vocabulary import PROFILE_OF, words_of
from solver.model.definition.problem import Problem
from solver.notices import warn
from solver.roads.roads import Roads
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
    rows, starts = rows.ravel(), dict[str, list[int]]()
    for kind in problem.roster.kinds:
        depot = (kind.end or 0) if kind.start is None else kind.start
        starts.setdefault(kind.profile, []).append(rows[depot])
    profiles = list(starts)
    names = [shown(problem.ids[stop]) for stop in first]
    roads = Roads.between(points, names, starts, sources, progress)
    roads.profiles, roads.rows = [kind.profile for kind in problem.roster.kinds], rows
    travel = {name: _matrices(table.of(rows)) for name, table in roads.tables.items()}
    for kind in problem.fleet if profiles == ["car"] else ():
        if {PROFILE_OF.get(word) for word in words_of(kind.name)} & {"bicycle", "foot"}:
            warn(f"{shown(kind.name)} goes by car; to change that, give vehicles a column Profile")
    usual = profiles[0]
    fleet = [k if k.profile == usual else replace(k, **travel[k.profile]) for k in problem.fleet]
    return travel[usual] | {"fleet": fleet}, roads


def _matrices(table: Table) -> dict[str, Any]:
    distance, duration = table.metres / 1000, table.seconds / 60
    distance.flags.writeable = duration.flags.writeable = False  # so that vehicles share them
    return {"distance": distance, "duration": duration}
