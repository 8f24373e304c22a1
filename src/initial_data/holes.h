// Where the black holes are now: what refinement follows, and what the norms leave out.
#pragma once

#include "initial_data/initial_data.h"

#include <stdint.h>

typedef struct {
    double centre[3];
    double mass;   // its horizon's; bare while none is known
    double radius; // the largest coordinate radius of its horizon; 0 while none is known
    double dimensionless_spin; // 0 while none is known
    uint32_t punctures;        // those inside it, as bits
} Hole;

// The outermost holes of the whole space, mirror images too. Once a common horizon is found, one
// hole stands for all that it encloses.
typedef struct {
    int count;
    Hole at[MAX_HOLES];
} Holes;
