// How bare masses, spins and horizons are related, from fits that need no solve.
#pragma once

#include "initial_data/initial_data.h"

// In these fits a hole's spin over its horizon mass squared tends to this as its bare mass
// vanishes. That is on the first slice: the hole then swallows radiation, and ends below 0.93.
static const double spin_limit = 0.97;

// Which of a hole's keys the user gave.
typedef enum {
    GIVEN_BARE_MASS,     // and the spin
    GIVEN_HORIZON_MASS,  // and either spin; the spin over its square must be below spin_limit
    GIVEN_PUNCTURE_MASS, // and the spin; it stands in horizon_mass, as an estimate of that
    GIVEN_SPIN_RATIO,    // the bare mass and the dimensionless spin, which must not be zero
} Given;

typedef struct {
    Given given;
    double dimensionless_spin[3]; // with GIVEN_SPIN_RATIO
} HoleRequest;

// Fills in what was not given of each hole's mass, horizon_mass and spin, and its horizon_radius.
// Scri is at the radius L, which is infinite for a flat slice. No two holes may be in one place.
void estimate_holes(Puncture *holes, const HoleRequest *requests, int count, double L);

double horizon_mass_sum(const Puncture *holes, int count);
double bare_mass_sum(const Puncture *holes, int count);
