"""A program written against release 19262be. Only the changelog may call for a change."""

import pickle
import warnings
from pathlib import Path

import islands
from islands import Break, Problem, Shipment, Vehicle

line = [(0, 0), (3, 4), (6, 8), (9, 12), (30, 40)]
tea = Break(5, [(0, 50)], name="tea")
van = Vehicle("van", count=2, capacity=10, fixed_cost=7, reloads=[0], breaks=[tea])
problem = Problem(
    coordinates=line,
    demand=[0, 0, 0, 4, 1],
    prize=[float("inf")] * 4 + [2],
    shipments=[Shipment(1, 2, 6)],
    fleet=[van],
)
seen = []
result = islands.solve(problem, runs=1, generations=20, progress=seen.append)
assert (result.cost, result.distance, result.vehicle_names) == (39, 30, ["van 1"])
assert ([why.customer for why in result.skipped], result.is_optimal) == ([4], False)
assert (result.solution.vehicle_numbers, result.solution.skipped) == ([1], [4])
assert seen[-1].best == result.solution and seen[-1].islands[0].generation == 20
verdict = islands.check(problem, pickle.loads(pickle.dumps(result)))
assert (verdict.feasible, verdict.cost, verdict.prizes) == (True, 39, 2)
assert islands.solve(Problem(coordinates=line)).is_optimal

Path("stops.csv").write_text(
    "Name,Lat,Lon,Boxes,Window,Colour\n"
    "Depot,52.0,5.0,,08:00-17:00,\n"
    "Mill,52.01,5.0,3,09:00-10:00,red\n"
    "Farm,52.02,5.0,3,,blue\n"
)
Path("vans.csv").write_text("Called,Capacity\nAda,4\n")
with warnings.catch_warnings():
    warnings.simplefilter("ignore", islands.InputWarning)
    day = islands.read(
        "stops.csv",
        speed=30,
        column={"demand": "Boxes"},
        ignore="Colour",
        depot="Depot",
        fleet="vans.csv",
        fleet_column={"name": "Called"},
        shift="8h",
        breaks="30min@08:00-13:30",  # Only a break that the route reaches is due.
        trips=2,
    )
assert any("Boxes" in line for line in day.as_read) and not day.warnings
plan = islands.solve(day, runs=1, generations=20)
assert (plan.vehicle_names, sorted(plan.routes[0])) == (["Ada"], [0, 1, 2])
activities = [row["activity"] for row in plan.schedule_records()]
assert (activities.count("break"), activities.count("reload")) == (1, 1)
plan.write_report("report.html")
plan.write_sheets("sheets.html")
plan.write_workbook("plan.xlsx")
assert all("Farm" in Path(page).read_text() for page in ("report.html", "sheets.html"))
assert Path("plan.xlsx").read_bytes().startswith(b"PK")
print("done")
