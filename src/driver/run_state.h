// A run in progress, and the parts of its work. All functions here are collective, and those that
// return false have raised an error on every rank.
#pragma once

#include "analysis/punctures.h"
#include "driver/cost.h"
#include "driver/ending.h"
#include "driver/progress.h"
#include "driver/run.h"
#include "driver/stop.h"
#include "io/checkpoint_set.h"
#include "monitors/monitor.h"

#define SUMMARY_FILE "summary.json"

typedef struct {
    MPI_Comm comm;
    Parameters *parameters;
    const char *directory;
    struct Parent *parent; // NULL without --from
    Setup setup;
    Output *output;
    bool owns_results; // until then, what an earlier run left must not be touched
    Evolution *evolution;
    PunctureTracker *punctures; // NULL without punctures
    HorizonTracker *horizons;   // NULL where none can be sought
    Scene scene;
    void **monitor_states; // NULL for a monitor that has no part
    double span;           // time.end, or where an automatic one now stands
    double merged_at;      // when one horizon first held all punctures; negative until then
    Ending ending;
    long interval_count;   // up to time.end; the last may be a short one
    long checkpoint;       // the newest one's number
    CheckpointNotes notes; // of the checkpoint that this job starts from
    StopWatch watch;
    StopReason stop_reason;
    CostMeter meter;
    Progress progress;
    double summarised_at, checkpointed_at; // by timer_now
} Run;

// The time since the first slice.
static inline double run_elapsed(const Run *run) {
    return run->scene.time - run->setup.problem->data->start_time;
}

// start.c
// Opens the directory, finds its checkpoint, and makes the set-up from the parameters and from what
// that checkpoint records of them.
bool run_set_up(Run *run);
// Brings the run to its first slice or to its checkpoint. If the directory's run has already
// reached time.end, this succeeds without making an evolution.
bool run_start(Run *run);
bool run_checkpoint(Run *run);
// Not collective. Whether checkpoint.keep_every asks for one at the present slice.
bool run_keeps_checkpoint(const Run *run);

// tracking.c
// With an archive, the trackers go on from it.
void run_start_tracking(Run *run, const Archive *archive);
// On the first slice, and after each step of the coarsest level.
void run_track_step(Run *run);
// On the first slice, and at the end of each interval; it searches if horizons.every says so.
void run_seek_horizons(Run *run);
void run_save_tracking(const Run *run, Archive *archive);
void run_end_tracking(Run *run);

// monitors.c
// With an archive, the monitors go on from it.
bool run_create_monitors(Run *run, const Archive *archive);
// Tracks the holes to the present slice, and shows it to the monitors.
bool run_observe(Run *run, bool ends_interval);
void run_save_monitors(const Run *run, Archive *archive);
void run_print_results(const Run *run, const json_t *summary);
void run_destroy_monitors(Run *run);

// mesh.c
// What was decided for one interval.
typedef struct {
    double begin, end;
    RefinementReport report;
    bool repeats; // the recorded run's blocks and steps
    bool changed;
    StepPlan plan;
    Cost cost_before;
} Regrid;
// Makes the evolution, filled with the solved data.
bool run_first_mesh(Run *run);
// Regrids for the interval from `begin` to `end`, and plans its steps.
bool run_regrid(Run *run, Regrid *regrid);
// After the interval's steps, when their cost is known.
void run_log_regrid(const Run *run, const Regrid *regrid);

// steering.c
// Before each step of the coarsest level.
void run_steer_gauge(const Run *run);
// Sets span and interval_count from what is known so far.
void run_plan_end(Run *run);
// At the end of each interval, after the monitors.
void run_watch_for_merger(Run *run);

// summary.c
// Rewrites summary.json; `error` may be NULL. Release with json_decref.
json_t *run_summarise(Run *run, const char *status, const char *error);
// The summary of a run that finished in the directory, or NULL.
json_t *run_finished_summary(const Run *run);

// provenance.c
// The record with which a later job goes on with this run.
Record run_record(const Run *run);
void run_record_provenance(const Run *run);
