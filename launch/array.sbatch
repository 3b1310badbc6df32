#!/bin/bash
# A job array with one instance to a task, each in a folder of its own:
#
#   sbatch --array 0-55 --cpus-per-task 4 --time 10:00 launch/array.sbatch solomon --time-limit 60
#   islands report results/JOB_ID
#
# With fewer tasks than instances, each task takes its turn at several. A task has an island for
# each of its CPUs. ISLANDS_PYTHON and ISLANDS_OUT are as in solve.sbatch.
#
#SBATCH --job-name=islands
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

python=${ISLANDS_PYTHON:-$([ -x .venv/bin/python ] && echo .venv/bin/python || echo python3)}
: "${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array}"
task=$SLURM_ARRAY_TASK_ID first=$SLURM_ARRAY_TASK_MIN step=${SLURM_ARRAY_TASK_STEP:-1}
out=${ISLANDS_OUT:-results/$SLURM_ARRAY_JOB_ID}
parts=${SLURM_ARRAY_TASK_COUNT:-$(((SLURM_ARRAY_TASK_MAX - first) / step + 1))}

# Slurm doesn't tell a task where it stands in a list such as 0,3,7. So it takes the first part
# that is free, or that it took before it was requeued.
claim_part() {
  mkdir -p "$out"
  for ((part = 1; part <= parts; part++)); do
    local claim="$out/.part-$part-of-$parts"
    (set -o noclobber && echo "$task" >"$claim") 2>/dev/null || true
    [ "$(<"$claim")" = "$task" ] && return
  done
  echo "islands: error: $out belongs to an array of other tasks; choose another ISLANDS_OUT" >&2
  exit 2
}

if ((first + (parts - 1) * step == SLURM_ARRAY_TASK_MAX)); then
  part=$(((task - first) / step + 1))
else
  claim_part
fi

exec "$python" -m islands.cli.slurm \
  "$python" -m islands --no-mpi --islands "${SLURM_CPUS_PER_TASK:-1}" "$@" \
  --part "$part/$parts" --out "$out/$task" --resume
