"""A program written against release d1491a1. It must never need a change."""

import warnings
from pathlib import Path

import islands
from islands import News, Problem, RecurringBreak, Traffic, Vehicle

warnings.simplefilter("ignore", islands.InputWarning)
Path("stops.csv").write_text(
    "Name,X,Y,Weight (kg),Window,Service (min),Date\n"
    "Depot,0,0,,07:00-17:00,,\n"
    "Ash,10,0,10,09:00-09:30,30,2026-03-02\n"
    "Birch,20,0,10,13:00-14:00,30,2026-03-02\n"
    "Cedar,0,20,10,,30,2026-03-02 to 2026-03-04\n"
    "Dune,0,21,10,10:00-11:00,30,2026-03-04\n"
)
Path("vans.csv").write_text(
    "Name,Capacity (kg),Shift,Days\nAnna,40,08:00-16:00,Mon-Tue\nBen,40,08:00-16:00,Wed\n"
)
week = islands.read("stops.csv", fleet="vans.csv", speed=60, read_as={"dates": "dmy"})
assert any("Window" in line for line in week.as_read) and week.warnings == ()
plan = islands.solve(week, runs=1, generations=20)
assert plan.vehicle_names == ["Mon 2026-03-02 Anna", "Wed 2026-03-04 Ben"]
assert (plan.routes[0], sorted(plan.routes[1]), plan.distance) == ([1, 2], [3, 4], 82)
starts = {row["id"]: row["start"] for row in plan.schedule_records()}
assert starts["Birch"] == 780 and 2 * 1440 + 600 <= starts["Dune"] <= 2 * 1440 + 660

news = News(statuses={1: "failed"})
changed = islands.solve(week.with_news(news), start=plan, keep="order", now="Mon 10:30")
assert (changed.failed, changed.routes[0], changed.changes is not None) == ([1], [1, 2], True)
assert islands.check(week.with_news(news), changed).feasible

late = Problem(
    coordinates=[(0, 0), (30, 0)],
    due=[1000, 40],
    late_cost=2,
    traffic=Traffic([(0, 1000)], [0.5]),
    fleet=[Vehicle("van", max_distance=60, breaks=[RecurringBreak(10, after_driving=100)])],
)
result = islands.solve(late, runs=1, generations=5)
assert (result.solution.late, result.solution.late_cost, result.cost) == ({1: 20}, 40, 100)

day = islands.read(
    Path("stops.csv"),
    ignore="Date",
    capacity=20,
    vehicles=2,
    speed=60,
    balance="stops",
    max_late="15min",
    traffic="07:30-09:30=0.6",
    breaks="45min/4.5h",
    open_routes=True,
)
assert list(map(len, islands.solve(day, runs=1, generations=20).routes)) == [2, 2]
print("done")
