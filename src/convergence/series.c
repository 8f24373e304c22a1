#include "convergence/series.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "convergence/compare.h"
#include "convergence/plan.h"
#include "driver/run.h"

#include <string.h>

bool series_read_values(ResolutionSeries *series, const char *option, const char *list) {
    return resolutions_read(&series->values, option, list, !series->by_resolution);
}

char *series_member_directory(const ResolutionSeries *series, const char *directory, int index) {
    return text_format("%s/%s-%g", directory, series->by_resolution ? "resolution" : "cells",
                       series->values.at[index]);
}

// Each member starts from the file, since a run leaves what it has resolved in its parameters.
static Parameters *read_member(MPI_Comm comm, const ResolutionSeries *series,
                               const SeriesPlan *plan, int index) {
    Parameters *parameters =
        parameters_read(comm, series->path, series->override_count, series->overrides);
    if (!parameters)
        return NULL;
    parameters_override_number(parameters, "mesh.block_cells", plan->cells[index]);
    parameters_override_number(parameters, "time.step_multiple", plan->step_multiple);
    if (plan->resolution[index] > 0)
        parameters_override_number(parameters, "mesh.resolution", plan->resolution[index]);
    return parameters;
}

bool series_parameters(MPI_Comm comm, const ResolutionSeries *series,
                       Parameters *members[MAX_MEMBERS]) {
    SeriesPlan plan;
    plan_create(&plan, comm, series);
    for (int i = 0; i < series->values.count; i++)
        members[i] = error_pending() ? NULL : read_member(comm, series, &plan, i);
    for (int i = 0; error_pending() && i < series->values.count; i++) {
        parameters_destroy(members[i]);
        members[i] = NULL;
    }
    plan_release(&plan);
    return !error_pending();
}

// So that no member is refused hours after the first was started.
static bool validate_members(MPI_Comm comm, const ResolutionSeries *series,
                             const SeriesPlan *plan) {
    for (int i = 0; i < series->values.count && !error_pending(); i++) {
        Parameters *parameters = read_member(comm, series, plan, i);
        if (!parameters)
            return false;
        Setup setup;
        setup_create(&setup, comm, parameters);
        setup_release(&setup);
        parameters_destroy(parameters);
    }
    return !error_pending();
}

static bool run_members(MPI_Comm comm, const ResolutionSeries *series, const SeriesPlan *plan,
                        bool leading) {
    for (int i = 0; i < series->values.count && !error_pending(); i++) {
        const bool leads = strcmp(plan->members[i], plan->leader) == 0;
        const bool is_due = leads == leading && (series->only < 0 || i == series->only);
        Parameters *parameters = is_due ? read_member(comm, series, plan, i) : NULL;
        if (!parameters)
            continue;
        log_info("Run %d of %d, with %d cells along a block, in %s", i + 1, series->values.count,
                 plan->cells[i], plan->members[i]);
        if (!leads)
            parameters_override(parameters, "refinement.replay", plan->leader);
        run_evolve(comm, parameters, plan->members[i]);
        parameters_destroy(parameters);
    }
    return !error_pending();
}

bool series_run(MPI_Comm comm, const ResolutionSeries *series) {
    SeriesPlan plan;
    const bool done = plan_create(&plan, comm, series) && validate_members(comm, series, &plan) &&
                      run_members(comm, series, &plan, true) &&
                      run_members(comm, series, &plan, false) &&
                      (series->only >= 0 ||
                       converge_compare(comm, series->values.count, plan.members, plan.directory));
    plan_release(&plan);
    return done;
}
