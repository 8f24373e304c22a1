#include "convergence/likeness.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/version.h"
#include "convergence/remedy.h"
#include "io/files.h"
#include "io/replay.h"

#include <libgen.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static char *release_of(const char *version) {
    const char *last = strrchr(version, '.');
    return text_format("%.*s", last ? (int)(last - version) : 0, version);
}

char *likeness_own_release(void) {
    return release_of(build_info()->version);
}

char *likeness_releases(MPI_Comm comm, const char *directory) {
    char *text = file_read_shared(comm, directory, "provenance.json");
    char *given = file_read_shared(comm, directory, GIVEN_FILE), *releases = NEW(char, 1);
    json_t *provenance = text ? json_loads(text, 0, NULL) : NULL;
    const json_t *jobs = json_object_get(provenance, "jobs");
    for (size_t i = 0; i < json_array_size(jobs); i++) {
        const char *version =
            json_string_value(json_object_get(json_array_get(jobs, i), "version"));
        // Release 0.2 called itself 0.1.0.
        char *release = release_of(given && strstr(given, "scheme = 2") ? "0.2.0"
                                   : version                            ? version
                                                                        : "");
        if (!strstr(releases, release))
            text_append(&releases, "%s%s", releases[0] ? " and " : "", release);
        free(release);
    }
    json_decref(provenance);
    free(given);
    free(text);
    return releases;
}

static Parameters *parameters_of(const Member *member) {
    Record record = replay_recorded_parameters(MPI_COMM_SELF, member->directory);
    Parameters *parameters = record.given ? record_parse(&record, member->directory) : NULL;
    if (!parameters)
        error_raise(EXIT_FILE_ERROR, "cannot read %s/" GIVEN_FILE, member->directory);
    record_release(&record);
    return parameters;
}

// In masses; 0 without punctures.
static double block_width(const Member *member) {
    return member->resolution > 0 ? member->block_cells / member->resolution : 0;
}

// Only keys that one of the runs states are compared. The convention's default is the release's.
static void set_spacing_aside(Parameters *parameters, const Member *member) {
    char *convention = text_format("%s", parameter_text(parameters, "data.convention"));
    parameters_override(parameters, "data.convention", convention);
    free(convention);
    parameters_override(parameters, "mesh.block_cells", "16");
    if (member->resolution > 0) {
        parameters_override(parameters, "mesh.resolution", "16");
        parameters_override(parameters, "mesh.hole_width", "1");
    }
}

// NULL if they can be compared. Release with free.
static char *obstacle(const Member *coarser, const Member *member, Parameters *before,
                      Parameters *parameters) {
    const char *a = coarser->directory, *b = member->directory;
    parameters_reject_changes(parameters, before);
    if (!parameters_accepted(parameters)) {
        char *faults = text_format("%s and %s differ in more than the cells in their blocks:\n%s",
                                   a, b, error_message());
        error_clear();
        return faults;
    }
    if (fabs(block_width(coarser) - block_width(member)) > 1e-6)
        return text_format(
            "%s and %s have mesh.resolution = %g and %g on blocks of different widths, %.3g and "
            "%.3g "
            "masses, so their levels end in different places and their errors follow no one order.",
            a, b, coarser->resolution, member->resolution, block_width(coarser),
            block_width(member));
    if (member->block_cells == coarser->block_cells)
        return text_format("%s and %s have the same spacing: both have mesh.block_cells = %d.", a,
                           b, member->block_cells);
    const double ends[2] = {member_number(coarser, "time"), member_number(member, "time")};
    if (ends[0] != ends[1] && !isnan(ends[0] + ends[1]))
        return text_format("%s ends at t = %g, but %s at t = %g.", a, ends[0], b, ends[1]);
    return NULL;
}

// A series may have moved since it was made, so its runs know each other by their last names.
static void note_leader(Member *member, const char *replayed) {
    char *path = text_format("%s", replayed[0] ? replayed : member->directory);
    snprintf(member->leader, sizeof member->leader, "%s", basename(path));
    member->replays = replayed[0] != '\0';
    free(path);
}

// The blocks of a replay differ from its leader's only in that they follow its own holes.
static bool follow_their_holes(const Member *a, const Member *b) {
    return a->resolution > 0 && (a->replays || b->replays) && strcmp(a->leader, b->leader) == 0;
}

static void compare_meshes_and_releases(const Member *coarser, Member *member) {
    const char *a = coarser->directory, *b = member->directory;
    char *releases[2] = {likeness_releases(MPI_COMM_SELF, a), likeness_releases(MPI_COMM_SELF, b)};
    if (strcmp(releases[0], releases[1]) != 0 || strstr(releases[1], " and ")) {
        log_warning(
            "%s was made by release %s, and %s by %s. Their schemes differ, so no result is "
            "extrapolated, and the error bars are wider.",
            a, releases[0], b, releases[1]);
        member->differs_otherwise = true;
    } else if (!follow_their_holes(coarser, member) && replay_blocks_differ(a, b)) {
        log_warning(
            "%s and %s chose different blocks, so no result is extrapolated, and the error bars "
            "are wider. `converge FILE` runs all on the same blocks.",
            a, b);
        member->differs_otherwise = true;
    }
    free(releases[0]);
    free(releases[1]);
}

bool likeness_check(Study *study) {
    Parameters *parameters[MAX_MEMBERS] = {0};
    for (int i = 0; i < study->count && (parameters[i] = parameters_of(&study->at[i])); i++) {
        study->at[i].resolution = parameter_real_or(parameters[i], "mesh.resolution", 0);
        note_leader(&study->at[i], parameter_text(parameters[i], "refinement.replay"));
        study->at[i].is_hyperboloidal =
            parameter_is(parameters[i], "data.convention", "hyperboloidal") &&
            parameters_count(parameters[i], "puncture") > 0;
        set_spacing_aside(parameters[i], &study->at[i]);
    }
    for (int i = 1; i < study->count && !error_pending(); i++) {
        char *reason = obstacle(&study->at[i - 1], &study->at[i], parameters[i - 1], parameters[i]);
        if (reason) {
            char *command = remedy_command(study);
            error_raise(EXIT_BAD_INPUT,
                        "%s\nThis makes a series in which only the spacing differs:\n    %s",
                        reason, command);
            free(command);
        }
        free(reason);
    }
    for (int i = 1; i < study->count && !error_pending(); i++)
        compare_meshes_and_releases(&study->at[i - 1], &study->at[i]);
    for (int i = 0; i < study->count; i++)
        parameters_destroy(parameters[i]);
    return !error_pending();
}
