# shellcheck shell=bash
# What the Slurm scripts share. Source it from within a job.

# shellcheck source=jobs/site.sh
source "$(dirname "${BASH_SOURCE[0]}")/site.sh"

say() {
    printf 'baitball: %s\n' "$*" >&2
}

if [[ ! -x $BAITBALL ]]; then
    say "there is no program at $BAITBALL; build it, or set BAITBALL in jobs/site.sh"
    exit 2
fi

export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}

# Prints the job's remaining time as --max-walltime takes it, or nothing if it has no limit.
# Not every Slurm sets SLURM_JOB_END_TIME, so it asks.
time_left() {
    local left
    left=$(squeue --noheader --jobs "$(job_name)" --format %L 2>/dev/null | head -n 1) || true
    if [[ $left =~ ^[0-9]+:[0-9]+$ ]]; then
        echo "0:$left"
    elif [[ $left =~ ^([0-9]+-)?[0-9]+:[0-9]+:[0-9]+$ ]]; then
        echo "$left"
    fi
}

# An array's last task has the id of the whole array, so a task goes by its own name.
job_name() {
    echo "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
}

# Runs baitball under srun, and leaves its exit status in `status`. A signal to this shell goes on to
# the ranks. If none comes, or it is lost, the program's own time limit stops it.
launch() {
    local left launcher
    left=$(time_left)
    [[ -n $left ]] || say "the job has no time limit that squeue will tell; only a signal can stop it"
    warned=false ended=false
    trap 'warned=true' USR1
    trap 'ended=true' TERM
    srun --cpus-per-task "$OMP_NUM_THREADS" "$BAITBALL" "$@" ${left:+--max-walltime "$left"} &
    launcher=$!
    while kill -0 "$launcher" 2>/dev/null; do
        if $warned || $ended; then
            kill -USR1 "$launcher" 2>/dev/null || true
        fi
        wait "$launcher" || true
    done
    status=0
    wait "$launcher" || status=$?
    # The warning came before the program could catch it.
    if $warned && ((status == 128 + $(kill -l USR1))); then
        status=75
    fi
}

# requeue_or_exit DIR    Queues the job again if its work is unfinished, unless a person stopped it
# (by DIR/STOP or scancel). After a pre-emption, Slurm does the requeueing.
requeue_or_exit() {
    ((status == 75)) || exit "$status"
    local state
    state=$(squeue --noheader --jobs "$(job_name)" --format %T | head -n 1) || true
    if $ended || [[ $state != RUNNING || -e $1/STOP ]] ||
        grep -qs '"reason": "the stop file"' "$1/summary.json"; then
        exit 75
    fi
    say "queueing job $(job_name) again"
    trap - TERM
    scontrol requeue "$(job_name)"
    exit 75
}
