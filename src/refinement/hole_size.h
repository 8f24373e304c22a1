// The length that a hole's finest cells are measured against.
#pragma once

#include "base/numeric.h"
#include "initial_data/holes.h"

// A spin shrinks the horizon's coordinate radius, much as it shrinks Kerr's r+.
static inline double size_of_horizon(double mass, double dimensionless_spin) {
    return mass * (1 + sqrt(fmax(0, 1 - square(dimensionless_spin)))) / 2;
}

static inline double puncture_size(const Puncture *puncture) {
    return size_of_horizon(puncture->horizon_mass, puncture_dimensionless_spin(puncture));
}

// Beyond the spin 0.7 a settled horizon's radius falls faster still, and its ringdown comes from
// ever closer to it. Measured: the radius is 0.78 masses at the spin 0.68, and 0.47 at 0.91.
static inline double size_of_remnant(double mass, double dimensionless_spin) {
    const double size = size_of_horizon(mass, dimensionless_spin);
    return size * fmin(1, square(size / (0.85 * mass)));
}

// A single puncture keeps its first size, so that no level comes and goes as its horizon wavers.
static inline double hole_size(const Hole *hole, const InitialData *data) {
    if (__builtin_popcount(hole->punctures) == 1)
        return puncture_size(&data->punctures[__builtin_ctz(hole->punctures)]);
    return size_of_remnant(hole->mass, hole->dimensionless_spin);
}
