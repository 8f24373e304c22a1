// What a layout will cost on some number of ranks, found without allocating its fields.
#pragma once

#include "evolve/evolution.h"

typedef struct {
    double bytes;                        // of the fields, buffers and tables
    double bytes_fetched[MAX_LEVELS];    // from other ranks, to fill the outside of one array
    double bytes_restricted[MAX_LEVELS]; // sent to other ranks from the next finer level
    double tiles[MAX_LEVELS];
    double buffer_cells[MAX_LEVELS];  // filled by interpolation or mirroring
    double stepped_cells[MAX_LEVELS]; // owned, and not frozen beyond Scri
} RankForecast;

// Not collective: any rank can ask about any other.
RankForecast forecast_rank(const EvolutionOptions *options, const Layout *layout, int rank,
                           int ranks);

// What the rank exchanges for each step of a level.
double forecast_bytes_per_step(const RankForecast *forecast, const Layout *layout,
                               const StepPlan *plan, int level);
