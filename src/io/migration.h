// The one place that knows how releases 0.1 and 0.2 recorded their parameters.
#pragma once

#include "io/grid_signature.h"
#include "parameters/record.h"

// Gives today's record for one that has only `given`. With it the run keeps its physical data, its
// grid and the times of its rows; all else follows today's rules.
void record_migrate(Record *record, const GridSignature *grid);
