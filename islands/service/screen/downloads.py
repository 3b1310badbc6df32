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
from islands.service.screen.lists import Lists, options_in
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
    with tempfile.TemporaryDirectory() as scratch:
        path, manifest = Path(scratch, "plan"), check_manifest(result.problem)
        with closing(ResultsFolder(path, manifest, resume=False)) as folder:
            write_checked(folder, result)
        if folder.failure:
            raise OSError(folder.failure)
        for title, grid in (("stops", lists.stops), ("vehicles", lists.vehicles)):
            if grid:
                (path / f"{title}.xlsx").write_bytes(list_bytes(title, grid.sheet().rows))
        (path / "command.txt").write_text(_command(lists, work), "utf-8", "backslashreplace")
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for each in sorted(filter(Path.is_file, path.rglob("*"))):
                archive.write(each, each.relative_to(scratch))
    return file.getvalue()


def _command(lists: Lists, work: Work) -> str:
    words = ["islands", "check", "stops.xlsx", ".", *lists.words]
    if lists.vehicles:
        words += ["--fleet", "vehicles.xlsx"]
    if work.terms.reading.speed and "speed" not in dict(options_in(lists.words)):
        words += ["--speed", str(work.terms.reading.speed)]
    return shlex.join(words) + "\n"
