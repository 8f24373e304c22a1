// How deep each cube of a level lies under the next finer one. Restriction replaces all covered
// cubes, so only those near enough to the surface to be read before that need a step.
#pragma once

#include "mesh/transfer.h"

enum {
    // The finer level's buffer zone is made from cubes down to this depth.
    PROLONGED_DEPTH = PROLONGATION_REACH,
    MOST_DEPTH = PROLONGED_DEPTH + 3 * REACH + 1,
};

// For each owned slot: 0 in a leaf, and else the number of cubes to the nearest that is not
// covered, along the axis on which that is farthest, up to MOST_DEPTH. The caller frees the array.
unsigned char *cover_depths(const Slots *slots);
