// The form in which the grid holds the variables. At a puncture the trace-free curvature A_ab goes
// as n_a n_b, which has no limit. Dissipation would smear that over the cells inside the horizon,
// and the hole would lose mass. So the grid holds w A_ab, with a weight that all but vanishes
// there, and that is what stencils, dissipation and transfers between levels see.
#pragma once

#include "physics/tensor.h"

// w = chi + WEIGHT_AT_PUNCTURE. Checkpoints hold w A, so another weight is another format.
#define WEIGHT_AT_PUNCTURE 0.02

typedef struct {
    Real value, inverse;
    Real by_chi; // 1, or 0 where chi has undershot so far that the weight is at its floor
} Weight;

ALWAYS_INLINE Weight stored_weight(Real chi) {
    const Real w = real_at_least(chi + WEIGHT_AT_PUNCTURE, WEIGHT_AT_PUNCTURE / 2);
    return (Weight){w, 1 / w, real_select(w > WEIGHT_AT_PUNCTURE / 2, real_of(1), real_of(0))};
}

// Sets the weighted tensor X and its derivatives in `plain`, which may be `stored`:
// d X = (d (w X) - X d w) / w
ALWAYS_INLINE void stored_unweigh(const Jet *stored, int chi, int first, Weight w, Jet *plain) {
    UNROLL for (int v = first; v < first + 6; v++) {
        const Real X = stored->u[v] * w.inverse;
        plain->u[v] = X;
        FOR1 (c)
            plain->du[c][v] = (stored->du[c][v] - X * (w.by_chi * stored->du[c][chi])) * w.inverse;
    }
}

// Both change u[variable][cell] in place.
void stored_from_plain(const System *system, size_t cells, double *u);
void stored_to_plain(const System *system, size_t cells, double *u);
