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

cd "$workspace" || exit 4
if ((${#modules[@]} > 0)); then
    module load "${modules[@]}" || exit 1
fi

results=$directory
if [[ $cells ]]; then
    results=$directory/cells-$cells
    command+=(--only "$cells")
fi
if [[ $attempt != first || ${SLURM_RESTART_COUNT:-0} != 0 ]]; then
    command+=(output.overwrite=no)
fi

# Slurm signals the ranks itself. The shell only has to outlive them.
terminated=
trap 'terminated=yes' TERM
trap : USR1
"${launcher[@]}" "${command[@]}"
status=$?

if ((status == 75)); then
    if should_go_on; then
        submit again ${cells:+"$cells"}
    else
        echo "Stopped by the user, so not submitted again; utils/submit goes on from the checkpoint."
    fi
elif ((status == 0)) && [[ $cells == "${series[0]:-none}" && ! $terminated ]]; then
    # The finer members replay the coarsest one's mesh. The last to finish analyses the series.
    for finer in "${series[@]:1}"; do
        submit first "$finer"
    done
fi
exit "$status"
