"""A small working day, whose times can be worked out by hand at --speed 60: a km takes a minute."""

import csv
import io

STOPS = """Name,X,Y,Weight,Service
Depot,0,0,,
Ash,10,0,10,30
Birch,20,0,10,30
Cedar,30,0,10,30
Dune,0,10,10,30
Elm,0,20,10,30
Fern,0,30,10,30
"""
VANS = "Name,Capacity,Shift\nAnna,40,08:00-16:00\nBen,40,08:00-16:00\nCleo,40,08:00-16:00\n"
# Each is at its stops at 08:10, 08:50 and 09:30, and back at 10:30. Cleo stays at home.
PLAN = "Route #1: 1 2 3\nRoute #2: 4 5 6\nIds: Ash Birch Cedar Dune Elm Fern\nNames: Anna Ben\n"
JOB = "stops.csv", "--fleet", "vans.csv", "--speed", 60


def with_column(text, title, **cells):
    header, *rows = text.splitlines()
    lines = (f"{row},{cells.get(row.partition(',')[0], '')}" for row in rows)
    return "\n".join([f"{header},{title}", *lines]) + "\n"


def routes_in(entry):
    named = zip(entry["vehicle_names"], entry["routes"], strict=True)
    return {name: " ".join(entry["ids"][stop] for stop in route) for name, route in named}


def rows_in(path):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))
