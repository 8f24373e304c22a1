#include "convergence/plan.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "convergence/likeness.h"
#include "driver/run.h"
#include "io/files.h"
#include "parameters/record.h"

#include <libgen.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

// What a member's record says of its mesh.
typedef struct {
    int cells; // 0 if the run has not begun
    double resolution;
    int step_multiple;
    char replayed[64]; // the name of the directory, without its path
} Begun;

static Begun read_begun(MPI_Comm comm, const char *directory) {
    char *record = file_read_shared(comm, directory, GIVEN_FILE);
    if (!record)
        return (Begun){0};
    Parameters *recorded = parameters_parse(record, directory, 0, NULL);
    char *replayed = text_format("%s", parameter_text(recorded, "refinement.replay"));
    Begun begun = {(int)parameter_real_or(recorded, "mesh.block_cells", 0),
                   parameter_real_or(recorded, "mesh.resolution", 0),
                   parameter_integer(recorded, "time.step_multiple"), ""};
    snprintf(begun.replayed, sizeof begun.replayed, "%s", replayed[0] ? basename(replayed) : "");
    free(replayed);
    parameters_destroy(recorded);
    free(record);
    return begun;
}

static bool have_one_width(Begun a, Begun b) {
    return fabs(a.resolution * b.cells - b.resolution * a.cells) < 1e-6;
}

// The run that the coarsest of the listed runs replays, or else that run itself. No cells if none
// of them has begun.
static Begun find_leader(MPI_Comm comm, const ResolutionSeries *series, SeriesPlan *plan) {
    for (int i = 0; i < series->values.count; i++) {
        const Begun member = read_begun(comm, plan->members[i]);
        if (member.cells == 0)
            continue;
        char *sibling = text_format("%s/%s", plan->directory, member.replayed);
        const Begun replayed = member.replayed[0] ? read_begun(comm, sibling) : (Begun){0};
        const bool leads = replayed.cells > 0 && have_one_width(replayed, member);
        free(plan->leader);
        plan->leader = text_format("%s", leads ? sibling : plan->members[i]);
        free(sibling);
        return leads ? replayed : member;
    }
    return (Begun){0};
}

static void refuse_list(const ResolutionSeries *series) {
    char *given = resolutions_text(&series->values), *lists = NULL;
    for (int cells = 8; cells <= 12; cells += 2) {
        const Resolutions fitted = resolutions_fitted(&series->values, cells);
        char *text = resolutions_text(&fitted);
        if (fitted.count > 0 && !(lists && strstr(lists, text)))
            text_append(&lists, "\n    --resolution %s", text);
        free(text);
    }
    error_raise(EXIT_BAD_INPUT,
                "--resolution %s makes no series: the cells along a block go as the resolution and "
                "must be even, and no blocks that are cheap to run allow that. These lists do:%s",
                given, lists ? lists : "\n    --resolution 8,10,12");
    free(lists);
    free(given);
}

// In masses; 0 without punctures.
static double own_width(MPI_Comm comm, Parameters *parameters) {
    Setup setup = {0};
    const bool has_holes =
        setup_create(&setup, comm, parameters) && setup.problem->data->puncture_count > 0;
    const double width = has_holes ? setup.problem->hole_width : 0;
    setup_release(&setup);
    return width;
}

static void plan_afresh(MPI_Comm comm, const ResolutionSeries *series, Parameters *parameters,
                        SeriesPlan *plan) {
    const Resolutions *values = &series->values;
    const bool scales = series->by_resolution || parameter_given(parameters, "mesh.resolution");
    const double width = scales ? own_width(comm, parameters) : 0;
    if (error_pending())
        return;
    if (scales && width == 0) {
        error_raise(EXIT_BAD_INPUT,
                    "%s has no punctures, and so no mesh.resolution; vary --block-cells",
                    series->path);
        return;
    }
    const int first =
        series->by_resolution ? resolutions_coarsest_cells(values, width) : (int)values->at[0];
    if (first == 0) {
        refuse_list(series);
        return;
    }
    plan->step_multiple =
        resolutions_step_multiple(values, parameter_integer(parameters, "time.step_multiple"));
    for (int i = 0; i < values->count; i++) {
        plan->cells[i] = (int)lround(first * values->at[i] / values->at[0]);
        if (scales)
            plan->resolution[i] = series->by_resolution ? values->at[i] : plan->cells[i] / width;
    }
}

static void plan_addition(const ResolutionSeries *series, Begun leader, SeriesPlan *plan,
                          int index) {
    const double value = series->values.at[index],
                 own = series->by_resolution ? leader.resolution : leader.cells;
    const int cells = resolution_cells(value, own, leader.cells);
    plan->cells[index] = cells;
    plan->resolution[index] =
        series->by_resolution ? value : leader.resolution * cells / leader.cells;
    const Resolutions near = resolutions_around(value, own, leader.cells, leader.step_multiple);
    char *fitting = resolutions_text(&near);
    if (cells == 0)
        error_raise(
            EXIT_BAD_INPUT,
            "%g does not fit the blocks of the series in %s: they would have %g cells, and "
            "need an even number from 8 to 128. Near it, these fit: %s. For a series on other "
            "blocks, set another output.directory.",
            value, plan->directory, leader.cells * value / own, fitting);
    else if (leader.step_multiple * cells % leader.cells != 0)
        log_warning(
            "at %g the steps of %s may not scale to whole numbers, and are then rounded up, "
            "which blurs the orders. Near it, these scale exactly: %s",
            value, plan->leader, fitting);
    free(fitting);
}

static void warn_of_release(MPI_Comm comm, const char *leader) {
    char *releases = likeness_releases(comm, leader), *own = likeness_own_release();
    if (releases[0] && strcmp(releases, own) != 0)
        log_warning("%s was made by release %s. Any run that %s adds to its series has another "
                    "scheme, and gives only wide "
                    "error bars; for a new series, set another output.directory",
                    leader, releases, own);
    free(releases);
    free(own);
}

// With --block-cells it is the file that sets the blocks' width.
static bool keeps_width(MPI_Comm comm, Parameters *parameters, Begun leader,
                        const SeriesPlan *plan) {
    const double width = own_width(comm, parameters), before = leader.cells / leader.resolution;
    return !error_pending() &&
           (fabs(width - before) < 1e-6 ||
            error_raise(EXIT_BAD_INPUT,
                        "the blocks of the series in %s are %g masses wide, and mesh.resolution "
                        "now makes them %g; "
                        "for a series on other blocks, set another output.directory",
                        plan->directory, before, width));
}

static void plan_onwards(MPI_Comm comm, const ResolutionSeries *series, Begun leader,
                         SeriesPlan *plan) {
    plan->step_multiple = leader.step_multiple;
    warn_of_release(comm, plan->leader);
    for (int i = 0; i < series->values.count && !error_pending(); i++) {
        // Another job may be about to replace the others.
        const bool runs = series->only < 0 || i == series->only;
        const Begun member = runs ? read_begun(comm, plan->members[i]) : (Begun){0};
        if (member.cells > 0 && !have_one_width(member, leader))
            error_raise(
                EXIT_BAD_INPUT,
                "%s and %s have different blocks, and so belong to different series; leave one "
                "of them out, or set another output.directory",
                plan->leader, plan->members[i]);
        else
            plan_addition(series, leader, plan, i);
        // To the bit, or the run would take it for a change.
        if (member.cells > 0)
            plan->resolution[i] = member.resolution;
    }
}

bool plan_create(SeriesPlan *plan, MPI_Comm comm, const ResolutionSeries *series) {
    *plan = (SeriesPlan){0};
    Parameters *parameters =
        parameters_read(comm, series->path, series->override_count, series->overrides);
    if (!parameters)
        return false;
    plan->directory = run_directory(parameters, series->path);
    for (int i = 0; i < series->values.count; i++)
        plan->members[i] = series_member_directory(series, plan->directory, i);
    plan->leader = text_format("%s", plan->members[0]);
    const Begun leader = parameter_flag(parameters, "output.overwrite")
                             ? (Begun){0}
                             : find_leader(comm, series, plan);
    if (leader.cells == 0 || (leader.resolution == 0 && series->by_resolution))
        plan_afresh(comm, series, parameters, plan);
    else if (series->by_resolution || leader.resolution == 0 ||
             keeps_width(comm, parameters, leader, plan))
        plan_onwards(comm, series, leader, plan);
    parameters_destroy(parameters);
    return error_agree(comm);
}

void plan_release(SeriesPlan *plan) {
    for (int i = 0; i < MAX_MEMBERS; i++)
        free(plan->members[i]);
    free(plan->directory);
    free(plan->leader);
}
