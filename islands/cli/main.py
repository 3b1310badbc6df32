"""The life of a process: join the other ranks, run the command, and turn errors into a line."""

import json
import os
import shlex
import sys
import threading
import time
import traceback
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import partial
from typing import NoReturn

from islands.cli import status
from islands.cli.arguments import is_question, parse, wants_vroom
from islands.cli.joining import join, require_same_job
from islands.cli.streams import Output
from islands.output.terminal import complain, console, say
from islands.parallel.launch import detect_launch
from islands.parallel.mpi import MpiTransport
from islands.parallel.transport import IslandError, describe
from islands.signals import Interrupted, Signals
from solver.errors import InputError, RoadError
from solver.questions import OpenQuestions

_GRACE_SECONDS = 5  # for rank 0 to report a fault, before another rank does


def main(arguments: Sequence[str], signals: Signals, started: float) -> int:
    with redirect_stderr(Output(sys.stderr)), redirect_stdout(Output(sys.stdout, complain)):
        return _in_its_role(arguments, signals, started)


def _in_its_role(arguments: Sequence[str], signals: Signals, started: float) -> int:
    launch = None if "--no-mpi" in arguments else detect_launch()
    if launch is None or launch.size == 1:
        return _lead(arguments, signals, started)
    if is_question(arguments):  # the other ranks may be running something else
        return status.DONE if launch.rank else _lead(arguments, signals, started)
    threading.Thread(target=_end_with_launcher, args=[os.getppid()], daemon=True).start()
    try:
        world = join(launch)
    except InputError as error:
        if launch.rank:
            return status.DONE  # an error status could get rank 0 killed before it has spoken
        complain(str(error))
        return status.BAD_INPUT
    of_each_rank = world.gather(list(arguments))
    if world.rank:
        return _follow(world, signals)
    return _lead(arguments, signals, started, world, of_each_rank)


def _end_with_launcher(launcher: int) -> None:
    """After an abort, or when it is killed, MPICH's launcher can leave ranks running."""
    while os.getppid() == launcher:
        time.sleep(0.2)
    os._exit(status.INTERNAL_ERROR)


def _lead(
    arguments: Sequence[str],
    signals: Signals,
    started: float,
    world: MpiTransport | None = None,
    of_each_rank: Sequence[list[str]] = (),
) -> int:
    from islands.cli.commands import run_command

    fail = partial(_fail, as_vroom=wants_vroom(arguments))
    try:
        require_same_job(of_each_rank)
        outcome = run_command(parse(arguments), signals, started, world)
    except SystemExit as leaving:  # --help and --version; rich also leaves so on a closed pipe
        outcome = status.CLOSED_PIPE if leaving.code else status.DONE
    except OpenQuestions as error:
        command = f"islands {shlex.join(arguments)} {error.first_answers}"
        advice = "With the first answer to each" if error.questions[1:] else "With the first answer"
        outcome = fail(f"{error}\n  {advice}, the command is:\n  {command}", status.BAD_INPUT)
    except InputError as error:
        outcome = fail(str(error), status.BAD_INPUT, of_roads=isinstance(error, RoadError))
    except BrokenPipeError:
        outcome = status.CLOSED_PIPE
    except Interrupted:
        say(console(stderr=True), "islands: interrupted")
        outcome = status.interrupted(signals.caught)
    except MemoryError:
        cause = "out of memory; use fewer ranks on each node, or a smaller problem"
        _abandon(world, fail(cause, status.BAD_INPUT))
    except Exception as error:
        if os.environ.get("ISLANDS_DEBUG"):
            traceback.print_exc()
        cause = str(error) if isinstance(error, IslandError) else describe(error)
        _abandon(world, fail(cause, status.INTERNAL_ERROR))
    outcome = _after_flushing(outcome)
    if signals.has_abandoned_work or (world and world.is_busy):
        _abandon(world, outcome)
    if world:
        world.dismiss()
    return outcome


def _after_flushing(outcome: int) -> int:
    """A status that tells of a plan doesn't stand if the plan could not be written."""
    with suppress(BrokenPipeError):
        sys.stdout.flush()
    failure = getattr(sys.stdout, "failure", None)
    if not failure or outcome not in (status.DONE, status.VIOLATIONS, status.UNSERVED):
        return outcome
    return status.CLOSED_PIPE if isinstance(failure, BrokenPipeError) else status.NOT_SAVED


def _fail(cause: str, outcome: int, *, as_vroom: bool, of_roads: bool = False) -> int:
    """Returns the exit status, which for VROOM's clients is the error's code."""
    complain(cause)
    if as_vroom:
        outcome = status.VROOM_INPUT if outcome == status.BAD_INPUT else status.VROOM_INTERNAL
        outcome = status.VROOM_ROUTING if of_roads else outcome
        with suppress(BrokenPipeError):
            print(json.dumps({"code": outcome, "error": cause}), flush=True)
    return outcome


def _follow(world: MpiTransport, signals: Signals) -> int:
    """Only rank 0 gives a status: launchers kill the others at the first that isn't 0."""
    from islands.parallel.workers import serve

    try:
        failure = serve(world, signals)
    except Interrupted:
        time.sleep(0.5)
        _abandon(world, status.interrupted(signals.caught))
    if failure:
        deadline = time.monotonic() + _GRACE_SECONDS
        while time.monotonic() < deadline:
            world.advance()
            time.sleep(0.01)
        complain(failure)
        _abandon(world, status.INTERNAL_ERROR)
    return status.DONE


def _abandon(world: MpiTransport | None, outcome: int) -> NoReturn:
    """End the whole job now, without waiting for ranks or threads that are in mid-work."""
    with suppress(OSError):
        sys.stdout.flush()
        sys.stderr.flush()
    if world:
        time.sleep(0.1)  # for the launcher to pass our last words on
        world.abort(outcome)
    os._exit(outcome)
