#!/bin/bash
# Runs one shard of a study in each task of a job array, or merges the shards when it is not in an array:
#
#   job=$(sbatch --parsable --array=1-20 studies/study.sbatch studies/nested.json results/nested)
#   sbatch --dependency=afterok:$job studies/study.sbatch merge results/nested
#
# Further arguments go to `dotnet sem study` or `dotnet sem merge`. Every node must see the folder.
# After a time-out, submit the same line again: each shard resumes. To resubmit only some tasks,
# say how many shards there are in all: SHARDS=20 sbatch --array=3,7 ...
# SEM is the command of the tool, if that is not `dotnet sem`.
#
#SBATCH --job-name=sem-study
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit 1
}

(($# >= 2)) || fail "Usage: sbatch --array=1-N study.sbatch STUDY.json DIR [OPTIONS], or sbatch study.sbatch merge DIR [OPTIONS]"
read -ra sem <<<"${SEM:-dotnet sem}"

if [[ $1 == merge ]]; then
    exec "${sem[@]}" "$@"
fi

[[ -n ${SLURM_ARRAY_TASK_ID:-} ]] || fail "Submit this script as a job array: sbatch --array=1-N ..."

if [[ -z ${SHARDS:-} ]]; then
    ((SLURM_ARRAY_TASK_MIN == 1 && SLURM_ARRAY_TASK_MAX == SLURM_ARRAY_TASK_COUNT)) ||
        fail "The array must be 1-N, unless SHARDS gives the number of shards."
    SHARDS=$SLURM_ARRAY_TASK_COUNT
fi

# With exec, Slurm's SIGTERM reaches the tool itself.
exec "${sem[@]}" study "$1" --out "$2" --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" --threads "${SLURM_CPUS_PER_TASK:-1}" "${@:3}"
