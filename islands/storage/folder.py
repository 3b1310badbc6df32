"""`--out`: a folder that holds all finished work at every moment, and that a job can resume."""

import json
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from islands.outcome import Outcome, Run
from islands.output.document import Entry, document_text
from islands.output.exports import addresses_csv, geojson, schedule_csv
from islands.output.file_names import (
    ADDRESSES,
    DRIVERS,
    JOB,
    REPORT,
    RESULTS,
    SCHEDULE,
    SHEETS,
    SOLUTION,
    STATE,
    TRACKS,
    WORKBOOK,
)
from islands.output.vroom_answer import answer_text
from islands.storage.files import file_stem, picture_path, read_versioned, write_atomically
from islands.storage.manifest import Inputs, Manifest, budget_in, differences, terms_in
from islands.storage.plans import break_terms_in, edited_files, seal, stored_entry
from islands.storage.records import picture_of, read_runs, runs_text
from solver.errors import InputError
from solver.formats.plans import solution_text
from solver.model.definition.problem import Problem
from solver.results_format import RESULTS_FORMAT
from solver.roads import saved

_LINES, _RUNS = ".lines.json", ".runs.json"
_SAVE_SECONDS = 3.0
_MOST_FOR_SAVING = 0.1  # share of the time, which only a very large plan would pass
_MOST_DIFFERENCES = 5
_SIGNATURES = {".html": b'<meta name="generator" content="islands">', ".gpx": b'creator="islands"'}


def stored_budget(folder: Path, instance: str) -> dict[str, Any]:
    """Empty if the folder holds no job."""
    if not (folder / JOB).is_file():
        return {}
    with suppress(LookupError, TypeError, AttributeError):
        if (job := read_versioned(folder / JOB)).get("checked"):
            return {}
        budget = budget_in(job, instance)
        are_sound = all(value is None or value > 0 for value in budget.values())
        if are_sound and budget["runs"] and (budget["generations"] or budget["time_limit"]):
            return budget
    raise InputError(f"{folder / JOB}: the file is damaged, so the job can't be resumed")


def stored_terms(folder: Path, instance: str) -> tuple[Any, Any]:
    """Its rounding and its objective, as far as the folder tells."""
    entry = stored_entry(folder, file_stem(instance))
    with suppress(InputError, LookupError, TypeError):
        entry = entry or terms_in(read_versioned(folder / JOB), instance)
    return entry.get("rounding"), entry.get("objective")


class ResultsFolder:
    """Claims the folder, or raises `InputError`. A write that fails later sets `failure`.

    To resume, it needs the `inputs` that the manifest was made from.
    """

    def __init__(
        self,
        path: Path,
        manifest: Manifest,
        inputs: Inputs = (),
        *,
        resume: bool,
        as_vroom: bool = False,
    ) -> None:
        from solver.locks import Timeout, take_lock  # slow to import, and few jobs have a folder

        self.path, self.failure, self._as_vroom = path, "", as_vroom
        self._inputs = inputs
        self._next_save, self._lasting_failure = 0.0, ""
        self._saved_runs: dict[str, int] = {}
        self._saved_plans: dict[str, object] = {}
        self.written: dict[str, None] = {}  # the names of the files for the user, in order
        self.spared: list[str] = []  # those that someone else has put here
        self._unsaved: dict[str, Outcome] = {}
        try:
            (path / STATE).mkdir(parents=True, exist_ok=True)
            with ExitStack() as held:
                held.callback(take_lock(path / STATE / "lock", wait=False).release)
                self._claim(manifest, resume=resume)
                self._lock = held.pop_all()
        except Timeout:
            raise InputError(f"{path}: another job is writing to this folder") from None
        except OSError as error:
            raise InputError(f"{path}: can't write results here: {error.strerror}") from None

    def earlier_runs(self, problem: Problem) -> list[Run]:
        path = self._state(problem, _RUNS)
        return read_runs(path, problem) if path.exists() else []

    def keep_input(self, problem: Problem) -> None:
        """Save what was looked up, and take up the lines that an earlier job has traced."""
        name = file_stem(problem.name) + ADDRESSES
        if any(each.source != str(self.path / name) for each in problem.source.placements.values()):
            self.hand_out(name, addresses_csv(problem))
        if roads := problem.source.roads:
            roads.lines, roads.streets = saved.saved_lines(self._state(problem, _LINES))
            with self._noting_failure():
                write_atomically(self._state(problem, saved.SUFFIX), roads.as_saved())

    def earlier_entries(self) -> dict[str, Entry]:
        """So that the document keeps all that is done while a resumed job catches up."""
        path = self.path / RESULTS
        try:
            entries = read_versioned(path)["results"] if path.exists() else []
            return {entry["instance"]: entry for entry in entries}
        except (LookupError, TypeError):
            raise InputError(f"{path}: the file is damaged; delete it to have it remade") from None

    def is_due(self, result: Outcome) -> bool:
        """When a run has ended, and every few seconds within one."""
        finished = sum(run.finished for run in result.runs)
        is_news = finished != self._saved_runs.get(result.problem.name)
        return is_news or time.monotonic() > self._next_save

    def save(self, result: Outcome, entries: list[Entry]) -> None:
        """Also tries again whatever could not be written before."""
        name, started = result.problem.name, time.thread_time()
        self._unsaved[name] = result
        self._saved_runs[name] = sum(run.finished for run in result.runs)
        with self._noting_failure(is_retried=True):
            for waiting in list(self._unsaved):
                self._write_instance(self._unsaved[waiting])
                del self._unsaved[waiting]
            self._write(RESULTS, document_text(entries))
            self.failure = self._lasting_failure
        pause = max(_SAVE_SECONDS, (time.thread_time() - started) / _MOST_FOR_SAVING)
        self._next_save = time.monotonic() + pause

    def conclude(
        self, result: Outcome, entries: list[Entry], handouts: Iterable[tuple[str, str | bytes]]
    ) -> None:
        """Save it once more, with its roads' lines, and write what is handed out."""
        problem = result.problem
        if problem.source.roads:
            self._saved_plans.pop(problem.name, None)
        self.save(result, entries)
        with self._noting_failure():
            if roads := problem.source.roads:
                lines = saved.lines_text(roads.lines, roads.streets)
                write_atomically(self._state(problem, _LINES), lines)
            for name in {file_stem(problem.name) + end for end in (DRIVERS, TRACKS)}:
                for path in _drivers_files_in(self.path / name) if name not in self.spared else ():
                    path.unlink()  # of a plan that a resumed job has bettered
            for name, content in handouts:
                self.hand_out(name, content)

    def hand_out(self, name: str, content: str | bytes) -> None:
        first, slash, _ = name.partition("/")
        if first not in self.spared:
            with self._noting_failure():
                (self.path / name).parent.mkdir(exist_ok=True)
                write_atomically(self.path / name, content)
                self.written[first + slash] = None
                if name.endswith(WORKBOOK):
                    seal(self.path / name)

    def close(self) -> None:
        self._lock.close()

    @contextmanager
    def _noting_failure(self, *, is_retried: bool = False) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = f"{self.path}: can't write the results: {error.strerror}"
            self._lasting_failure = self._lasting_failure if is_retried else self.failure

    def _write(self, name: str, content: str) -> None:
        write_atomically(self.path / name, content)
        self.written[name] = None

    def _state(self, problem: Problem, suffix: str) -> Path:
        return self.path / STATE / (file_stem(problem.name) + suffix)

    def _write_instance(self, result: Outcome) -> None:
        """The runs go first, since everything else can be made again from them."""
        problem, stem = result.problem, file_stem(result.problem.name)
        write_atomically(self._state(problem, _RUNS), runs_text(result))
        if self._saved_plans.get(problem.name) != (result.solution, result.best_run.history):
            self._write(stem + SOLUTION, solution_text(result.solution, problem, result.recorded))
            self._write(stem + SCHEDULE, schedule_csv(result))
            if problem.geographic:
                self._write(f"{stem}.geojson", geojson(result))
            if problem.source.request or self._as_vroom:
                self._write(f"{stem}.vroom.json", answer_text(result))
            picture = json.dumps(picture_of(result)) + "\n"
            write_atomically(picture_path(self.path, problem.name), picture)
            self._saved_plans[problem.name] = result.solution, result.best_run.history

    def _claim(self, manifest: Manifest, *, resume: bool) -> None:
        job = self.path / JOB
        endings = (SOLUTION, SCHEDULE, ".geojson", ".vroom.json")
        ours = [self.path / (file_stem(n) + end) for n in manifest["instances"] for end in endings]
        ours += [self.path / RESULTS, *(self.path / STATE).glob(f"*{_RUNS}")]
        earlier = next((path for path in ours if path.exists()), None)
        if earlier:
            self._require_replaceable(earlier, manifest, resume=resume)
            self.spared = list(map(str, read_versioned(job).get("spared", ())))
        else:
            ends = SHEETS, DRIVERS, TRACKS, WORKBOOK, ADDRESSES
            names = [REPORT, *(file_stem(n) + end for n in manifest["instances"] for end in ends)]
            self.spared = [name for name in names if (self.path / name).exists()]
        manifest = (
            manifest | {"spared": self.spared} | (break_terms_in(self.path) if resume else {})
        )
        write_atomically(job, json.dumps({"format": RESULTS_FORMAT} | manifest, indent=1) + "\n")
        write_atomically(self.path / ".probe", "")
        (self.path / ".probe").unlink()

    def _require_replaceable(self, earlier: Path, manifest: Manifest, *, resume: bool) -> None:
        """What `check` has written can be made again, unless it was edited since."""
        job, stems = self.path / JOB, map(file_stem, manifest["instances"])
        stored = read_versioned(job) if job.is_file() and (resume or "checked" in manifest) else {}
        edited = (path for stem in stems for path in edited_files(self.path, stem))
        if stored and not resume and (path := next(edited, None)):
            cause = f"{path.name} was edited after it was saved, and would be overwritten"
            raise InputError(f"{self.path}: {cause}; choose another --out")
        if stored.get("checked") and resume:
            raise InputError(
                f"{self.path}: it holds a checked plan, and no job; give it as --start"
            )
        if resume:
            self._require_same_job(job, manifest)
        elif not (stored.get("checked") and stored.get("instances") == manifest["instances"]):
            advice = "add --resume to continue them, or " * ("checked" not in manifest)
            raise InputError(
                f"{self.path}: already holds results ({earlier.name}); {advice}choose another --out"
            )

    def _require_same_job(self, job: Path, manifest: Manifest) -> None:
        try:
            found = differences(read_versioned(job), manifest, self._inputs)
        except (LookupError, TypeError, AttributeError):
            raise InputError(f"{job}: the file is damaged, so the job can't be resumed") from None
        if found:
            more = len(found) - _MOST_DIFFERENCES
            shown = found[:_MOST_DIFFERENCES] + ([f"and {more} more"] if more > 0 else [])
            raise InputError(f"{self.path}: can't resume a different job: {'; '.join(shown)}")


def _drivers_files_in(folder: Path) -> list[Path]:
    """Ours, and not what a user has put beside them."""
    pages = (path for path in folder.glob("[0-9]* *") if path.suffix in _SIGNATURES)
    return [p for p in pages if p.is_file() and _SIGNATURES[p.suffix] in p.read_bytes()]
