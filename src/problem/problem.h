// All that defines a run's problem, and nothing costly: the data need not have been solved.
#pragma once

#include "evolve/evolution.h"
#include "initial_data/initial_data.h"

typedef struct {
    System *system;
    InitialData *data;
    Domain domain;
    EvolutionOptions options; // points at the three above
    double hole_width;        // of a hole's finest blocks, over its size
    double interval;          // between regrids
    double end; // counted from the first slice; only an estimate if the run ends after its merger
    bool ends_after_merger;
} Problem;
