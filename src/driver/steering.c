// Where the holes are steers the gauge and ends the run.
#include "driver/run_state.h"

#include "analysis/symmetry.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "base/warnings.h"
#include "driver/problem.h"

void run_steer_gauge(const Run *run) {
    const Problem *problem = run->setup.problem;
    const InitialData *data = problem->data;
    if (!problem->system->follow_holes || data->puncture_count == 0)
        return;
    double centre[3] = {0};
    for (int p = 0; p < data->puncture_count; p++)
        FOR_AXES (d)
            centre[d] +=
                data->punctures[p].horizon_mass / data->mass_scale * run->scene.punctures[p][d];
    symmetrise_vector(symmetry_of_domain(&problem->domain), centre);
    problem->system->follow_holes(problem->system, (const double(*)[3])run->scene.punctures,
                                  centre);
}

// An orbit that has lasted so much longer than its estimate is not the one that was asked for.
static double latest_merger(const InitialData *data) {
    return 1.5 * data->merger_time + 100 * data->mass_scale;
}

void run_plan_end(Run *run) {
    const Problem *problem = run->setup.problem;
    run->span = problem->end;
    if (problem->ends_after_merger && run->setup.replay) {
        run->span = replay_duration(run->setup.replay);
    } else if (problem->ends_after_merger) {
        const double awaited = fmax(problem->data->merger_time, run_elapsed(run));
        const double merger =
            run->merged_at >= 0 ? run->merged_at : fmin(awaited, latest_merger(problem->data));
        run->span = problem_end_after_merger(problem, merger);
    }
    ranks_agree(run->comm, &run->span, sizeof run->span);
    run->interval_count = interval_count(run->span, problem->interval);
    run->progress.span = run->span;
}

void run_watch_for_merger(Run *run) {
    const Problem *problem = run->setup.problem;
    if (run->merged_at < 0 && run->scene.holes.count == 1)
        run->merged_at = run_elapsed(run);
    if (problem->ends_after_merger && run->merged_at < 0 && run->scene.last)
        warning_raise("no merger",
                      "no common horizon was found by t = %g, though one was expected at %g; to go "
                      "on, give a later time.end",
                      run_elapsed(run), problem->data->merger_time);
    if (!run->scene.last)
        run_plan_end(run);
}
