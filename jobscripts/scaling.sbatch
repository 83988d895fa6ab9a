#!/bin/bash
# A strong-scaling study: times one sweep on 1, 2, 4, ... and all of the job's nodes.
#     sbatch --nodes=16 scaling.sbatch SPEC TIMES.csv [OPTION OF qsweep run]...
# Warned of the time limit, the job queues again and goes on with the sizes that TIMES.csv lacks.

#SBATCH --job-name=qsweep-scaling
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
times=$2
options=("${@:3}")

export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK OMP_PROC_BIND=false

add_row() {
    local on_one
    on_one=$(grep '^1,' -- "$times" | cut -d, -f3)
    LC_ALL=C awk -v nodes="$1" -v cores="$2" -v start="$3" -v end="$(date +%s.%N)" \
        -v on_one="$on_one" 'BEGIN {
            seconds = end - start
            efficiency = nodes == 1 ? 1 : on_one / nodes / seconds
            printf "%d,%d,%.3f,%.3f\n", nodes, cores, seconds, efficiency
        }' >>"$times"
}

# Each run starts afresh, since the time of one that carried on would mean nothing.
time_run() {
    local nodes=$1 ranks=$(($1 * SLURM_NTASKS_PER_NODE)) scratch start status
    scratch=$(mktemp --directory -- "$times.XXXXXX") || return
    start=$(date +%s.%N)
    srun --mpi=pmix --nodes="$nodes" --ntasks="$ranks" --cpus-per-task="$OMP_NUM_THREADS" \
        --cpu-bind=cores "$qsweep" run "$spec" -o "$scratch/result.h5" --quiet "${options[@]}"
    status=$?
    ((status != 0)) || add_row "$nodes" $((ranks * OMP_NUM_THREADS)) "$start"
    rm -r -- "$scratch"
    return "$status"
}

[[ -s $times ]] || echo nodes,cores,seconds,efficiency >"$times"
before=$(<"$times")
for ((size = 1; size < 2 * SLURM_JOB_NUM_NODES; size *= 2)); do
    nodes=$((size < SLURM_JOB_NUM_NODES ? size : SLURM_JOB_NUM_NODES))
    grep -q "^$nodes," -- "$times" || time_run "$nodes"
    status=$?
    ((status == 0)) || break
done

((status == 75)) || exit "$status"
if [[ $(<"$times") == "$before" ]]; then
    echo "The run on $nodes node(s) does not fit the time limit. Submit it with more time." >&2
    exit 75
fi
scontrol requeue "$SLURM_JOB_ID"
