#include "app/run_state.h"

#include "app/commands.h"
#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"

#include <string.h>

static const double SUMMARY_SECONDS = 30;

static bool solve_data(Run *run) {
    InitialData *data = run->setup.problem->data;
    Task previous = timer_switch(TASK_INITIAL_DATA);
    if (data->solve)
        data->solve(data, run->comm);
    timer_switch(previous);
    return error_agree(run->comm);
}

static bool start(Run *run) {
    output_clear(run->output);
    run->scene.last = run->interval_count == 0;
    return solve_data(run) && run_first_mesh(run) && run_create_monitors(run) &&
           run_observe(run, true);
}

static bool evolve_interval(Run *run) {
    const Problem *problem = run->setup.problem;
    Scene *scene = &run->scene;
    bool is_last = scene->interval + 1 == run->interval_count;
    double elapsed = (double)(scene->interval + 1) * problem->interval;
    double begin = scene->time;
    double end = problem->data->start_time + (is_last ? run->progress.span : elapsed);
    StepPlan plan;
    if (!run_next_mesh(run, end - begin, &plan))
        return false;
    for (int step = 1; step <= plan.steps[0]; step++) {
        bool ends_interval = step == plan.steps[0];
        double time = ends_interval ? end : begin + (end - begin) * step / plan.steps[0];
        if (!evolution_step(run->evolution, &plan, time))
            return false;
        scene->time = time;
        scene->step++;
        scene->interval += ends_interval;
        scene->last = ends_interval && is_last;
        if (!run_observe(run, ends_interval))
            return false;
        progress_step(&run->progress, run_elapsed(run), evolution_layout(run->evolution), &plan);
    }
    return true;
}

static bool evolve(Run *run) {
    run->progress = progress_start(run_elapsed(run), parameter_real(run->parameters, "time.end"));
    while (run->scene.interval < run->interval_count) {
        int due = timer_now() - run->summarised_at > SUMMARY_SECONDS;
        MPI_Bcast(&due, 1, MPI_INT, 0, run->comm);
        if (due)
            json_decref(run_summarise(run, "running", NULL, NULL));
        if (!error_agree(run->comm) || !evolve_interval(run))
            return false;
    }
    return true;
}

// Writes the closing summary, whichever way the run has ended, and keeps the first error.
static void conclude(Run *run) {
    ExitCode code = error_code();
    char *message = text_format("%s", error_message());
    error_clear();
    json_t *summary = code == EXIT_FINISHED ? run_summarise(run, "finished", NULL, NULL)
                                            : run_summarise(run, "failed", "error", message);
    if (error_agree(run->comm) && code == EXIT_FINISHED) {
        log_info("Finished at t = %g; the results are in %s", run_elapsed(run),
                 output_directory(run->output));
        for (int i = 0; i < monitor_count; i++)
            if (run->monitor_states[i] && monitors[i]->conclude)
                monitors[i]->conclude(summary);
    }
    Cost cost = cost_measure(&run->meter, run->comm, run->evolution);
    if (run->evolution)
        cost_print(&cost);
    if (code != EXIT_FINISHED) {
        error_clear();
        error_raise(code, "%s", message);
    }
    json_decref(summary);
    free(message);
}

static void set_scene(Run *run) {
    const Problem *problem = run->setup.problem;
    double span = parameter_real(run->parameters, "time.end");
    run->interval_count = (long)ceil(span / problem->interval * (1 - 1e-12));
    run->scene = (Scene){.comm = run->comm,
                         .parameters = run->parameters,
                         .problem = problem,
                         .output = run->output,
                         .time = problem->data->start_time,
                         .holes = holes_from_data(problem->data)};
    for (int i = 0; i < problem->data->puncture_count; i++)
        memcpy(run->scene.punctures[i], problem->data->punctures[i].position, sizeof(double[3]));
}

bool run_evolve(MPI_Comm comm, Parameters *parameters, const char *directory) {
    Run run = {.comm = comm, .parameters = parameters, .meter = cost_start()};
    if (setup_create(&run.setup, comm, parameters))
        run.output = output_open(comm, directory);
    if (run.output) {
        set_scene(&run);
        if (start(&run))
            evolve(&run);
        conclude(&run);
    }
    run_destroy_monitors(&run);
    if (run.evolution)
        evolution_destroy(run.evolution);
    output_close(run.output);
    setup_release(&run.setup);
    return error_agree(comm);
}

bool command_run(int count, char **arguments) {
    if (count < 1)
        return error_raise(EXIT_BAD_INPUT, "usage: nullforest run FILE [section.key=value ...]");
    Parameters *parameters =
        parameters_read(MPI_COMM_WORLD, arguments[0], count - 1, arguments + 1);
    if (!parameters)
        return false;
    char *directory = run_directory(parameters, arguments[0]);
    bool finished = run_evolve(MPI_COMM_WORLD, parameters, directory);
    free(directory);
    parameters_destroy(parameters);
    return finished;
}
