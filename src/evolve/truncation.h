// An estimate of the truncation error that each block makes; see doc/tuning.md.
#pragma once

#include "evolve/evolution.h"

typedef struct {
    double rate;   // a pure number for each unit of time
    double moment; // the rate times the distance from the nearest hole at which it arises
} BlockError;

// For every block of the evolution's layout. A covered block's is what it would make as a leaf.
typedef struct {
    BlockError *blocks[MAX_LEVELS];
} Truncation;

// The holes, as far as the estimate knows them. Nothing within a radius counts.
typedef struct {
    double centre[3], mass, radius;
} Body;
typedef struct {
    int count;
    const Body *at;
} Bodies;

// Collective; all ranks get the whole of it. The caller releases it.
Truncation truncation_measure(const Evolution *evolution, const Bodies *holes);
void truncation_release(Truncation *truncation);

// The sum over a level's leaves.
BlockError truncation_of_level(const Truncation *truncation, const Layout *layout, int level);
