"""The files of a results folder that are for people, and are written when an instance has ended."""

from collections.abc import Iterator
from pathlib import Path

from islands.output.plan import has_plan_pages, plan_of
from islands.results import Result
from islands.storage.files import file_stem

REPORT = "report.html"
SHEETS, DRIVERS, WORKBOOK = ".sheets.html", ".drivers", ".plan.xlsx"  # after the instance's name
_SIGNATURE = b'<meta name="generator" content="islands">'


def handouts(result: Result) -> Iterator[tuple[str, str | bytes]]:
    """Each one's path within the folder, and its content."""
    from islands.output.workbook import workbook_bytes
    from islands.report.sheets import sheets_text

    if has_plan_pages(result.problem):
        stem, plan = file_stem(result.problem.name), plan_of(result)
        yield stem + SHEETS, sheets_text(plan)
        yield stem + WORKBOOK, workbook_bytes(result)
        for number, vehicle in enumerate(plan["vehicles"], 1):
            name = f"{number:02} {file_stem(vehicle['name'])}.html"
            yield f"{stem}{DRIVERS}/{name}", sheets_text(plan, [vehicle])


def driver_sheets_in(folder: Path) -> list[Path]:
    """Ours, and not what a user has put beside them."""
    pages = (path for path in folder.glob("[0-9]* *.html") if path.is_file())
    return [path for path in pages if _SIGNATURE in path.read_bytes()]
