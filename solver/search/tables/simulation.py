"""The tables for traffic, recurring breaks and lateness."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.compiler.kernels import record
from solver.model.definition.balance import TIME_WEIGHT
from solver.model.definition.problem import Problem
from solver.model.definition.traffic import NO_TRAFFIC
from solver.model.definition.vehicle import MOST_RECURRING_BREAKS, Vehicle
from solver.model.measures.travel import Floats
from solver.search.network import SLACK, Records
from solver.search.tables.horizon import deadline, last_opening
from solver.search.tables.kinds import head_start_of

Stops = NDArray[np.intp]

REST = record([("duration", "f8"), ("after", "f8"), ("first", "f8"), ("counts_work", "?")])


def rests_of(problem: Problem, kinds: Sequence[Vehicle], table: Records) -> Records:
    """A row is filled up with breaks that are never due. `first` is what is left at the start."""
    table["rests"] = np.arange(len(kinds))
    table["recurring"] = [len(kind.recurring_breaks) for kind in kinds]
    rests = np.zeros((len(kinds), MOST_RECURRING_BREAKS), REST)
    rests["duration"] = rests["after"] = rests["first"] = math.inf
    for row, kind in zip(rests, kinds, strict=True):
        spent = head_start_of(problem, kind).spent or [0.0] * MOST_RECURRING_BREAKS
        for at, rule in enumerate(kind.recurring_breaks):
            after = rule.after * (1 + SLACK)
            row[at] = rule.duration, after, after - spent[at], rule.counts_work
    return rests


def periods_of(problem: Problem, kinds: Sequence[Vehicle], table: Records) -> tuple[Floats, Floats]:
    """Their edges, and the speeds from each edge on."""
    tops = [1.0] if problem.top_speeds is None else problem.top_speeds.tolist()
    classes = 1 if problem.leg_classes is None else int(problem.leg_classes.max()) + 1
    firsts, edges, speeds = {}, list[float](), [list[float]() for _ in range(classes)]
    all_open = last_opening(problem, kinds)
    for row, kind in zip(table, kinds, strict=True):
        traffic = kind.traffic or NO_TRAFFIC
        if traffic not in firsts:
            firsts[traffic] = len(edges)
            edges += traffic.edges
            for at, own in enumerate(speeds):
                own += [share / tops[at % len(tops)] for share in (*traffic.shares(at), 1.0)]
        row.first_period, row.last_period = (
            firsts[traffic],
            firsts[traffic] + len(traffic.edges) - 2,
        )
        row.cycle = traffic.repeat
        row.phase = problem.opening % traffic.repeat if row.cycle < math.inf else problem.opening
        row.last_departure = traffic.settles_after(all_open) - problem.opening
    return np.array(edges), np.array(speeds)


def classes_of(problem: Problem, stops: Stops) -> Any:
    """With one more site, for an open end."""
    if problem.leg_classes is None:
        return np.zeros((0, 0), np.uint8)
    places = stops if problem.places is None else problem.places[stops]
    return np.pad(problem.leg_classes[np.ix_(places, places)], (0, 1))


def fill_lateness(
    problem: Problem, stops: Stops, points: Records, unit: float, horizon: float
) -> float:
    """The points' windows reach as far as is allowed. Returns the least cost of lateness."""
    points["deadline"] = points["due"]
    points["due"][:-1] = deadline(problem, problem.due[stops], horizon)
    in_proportion = 1 + TIME_WEIGHT * (problem.balance == "time")
    points["late_cost"][:-1] = problem.late_weights[stops] * in_proportion / unit
    return float(points["late_cost"].min(where=points["late_cost"] > 0, initial=math.inf))
