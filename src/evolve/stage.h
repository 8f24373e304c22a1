// One stage of RK4 on one level: stencils, equations and update in a single pass over the cubes.
#pragma once

#include "evolve/state.h"

typedef struct {
    int level;
    int number;  // 0 to 3
    double time; // at the start of the step
    double step;
    bool is_replaced; // whether the finer level replaces the covered cells after this step
} Stage;

// The array at which a stage evaluates the right-hand side. That of stage 4 is the step's result.
Cube *stage_argument(const Evolution *evolution, int level, int number);

// Collective. From the stage's argument, with its outside filled, to the next one's. A value that
// is not finite raises an error on this rank.
void stage_run(Evolution *evolution, const Stage *stage);
