// Keeps the scene's punctures and holes, which steer the gauge and the mesh, up to date.
#include "driver/run_state.h"

#include "driver/horizon_search.h"

static void show_holes(Run *run) {
    if (run->punctures)
        puncture_tracker_positions(run->punctures, run->scene.punctures);
    if (run->horizons)
        run->scene.holes = tracker_holes(run->horizons);
}

void run_start_tracking(Run *run, const Archive *archive) {
    const Problem *problem = run->setup.problem;
    const Symmetry symmetry = symmetry_of_domain(&problem->domain);
    if (problem->data->puncture_count > 0)
        run->punctures = puncture_tracker_create(problem->data, symmetry);
    if (horizons_can_be_sought(&problem->domain))
        run->scene.horizons = run->horizons = tracker_create(
            problem->data, symmetry, parameter_integer(run->parameters, "horizons.max_degree"));
    if (archive && run->punctures)
        puncture_tracker_restore(run->punctures, archive);
    if (archive && run->horizons)
        tracker_restore(run->horizons, archive);
    show_holes(run);
    run->ending = ending_restore(archive);
    run_plan_end(run);
}

void run_track_step(Run *run) {
    if (run->punctures) {
        puncture_tracker_advance(run->punctures, run->scene.probe, run->scene.time);
        puncture_tracker_positions(run->punctures, run->scene.punctures);
    }
    if (run->horizons)
        tracker_follow(run->horizons, (const double(*)[3])run->scene.punctures);
    show_holes(run);
}

void run_seek_horizons(Run *run) {
    const int every = parameter_integer(run->parameters, "horizons.every");
    if (!run->horizons || every == 0 || (run->scene.interval % every != 0 && !run->scene.last))
        return;
    horizons_search(run->comm, run->evolution, run->horizons, run->scene.time);
    show_holes(run);
}

void run_save_tracking(const Run *run, Archive *archive) {
    ending_save(&run->ending, archive);
    if (run->punctures)
        puncture_tracker_save(run->punctures, archive);
    if (run->horizons)
        tracker_save(run->horizons, archive);
}

void run_end_tracking(Run *run) {
    puncture_tracker_destroy(run->punctures);
    if (run->horizons)
        tracker_destroy(run->horizons);
}
