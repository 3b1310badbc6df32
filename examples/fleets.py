"""One small problem for each rule. docs/model.md says what the rules mean."""

from math import inf
from typing import Any

import islands
from islands import Vehicle

STOPS: dict[str, Any] = {
    "ids": ["depot", "mill", "school", "farm"],
    "coordinates": [(0, 0), (3, 4), (6, 8), (-6, 8)],
}


def show(title: str, **rules: Any) -> None:
    problem = islands.Problem(**STOPS | rules)
    result = islands.solve(problem, runs=1, generations=30)
    parts = [
        f"{vehicle}: {', '.join(problem.ids[stop] for stop in route)}"
        for vehicle, route in zip(result.vehicle_names, result.routes, strict=True)
    ]
    parts.append(f"cost {result.cost:.4g}")
    parts += [f"skips {why.id}" for why in result.skipped]
    parts += [f"can't serve {why.id}" for why in result.reasons]
    print(f"{title}: {'; '.join(parts)}")


van = Vehicle("van", count=3, capacity=5, fixed_cost=10)
truck = Vehicle("truck", capacity=20, fixed_cost=10, distance_cost=2)
show("sizes", demand=[0, 5, 5, 5], due=[99, 5, 99, 99], fleet=[van, truck])
show("weight and volume", demand=[(0, 0), (1, 8), (1, 8), (9, 1)], capacity=(10, 10))
show("pickups", demand=[0, 0, 0, 8], pickup=[0, 8, 0, 0], capacity=10)

show("depots", depots=[3], fleet=[Vehicle("van", start=0, end=3)])
show("open routes", fleet=[Vehicle("courier", end=None)])
show("hours", fleet=[Vehicle("early", due=22), Vehicle("late", ready=50, due=72)])
show("limits", service=2, fleet=[Vehicle("van", count=None, max_duration=25, max_stops=2)])
show("wages", ready=[0, 0, 0, 90], due=[200, 9, 20, 99], fleet=[Vehicle(count=2, time_cost=1)])
show("speeds", due=[99, 99, 99, 6], fleet=[Vehicle("bike"), Vehicle("car", speed_factor=2)])
show(
    "matrices",
    fleet=[Vehicle("boat", distance=[[0, 1, 9, 9], [9, 0, 1, 9], [9, 9, 0, 1], [1] * 4])],
)
show("shared places", coordinates=None, distance=[[0, 7], [8, 0]], places=[0, 1, 1, 1])

show("skills", skills={2: ["fridge"]}, fleet=[Vehicle("van"), Vehicle("cold", skills=["fridge"])])
show("allowed vehicles", allowed={1: ["Ann"], 3: ["Bo"]}, fleet=[Vehicle("Ann"), Vehicle("Bo")])
show("windows", windows={1: [(0, 4), (25, 30)], 3: [(0, 10)]})
show("release times", release=[0, 0, 0, 40], due=[99, 20, 20, 99])

show("prizes", due=[99, 5, 99, 99], prize=[0, inf, 15, 5])
show("priorities", demand=[0, 5, 5, 10], priority=[0, 0, 0, 1], fleet=[Vehicle(capacity=10)])
show("groups", groups=[[2, 3]])
