#!/usr/bin/env bash
# One run on four nodes: sbatch scripts/slurm.sbatch GRAPH
# Needs a build with `--features mpi`. A requeued job resumes from the checkpoint.
#SBATCH --job-name=hypercover
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# SIGTERM reaches the ranks a minute before the limit, and they stop together.
#SBATCH --signal=TERM@60
set -euo pipefail

# Without a process manager each task would run alone. `srun --mpi=list` names those of your
# cluster: Open MPI needs pmix, and MPICH or Intel MPI usually pmi2.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit \
    hypercover solve "$1" --mpi \
    --threads "$SLURM_CPUS_PER_TASK" --time-limit 11h55m \
    --output solution.txt --checkpoint run.checkpoint --checkpoint-every 5m --resume \
    --log-file run.jsonl --log-format json --console-format text
