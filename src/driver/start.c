#include "driver/run_state.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "driver/branch.h"
#include "driver/data.h"
#include "io/files.h"
#include "io/inheritance.h"
#include "io/io_hints.h"

// Holds the parameters until the first checkpoint does. While it is there, nothing beyond the
// first slice has been computed, so starting afresh loses nothing.
#define STARTING ".starting"

static bool report_running(Run *run) {
    json_decref(run_summarise(run, "running", NULL));
    return error_agree(run->comm);
}

// In this order, a job that is killed on the way leaves either the old run or none.
static void clear_directory(Run *run) {
    char *path = text_format("%s/" STARTING, run->directory);
    Record record = run_record(run);
    if (file_remove(run->directory, SUMMARY_FILE) && file_replace(path, record.given))
        checkpoint_remove_all(run->directory);
    if (!error_pending())
        output_clear(run->output);
    record_release(&record);
    free(path);
}

static bool take_directory(Run *run) {
    if (is_first_rank(run->comm))
        clear_directory(run);
    run->owns_results = error_agree(run->comm);
    return run->owns_results;
}

// Nothing tells such a file from one of an earlier release, which read it otherwise.
static void name_the_convention(const Parameters *parameters) {
    if (parameters_count(parameters, "puncture") > 0 &&
        !parameter_stated(parameters, "data.convention"))
        log_info("The punctures are read as those of a flat slice. A file from before release 0.3 "
                 "keeps its meaning with `convention = hyperboloidal` and `scri_radius = 60` in "
                 "[data].");
}

static bool start_afresh(Run *run) {
    if (!take_directory(run))
        return false;
    name_the_convention(run->parameters);
    run_record_provenance(run);
    run->scene.last = run->interval_count == 0;
    return report_running(run) && run_prepare_data(run, NULL) && run_first_mesh(run) &&
           run_create_monitors(run, NULL) && run_observe(run, true) && report_running(run);
}

static bool physics_unchanged(const Run *run, const Record *record) {
    Parameters *earlier = record_parse(record, run->directory);
    if (run->setup.problem)
        parameters_reject_changes(run->parameters, earlier);
    else
        parameters_reject_given_changes(run->parameters, earlier);
    parameters_destroy(earlier);
    if (parameters_accepted(run->parameters))
        return true;
    char *faults = text_format("%s", error_message());
    error_clear();
    error_raise(EXIT_BAD_INPUT,
                "%s\nTo start a new run, set another output.directory, or output.overwrite=yes to "
                "replace the one in %s.",
                faults, run->directory);
    free(faults);
    return false;
}

static bool is_done(const Run *run, const json_t *finished) {
    double reached = json_number_value(json_object_get(finished, "time"));
    const bool awaits_merger =
        run->setup.problem->ends_after_merger && !run->setup.replay && run->merged_at < 0;
    if (!finished || reached < run->span || awaits_merger)
        return false;
    log_info("The run in %s has already finished, at t = %g; a later time.end extends it.",
             run->directory, reached);
    return true;
}

static bool read_notes(Run *run) {
    checkpoint_notes_release(&run->notes);
    char *path = checkpoint_path(run->directory, run->checkpoint);
    bool is_read = checkpoint_read_notes(run->comm, path, &run->notes);
    free(path);
    return is_read;
}

// Damage in the fields shows only as they are read, and then an earlier checkpoint must serve.
static bool read_fields(Run *run) {
    for (;;) {
        double began = timer_now();
        char *path = checkpoint_path(run->directory, run->checkpoint);
        FileState state =
            checkpoint_read_fields(run->comm, path, parameter_text(run->parameters, HINTS_KEY),
                                   run->setup.problem, &run->evolution);
        run->watch.checkpoint_seconds = timer_now() - began;
        if (state == FILE_INTACT)
            log_info("Going on from %s, at t = %g", path,
                     evolution_time(run->evolution) - run->setup.problem->data->start_time);
        free(path);
        if (state != FILE_DAMAGED)
            return state == FILE_INTACT;
        run->checkpoint = checkpoint_fall_back(run->comm, run->directory, run->checkpoint);
        if (run->checkpoint == NO_CHECKPOINT || !read_notes(run))
            return false;
    }
}

static void name_changed_keys(const Run *run) {
    Parameters *earlier = record_parse(&run->notes.record, run->directory);
    char *changes = parameters_free_changes(run->parameters, earlier);
    if (changes)
        log_info("Changed since the checkpoint: %s", changes);
    free(changes);
    parameters_destroy(earlier);
}

static void restore_scene(Run *run) {
    const Archive *archive = &run->notes.archive;
    name_changed_keys(run);
    run->scene.time = evolution_time(run->evolution);
    run->scene.step = (long)archive_get_number(archive, "run/step", 0);
    run->scene.interval = (long)archive_get_number(archive, "run/interval", 0);
    run->merged_at = archive_get_number(archive, "run/merged_at", -1);
    run_plan_end(run);
}

static bool solve_and_read(Run *run, bool (*read)(Run *run)) {
    if (!run_prepare_data(run, &run->notes.archive))
        return false;
    Task previous = timer_switch(TASK_OUTPUT);
    const bool is_read = read(run);
    timer_switch(previous);
    if (is_read)
        restore_scene(run);
    return is_read;
}

// Until its own first checkpoint, which comes before any step, the same command starts it again.
static bool start_branch(Run *run) {
    if (!solve_and_read(run, branch_read_fields) || !take_directory(run) ||
        !branch_inherit_results(run))
        return false;
    run_record_provenance(run);
    return error_agree(run->comm) && run_create_monitors(run, &run->notes.archive) &&
           report_running(run);
}

static bool start_anew(Run *run) {
    return run->parent ? start_branch(run) : start_afresh(run);
}

static bool resume(Run *run) {
    if (!solve_and_read(run, read_fields))
        return false;
    const Archive *archive = &run->notes.archive;
    run->meter.earlier = cost_restore(archive);
    if (run->scene.interval >= run->interval_count)
        log_warning("the checkpoint has already reached time.end = %g", run->span);

    // The summary must no longer say "finished" when the tables are cut back.
    run->owns_results = true;
    if (!report_running(run))
        return false;
    if (is_first_rank(run->comm)) {
        checkpoint_set_aside_after(run->directory, run->checkpoint);
        file_remove(run->directory, STARTING);
    }
    output_restore(run->output, archive);
    run_record_provenance(run);
    return error_agree(run->comm) && run_create_monitors(run, archive) && report_running(run);
}

static bool start_from_checkpoint(Run *run, const json_t *finished) {
    return physics_unchanged(run, &run->notes.record) && (is_done(run, finished) || resume(run));
}

static bool holds_no_results(const Run *run) {
    char *summary = text_format("%s/" SUMMARY_FILE, run->directory);
    if (is_first_rank(run->comm) && (output_has_results(run->output) || file_length(summary) >= 0))
        error_raise(EXIT_BAD_INPUT,
                    "%s holds results, but no checkpoint to go on from; set another "
                    "output.directory, or output.overwrite=yes to replace them",
                    run->directory);
    free(summary);
    return error_agree(run->comm);
}

static bool start_without_checkpoint(Run *run, const json_t *finished) {
    Record earlier = {.given = file_read_shared(run->comm, run->directory, STARTING)};
    earlier.defaults = file_read_shared(run->comm, run->directory, DEFAULTS_FILE);
    bool allowed =
        earlier.given ? !finished || physics_unchanged(run, &earlier) : holds_no_results(run);
    record_release(&earlier);
    return allowed && (is_done(run, finished) || start_anew(run));
}

static bool directory_exists(const Run *run) {
    int exists = is_first_rank(run->comm) && file_length(run->directory) >= 0;
    MPI_Bcast(&exists, 1, MPI_INT, 0, run->comm);
    return exists;
}

static bool open_directory(Run *run) {
    run->output = output_open(run->comm, run->directory);
    if (!run->output || parameter_flag(run->parameters, "output.overwrite"))
        return run->output != NULL;
    Task previous = timer_switch(TASK_OUTPUT);
    run->checkpoint = checkpoint_newest(run->comm, run->directory);
    timer_switch(previous);
    if (run->checkpoint == NO_CHECKPOINT)
        return !error_pending();
    if ((run->parent && !branch_is_ours(run)) || !read_notes(run))
        return false;
    parameters_inherit(run->parameters, &run->notes.record, NULL);
    // A changed key would otherwise be blamed for not fitting the inherited ones.
    return parameters_accepted(run->parameters) && physics_unchanged(run, &run->notes.record);
}

// An earlier job's parameters bear on the set-up, but bad input must not leave a new directory.
bool run_set_up(Run *run) {
    run->checkpoint = NO_CHECKPOINT;
    bool exists = directory_exists(run);
    if (!error_agree(run->comm) || (run->parent && !branch_find_parent(run)) ||
        (exists && !open_directory(run)))
        return false;
    const bool is_set_up = run->parent && run->checkpoint == NO_CHECKPOINT
                               ? branch_set_up(run)
                               : setup_create(&run->setup, run->comm, run->parameters);
    return is_set_up &&
           (run->setup.replay || refinement_prepare(run->setup.refinement, run->comm)) &&
           (exists || open_directory(run));
}

bool run_start(Run *run) {
    if (parameter_flag(run->parameters, "output.overwrite"))
        return start_anew(run);
    json_t *finished = run_finished_summary(run);
    if (!error_agree(run->comm))
        return false;
    bool started = run->checkpoint == NO_CHECKPOINT ? start_without_checkpoint(run, finished)
                                                    : start_from_checkpoint(run, finished);
    json_decref(finished);
    return started;
}

bool run_keeps_checkpoint(const Run *run) {
    const double every = parameter_real(run->parameters, "checkpoint.keep_every");
    const double share = every > 0 ? run->setup.problem->interval / every * (1 + 1e-12) : 0;
    const double done = (double)run->scene.interval;
    return done > 0 && floor(done * share) > floor((done - 1) * share);
}

// On failure the error is pending on some rank.
static void write_checkpoint(const Run *run, const CheckpointNotes *notes, const char *kept) {
    char *draft = checkpoint_draft_path(run->directory);
    if (error_agree(run->comm) &&
        checkpoint_write(run->comm, draft, parameter_text(run->parameters, HINTS_KEY), notes,
                         run->setup.problem, run->evolution) &&
        is_first_rank(run->comm)) {
        if (kept)
            file_publish(draft, kept);
        else
            checkpoint_publish(run->directory, run->scene.interval);
    }
    free(draft);
}

bool run_checkpoint(Run *run) {
    Task previous = timer_switch(TASK_OUTPUT);
    double began = timer_now();
    CheckpointNotes notes = {.record = run_record(run)};
    archive_put_number(&notes.archive, "run/step", (double)run->scene.step);
    archive_put_number(&notes.archive, "run/interval", (double)run->scene.interval);
    archive_put_number(&notes.archive, "run/merged_at", run->merged_at);
    Cost cost = cost_measure(&run->meter, run->comm, run->evolution);
    cost_save(&cost, &notes.archive);
    run_save_data(run, &notes.archive);
    run_save_monitors(run, &notes.archive);
    // A kept one is a result, which a restart from this checkpoint must find, and so comes first.
    char *name = kept_checkpoint_name(run->scene.interval);
    char *kept = run_keeps_checkpoint(run) ? output_path(run->output, name) : NULL;
    output_save(run->output, &notes.archive);
    if (kept)
        write_checkpoint(run, &notes, kept);
    write_checkpoint(run, &notes, NULL);
    if (is_first_rank(run->comm) && !error_pending())
        file_remove(run->directory, STARTING);
    free(kept);
    free(name);
    checkpoint_notes_release(&notes);
    run->checkpoint = run->scene.interval;
    run->checkpointed_at = timer_now();
    run->watch.checkpoint_seconds = run->checkpointed_at - began;
    timer_switch(previous);
    return error_agree(run->comm);
}
