"""The files of a results folder that are for people, and are written when an instance has ended."""

from collections.abc import Iterator

from islands.outcome import Outcome
from islands.output.courses import road_lines
from islands.output.file_names import DRIVERS, SHEETS, TRACKS, WORKBOOK
from islands.output.plan import has_plan_pages, plan_of
from islands.storage.files import file_stem


def handouts(result: Outcome) -> Iterator[tuple[str, str | bytes]]:
    """Each one's path within the folder, and its content."""
    from islands.output.gpx import gpx_text
    from islands.output.workbook import workbook_bytes
    from islands.report.sheets import sheets_text

    if has_plan_pages(result.problem):
        stem, plan = file_stem(result.problem.name), plan_of(result)
        yield stem + SHEETS, sheets_text(plan)
        yield stem + WORKBOOK, workbook_bytes(result)
        vehicles = zip(plan["vehicles"], road_lines(result), strict=True)
        for number, (vehicle, line) in enumerate(vehicles, 1):
            name = f"{number:02} {file_stem(vehicle['name'])}"
            yield f"{stem}{DRIVERS}/{name}.html", sheets_text(plan, [vehicle])
            if plan["geographic"]:
                yield f"{stem}{TRACKS}/{name}.gpx", gpx_text(plan, vehicle, line)
