#include "driver/branch.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/warnings.h"
#include "driver/problem.h"
#include "io/files.h"
#include "io/grid_signature.h"
#include "io/inheritance.h"
#include "io/io_hints.h"
#include "io/json_file.h"
#include "parameters/table.h"

#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ORIGIN_FILE "origin.json"

// Release with free.
static char *absolute(const char *path) {
    char *resolved = realpath(path, NULL);
    return resolved ? resolved : text_format("%s", path);
}

static char *parent_directory(const char *from) {
    struct stat status;
    char *path = absolute(from);
    const bool is_file = stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
    char *directory = text_format("%s", is_file ? dirname(path) : path);
    free(path);
    return directory;
}

bool branch_find_parent(Run *run) {
    Parent *parent = run->parent;
    struct stat theirs, ours;
    if (is_first_rank(run->comm)) {
        parent->path = absolute(parent->from);
        parent->directory = parent_directory(parent->from);
        if (stat(parent->directory, &theirs) == 0 && stat(run->directory, &ours) == 0 &&
            theirs.st_dev == ours.st_dev && theirs.st_ino == ours.st_ino)
            error_raise(EXIT_BAD_INPUT,
                        "%s is the run to branch from, which must stay as it is; give the branch "
                        "its own output.directory",
                        run->directory);
    }
    parent->path = ranks_agree_text(run->comm, parent->path);
    parent->directory = ranks_agree_text(run->comm, parent->directory);
    return error_agree(run->comm);
}

json_t *branch_origin(MPI_Comm comm, const char *directory) {
    char *text = file_read_shared(comm, directory, ORIGIN_FILE);
    json_t *origin = text ? json_loads(text, 0, NULL) : NULL;
    free(text);
    return origin;
}

bool branch_is_ours(const Run *run) {
    const Parent *parent = run->parent;
    json_t *origin = branch_origin(run->comm, run->directory);
    // As it was typed, too: the parent may since have been removed.
    json_t *path = json_from_text(parent->path), *typed = json_from_text(parent->from);
    if (!json_equal(path, json_object_get(origin, "from")) &&
        !json_equal(typed, json_object_get(origin, "from_as_given")))
        error_raise(EXIT_BAD_INPUT,
                    "%s holds a run that is no branch from %s; set another output.directory, or "
                    "output.overwrite=yes to replace it, or leave out --from to go on with it",
                    run->directory, parent->from);
    json_decref(path);
    json_decref(typed);
    json_decref(origin);
    return error_agree(run->comm);
}

static bool names_directory(const Parent *parent) {
    return strcmp(parent->path, parent->directory) == 0;
}

// Reads the notes of the checkpoint that the user has named, or else of the parent's `number`.
static bool take_checkpoint(Run *run, long number) {
    Parent *parent = run->parent;
    if (names_directory(parent) && number == NO_CHECKPOINT)
        return error_raise(EXIT_BAD_INPUT, "%s holds no checkpoint to branch from", parent->from);
    free(parent->checkpoint);
    parent->number = number;
    parent->checkpoint = names_directory(parent) ? checkpoint_path(parent->directory, number)
                                                 : text_format("%s", parent->path);
    checkpoint_notes_release(&run->notes);
    return checkpoint_read_notes(run->comm, parent->checkpoint, &run->notes);
}

// The keys that a branch may change, though a restart may not.
static bool sizes_mesh(const Row *row) {
    return strncmp(row->key, "mesh.", strlen("mesh.")) == 0 && row->type != ROW_CHOICE;
}

static bool asks_for_same_mesh(const Parameters *ours, const Parameters *theirs) {
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
        if (!sizes_mesh(row))
            continue;
        if (!parameter_given(ours, row->key)
                ? parameter_given(theirs, row->key)
                : !parameter_stated(theirs, row->key) ||
                      parameter_real(ours, row->key) != parameter_real(theirs, row->key))
            return false;
    }
    return true;
}

// With another mesh, only the physics keeps the parent's automatic values.
static void inherit_parameters(Run *run) {
    Parameters *theirs = record_parse(&run->notes.record, "");
    LIST(const char *) keys = {0};
    const bool same_mesh = asks_for_same_mesh(run->parameters, theirs);
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++)
        if (same_mesh || (row->fixed && !sizes_mesh(row)))
            LIST_PUSH(keys, row->key);
    LIST_PUSH(keys, NULL);
    parameters_inherit(run->parameters, &run->notes.record, keys.at);
    free(keys.at);
    parameters_destroy(theirs);
}

static bool has_parents_physics(const Run *run,
                                void (*reject)(Parameters *ours, const Parameters *theirs)) {
    Parameters *theirs = record_parse(&run->notes.record, "");
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
        if (sizes_mesh(row) && parameter_given(run->parameters, row->key))
            parameters_override_number(theirs, row->key, parameter_real(run->parameters, row->key));
        else if (sizes_mesh(row))
            parameters_override(theirs, row->key, row->fallback);
    }
    reject(run->parameters, theirs);
    parameters_destroy(theirs);
    if (parameters_accepted(run->parameters))
        return true;
    char *faults = text_format("%s", error_message());
    error_clear();
    error_raise(EXIT_BAD_INPUT,
                "%s\nA branch from %s may change what a restart may, and the numbers in [mesh].",
                faults, run->parent->from);
    free(faults);
    return false;
}

static bool open_checkpoint(Run *run) {
    const Parent *parent = run->parent;
    if (names_directory(parent)) {
        const long newest = checkpoint_newest(run->comm, parent->directory);
        return !error_pending() && take_checkpoint(run, newest);
    }
    const char *suffix = strrchr(parent->path, '.');
    if (!suffix || strcmp(suffix, ".h5") != 0)
        return error_raise(EXIT_BAD_INPUT,
                           "%s is no checkpoint; --from takes a run's directory, or a file such as "
                           "kept-000100.h5 in it",
                           parent->from);
    return checkpoint_verify(run->comm, parent->path) == FILE_INTACT &&
           take_checkpoint(run, NO_CHECKPOINT);
}

bool branch_set_up(Run *run) {
    if (!parameters_accepted(run->parameters) || !open_checkpoint(run))
        return false;
    inherit_parameters(run);
    if (!has_parents_physics(run, parameters_reject_given_changes) ||
        !setup_create(&run->setup, run->comm, run->parameters) ||
        !has_parents_physics(run, parameters_reject_changes))
        return false;
    const Problem *problem = run->setup.problem;
    const double done = archive_get_number(&run->notes.archive, "run/interval", 0);
    if (problem->ends_after_merger ||
        done < (double)interval_count(problem->end, problem->interval))
        return true;
    return error_raise(EXIT_BAD_INPUT,
                       "%s is at t = %g, and time.end is %g; give a later end, or name an earlier "
                       "checkpoint, such as checkpoint.keep_every keeps",
                       run->parent->checkpoint, done * problem->interval, problem->end);
}

// A parent that is running removes its older checkpoints, and damage shows only in the reading.
static Evolution *read_parents_fields(Run *run, const Problem *problem) {
    const Parent *parent = run->parent;
    const char *hints = parameter_text(run->parameters, HINTS_KEY);
    Evolution *evolution = NULL;
    for (;;) {
        const FileState state =
            checkpoint_read_fields(run->comm, parent->checkpoint, hints, problem, &evolution);
        if (state == FILE_INTACT || !names_directory(parent))
            return evolution;
        bool is_gone = is_first_rank(run->comm) && access(parent->checkpoint, F_OK) != 0;
        ranks_agree(run->comm, &is_gone, sizeof is_gone);
        if (is_gone)
            error_clear();
        if (is_gone ? !open_checkpoint(run)
                    : state != FILE_DAMAGED ||
                          !take_checkpoint(run, checkpoint_fall_back(run->comm, parent->directory,
                                                                     parent->number)))
            return NULL;
    }
}

// The first slice stays where the parent's grid does not reach, in the frozen cells.
static bool resample(Run *run, Layout *layout, const Evolution *parents) {
    evolution_destroy(run->evolution);
    run->evolution =
        evolution_create(run->comm, &run->setup.problem->options, layout, evolution_time(parents));
    if (error_agree(run->comm))
        evolution_fill(run->evolution);
    if (error_agree(run->comm))
        evolution_resample(run->evolution, parents);
    return error_agree(run->comm);
}

// As on a first slice, the gradients can ask for one more level each time that they see the fields.
static bool move_to_own_mesh(Run *run, const Evolution *parents) {
    run_start_tracking(run, &run->notes.archive);
    run_end_tracking(run);
    run->punctures = NULL;
    run->horizons = NULL;
    const long interval = (long)archive_get_number(&run->notes.archive, "run/interval", 0);
    for (int round = 0; round < MAX_LEVELS; round++) {
        Layout *layout = run->setup.replay
                             ? replay_layout(run->setup.replay, interval)
                             : refinement_layout(run->setup.refinement, run->comm, run->evolution,
                                                 &run->scene.holes, NULL);
        if (layout && run->evolution && layout_equal(layout, evolution_layout(run->evolution))) {
            layout_destroy(layout);
            break;
        }
        if (!layout || !resample(run, layout, parents))
            return false;
    }
    return true;
}

// The branch's problem, with its solved data, on the parent's grid. False if that is the same.
static bool put_on_parents_grid(const Run *run, Problem *view) {
    Parameters *parameters = record_parse(&run->notes.record, run->parent->checkpoint);
    Problem *theirs = problem_create(parameters);
    const Problem *ours = run->setup.problem;
    *view = *ours;
    view->domain = theirs ? theirs->domain : ours->domain;
    view->options.domain = &view->domain;
    ranks_agree(run->comm, &view->domain, sizeof view->domain);
    problem_destroy(theirs);
    parameters_destroy(parameters);
    return view->domain.block_cells != ours->domain.block_cells ||
           grid_difference(ours, grid_signature(view).numbers);
}

bool branch_read_fields(Run *run) {
    Problem view;
    run->parent->has_other_grid = put_on_parents_grid(run, &view);
    if (!run->parent->has_other_grid) {
        run->evolution = read_parents_fields(run, run->setup.problem);
        return run->evolution != NULL;
    }
    Evolution *parents = read_parents_fields(run, &view);
    const bool moved = parents && move_to_own_mesh(run, parents);
    evolution_destroy(parents);
    return moved;
}

static json_t *describe_origin(const Run *run) {
    const Parent *parent = run->parent;
    return json_pack("{so so so so sf sb sf so*}", "run", json_from_text(parent->directory),
                     "checkpoint", json_from_text(strrchr(parent->checkpoint, '/') + 1), "from",
                     json_from_text(parent->path), "from_as_given", json_from_text(parent->from),
                     "time", run_elapsed(run), "interpolated", parent->has_other_grid,
                     "zone_cycles", cost_restore(&run->notes.archive).zone_cycles, "branched_from",
                     branch_origin(run->comm, parent->directory));
}

bool branch_inherit_results(Run *run) {
    const Parent *parent = run->parent;
    // One record of blocks cannot hold two grids.
    const char *const left_out[] = {SUMMARY_FILE,
                                    GIVEN_FILE,
                                    DEFAULTS_FILE,
                                    ORIGIN_FILE,
                                    parent->has_other_grid ? "mesh.replay" : NULL,
                                    NULL};
    inherit_results(run->output, parent->directory, &run->notes.archive, left_out);
    if (!error_agree(run->comm))
        return false;
    output_restore(run->output, &run->notes.archive);
    warnings_share(run->comm);
    if (parent->has_other_grid)
        warnings_label_saved(&run->notes.archive, "before the branch, ");
    json_t *origin = describe_origin(run);
    output_json(run->output, ORIGIN_FILE, origin);
    json_decref(origin);
    log_info("Branching from %s, at t = %g", parent->checkpoint, run_elapsed(run));
    const Layout *layout = evolution_layout(run->evolution);
    if (parent->has_other_grid)
        log_info("Interpolated to a new mesh: leaf blocks %d, levels %d, spacing from %.4g to %.4g",
                 layout_leaf_count(layout), layout->level_count, domain_spacing(&layout->domain, 0),
                 domain_spacing(&layout->domain, layout->level_count - 1));
    if (names_directory(parent) && run->scene.interval + 1 == run->interval_count)
        log_warning("that is the parent's last checkpoint, and only one interval is left; name an "
                    "earlier one, such as checkpoint.keep_every keeps");
    return error_agree(run->comm);
}

void branch_release_parent(Parent *parent) {
    free(parent->path);
    free(parent->directory);
    free(parent->checkpoint);
}
