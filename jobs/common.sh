# What the job scripts share. sbatch runs a copy of a script from its spool folder, so each finds
# this file by CQWAVE_JOBS, which jobs/submit sets, or else asks SLURM where the original is.
# shellcheck shell=bash

jobs=$(dirname "$(realpath "${BASH_SOURCE[0]}")")

fail() {
    echo "error: $1" >&2
    exit "${2:-2}"
}

# Prints the comment that opens the script, and exits with $1.
usage() {
    sed -n '2,/^\(set \|#SBATCH\)/{/^#SBATCH/d;s/^# \?//p}' "$0" >&$(($1 ? 2 : 1))
    exit "$1"
}

# shellcheck source=jobs/site.sh
source "$jobs/site.sh"
own_site=${CQWAVE_SITE:-${XDG_CONFIG_HOME:-${HOME-}/.config}/cqwave/site.sh}
if [[ -n ${CQWAVE_SITE-} || -e $own_site ]]; then
    [[ -r $own_site ]] || fail "cannot read the site settings $own_site"
    # shellcheck source=/dev/null
    source "$own_site"
fi

load_modules() {
    ((${#modules[@]})) || return 0
    # Module systems are not written for a strict shell.
    set +eo pipefail
    # shellcheck source=/dev/null
    command -v module >/dev/null || source /etc/profile
    module load "${modules[@]}" || fail "cannot load the modules ${modules[*]}"
    set -eo pipefail
}

find_program() {
    local candidate
    for candidate in "$jobs/../build/cqwave" "$jobs/../../../bin/cqwave"; do
        [[ -n $program || ! -x $candidate ]] || program=$candidate
    done
    command -v "${program:=cqwave}" >/dev/null ||
        fail "cannot find the program $program; set 'program' in $jobs/site.sh"
}

# solve DECK RESULT [OPTION...] runs cqwave on the job's ranks and returns its status. It sets
# `signalled` to USR1 or TERM if this shell got one.
solve() {
    local deck=$1 result=$2 resume=(--resume) option child=''
    shift 2
    for option; do
        # Only a job's first start may discard what is there.
        [[ $option != --force && $option != -f ]] || ((${SLURM_RESTART_COUNT:-0})) || resume=()
    done
    load_modules
    find_program

    # Both go on as USR1, because a launcher answers TERM by killing the ranks.
    signalled=
    trap 'signalled=${signalled:-USR1}; kill -USR1 "$child" 2>/dev/null || true' USR1
    trap 'signalled=TERM; kill -USR1 "$child" 2>/dev/null || true' TERM
    "${launcher[@]}" "$program" run "$deck" -o "$result" "${resume[@]}" "$@" &
    child=$!
    # A trapped signal ends a wait early.
    while kill -0 "$child" 2>/dev/null; do
        wait "$child" || true
    done
    wait "$child"
}
