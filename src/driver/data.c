#include "driver/data.h"

#include "base/error.h"

static bool is_asked_to_stop(void *context) {
    Run *run = context;
    run->stop_reason = stop_poll(&run->watch, run->comm, false);
    if (run->stop_reason == STOP_NONE)
        return false;
    error_raise(EXIT_STOPPED, "stopped");
    return true;
}

// There is no mesh yet, so there is nothing else to conclude.
static void report_stop(Run *run) {
    error_clear();
    if (run->stop_reason == STOP_FILE)
        stop_acknowledge(&run->watch, run->comm);
    if (run->owns_results)
        json_decref(run_summarise(run, "stopped", NULL));
    run->owns_results = false;
    error_raise(EXIT_STOPPED,
                "Stopped %s while the initial data were being solved; the same command begins "
                "that again.",
                stop_phrase(run->stop_reason));
}

bool run_prepare_data(Run *run, const Archive *archive) {
    InitialData *data = run->setup.problem->data;
    Task previous = timer_switch(TASK_INITIAL_DATA);
    data->is_interrupted = is_asked_to_stop;
    data->interruption_context = run;
    if (data->solve && !(archive && data->restore && data->restore(data, archive)))
        data->solve(data, run->comm);
    data->is_interrupted = NULL;
    timer_switch(previous);
    if (run->stop_reason != STOP_NONE)
        report_stop(run);
    return error_agree(run->comm);
}

void run_save_data(const Run *run, Archive *archive) {
    const InitialData *data = run->setup.problem->data;
    if (data->save)
        data->save(data, archive);
}
