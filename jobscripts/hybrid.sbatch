#!/bin/bash
# One sweep on one or more nodes: MPI between ranks, OpenMP within them.
#     sbatch hybrid.sbatch SPEC OUT.h5 [OPTION OF qsweep run]...
# Warned of the time limit, the job saves its work and queues again, until it is done.

#SBATCH --job-name=qsweep
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@90
#SBATCH --requeue
#SBATCH --open-mode=append
##SBATCH --account=ACCOUNT
##SBATCH --partition=PARTITION

# Your site's modules go here: module load openmpi hdf5

qsweep=qsweep
spec=$1
output=$2
options=("${@:3}")
most_restarts=100

# srun does not inherit --cpus-per-task. It binds a rank to its cores, among which threads may move.
threads=${SLURM_CPUS_PER_TASK:-$((SLURM_CPUS_ON_NODE / ${SLURM_NTASKS_PER_NODE:-1}))}
export OMP_NUM_THREADS=$threads OMP_PROC_BIND=false
mpi=none
((${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES} == 1)) || mpi=pmix

saved_work() { stat --format='%n %s' -- "$output.partial"/journal-* 2>/dev/null; }

before=$(saved_work)
srun --mpi=$mpi --cpus-per-task="$threads" --cpu-bind=cores \
    "$qsweep" run "$spec" -o "$output" "${options[@]}"
status=$?

((status == 75)) || exit "$status"
if [[ $(saved_work) == "$before" ]] || ((${SLURM_RESTART_COUNT:-0} >= most_restarts)); then
    echo "Too little progress to queue again. Submit it with more time, and it carries on." >&2
    exit 75
fi
scontrol requeue "$SLURM_JOB_ID"
