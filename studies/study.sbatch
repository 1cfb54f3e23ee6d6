#!/bin/bash
# Runs a study as a Slurm job array, one shard in each task, and merges the shards when all have finished:
#
#   bash studies/study.sbatch submit 20 studies/nested.json results/nested
#
# Further arguments go to `dotnet sem study`. Every node must see the folder. The merged report is DIR/report.txt.
# After a time-out, run the same line again. Each shard resumes, and the merge is submitted anew: the old one waited
# for an array that failed, and never runs. SBATCH_OPTIONS holds options for both jobs, such as a partition.
# SEM is the command of the tool, if that is not `dotnet sem`.
#
# The two jobs can also be submitted by hand. --parsable may print "job;cluster", and the dependency takes the job alone:
#
#   job=$(sbatch --parsable --array=1-20 studies/study.sbatch studies/nested.json results/nested)
#   sbatch --dependency=afterok:${job%%;*} studies/study.sbatch merge results/nested
#
# To resubmit only some tasks, say how many shards there are in all, and submit the merge again too:
# SHARDS=20 sbatch --parsable --array=3,7 ...
#
#SBATCH --job-name=sem-study
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --kill-on-invalid-dep=yes

set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit 1
}

(($# >= 2)) || fail "Usage: bash study.sbatch submit N STUDY.json DIR [OPTIONS], sbatch --array=1-N study.sbatch STUDY.json DIR [OPTIONS], or sbatch study.sbatch merge DIR [OPTIONS]"
read -ra sem <<<"${SEM:-dotnet sem}"

if [[ $1 == submit ]]; then
    (($# >= 4)) && [[ $2 =~ ^[1-9][0-9]*$ ]] || fail "Usage: bash study.sbatch submit N STUDY.json DIR [OPTIONS]"
    read -ra options <<<"${SBATCH_OPTIONS:-}"
    mkdir -p -- "$4"
    array=$(SHARDS=$2 sbatch ${options[@]+"${options[@]}"} --parsable --array="1-$2" "$0" "${@:3}")

    # A job's number means something only on the cluster that took it.
    [[ $array != *';'* ]] || options+=("--clusters=${array#*;}")
    merge=$(sbatch ${options[@]+"${options[@]}"} --parsable --dependency="afterok:${array%%;*}" \
        --output="${4//%/%%}/report.txt" --open-mode=truncate "$0" merge "$4")
    echo "Submitted the shards as job ${array%%;*}, and their merge as job ${merge%%;*}."
    exit
fi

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
