#!/bin/bash
# One sweep as N independent shards. Without --array, the same script merges them.
#     shards=$(sbatch --parsable --array=0-7 array.sbatch SPEC OUT.h5 8 [OPTION]...)
#     sbatch --dependency=afterok:"${shards%;*}" array.sbatch SPEC OUT.h5 8 [OPTION]...
# Warned of the time limit, a job saves its work and queues again, until it is done.

#SBATCH --job-name=qsweep
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=1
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
shards=$3
options=("${@:4}")
most_restarts=100

if [[ -n $SLURM_ARRAY_TASK_ID ]]; then
    job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    step=(run --shard "$SLURM_ARRAY_TASK_ID/$shards")
    folder=$output.shard-$SLURM_ARRAY_TASK_ID-of-$shards
else
    job=$SLURM_JOB_ID
    step=(merge)
    folder=$output.partial
fi

# srun does not inherit --cpus-per-task. It binds a rank to its cores, among which threads may move.
threads=${SLURM_CPUS_PER_TASK:-1}
export OMP_NUM_THREADS=$threads OMP_PROC_BIND=false
mpi=none
((${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES} == 1)) || mpi=pmix

saved_work() { stat --format='%n %s' -- "$folder"/journal-* 2>/dev/null; }

before=$(saved_work)
srun --mpi=$mpi --cpus-per-task="$threads" --cpu-bind=cores \
    "$qsweep" "${step[@]}" "$spec" -o "$output" "${options[@]}"
status=$?

((status == 75)) || exit "$status"
if [[ $(saved_work) == "$before" ]] || ((${SLURM_RESTART_COUNT:-0} >= most_restarts)); then
    echo "Too little progress to queue again. Submit it with more time, and it carries on." >&2
    exit 75
fi
scontrol requeue "$job"
