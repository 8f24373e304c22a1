// Monitors watch a run and write its results. Each is one file and one row in monitors.c.
#pragma once

#include "analysis/horizons/tracker.h"
#include "analysis/probe.h"
#include "initial_data/holes.h"
#include "io/output.h"
#include "problem/problem.h"

#include <jansson.h>

// What monitors see of the run. Only the driver changes it, and it is the same on every rank.
typedef struct {
    MPI_Comm comm;
    const Parameters *parameters;
    const Problem *problem;
    const Evolution *evolution;
    Probe probe;
    Output *output;
    const char *directory; // the output's
    double time;
    long step;     // of the coarsest level
    long interval; // how many have been completed
    bool last;     // whether this is the slice at time.end

    double punctures[MAX_HOLES][3];
    Holes holes;
    const HorizonTracker *horizons; // NULL in a run that has no searches
} Scene;

// All calls are collective, and all but `create` optional. Failures go to error_raise.
typedef struct {
    // Settles the monitor's own keys, before anything is written. Faults go to parameters_reject.
    void (*validate)(Parameters *parameters, const Problem *problem);
    // NULL if the monitor has no part in this run.
    void *(*create)(const Scene *scene);
    // On the first slice, and after each step of the coarsest level. Steps vary in length.
    void (*after_step)(void *state, const Scene *scene);
    // On the first slice, and at the end of each interval, after every monitor's after_step.
    void (*after_interval)(void *state, const Scene *scene);
    // A restored monitor goes on, to the bit, as the saved one would have; it is not shown the
    // saved slice again.
    void (*save)(const void *state, Archive *archive);
    void (*restore)(void *state, const Scene *scene, const Archive *archive);
    // Adds to summary.json, and brings up to date the files that are written whole. Called now and
    // then, and at every kind of end; after a failure too, so it must not sample the fields.
    void (*summarise)(void *state, const Scene *scene, json_t *summary);
    // Prints the closing lines from the finished summary.
    void (*conclude)(const json_t *summary);
    void (*destroy)(void *state);
} Monitor;

// In the order in which they are called.
extern const Monitor *const monitors[];
extern const int monitor_count;

// New references. JSON has no NaN: a value that is not finite becomes null.
json_t *summary_number(double value);
json_t *summary_vector(const double vector[3]);
// Sets a key of the summary, or of one of its entries, to a summary_number.
void summary_set(json_t *object, const char *key, double value);
