// What a run has cost, over all ranks and all of its jobs.
#pragma once

#include "base/archive.h"
#include "base/threads.h"
#include "base/timer.h"
#include "evolve/evolution.h"

#include <jansson.h>

typedef struct {
    double wall_seconds, cpu_seconds, zone_cycles, stepped_zone_cycles;
    double serial_seconds, shared_loops; // of the first rank
    double bytes_exchanged;
    double peak_bytes, peak_bytes_per_rank;
    double task_seconds[TASK_COUNT], level_seconds[MAX_LEVELS]; // summed over the cores
} Cost;

typedef struct {
    Cost earlier; // up to the checkpoint from which this job started
    double wall_start, cpu_start, bytes_sent_before;
    SharedWork shared_before;
} CostMeter;

// Also resets the timers.
CostMeter cost_start(void);
// Collective. The evolution may be NULL.
Cost cost_measure(const CostMeter *meter, MPI_Comm comm, const Evolution *evolution);

void cost_save(const Cost *cost, Archive *archive);
Cost cost_restore(const Archive *archive);

// Release with json_decref.
json_t *cost_summarise(const Cost *cost);
// Prints the totals and the split of the time.
void cost_print(const Cost *cost);
