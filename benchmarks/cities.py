"""Sartori and Buriol's shipments at real addresses (2020), which `islands` itself doesn't read."""

import csv
from pathlib import Path

import numpy as np

from islands import Problem, Shipment


def is_city(path: Path) -> bool:
    with path.open("rb") as file:
        return file.readline().startswith(b"NAME:") and file.readline().startswith(b"LOCATION:")


def read_city(path: Path) -> Problem:
    lines = path.read_text().splitlines()
    nodes, edges = lines.index("NODES"), lines.index("EDGES")
    facts = {
        key: value.strip() for key, _, value in (line.partition(":") for line in lines[:nodes])
    }
    rows = np.loadtxt(lines[nodes + 1 : edges])
    load, ready, due, service, _, delivery = rows[:, 3:].T
    return Problem(
        name=facts["NAME"],
        distance=np.loadtxt(lines[edges + 1 : edges + 1 + len(rows)]),
        ready=ready,
        due=due,
        service=service,
        capacity=float(facts["CAPACITY"]),
        shipments=[Shipment(int(at), int(delivery[at]), load[at]) for at in delivery.nonzero()[0]],
    )


def best_known_in_city(path: Path) -> dict[str, float] | None:
    """From `best-known.csv` beside it."""
    table = path.with_name("best-known.csv")
    for row in csv.DictReader(table.read_text().splitlines() if table.exists() else []):
        if row["instance"] == path.stem:
            return {"vehicles": int(row["vehicles"]), "distance": float(row["cost"])}
    return None
