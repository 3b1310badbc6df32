"""One small problem each for shipments, reloads and breaks. docs/model.md has the rules."""

from typing import Any

import islands
from islands import Break, Shipment, Vehicle


def show(title: str, **rules: Any) -> None:
    problem = islands.Problem(
        ids=["depot", "mill", "school", "farm"],
        coordinates=[(0, 0), (3, 4), (6, 8), (0, 8)],
        **rules,
    )
    (calls,) = islands.solve(problem, runs=1, generations=30).schedules()
    names = (call.pause.name if call.pause else problem.ids[call.stop] for call in calls)
    print(f"{title}: {', '.join(names)}; back at {calls[-1].departure:g}")


show("shipments", shipments=[Shipment(pickup=3, delivery=1, load=5)], capacity=5)
show(
    "reloads",
    demand=[0, 5, 5, 10],
    due=[99, 5, 99, 99],
    fleet=[Vehicle(capacity=10, reloads=[0], reload_time=4)],
)
show("breaks", due=[99, 5, 99, 99], fleet=[Vehicle(breaks=[Break(3, [(12, 13)], name="tea")])])
