#include "driver/run_state.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/warnings.h"
#include "driver/branch.h"
#include "driver/idle_keys.h"

// A summary rewrites whole waveforms, and must not take more than this share of a long run.
static const double SUMMARY_SECONDS = 30, SUMMARY_SHARE = 0.005;

static bool evolve_interval(Run *run) {
    const Problem *problem = run->setup.problem;
    Scene *scene = &run->scene;
    bool is_last = scene->interval + 1 == run->interval_count;
    double elapsed = (double)(scene->interval + 1) * problem->interval;
    // An end that misses a whole interval only by round-off must not change the steps.
    if (is_last && run->span < elapsed * (1 - 1e-12))
        elapsed = run->span;
    Regrid regrid = {.begin = scene->time, .end = problem->data->start_time + elapsed};
    if (!run_regrid(run, &regrid))
        return false;
    int steps = regrid.plan.steps[0];
    for (int step = 1; step <= steps; step++) {
        bool ends_interval = step == steps;
        double time =
            ends_interval ? regrid.end : regrid.begin + (regrid.end - regrid.begin) * step / steps;
        run_steer_gauge(run);
        if (!evolution_step(run->evolution, &regrid.plan, time))
            return false;
        scene->time = time;
        scene->step++;
        scene->interval += ends_interval;
        scene->last = ends_interval && is_last;
        if (ends_interval)
            run_log_regrid(run, &regrid);
        if (!run_observe(run, ends_interval))
            return false;
        if (ends_interval)
            run_watch_for_merger(run);
        progress_step(&run->progress, run_elapsed(run), evolution_layout(run->evolution),
                      &regrid.plan);
    }
    return true;
}

// By the first rank's clock, so that all ranks agree.
static bool has_passed(const Run *run, double seconds, double since) {
    bool passed = timer_now() - since >= seconds;
    ranks_agree(run->comm, &passed, sizeof passed);
    return passed;
}

// The last interval may be short, and its end gets extra results. So the last checkpoint comes
// before it, and a run that is extended later equals one that never ended.
static bool checkpoint_is_due(const Run *run) {
    double seconds = 60 * parameter_real(run->parameters, "checkpoint.every_minutes");
    return run->checkpoint != run->scene.interval &&
           (run->checkpoint == NO_CHECKPOINT || run->stop_reason != STOP_NONE ||
            run->scene.interval + 1 == run->interval_count || run_keeps_checkpoint(run) ||
            has_passed(run, seconds, run->checkpointed_at));
}

static void evolve(Run *run) {
    long resumed_at = run->checkpoint;
    run->checkpointed_at = timer_now();
    run->progress = progress_start(run_elapsed(run), run->span);
    double summary_period = SUMMARY_SECONDS;
    while (run->scene.interval < run->interval_count) {
        run->stop_reason = stop_poll(&run->watch, run->comm, run->scene.interval > resumed_at);
        if ((checkpoint_is_due(run) && !run_checkpoint(run)) || run->stop_reason != STOP_NONE)
            return;
        double began = timer_now();
        if (has_passed(run, summary_period, run->summarised_at)) {
            json_decref(run_summarise(run, "running", NULL));
            summary_period = fmax(SUMMARY_SECONDS, (timer_now() - began) / SUMMARY_SHARE);
        }
        if (!error_agree(run->comm) || !evolve_interval(run))
            return;
        run->watch.interval_seconds = timer_now() - began;
    }
}

static void report_success(Run *run) {
    bool stopped = run->stop_reason != STOP_NONE;
    if (!stopped || run->stop_reason == STOP_FILE)
        stop_acknowledge(&run->watch, run->comm);
    json_t *summary = run_summarise(run, stopped ? "stopped" : "finished", NULL);
    if (error_agree(run->comm) && !stopped) {
        log_info("Finished at t = %g; the results are in %s", run_elapsed(run), run->directory);
        run_print_results(run, summary);
    }
    json_decref(summary);
}

// The first error stands, even if the summary cannot be written.
static void report_failure(Run *run) {
    ExitCode code = error_code();
    char *message = text_format("%s", error_message());
    error_clear();
    run->stop_reason = STOP_NONE;
    json_decref(run_summarise(run, "failed", message));
    error_clear();
    error_raise(code, "%s", message);
    free(message);
}

static void conclude(Run *run) {
    if (error_agree(run->comm))
        report_success(run);
    if (error_pending())
        report_failure(run);
    Cost cost = cost_measure(&run->meter, run->comm, run->evolution);
    if (cost.zone_cycles > 0 || !error_pending())
        cost_print(&cost);
    if (run->stop_reason != STOP_NONE)
        error_raise(EXIT_STOPPED, "Stopped %s at t = %g, with a checkpoint in %s; %s",
                    stop_phrase(run->stop_reason), run_elapsed(run), run->directory,
                    parameter_flag(run->parameters, "output.overwrite")
                        ? "run again with output.overwrite=no to go on."
                        : "the same command goes on from there.");
}

static void set_scene(Run *run) {
    const Problem *problem = run->setup.problem;
    run->scene = (Scene){.comm = run->comm,
                         .parameters = run->parameters,
                         .problem = problem,
                         .output = run->output,
                         .time = problem->data->start_time,
                         .holes = holes_from_data(problem->data)};
    run->merged_at = archive_get_number(&run->notes.archive, "run/merged_at", -1);
    run_plan_end(run);
}

bool run_evolve_from(MPI_Comm comm, Parameters *parameters, const char *directory,
                     const char *from) {
    stop_catch_signals();
    warnings_clear();
    Parent parent = {.from = from};
    Run run = {.comm = comm,
               .parameters = parameters,
               .directory = directory,
               .parent = from ? &parent : NULL,
               .meter = cost_start()};
    if (run_set_up(&run)) {
        warn_of_idle_keys(parameters, &run.setup);
        run.watch = stop_watch(comm, parameters, directory);
        set_scene(&run);
        if (run_start(&run) && run.evolution)
            evolve(&run);
        if (run.owns_results)
            conclude(&run);
    }
    run_destroy_monitors(&run);
    run_end_tracking(&run);
    if (run.evolution)
        evolution_destroy(run.evolution);
    output_close(run.output);
    checkpoint_notes_release(&run.notes);
    setup_release(&run.setup);
    branch_release_parent(&parent);
    return error_agree(comm);
}

bool run_evolve(MPI_Comm comm, Parameters *parameters, const char *directory) {
    return run_evolve_from(comm, parameters, directory, NULL);
}
