#!/bin/bash
# One MPI job, on any number of nodes. Site settings go to sbatch, and the rest to islands:
#
#   sbatch --nodes 4 --ntasks-per-node 32 --time 2:00:00 launch/solve.sbatch gh200 --time-limit 60
#
# ISLANDS_PYTHON    the Python that has islands installed (.venv/bin/python, else python3)
# ISLANDS_OUT       the results folder (results/JOB_ID)
# ISLANDS_LAUNCHER  what starts the ranks (srun), such as "srun --mpi=pmix" or "mpirun"
#
#SBATCH --job-name=islands
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

python=${ISLANDS_PYTHON:-$([ -x .venv/bin/python ] && echo .venv/bin/python || echo python3)}
# The `mpich` extra installs beside Python, and its ranks find each other by PMI-2.
srun=srun
[ -x "$(dirname "$(command -v "$python")")/hydra_pmi_proxy" ] && srun="srun --mpi=pmi2"
read -ra launcher <<<"${ISLANDS_LAUNCHER:-$srun}"

# The wrapper passes the warning signal on, and requeues the job if that cut it short.
exec "$python" -m islands.cli.slurm "${launcher[@]}" \
  "$python" -m islands "$@" --out "${ISLANDS_OUT:-results/$SLURM_JOB_ID}" --resume
