// The numbers that say where blocks and intervals lie, stored beside any list of blocks.
#pragma once

#include "problem/problem.h"

enum {
    GRID_KINDS = 0,
    GRID_ROOTS = 3,
    GRID_CORNER = 6,
    GRID_WIDTH = 9,
    GRID_INTERVAL,
    GRID_NUMBERS
};

// The axes' kinds, the root blocks and the lowest corner, three each; a root's width; the interval.
typedef struct {
    double numbers[GRID_NUMBERS];
} GridSignature;

GridSignature grid_signature(const Problem *problem);

// The key in which the problem differs from the stored numbers, or NULL if they agree.
const char *grid_difference(const Problem *problem, const double stored[GRID_NUMBERS]);
