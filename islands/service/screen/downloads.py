"""The files of the page's plan."""

import io
import shlex
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

from islands.outcome import Outcome
from islands.output.plan import plan_of
from islands.output.workbook import list_bytes, workbook_bytes
from islands.report.folders import write_checked
from islands.report.sheets import sheets_text
from islands.service.messages import Reply
from islands.service.screen.desk import checked
from islands.service.screen.options import read_options
from islands.service.screen.state import State, state_of
from islands.service.solving import Work
from islands.storage.folder import ResultsFolder
from islands.storage.manifest import check_manifest

MEDIA_TYPES = {
    "sheets": "text/html",
    "workbook": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "folder": "application/zip",
}


def download(name: str, body: bytes, work: Work) -> Reply:
    result = checked(state := state_of(body, work.terms))
    if name == "sheets":
        content = sheets_text(plan_of(result)).encode("utf-8", "backslashreplace")
    else:
        content = workbook_bytes(result) if name == "workbook" else _folder(result, state, work)
    return Reply(200, content, MEDIA_TYPES[name])


def _folder(result: Outcome, state: State, work: Work) -> bytes:
    """With the lists, and the command that checks it."""
    file, lists = io.BytesIO(), state.lists
    with (
        tempfile.TemporaryDirectory() as scratch,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        with closing(
            ResultsFolder(Path(scratch, "plan"), check_manifest(result.problem), resume=False)
        ) as folder:
            write_checked(folder, result)
        if folder.failure:
            raise OSError(folder.failure)
        for path in sorted(Path(scratch).rglob("*")):
            if path.is_file():
                archive.write(path, path.relative_to(scratch))
        for title, grid in (("stops", lists.stops), ("vehicles", lists.vehicles)):
            if grid:
                archive.writestr(
                    f"plan/{title}.xlsx", list_bytes(title, [grid.headings, *grid.rows])
                )
        speed = "speed" not in read_options(list(lists.words)) and work.terms.reading.speed
        words = ["--fleet", "vehicles.xlsx"] * bool(lists.vehicles) + [
            "--speed",
            f"{speed}",
        ] * bool(speed)
        command = shlex.join(["islands", "check", "stops.xlsx", ".", *words, *lists.words])
        archive.writestr("plan/command.txt", command + "\n")
    return file.getvalue()
