// The layer beyond Scri, in which alpha(Omega) fades the field equations out: section IV of
// Huebner, gr-qc/9804065.
#pragma once

#include "evolve/evolution.h"
#include "mesh/cube.h"

ALWAYS_INLINE Real beyond_scri_alpha(const EvolutionOptions *options, Real Omega) {
    Real s = (Omega - options->Omega_off) / (options->Omega_on - options->Omega_off);
    s = real_at_most(real_at_least(s, 0), 1);
    return s * s * s * s * (35 + s * (-84 + s * (70 - 20 * s)));
}

static inline bool beyond_scri_advects(const EvolutionOptions *options) {
    return options->treatment == BEYOND_ADVECT || options->treatment == BEYOND_MIXED;
}

typedef enum {
    ZONE_INSIDE, // alpha = 1 in all cells
    ZONE_LAYER,
    ZONE_FROZEN, // alpha = 0 in all cells, and nothing advects: not stepped
} Zone;

static inline Zone beyond_scri_zone(const EvolutionOptions *options, const Cube *Omega) {
    Mask on = ~(Mask){0}, off = on;
    FOR_PARTS (p) {
        on &= Omega->part[p] >= options->Omega_on;
        off &= Omega->part[p] <= options->Omega_off;
    }
    if (!mask_any(~on))
        return ZONE_INSIDE;
    return !mask_any(~off) && !beyond_scri_advects(options) ? ZONE_FROZEN : ZONE_LAYER;
}

// The velocity of advection, which points away from the physical region, and is 1 on Scri.
void beyond_scri_outflow(const EvolutionOptions *options, const Real x[3], Real velocity[3]);

// Zero unless the treatment is to relax.
double beyond_scri_relaxation_rate(const EvolutionOptions *options);

// Turns the field equations' right-hand side into the layer's: equations (18) and (19).
void beyond_scri_fade(const EvolutionOptions *options, const Jet *jet, Real *rhs);
// Adds the pull to the first slice, for all variables of one cube.
void beyond_scri_relax(const EvolutionOptions *options, const Cube *u, const Cube *initial,
                       Cube *rates);
