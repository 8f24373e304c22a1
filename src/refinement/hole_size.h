// The length that a hole's finest cells are measured against.
#pragma once

#include "base/numeric.h"
#include "initial_data/holes.h"

// A spin shrinks the horizon's coordinate radius, much as it shrinks Kerr's r+.
static inline double size_of_horizon(double mass, double dimensionless_spin) {
    return mass * (1 + sqrt(fmax(0, 1 - square(dimensionless_spin)))) / 2;
}

// Above a spin of 0.77 the twisted metric inside the horizon needs more cells than that gives, or
// mass and spin drift by 1e-5 in each M. A remnant does not last long enough for it to tell.
static inline double puncture_size(const Puncture *puncture) {
    const double mass = puncture->horizon_mass, spin = puncture_dimensionless_spin(puncture);
    return fmin(size_of_horizon(mass, spin), 2 * mass * fmax(1 - square(spin), 1. / 8));
}

static inline double smallest_puncture_size(const InitialData *data) {
    double smallest = INFINITY;
    for (int i = 0; i < data->puncture_count; i++)
        smallest = fmin(smallest, puncture_size(&data->punctures[i]));
    return smallest;
}

// NULL unless the hole is that of just one.
__attribute__((nonnull)) static inline const Puncture *puncture_of_hole(const Hole *hole,
                                                                        const InitialData *data) {
    return __builtin_popcount(hole->punctures) == 1
               ? &data->punctures[__builtin_ctz(hole->punctures)]
               : NULL;
}

// A single puncture keeps its first size, so that no level comes and goes as its mass wavers.
static inline double hole_size(const Hole *hole, const InitialData *data) {
    const Puncture *puncture = puncture_of_hole(hole, data);
    return puncture ? puncture_size(puncture)
                    : size_of_horizon(hole->mass, hole->dimensionless_spin);
}
