# shellcheck shell=bash disable=SC2154
# The rest is the same for every job: utils/submit sets the variables above.
# Arguments: "first" or "again", and for a series the member's block cells.
attempt=${1:-first}
cells=${2:-${series[0]:-}}

submit() {
    sbatch "$script" "$@" || {
        echo "Could not submit the next job; to go on, run utils/submit again." >&2
        exit 1
    }
}

# Exit code 75 says only that there is a checkpoint. Whether to go on depends on who asked for it.
should_go_on() {
    local state reason
    read -r state reason < <(squeue --noheader --jobs "$SLURM_JOB_ID" --format '%T %r')
    if grep -qs '"stop_reason": *"stop_file"' "$results/summary.json"; then
        return 1
    elif [[ $reason == TimeLimit || $state == TIMEOUT ]]; then
        return 0
    elif [[ $terminated || ${state:-RUNNING} != RUNNING ]]; then
        return 1
    fi
    ! grep -qs '"stop_reason": *"SIGTERM"' "$results/summary.json"
}

# The finer members replay the coarsest one's mesh, and the last to finish compares them all.
advance_series() {
    local member jobs=$directory/slurm
    if [[ $cells == "${series[0]}" ]]; then
        rm -rf "$jobs"/finished-* "$jobs/analysis"
        for member in "${series[@]:1}"; do
            submit first "$member"
        done
        return
    fi
    touch "$jobs/finished-$cells"
    for member in "${series[@]:1}"; do
        [[ -e $jobs/finished-$member ]] || return 0
    done
    # Of two that finish together, only one can make this directory.
    mkdir "$jobs/analysis" 2>/dev/null || return 0
    "${launcher[@]}" "${command[@]}" output.overwrite=no
}

cd "$workspace" || exit 4
if ((${#modules[@]} > 0)); then
    module load "${modules[@]}" || exit 1
fi

results=$directory extra=()
if [[ $cells ]]; then
    results=$directory/cells-$cells
    extra+=(--only "$cells")
fi
if [[ $attempt != first || ${SLURM_RESTART_COUNT:-0} != 0 ]]; then
    extra+=(output.overwrite=no)
fi

# Slurm signals the ranks itself. The shell only has to outlive them.
terminated=
trap 'terminated=yes' TERM
trap : USR1
"${launcher[@]}" "${command[@]}" "${extra[@]}"
status=$?

if ((status == 75)); then
    if should_go_on; then
        submit again ${cells:+"$cells"}
    else
        echo "Stopped by the user, so not submitted again; utils/submit goes on from the checkpoint."
    fi
elif ((status == 0)) && [[ $cells && ! $terminated ]]; then
    advance_series
    status=$?
fi
exit "$status"
