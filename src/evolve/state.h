// The inside of an Evolution, for the files of this folder.
#pragma once

#include "evolve/evolution.h"
#include "evolve/initial_values.h"
#include "mesh/mesh.h"

// A step of RK4 passes through five arrays: its start, three more stages' arguments, and its end.
enum { STEP_ARRAYS = INNER_STAGES + 2 };

struct Evolution {
    const EvolutionOptions *options;
    Mesh *mesh;
    InitialValues *initial;
    double time;

    // The stages' arguments. Only one level is ever in the middle of a step, so all share them.
    Cube *stages[INNER_STAGES];
    size_t stage_bytes;
    // For each level, its parent's five arrays, prolonged to its buffer zone.
    Cube *parent_step[MAX_LEVELS][STEP_ARRAYS];

    Work work;
    double failed_at; // the time of this rank's first NaN, or infinity
};

// Not collective. The largest Omega in the outermost cells of this rank's part of the grid.
double evolution_edge_Omega(const Evolution *evolution);
