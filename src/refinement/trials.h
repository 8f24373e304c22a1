// What other values of the keys of [refinement] would do to a run's error and to its cost.
#pragma once

#include "evolve/truncation.h"
#include "initial_data/holes.h"
#include "parameters/parameters.h"
#include "refinement/refinement.h"

// Each key is tried at its default, and the main ones also a step finer and a step coarser.
enum { TUNED_KEYS = 10, MAX_TRIALS = 3 * TUNED_KEYS };

typedef struct {
    const char *key;
    const char *place;      // what the key refines
    double from, to, usual; // the last is the default
    Refinement *refinement;
} Trial;

typedef struct {
    const Problem *problem;
    Refinement *unchanged;
    int step_multiple;
    int count;
    Trial at[MAX_TRIALS];
} Trials;

// Not collective. There are none where these keys do not make the mesh: without punctures, and in
// a replay. The problem must outlive the result, which the caller releases.
Trials trials_create(const Parameters *parameters, const Problem *problem);
void trials_release(Trials *trials);

// A trial's value is rounded so, and the advice can name the very value that was tried.
double to_three_digits(double value);

// For each unit of time: the estimated error, and the zone-cycles.
typedef struct {
    double error, cost;
} Price;

// Collective. The present slice's, on the mesh as it is and on that of each trial. All are NaN if
// the mesh is far coarser than the keys ask for, as under a memory budget.
void trials_price(const Trials *trials, MPI_Comm comm, const Evolution *evolution,
                  const Holes *holes, const Truncation *truncation, Price prices[1 + MAX_TRIALS]);
