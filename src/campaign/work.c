#include "campaign/work.h"

#include "base/log.h"
#include "base/ranks.h"
#include "campaign/catalogue.h"
#include "campaign/stored.h"
#include "convergence/compare.h"
#include "driver/eccentricity_reduction.h"
#include "driver/run.h"
#include "driver/stop.h"

#include <math.h>
#include <string.h>

static void run_plainly(MPI_Comm comm, const Texts *inputs) {
    Parameters *parameters =
        parameters_read(comm, inputs->at[0], inputs->count - 1, inputs->at + 1);
    char *directory = parameters ? run_directory(parameters, inputs->at[0]) : NULL;
    if (parameters)
        run_evolve(comm, parameters, directory);
    free(directory);
    parameters_destroy(parameters);
}

static void evolve_step(MPI_Comm comm, const ScanMember *member, int step) {
    const Recipe *recipe = member->recipe;
    Texts inputs = member_step_inputs(comm, member, step);
    ResolutionSeries series = member_series(member, &inputs);
    series.only = step - recipe->reduces;
    if (series.only < 0)
        eccentricity_reduce(comm, &(Reduction){inputs.count, inputs.at, recipe->target,
                                               recipe->most_corrections, recipe->round_end});
    else if (series.values.count > 0)
        series_run(comm, &series);
    else
        run_plainly(comm, &inputs);
    texts_release(&inputs);
}

// Of two jobs that end together, the second to get the lock finds the comparison made.
static void compare_if_last(const ScanMember *member) {
    const Recipe *recipe = member->recipe;
    char *state = member_state_directory(member->scan, member->name, "comparison");
    char *directory = member_directory(member->scan, member->name, NULL);
    Lock *lock = lock_await(state);
    ScanMember now = *member;
    Texts runs = {0};
    if (lock && stored_find_due_runs(&now) && member_steps_due(&now) == 0 &&
        !stored_is_compared(member)) {
        for (int step = recipe->reduces; step < recipe->steps.count; step++)
            LIST_PUSH(runs, member_directory(member->scan, member->name, recipe->steps.at[step]));
        converge_compare(MPI_COMM_SELF, runs.count, runs.at, directory);
    }
    lock_release(lock);
    texts_release(&runs);
    free(directory);
    free(state);
}

// The catalogue can be made again at any time, so it is no reason to end a run.
static void publish(const ScanMember *member) {
    if (!catalogue_update(member->scan))
        log_warning("%s", error_message());
    error_clear();
}

// Leaves the step's own error pending.
static void record_end(const ScanMember *member, int step, Lock *lock) {
    const ExitCode code = error_code();
    char *message = text_format("%s", code ? error_message() : "");
    error_clear();
    json_t *summary = stored_latest_summary(member, step);
    const bool stopped = code == EXIT_STOPPED, failed = code && !stopped;
    step_write_outcome(member->scan, member->name, member->recipe->steps.at[step],
                       stopped  ? STATE_STOPPED
                       : failed ? STATE_FAILED
                                : STATE_FINISHED,
                       stopped ? json_string_value(json_object_get(summary, "stop_reason")) : NULL,
                       failed ? message : NULL);
    lock_release(lock);
    if (error_pending())
        log_warning("%s", error_message());
    error_clear();
    publish(member);
    if (code)
        error_raise(code, "%s", message);
    json_decref(summary);
    free(message);
}

// Sets `is_due` unless the step's run has finished. NULL with an error raised.
static Lock *record_start(const ScanMember *member, int step, bool *is_due) {
    char *const *steps = member->recipe->steps.at;
    char *state = member_state_directory(member->scan, member->name, steps[step]);
    ScanMember now = *member;
    Lock *lock = NULL;
    const int before = stored_find_due_runs(&now) ? member_step_before(&now, step) : -1;
    if (before >= 0 && now.is_due[before]) {
        error_raise(EXIT_BAD_INPUT, "%s cannot begin, as %s has not finished", steps[step],
                    steps[before]);
    } else if (error_pending()) {
        record_end(member, step, NULL);
    } else if ((lock = lock_acquire(state)) != NULL) {
        step_write_outcome(member->scan, member->name, steps[step], STATE_RUNNING, NULL, NULL);
        if (!error_pending())
            publish(member);
    }
    *is_due = now.is_due[step];
    free(state);
    return lock;
}

static bool run_step(MPI_Comm comm, const ScanMember *member, int step) {
    bool is_due = false;
    Lock *lock = is_first_rank(comm) ? record_start(member, step, &is_due) : NULL;
    ranks_agree(comm, &is_due, sizeof is_due);
    if (error_agree(comm) && is_due)
        evolve_step(comm, member, step);
    if (lock && !error_pending() && member->recipe->series.values.count > 0)
        compare_if_last(member);
    if (lock)
        record_end(member, step, lock);
    return error_agree(comm);
}

bool member_run(MPI_Comm comm, const ScanMember *member, int only) {
    stop_catch_signals();
    if (only >= 0)
        return run_step(comm, member, only);
    const int first_run = member->recipe->reduces;
    int leader = first_run + (is_first_rank(comm) ? stored_leader(member) : 0);
    ranks_agree(comm, &leader, sizeof leader);
    bool goes_on = (first_run == 0 || run_step(comm, member, 0)) && run_step(comm, member, leader);
    for (int step = first_run; step < member->recipe->steps.count && goes_on; step++)
        goes_on = step == leader || run_step(comm, member, step);
    return goes_on;
}

// Only a member's own stop file leaves the others to go on.
static bool was_stopped_alone(const ScanMember *member) {
    bool alone = false;
    for (int step = 0; step < member->recipe->steps.count; step++) {
        json_t *word = step_last_word(member->scan, member->name, member->recipe->steps.at[step]);
        const char *reason = json_string_value(json_object_get(word, "stop_reason"));
        alone = alone || (reason && strcmp(reason, stop_name(STOP_FILE)) == 0);
        json_decref(word);
    }
    return alone;
}

void tally_add(Tally *tally, const ScanMember *member, int code) {
    char *log = member_log_path(member);
    if (code == EXIT_FINISHED) {
        log_info("%s has finished", member->name);
    } else if (code == EXIT_STOPPED) {
        log_info("%s has stopped early", member->name);
        tally->stopped++;
        tally->must_end = tally->must_end || !was_stopped_alone(member);
    } else {
        log_info("%s has FAILED; see %s", member->name, log);
        const ExitCode failure = code == EXIT_BAD_INPUT || code == EXIT_FILE_ERROR
                                     ? (ExitCode)code
                                     : EXIT_EVOLUTION_FAILED;
        tally->failed++;
        if (failure > tally->failure)
            tally->failure = failure;
    }
    free(log);
}
