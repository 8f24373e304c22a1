#include "campaign/stored.h"

#include "base/error.h"
#include "campaign/state.h"
#include "driver/branch.h"
#include "initial_data/binary/binary.h"
#include "io/checkpoint_set.h"
#include "io/files.h"
#include "io/table_reader.h"
#include "parameters/record.h"

#include <dirent.h>
#include <fnmatch.h>

enum { ROUND_COLUMNS = 5, ECCENTRICITY_COLUMN = 3 };

static bool holds(const char *directory, const char *name) {
    char *path = text_format("%s/%s", directory, name);
    const bool exists = file_length(path) >= 0;
    free(path);
    return exists;
}

// The path of any one, or NULL. Release with free.
static char *find_checkpoint(const char *directory) {
    DIR *listing = opendir(directory);
    char *path = NULL;
    for (const struct dirent *entry; listing && !path && (entry = readdir(listing)) != NULL;)
        if (fnmatch("checkpoint-*.h5", entry->d_name, 0) == 0)
            path = text_format("%s/%s", directory, entry->d_name);
    if (listing)
        closedir(listing);
    return path;
}

// A run of an earlier release has its whole record only in its checkpoints.
static Record read_record(const char *directory, const char *checkpoint) {
    Record record = {file_read(directory, GIVEN_FILE), file_read(directory, DEFAULTS_FILE)};
    CheckpointNotes notes = {0};
    if (!record.defaults && checkpoint &&
        checkpoint_read_notes(MPI_COMM_SELF, checkpoint, &notes)) {
        record_release(&record);
        record = notes.record;
        notes.record = (Record){0};
    }
    checkpoint_notes_release(&notes);
    return record;
}

// That of the step's run, or of one of its rounds.
static char *run_directory_of(const ScanMember *member, int step, int round) {
    char *directory = member_directory(member->scan, member->name, member->recipe->steps.at[step]);
    if (member->recipe->reduces && step == 0)
        text_append(&directory, "/round-%d", round);
    return directory;
}

// NULL past the last of the step's runs that has begun.
static char *begun_run(const ScanMember *member, int step, int round) {
    char *directory = run_directory_of(member, step, round);
    if ((round == 0 || (member->recipe->reduces && step == 0)) && holds(directory, SUMMARY_FILE))
        return directory;
    free(directory);
    return NULL;
}

static void advise_another_directory(const char *directory) {
    char *faults = text_format("%s", error_message());
    error_clear();
    error_raise(EXIT_BAD_INPUT,
                "%s\nThat clashes with the run in %s. Set another output.directory, or "
                "output.overwrite=yes to replace it.",
                faults, directory);
    free(faults);
}

static bool is_valid(Parameters *parameters) {
    Setup setup;
    setup_create(&setup, MPI_COMM_SELF, parameters);
    setup_release(&setup);
    return !error_pending();
}

static bool reaches_the_end(const Parameters *parameters, const Parameters *earlier,
                            const json_t *summary) {
    if (!parameter_given(parameters, "time.end"))
        return !parameter_given(earlier, "time.end");
    return json_number_value(json_object_get(summary, "time")) >=
           parameter_real(parameters, "time.end");
}

static void check_fixed_keys(Parameters *parameters, const Record *record,
                             const Parameters *earlier, const char *directory) {
    parameters_inherit(parameters, record, NULL);
    // A changed key would otherwise be blamed for not fitting the inherited ones.
    parameters_reject_given_changes(parameters, earlier);
    if (parameters_accepted(parameters)) {
        if (!is_valid(parameters))
            return;
        parameters_reject_changes(parameters, earlier);
    }
    if (error_pending() || !parameters_accepted(parameters))
        advise_another_directory(directory);
}

// By the rules of `run`, except that a finished run needs no checkpoint.
static bool has_finished(Parameters *parameters, const char *directory) {
    json_t *summary = state_read_json(directory, SUMMARY_FILE);
    bool finished = state_in(summary) == STATE_FINISHED;
    char *checkpoint = find_checkpoint(directory);
    const bool has_only_begun = !checkpoint && holds(directory, ".starting");
    Record record = {0};
    if (checkpoint || finished)
        record = read_record(directory, checkpoint);
    Parameters *earlier = record.given ? record_parse(&record, directory) : NULL;
    if (earlier)
        check_fixed_keys(parameters, &record, earlier, directory);
    else
        is_valid(parameters);
    finished = finished && earlier && reaches_the_end(parameters, earlier, summary);
    if (summary && !finished && !checkpoint && !has_only_begun)
        error_raise(EXIT_BAD_INPUT,
                    "%s holds results, but no checkpoint to go on from; set another "
                    "output.directory, or output.overwrite=yes to replace them",
                    directory);
    parameters_destroy(earlier);
    record_release(&record);
    free(checkpoint);
    json_decref(summary);
    return finished;
}

static bool is_reduced(const ScanMember *member) {
    char *directory = member_directory(member->scan, member->name, REDUCTION_STEP);
    TableRows rounds = table_rows_read(directory, "rounds.asc", ROUND_COLUMNS);
    const bool reduced =
        rounds.count > 0 && holds(directory, "reduced.par") &&
        table_row(&rounds, rounds.count - 1)[ECCENTRICITY_COLUMN] <= member->recipe->target;
    free(rounds.values);
    free(directory);
    return reduced;
}

static void check_reduction(const ScanMember *member, Parameters *parameters) {
    Binary binary;
    if (!error_pending() && member->recipe->reduces && binary_read(parameters, &binary) &&
        (binary.separation == 0 || parameter_real(parameters, "binary.eccentricity") > 0 ||
         parameter_given(parameters, "binary.momentum")))
        error_raise(EXIT_BAD_INPUT,
                    "%s has no [binary] on a circular orbit, whose eccentricity could be reduced",
                    member->inputs.at[0]);
}

static bool step_is_due(const ScanMember *member, int step, Parameters *parameters) {
    if (member->awaits_clearing)
        return is_valid(parameters);
    const bool reduces = member->recipe->reduces;
    char *directory = run_directory_of(member, step, 0);
    if (reduces && step > 0 && member->is_due[0] && holds(directory, SUMMARY_FILE))
        error_raise(EXIT_BAD_INPUT,
                    "the run in %s began before the eccentricity met this target; set another "
                    "output.directory, or output.overwrite=yes to replace it",
                    directory);
    const bool finished = !error_pending() && has_finished(parameters, directory);
    free(directory);
    return reduces && step == 0 ? !is_reduced(member) : !finished;
}

bool stored_find_due_runs(ScanMember *member) {
    Parameters *parameters[MAX_STEPS];
    member_parameters(member, parameters);
    for (int step = 0; step < member->recipe->steps.count && !error_pending(); step++)
        member->is_due[step] = step_is_due(member, step, parameters[step]);
    check_reduction(member, parameters[0]);
    member_parameters_release(parameters);
    member->leader = stored_leader(member);
    return !error_pending();
}

int stored_leader(const ScanMember *member) {
    int leader = -1;
    for (int run = 0; run < member->recipe->series.values.count && leader < 0; run++) {
        char *directory = run_directory_of(member, member->recipe->reduces + run, 0);
        char *text = member->awaits_clearing ? NULL : file_read(directory, GIVEN_FILE);
        Parameters *given = text ? parameters_parse(text, directory, 0, NULL) : NULL;
        if (given && !parameter_given(given, "refinement.replay"))
            leader = run;
        parameters_destroy(given);
        free(text);
        free(directory);
    }
    return leader < 0 ? 0 : leader;
}

bool stored_is_compared(const ScanMember *member) {
    const Recipe *recipe = member->recipe;
    if (recipe->series.values.count == 0)
        return true;
    json_t *comparison = member_comparison(member->scan, member->name, recipe->series.values.count,
                                           (const char *const *)recipe->steps.at + recipe->reduces);
    const bool exists = comparison != NULL;
    json_decref(comparison);
    return exists;
}

json_t *stored_latest_summary(const ScanMember *member, int step) {
    json_t *summary = NULL;
    char *directory = NULL;
    for (int round = 0; (directory = begun_run(member, step, round)) != NULL; round++) {
        json_decref(summary);
        summary = state_read_json(directory, SUMMARY_FILE);
        free(directory);
    }
    return summary;
}

bool stored_allows_branch(Parameters *parameters, const char *directory, const char *from) {
    Parent parent = {.from = from};
    Run run = {
        .comm = MPI_COMM_SELF, .parameters = parameters, .directory = directory, .parent = &parent};
    char *checkpoint = find_checkpoint(directory);
    json_t *summary = state_read_json(directory, SUMMARY_FILE);
    const bool goes_on = (checkpoint || state_in(summary) == STATE_FINISHED) &&
                         !parameter_flag(parameters, "output.overwrite");
    const bool allows =
        branch_find_parent(&run) && (goes_on ? branch_is_ours(&run) : branch_set_up(&run));
    checkpoint_notes_release(&run.notes);
    setup_release(&run.setup);
    branch_release_parent(&parent);
    json_decref(summary);
    free(checkpoint);
    return allows;
}

// The summary goes last, so that a call after a kill finds what is left.
static void clear_run(const char *directory) {
    Output *output = output_open(MPI_COMM_SELF, directory);
    if (output) {
        checkpoint_remove_all(directory);
        output_clear(output);
        file_remove(directory, SUMMARY_FILE);
    }
    output_close(output);
}

static void clear_results(const ScanMember *member, const char *step, const char *name) {
    char *directory = member_directory(member->scan, member->name, step);
    if (holds(directory, name))
        file_remove(directory, name);
    free(directory);
}

bool stored_clear(ScanMember *member) {
    member->awaits_clearing = false;
    if (member->recipe->series.values.count > 0)
        clear_results(member, NULL, "convergence.json");
    if (member->recipe->reduces) {
        clear_results(member, REDUCTION_STEP, "reduced.par");
        clear_results(member, REDUCTION_STEP, "rounds.asc");
    }
    for (int step = 0; step < member->recipe->steps.count; step++) {
        char *directory = NULL;
        for (int round = 0; !error_pending() && (directory = begun_run(member, step, round));
             round++) {
            clear_run(directory);
            free(directory);
        }
    }
    return !error_pending();
}
