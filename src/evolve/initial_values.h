// The initial data on single cubes, computed when first needed and kept while in use: for the
// cubes beyond the grid's edge, and for those that relax to them beyond Scri.
#pragma once

#include "evolve/evolution.h"
#include "mesh/cube.h"

typedef struct InitialValues InitialValues;

InitialValues *initial_values_create(const EvolutionOptions *options);
void initial_values_destroy(InitialValues *values);

// All variables of one cube; they stay valid until either of the next two calls. Threads may ask
// for different cubes side by side.
const Cube *initial_values_at(InitialValues *values, int level, const int at[3]);

// Between loops: lets the cubes that were just computed be found again.
void initial_values_index(InitialValues *values);
// Forgets the cubes that were not asked for since the last call.
void initial_values_prune(InitialValues *values);

// Computes the variables of one cube, and keeps nothing.
void initial_values_compute(const EvolutionOptions *options, int level, const int at[3], Cube *u);
