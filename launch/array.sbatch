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
part=$(((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN) / SLURM_ARRAY_TASK_STEP + 1))
parts=$(((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN) / SLURM_ARRAY_TASK_STEP + 1))

exec "$python" -m islands.cli.slurm \
  "$python" -m islands --islands "${SLURM_CPUS_PER_TASK:-1}" "$@" --part "$part/$parts" \
  --out "${ISLANDS_OUT:-results/$SLURM_ARRAY_JOB_ID}/$SLURM_ARRAY_TASK_ID" --resume
