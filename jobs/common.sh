#!/usr/bin/env bash
# What the job templates share; site.sh sources it. It holds no settings.

job_note() {
    echo "dbar job: $*" >&2
}

# job_begin "$@": outside Slurm, submits the template with the site's partition and account, and with the
# arguments as sbatch's options. In the job, lets the environment override the template's settings.
# shellcheck disable=SC2034 # the templates use them
job_begin() {
    [ -n "${SLURM_JOB_ID:-}" ] || exec sbatch "$@" "$0"
    [ -z "${DBAR_Q:-}" ] || potential=(--q "$DBAR_Q")
    [ -z "${DBAR_Q_FILE:-}" ] || potential=(--q-file "$DBAR_Q_FILE")
    [ -z "${DBAR_POINTS:-}" ] || read -ra points <<<"$DBAR_POINTS"
    [ -z "${DBAR_OPTIONS:-}" ] || read -ra options <<<"$DBAR_OPTIONS"
    output=${DBAR_OUTPUT:-$output}
    # One task of an array has the array's own number, which would name all of them.
    job_id=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
}

# job_field NAME: as in squeue --Format.
job_field() {
    squeue --noheader --jobs "$job_id" --Format "$1:40" | tr -d ' '
}

# job_saved_bytes OUTPUT
job_saved_bytes() {
    local file bytes=0
    for file in "$1".resume/solves-*; do
        [ ! -f "$file" ] || bytes=$((bytes + $(wc -c <"$file")))
    done
    echo "$bytes"
}

# job_launch WORDS: runs dbar on all the job's ranks, and returns its status.
# Slurm signals this shell. Both launchers pass SIGUSR1 on to the ranks, but answer SIGTERM by killing them.
job_launch() {
    local launcher child status interrupted=yes
    read -ra launcher <<<"$DBAR_LAUNCHER"
    "${launcher[@]}" -n "${SLURM_NTASKS:-1}" "$DBAR_PROGRAM" "$@" </dev/null &
    child=$!
    trap 'interrupted=yes; kill -USR1 "$child" 2>/dev/null || true' USR1 TERM
    while [ -n "$interrupted" ]; do
        interrupted='' status=0
        wait "$child" || status=$?
    done
    trap '' USR1 TERM
    return "$status"
}

# job_run OUTPUT WORDS: runs `dbar WORDS` into OUTPUT, and requeues the job if it was stopped before the end.
job_run() {
    local target=$1 command=$2 before status=0
    shift 2
    before=$(job_saved_bytes "$target")
    job_launch "$command" --resume -o "$target" "$@" || status=$?
    if [ "$status" -eq 0 ] || [ "$status" -eq 3 ]; then
        return "$status"
    elif [ "$(job_field State)" != RUNNING ]; then
        # Requeueing here would undo a user's scancel. After pre-emption, Slurm has requeued the job itself.
        job_note "Slurm has ended this run; the next one continues from the saved work"
    elif [ "${SLURM_RESTART_COUNT:-0}" -ge "$DBAR_MAX_REQUEUES" ]; then
        job_note "not requeued: it has reached DBAR_MAX_REQUEUES=$DBAR_MAX_REQUEUES; submit it again to go on"
    elif [[ $(job_field PreemptTime) == [0-9]* ]]; then
        # At the start of a grace time Slurm signals the launcher too, so the status says nothing.
        job_note "pre-empted; requeueing"
        scontrol requeue "$job_id"
    elif [ "$status" -ne 4 ]; then
        job_note "not requeued: dbar failed with status $status"
    elif [ "$(job_saved_bytes "$target")" -le "$before" ]; then
        job_note "not requeued: no solve finished in this run; ask for more --time, or more ranks per k"
    else
        job_note "stopped with work left; requeueing"
        scontrol requeue "$job_id"
    fi
    return "$status"
}
