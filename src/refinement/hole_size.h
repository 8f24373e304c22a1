// The length that a hole's finest cells are measured against.
#pragma once

#include "base/numeric.h"
#include "initial_data/holes.h"

// A spin shrinks the horizon's coordinate radius, much as it shrinks Kerr's r+.
static inline double size_of_horizon(double mass, double dimensionless_spin) {
    return mass * (1 + sqrt(fmax(0, 1 - square(dimensionless_spin)))) / 2;
}

static inline double puncture_size(const Puncture *puncture, bool by_horizon) {
    return by_horizon
               ? size_of_horizon(puncture->horizon_mass, puncture_dimensionless_spin(puncture))
               : puncture->mass;
}

// A single puncture keeps its first size, so that no level comes and goes as its horizon wavers.
static inline double hole_size(const Hole *hole, const InitialData *data, bool by_horizon) {
    if (__builtin_popcount(hole->punctures) == 1)
        return puncture_size(&data->punctures[__builtin_ctz(hole->punctures)], by_horizon);
    return by_horizon ? size_of_horizon(hole->mass, hole->dimensionless_spin) : hole->mass;
}
