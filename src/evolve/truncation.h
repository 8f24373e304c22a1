// An estimate of the truncation error that each block makes; see doc/tuning.md.
#pragma once

#include "evolve/evolution.h"
#include "initial_data/holes.h"

typedef struct {
    double rate;   // a pure number for each unit of time
    double moment; // the rate times the distance from the nearest hole at which it arises
} BlockError;

// For every block of the evolution's layout. A covered block's is what it would make as a leaf.
typedef struct {
    BlockError *blocks[MAX_LEVELS];
} Truncation;

// Collective; all ranks get the whole of it. The caller releases it.
Truncation truncation_measure(const Evolution *evolution, const Holes *holes);
void truncation_release(Truncation *truncation);

// The sum over a level's leaves.
BlockError truncation_of_level(const Truncation *truncation, const Layout *layout, int level);
