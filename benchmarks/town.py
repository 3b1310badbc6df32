"""An invented town as an OpenStreetMap extract, for tests, pictures and timing.

It is a warped grid of streets with a river through it. It has a one-way street, a footbridge, and a
lake with an island that no bridge leads to. A few of its houses have addresses.
"""

import math
from itertools import pairwise
from pathlib import Path

import numpy as np

SIDE = 61  # crossings each way
SOUTH, WEST, HEIGHT, WIDTH = 52.015, 4.975, 0.125, 0.21  # degrees
ONE_WAY_ROW, FOOTBRIDGE_ROW, BRIDGE_ROWS = 22, 35, (10, 30, 50)
RIVER = 33  # it runs east of this column
LAKE_ROWS, LAKE_COLUMNS = range(44, 51), range(8, 15)

Point = tuple[float, float]


def crossing(row: float, column: float) -> Point:
    """Latitude and longitude."""
    north = row + 1.3 * math.sin(column / 7) + 0.25 * math.sin(column * 1.3 + row)
    east = column + 1.6 * math.sin(row / 8) + 0.25 * math.sin(row * 1.1 + column * 0.7)
    return round(SOUTH + HEIGHT * north / SIDE, 6), round(WEST + WIDTH * east / SIDE, 6)


ISLAND = crossing(47, 11)
HOUSES = {  # by street and number
    ("Warehouse Way", "1"): crossing(30, 25),
    ("Acorn Street", "12"): crossing(35, 40),
    ("Bramble Lane", "3"): crossing(40, 30),
    ("Cedar Road", "40"): crossing(20, 45),
    ("Dune Square", "7"): crossing(50, 45),
    ("Elm Avenue", "95"): crossing(10, 30),
    ("Fern Row", "21"): crossing(35, 15),
    ("Gorse Hill", "5"): crossing(10, 50),
    ("Heather Drive", "68"): crossing(55, 20),
    ("Ivy Court", "2"): crossing(30, 55),
}


def write_town(path: Path) -> None:
    import osmium

    random, nodes = np.random.default_rng(1), dict[Point, int]()
    ways: list[tuple[list[int], dict[str, str]]] = []

    def add(points: list[Point], **tags: str) -> None:
        ways.append(([nodes.setdefault(point, len(nodes) + 1) for point in points], tags))

    for line in range(SIDE):
        kind = "primary" if line % 20 == 10 else "tertiary" if line % 5 == 0 else "residential"
        for one, other in pairwise(range(SIDE)):
            for ends in (((line, one), (line, other)), ((one, line), (other, line))):
                is_across, tags = ends[0][0] == ends[1][0], {"highway": kind}
                if is_across and one == RIVER and line not in BRIDGE_ROWS:
                    tags = (
                        {"highway": "footway", "bicycle": "yes"} if line == FOOTBRIDGE_ROW else {}
                    )
                elif is_across and line == ONE_WAY_ROW:
                    tags["oneway"] = "yes"
                elif kind == "residential" and random.random() < 0.22:
                    tags = {}
                if tags and not any(r in LAKE_ROWS and c in LAKE_COLUMNS for r, c in ends):
                    add([crossing(*end) for end in ends], **tags)
    add([ISLAND, crossing(47, 11.4), crossing(47.4, 11.2), ISLAND], highway="residential")
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for (north, east), number in nodes.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, version=1, location=(east, north)))
        for number, ((street, house), at) in enumerate(HOUSES.items(), len(nodes) + 1):
            tags = {"addr:street": street, "addr:housenumber": house, "addr:city": "Eastby"}
            writer.add_node(
                osmium.osm.mutable.Node(id=number, version=1, location=at[::-1], tags=tags)
            )
        for number, (members, tags) in enumerate(ways, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, version=1, nodes=members, tags=tags))


def orders_text(count: int, seed: int = 1) -> str:
    """A stop list for the town, with a depot."""
    random = np.random.default_rng(seed)
    lines = ["Name,Address,Lat,Lon,Weight (kg),Window,Service (min)"]
    lines.append("Depot,1 Wharf Road,{},{},,07:00-18:00,".format(*crossing(30, 25)))
    for number in range(1, count + 1):
        row, column = 5 * int(random.integers(0, 12)), random.uniform(0, SIDE - 1)
        row = 40 if row in LAKE_ROWS else row
        opens = random.integers(8, 15)
        window = f"{opens:02}:00-{opens + 3}:00" if random.random() < 0.5 else ""
        north, east = crossing(row, column) if number % 2 or column > 43 else crossing(column, row)
        terms = f"{north},{east},{random.integers(5, 60)},{window},{random.integers(3, 9)}"
        lines.append(f"Customer {number},{int(column) + 1} Street {row},{terms}")
    return "\n".join(lines) + "\n"
