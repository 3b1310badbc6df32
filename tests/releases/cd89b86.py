"""A program written against release cd89b86. It must never need a change."""

from pathlib import Path

import islands

for size in (0, 1, 3, 10, 14):
    problem = islands.Problem(
        coordinates=[(3 * at, 4 * at) for at in range(size + 1)],
        demand=[0] + [1] * size,
        ready=0,
        due=1000,
        service=1,
        capacity=20,
    )
    for config in ("default", "paper"):
        seen = []
        result = islands.solve(
            problem, runs=2, generations=40, islands=2, config=config, progress=seen.append
        )
        assert (result.vehicles, result.distance) == (min(size, 1), 10 * size)
        assert (len(result.runs), result.unserved, result.feasible) == (2, [], True)
        assert result.fleet_is_minimal and result.fleet_bound == result.vehicles
        assert result.seconds >= 0 and result.solution.routes == result.routes
        if size:
            last = seen[-1]
            assert (last.fraction, last.run, last.runs, last.best.distance) == (1, 2, 2, 10 * size)
            assert [row.island for row in last.islands] == [0, 1]
            for row in last.islands:
                assert 0 < row.crossover_rate <= 1 and 0 <= row.mutation_rate <= 1
                assert (row.vehicles, row.distance) == (1, 10 * size)

named = islands.read("C101", rounding="dimacs", vehicles=20)
options = {"objective": "distance", "coordinator": "fixed", "migrate_every": 0, "seed": 3}
first = islands.solve(named, runs=1, generations=2, **options)
again = islands.solve(named, time_limit=0.1, start=first, **options)
assert islands.check(named, again).distance == again.distance <= first.distance

Path("stops.csv").write_text("x,y,demand\n0,0,0\n3,4,2\n6,8,9\n")
own = islands.read("stops.csv", capacity=5)
short = islands.solve(own, runs=1, generations=2)
assert (short.routes, short.unserved, short.feasible) == ([[1]], [2], False)
assert [(why.customer, why.reason, why.impossible) for why in short.reasons] == [
    (2, "capacity", True)
]
verdict = islands.check(own, [[1, 2]])
assert (verdict.feasible, verdict.vehicles, verdict.distance) == (False, 1, 20)
assert [(each.rule, each.amount) for each in verdict.violations] == [("capacity", 6)]
assert islands.check(own, islands.Solution([[1]], 10.0, [2])).distance == 10

try:
    islands.read("nowhere.csv")
except ValueError as error:
    assert isinstance(error, islands.InputError) and "nowhere.csv" in str(error)
    print("done")
