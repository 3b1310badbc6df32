"""Solve a named instance, and then a problem built from arrays."""

import islands

result = islands.solve("RC105", runs=1)
print(f"RC105: {result.vehicles} vehicles, distance {result.distance:.2f}")

problem = islands.Problem(
    ids=["depot", "mill", "school", "harbour", "farm"],
    coordinates=[(0, 0), (3, 4), (6, 8), (-5, 0), (-5, 12)],
    demand=[0, 4, 5, 6, 3],
    ready=[0, 0, 12, 0, 10],
    due=[60, 10, 30, 8, 40],
    service=2,
    capacity=10,
)
result = islands.solve(problem, runs=1, generations=50)
for route in result.routes:
    print(" -> ".join(problem.ids[stop] for stop in route))
print("feasible:", islands.check(problem, result).feasible)
