"""Does what docs/tutorial.md says."""

import re
import shlex
import shutil

from openpyxl import load_workbook

from tests.processes import ROOT

TEXT = (ROOT / "docs" / "tutorial.md").read_text()
STEP = re.compile(
    r"`(?P<name>\w+\.csv)`:\n\n```csv\n(?P<rows>(?s:.*?))```"
    r"|Open `(?P<workbook>\S+)`.* cut the row of (?P<stop>[\w ]+),"
    r"|^islands (?P<command>.*)",
    re.M,
)


def follow_tutorial(folder, extract, run, seconds):
    """With the invented town for the real one. Returns each command's outcome."""
    for name in ("utrecht.osm.pbf", "eastby.osm.pbf"):
        shutil.copy(extract, folder / name)
    outcomes = []
    for step in STEP.finditer(TEXT):
        if step["name"]:
            with (folder / step["name"]).open("a") as file:
                file.write(step["rows"])
        elif step["workbook"]:
            move_to_other_driver(folder / step["workbook"], step["stop"])
        else:
            command = re.sub(r"(?<=--time-limit )\d+", str(seconds), step["command"])
            outcomes.append(run(*shlex.split(command)))
            assert outcomes[-1].status == 0, outcomes[-1].err
    return outcomes


def move_to_other_driver(path, stop):
    book = load_workbook(path)
    rows = list(book["Schedule"].values)
    rows.remove(moved := next(row for row in rows if row[2] == stop))
    rows.insert(
        next(at for at, row in enumerate(rows) if row[3] == "end" and row[0] != moved[0]), moved
    )
    book["Schedule"].delete_rows(1, len(rows))
    for row in rows:
        book["Schedule"].append(row)
    book.save(path)
