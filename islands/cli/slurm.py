"""`python -m islands.cli.slurm COMMAND...`: the part that the scripts in launch/ share.

Slurm runs a copy of a batch script from its spool, so a script can't source a file beside it.
"""

import os
import signal
import subprocess
import sys

from islands.cli import status


def supervise(command: list[str]) -> int:
    """Pass Slurm's warning on, and requeue the job if that cut the work short."""
    warnings: list[int] = []
    try:
        child = subprocess.Popen(command)
    except OSError as error:
        print(f"islands: error: can't start {command[0]}: {error.strerror}", file=sys.stderr)
        return status.BAD_INPUT

    def warn(number: int, _frame: object) -> None:
        warnings.append(number)
        child.send_signal(number)  # launchers forward SIGUSR1, whereas SIGTERM makes srun kill

    signal.signal(signal.SIGUSR1, warn)
    # On pre-emption or scancel, Slurm signals the ranks itself. Stay until they have saved.
    signal.signal(signal.SIGTERM, lambda _number, _frame: None)
    outcome = child.wait()
    outcome = status.interrupted(-outcome) if outcome < 0 else outcome
    if warnings and outcome == status.interrupted(signal.SIGUSR1):
        restarts = int(os.environ.get("SLURM_RESTART_COUNT", "0"))
        if restarts < int(os.environ.get("ISLANDS_MAX_REQUEUES", "20")):
            subprocess.run(["scontrol", "requeue", _job_id()], check=False)
    return outcome


def _job_id() -> str:
    """The last task of an array has the id of the whole array."""
    if task := os.environ.get("SLURM_ARRAY_TASK_ID"):
        return f"{os.environ['SLURM_ARRAY_JOB_ID']}_{task}"
    return os.environ["SLURM_JOB_ID"]


if __name__ == "__main__":
    sys.exit(supervise(sys.argv[1:]))
