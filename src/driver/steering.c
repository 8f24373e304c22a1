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

// Holes that have taken so much longer than their estimate are not those that were asked for.
static double latest(const InitialData *data, double expected) {
    return 1.5 * expected + 100 * data->mass_scale;
}

static double automatic_end(const Run *run) {
    const Problem *problem = run->setup.problem;
    const InitialData *data = problem->data;
    if (run->merged_at >= 0)
        return problem_end_after_merger(problem, run->merged_at);
    if (!ending_awaits_parting(data))
        return problem_end_after_merger(problem, fmin(fmax(data->merger_time, run_elapsed(run)),
                                                      latest(data, data->merger_time)));
    // Two intervals ahead, so that the next is not yet the last. Slow holes may take far longer
    // than their estimate, and those near the edge of capture most of all.
    const double awaited = fmax(problem->end, run_elapsed(run) + 2 * problem->interval);
    return fmin(awaited, problem_end_after_merger(problem, latest(data, 3 * problem->end)));
}

// The last interval follows the one in which the end is decided, since a checkpoint precedes it.
static double end_of_departure(const Run *run) {
    const Problem *problem = run->setup.problem;
    if (!run->punctures || run->setup.replay)
        return INFINITY;
    const double parted = problem->ends_after_merger ? run->ending.parted_at : INFINITY;
    return fmin(parted, run->ending.near_scri_at) + problem->interval;
}

void run_plan_end(Run *run) {
    const Problem *problem = run->setup.problem;
    run->span = problem->end;
    if (problem->ends_after_merger)
        run->span = run->setup.replay ? replay_duration(run->setup.replay) : automatic_end(run);
    run->span = fmin(run->span, end_of_departure(run));
    ranks_agree(run->comm, &run->span, sizeof run->span);
    run->interval_count = interval_count(run->span, problem->interval);
    run->progress.span = run->span;
}

static void warn_of_end(const Run *run) {
    const Problem *problem = run->setup.problem;
    const bool has_parted = problem->ends_after_merger && isfinite(run->ending.parted_at);
    if (has_parted || (run->setup.replay && ending_awaits_parting(problem->data)))
        return;
    if (run->ending.near_scri_at < run_elapsed(run) && !run->setup.replay)
        warning_raise("hole near Scri",
                      "the run ends at t = %g, since a hole is half way to Scri; to follow it "
                      "farther, start a new run with a data.scri_radius above %g",
                      run_elapsed(run), problem->data->scris[0].radius);
    else if (problem->ends_after_merger && run->merged_at < 0 &&
             ending_awaits_parting(problem->data))
        warning_raise("no outcome",
                      "the holes have neither merged nor parted by t = %g; to go on, give a later "
                      "time.end",
                      run_elapsed(run));
    else if (problem->ends_after_merger && run->merged_at < 0)
        warning_raise("no merger",
                      "no common horizon was found by t = %g, though one was expected at %g; to go "
                      "on, give a later time.end",
                      run_elapsed(run), problem->data->merger_time);
}

void run_watch_for_merger(Run *run) {
    if (run->merged_at < 0 && run->scene.holes.count == 1)
        run->merged_at = run_elapsed(run);
    if (run->scene.last) {
        warn_of_end(run);
        return;
    }
    ending_watch(&run->ending, run->setup.problem->data, (const double(*)[3])run->scene.punctures,
                 run_elapsed(run));
    ranks_agree(run->comm, &run->ending, sizeof run->ending);
    run_plan_end(run);
}
