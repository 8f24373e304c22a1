// Where a binary must start, to have a given separation, frequency or number of orbits.
#pragma once

#include "initial_data/binary/binary.h"

// In units of the total mass.
typedef struct {
    enum { START_SEPARATION, START_FREQUENCY, START_ORBITS } kind;
    double value; // a frequency is the orbit's mean angular velocity
    double eccentricity, mean_anomaly;
    double reference_frequency; // at which the spins hold; 0 for the start
} Start;

static const double closest_start = 3, widest_start = 1000;

// Gives a binary that has its mass ratio and spins the separation, factors and spins of the start.
// Returns the start's own value, which misses the one asked for if no orbit has that.
double binary_place(Binary *binary, const Start *start);
