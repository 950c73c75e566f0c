#!/usr/bin/env bash
# A run of any length: it stops before the time limit, requeues itself and goes on.
#
#   jobs/submit [SBATCH_OPTION...] jobs/reference.sbatch DECK RESULT.h5 [RUN_OPTION...]
#SBATCH --job-name=cqwave-reference
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@600
#SBATCH --requeue
#SBATCH --open-mode=append
set -eo pipefail
: "${CQWAVE_JOBS:=$(squeue -h -j "${SLURM_JOB_ID:?start this with jobs/submit}" -o %o |
    sed -n '1s|/[^/]*\.sbatch\( .*\)\?$||p')}"
# shellcheck source=jobs/common.sh
source "$CQWAVE_JOBS/common.sh"

(($# >= 2)) || usage 2
stopped=75
checkpoint=$(realpath -m -- "$2").checkpoint

saved() {
    cksum 2>/dev/null <"$checkpoint" || true
}

# scancel changes the state first, and its signal may reach the ranks before this shell.
cancelled() {
    [[ $signalled == TERM || $(squeue -h -j "$SLURM_JOB_ID" -o %T) != *RUNNING* ]]
}

before=$(saved)
status=0
solve "$@" || status=$?
if ((status != stopped)) || cancelled; then
    exit "$status"
fi
if [[ $(saved) == "$before" ]]; then
    fail "not requeued, because nothing new was saved; submit again with a longer --time" "$status"
fi
if ((${SLURM_RESTART_COUNT:-0} >= most_requeues)); then
    fail "not requeued, because most_requeues is $most_requeues; submit again to go on" "$status"
fi
echo "requeueing job $SLURM_JOB_ID"
scontrol requeue "$SLURM_JOB_ID"
