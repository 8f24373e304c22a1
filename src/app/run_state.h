// A run in progress, and the parts of its work. All functions here are collective, and those that
// return false have raised an error on every rank.
#pragma once

#include "app/run.h"
#include "app/run_cost.h"
#include "app/run_progress.h"
#include "app/run_weak.h"
#include "monitors/monitor.h"

typedef struct {
    MPI_Comm comm;
    Parameters *parameters;
    Setup setup;
    Output *output;
    Evolution *evolution;
    Scene scene;
    void **monitor_states; // NULL for a monitor that has no part
    long interval_count;   // up to time.end; the last may be a short one
    CostMeter meter;
    Progress progress;
    double summarised_at;
} Run;

// The time since the first slice.
static inline double run_elapsed(const Run *run) {
    return run->scene.time - run->setup.problem->data->start_time;
}

// run_monitors.c
bool run_create_monitors(Run *run);
// Shows the present slice to the monitors.
bool run_observe(Run *run, bool ends_interval);
void run_destroy_monitors(Run *run);

// run_mesh.c
// Makes the evolution, filled with the solved data.
bool run_first_mesh(Run *run);
// Regrids for the next interval, and plans its steps.
bool run_next_mesh(Run *run, double length, StepPlan *plan);

// run_summary.c
// Rewrites summary.json, with one more entry if `key` is not NULL. Release with json_decref.
json_t *run_summarise(Run *run, const char *status, const char *key, const char *text);
