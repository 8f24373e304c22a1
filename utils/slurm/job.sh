# shellcheck shell=bash disable=SC2154,SC2317
# The rest is the same for every job: utils/submit sets the variables above.
# A chain is one job that goes back into the queue. So it keeps its number, and what depends on it
# waits until its run has finished.
task=${SLURM_ARRAY_TASK_ID:-}
job=${task:+${SLURM_ARRAY_JOB_ID}_}${task:-${SLURM_JOB_ID:-0}}
restarts=${SLURM_RESTART_COUNT:-0}
jobs=$directory/slurm
log=$jobs/$job.log
set_member "${task:-0}"
# Holds the checkpoint from which the job last began.
mark=$jobs/.began-$job

say() {
    echo "nullforest chain: $1"
    echo "$(date -u +%FT%TZ) job $job${member:+ ($member)}: $1" >>"$jobs/chain.txt"
}

# Sets `newest` to the newest checkpoint's number, or -1, and `newest_file`. The rounds that reduce
# an eccentricity count on from each other.
find_checkpoint() {
    local file number
    newest=-1 newest_file=
    for file in "$results"/checkpoint-*.h5 "$results"/round-*/checkpoint-*.h5; do
        [[ ${file#"$results"} =~ ^(/round-([0-9]+))?/checkpoint-([0-9]+)\.h5$ ]] || continue
        [[ ! ${BASH_REMATCH[1]} || $step == eccentricity ]] || continue
        number=$((10#${BASH_REMATCH[2]:-0} * 1000000000 + 10#${BASH_REMATCH[3]}))
        ((number <= newest)) || newest=$number newest_file=$file
    done
}

# Whether a later checkpoint has been written since the mark was.
has_advanced() {
    local began
    read -r began <"$mark"
    find_checkpoint
    ((newest > began)) && [[ ! $mark -nt $newest_file ]]
}

# From the run's summary, or a member's outcome. Only what this start has written counts.
record_says() {
    [[ ! $mark -nt $record ]] && grep -qs "\"$1\": *\"$2\"" "$record"
}

# For when the member has had no time to do so itself.
update_catalogue() {
    [[ ! -e $directory/scan.json ]] || "${command[0]}" scan "$directory"
}

# Arguments: the reason, and the exit code. The member's later steps could only fail, so they go.
end_chain() {
    local array
    say "$1"
    [[ ! -e $submission/after-${SLURM_ARRAY_JOB_ID:-} ]] || while read -r array; do
        scancel "${array}_$task"
    done <"$submission/after-$SLURM_ARRAY_JOB_ID"
    update_catalogue
    exit "$2"
}

# When the node of this shell fails, nothing below runs: Slurm starts the same job anew.
begin() {
    # A first start may be afresh, and then any checkpoint that it writes is progress.
    newest=-1
    if ((restarts > 0)) && [[ -e $mark ]]; then
        if has_advanced || record_says status finished; then
            find_checkpoint
            extra=(output.overwrite=no)
        elif [[ -e $mark-preempted ]]; then
            read -r newest <"$mark"
            ((newest < 0)) || extra=(output.overwrite=no)
        else
            end_chain "Ended, as the job was cut off without a new checkpoint." 1
        fi
    fi
    rm -f "$mark-preempted"
    echo "$newest" >"$mark" || exit 4
}

# Sets `state`, and `cause` to what Slurm did to the job: nothing, time, node, preempt, requeue or
# cancel. A preempted job's state says nothing of that while this script lives.
ask_slurm() {
    local reason restarted preempted
    restarted=$(scontrol show job "$job" 2>/dev/null | sed -n 's/.* Restarts=\([0-9]*\) .*/\1/p')
    read -r state reason < <(squeue --noheader --jobs "$job" --format '%T %r')
    preempted=$(SLURM_TIME_FORMAT=standard squeue --noheader --jobs "$job" --Format PreemptTime)
    [[ $preempted != [0-9]* && $reason != Preempted && $state != PREEMPTED ]] ||
        touch "$mark-preempted"
    if ((${restarted:-0} > restarts)); then
        cause=requeue
    elif [[ -e $mark-preempted ]]; then
        cause=preempt
    elif [[ $reason == TimeLimit || $state == TIMEOUT ]]; then
        cause='time'
    elif [[ $reason == NodeDown || $state == NODE_FAIL ]]; then
        cause=node
    elif [[ ${state:-RUNNING} != RUNNING ]]; then
        cause=cancel
    elif [[ $terminated ]] || record_says stop_reason SIGTERM; then
        cause=cancel
        [[ ! $term_is_warning ]] || cause='time'
    else
        cause=
    fi
}

# Slurm then ends this start of the job, so nothing after it is sure to run.
go_on() {
    say "Going on: $1."
    scontrol requeue "$job" ||
        end_chain "Ended, as Slurm would not requeue the job; to go on, run utils/submit again." 1
}

# The launcher would answer SIGTERM by killing the ranks, but passes SIGUSR1 on to them.
forward_signal() {
    kill -USR1 "$launched" 2>/dev/null
}

# Once Slurm is ending the job it may kill this shell with the ranks. So the job is requeued at
# once, and its next start sees for itself whether this one has advanced.
on_sigterm() {
    terminated=yes
    forward_signal
    ask_slurm
    if [[ $cause == @(time|preempt) && $state != RUNNING && ! $requeued && ! -e $results/STOP ]]; then
        requeued=yes
        [[ $cause == time ]] && reason="the time has run out" || reason="the job was preempted"
        go_on "$reason"
    fi
}

# Sets `status` to the launcher's exit code.
launch() {
    "${launcher[@]}" "${command[@]}" "${arguments[@]}" "${extra[@]}" &
    launched=$!
    trap on_sigterm TERM
    trap forward_signal USR1
    # A signal interrupts the wait; the last then repeats the launcher's own status.
    while kill -0 "$launched" 2>/dev/null; do
        wait "$launched"
    done
    wait "$launched"
    status=$?
    trap : TERM USR1
}

# A launcher whose ranks were signalled or lost may return anything, 0 too. So the run's record,
# Slurm and the checkpoints decide, and the exit code only where they are silent.
conclude() {
    local why="the launcher returned $status"
    ask_slurm
    [[ $cause != time ]] || why="the time ran out, and $why"
    [[ $cause != node ]] || why="a node was lost, and $why"
    if record_says status running; then
        update_catalogue
    fi
    if [[ $requeued ]]; then
        return
    elif [[ $cause == requeue ]]; then
        say "Slurm has taken this job back, as after the loss of a node, and will start it anew."
    elif record_says status finished ||
        { ((status == 0)) && [[ ! $cause ]] && ! record_says status '[a-z]*'; }; then
        say "Ended, as the run has finished."
        rm -f "$mark"
        status=0
    elif [[ $cause == cancel ]] || record_says stop_reason stop_file; then
        end_chain "Stopped by the user, so not submitted again; utils/submit goes on from the checkpoint." 75
    elif record_says status failed || { ((status >= 2 && status <= 4)) && [[ ! $cause ]]; }; then
        end_chain "Ended, as the run failed and $why; its message is in $log." $((status ? status : 3))
    elif [[ $cause == preempt ]]; then
        go_on "the job was preempted"
    elif has_advanced; then
        go_on "$why, with ${newest_file##*/} written"
    elif ((status == 75 && newest < 0)); then
        go_on "$why, with a checkpoint that this node does not see yet"
    elif [[ ! $cause ]] && ! record_says status '[a-z]*'; then
        end_chain "Ended, as $why before the run had begun; see $log, and the site file's launcher." $((status ? status : 1))
    else
        end_chain "Ended, as $why without a new checkpoint; see $log. A job may need more time, or a lower checkpoint.every_minutes." $((status ? status : 1))
    fi
}

# Open MPI binds each of one or two ranks to one core, from the node's first on. That suits neither
# threads nor jobs that share a node. Versions 4 and 5 have only this option in common.
unbind_ranks() {
    ((OMP_NUM_THREADS > 1)) || [[ $task ]] || return 0
    if [[ ${launcher[0]##*/} == @(mpirun|mpiexec) && ${launcher[*]} != *@(-bind-to|[Pp][Ee]=)* &&
        ! ${OMPI_MCA_hwloc_base_binding_policy:-}${PRTE_MCA_hwloc_default_binding_policy:-} &&
        $("${launcher[0]}" --version 2>&1) == *Open?(\ )@(MPI|RTE)* ]]; then
        launcher=("${launcher[0]}" --bind-to none "${launcher[@]:1}")
    fi
}

cd "$workspace" && mkdir -p "$jobs" || exit 4
if ((${#modules[@]} > 0)) && ! module load "${modules[@]}"; then
    end_chain "Ended, as the modules could not be loaded." 1
fi
[[ ! $libraries ]] || export LD_LIBRARY_PATH=$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
if [[ ! -x ${command[0]} ]]; then
    end_chain "Ended, as the program ${command[0]} is missing; utils/submit goes on from the checkpoint." 4
fi

# In Slurm 22.05 and 23.02, srun does not take the job's --cpus-per-task by itself.
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}
# Members know nothing of each other, and would pin their threads to the same cores.
[[ ! $task ]] || unset OMP_PROC_BIND OMP_PLACES GOMP_CPU_AFFINITY
# Open MPI 4 removes its directory as a job ends, even while another on the node is starting in it.
export OMPI_MCA_orte_top_session_dir=${OMPI_MCA_orte_top_session_dir:-${TMPDIR:-/tmp}/ompi.$UID.$job}
set_launcher
unbind_ranks

extra=() terminated='' requeued=''
# Until there are ranks to tell, the signal would only kill this shell.
trap : USR1
begin
launch
conclude
exit "$status"
