#!/usr/bin/env bash
# One run. If the time limit stops it, submit it again and it goes on from its checkpoint.
#
#   jobs/submit [SBATCH_OPTION...] jobs/run.sbatch DECK RESULT.h5 [RUN_OPTION...]
#SBATCH --job-name=cqwave
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
set -eo pipefail
: "${CQWAVE_JOBS:=$(squeue -h -j "${SLURM_JOB_ID:?start this with jobs/submit}" -o %o |
    sed -n '1s|/[^/]*\.sbatch\( .*\)\?$||p')}"
# shellcheck source=jobs/common.sh
source "$CQWAVE_JOBS/common.sh"

(($# >= 2)) || usage 2
solve "$@"
