#!/usr/bin/env bash
# A convergence study as a job array. Task I multiplies each SECTION.KEY=FIRST (time.steps=64 if
# none is given) by 2^I, and writes FOLDER/level-I.h5.
#
#   jobs/submit [--array=0-4] [SBATCH_OPTION...] jobs/convergence.sbatch DECK FOLDER \
#       [SECTION.KEY=FIRST...] [RUN_OPTION...]
#SBATCH --job-name=cqwave-convergence
#SBATCH --array=0-4
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
set -eo pipefail
: "${CQWAVE_JOBS:=$(squeue -h -j "${SLURM_JOB_ID:?start this with jobs/submit}" -o %o |
    sed -n '1s|/[^/]*\.sbatch\( .*\)\?$||p')}"
# shellcheck source=jobs/common.sh
source "$CQWAVE_JOBS/common.sh"

(($# >= 2)) || usage 2
deck=$1 folder=$2 level=$SLURM_ARRAY_TASK_ID
shift 2
((level <= 30)) || fail "--array counts doublings, from 0 to 30; $level is too many"
[[ ${1:--} != -* ]] || set -- time.steps=64 "$@"

sizes=()
while [[ ${1:--} != -* ]]; do
    [[ $1 =~ ^([^=]+)=([1-9][0-9]{0,8})$ ]] ||
        fail "a size to double is written like time.steps=64, not \"$1\""
    sizes+=(--set "${BASH_REMATCH[1]}=$((BASH_REMATCH[2] << level))")
    shift
done
mkdir -p -- "$folder"
solve "$deck" "$folder/level-$level.h5" "$@" "${sizes[@]}"
