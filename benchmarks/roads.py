"""How long roads and pages take, for a day in the invented town."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import islands
from benchmarks.tables import markdown
from benchmarks.town import orders_text, write_town
from islands.output.courses import trace_roads
from islands.report.handouts import handouts
from solver.roads.extract import Extract
from solver.roads.table import silent
from solver.search.warm_up import warm_up


def roads_table(stops: int) -> str:
    rows = []

    @contextmanager
    def timed(what: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        rows.append([what, f"{time.perf_counter() - started:.1f} s"])

    warm_up()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["ISLANDS_CACHE"] = scratch  # so that the map is prepared anew
        town, orders = Path(scratch, "town.osm.pbf"), Path(scratch, "orders.csv")
        write_town(town)
        orders.write_text(orders_text(stops))
        with timed("Preparing the extract, once"), Extract(town).served("car", silent):
            pass
        with Extract(town).served("car", silent) as server, timed("Matrices from a server"):
            islands.read(orders, capacity=700, roads=server.url)
        with timed("Matrices from the extract"):
            problem = islands.read(orders, capacity=700, roads=town)
        result = islands.solve(problem, time_limit=2)
        with timed(f"The courses of {result.vehicles} routes, and the streets"):
            if warning := trace_roads(result):
                raise islands.InputError(warning)
        with timed("Report, driver sheets and workbook"):
            result.write_report(Path(scratch, "report.html"))
            list(handouts(result))
    return markdown([f"{stops:,} stops", "Time"], rows)
