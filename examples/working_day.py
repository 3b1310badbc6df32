"""One small problem for each rule of docs/working-day.md."""

from typing import Any

import islands
from islands import RecurringBreak, Traffic, Vehicle


def show(title: str, **rules: Any) -> None:
    problem = islands.Problem(
        ids=["depot", "mill", "school", "farm"],
        coordinates=[(0, 0), (3, 4), (6, 8), (0, 8)],
        **rules,
    )
    result = islands.solve(problem, runs=1, generations=30)
    days = ", ".join(f"{day:g}" for day in sorted(result.solution.days))
    late = "".join(f"; {problem.ids[s]} is {by:g} late" for s, by in result.solution.late.items())
    print(f"{title}: days of {days}{late}")


show("lateness", due=[99, 5, 8, 99], late_cost=1)
show("balance", vehicles=2, balance="time")
show("longest", vehicles=2, objective="longest")
show("traffic", traffic=Traffic([(0, 10)], [0.5]))
show("breaks", fleet=[Vehicle(recurring_breaks=[RecurringBreak(3, after_driving=10)])])
