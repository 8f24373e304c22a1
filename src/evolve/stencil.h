// Centred differences, Kreiss-Oliger dissipation and the upwind lean of advection, on one tile.
#pragma once

#include "evolve/differences.h"
#include "evolve/evolution.h"
#include "mesh/tile.h"

// What the stencils give for eight cells, in parts of one SIMD vector. They are one cube of a tile,
// or in axisymmetry two: see cartoon.h.
typedef struct {
    Jet jets[CUBE_PARTS];
    Cube rates[MAX_VARIABLES]; // d_t u, of which the stencils give the dissipation
} Batch;

// Sets all but the jets' time, and fetches what the next tile will read.
void stencil_apply(const EvolutionOptions *options, const Tile *tile, const Tile *next,
                   Batch result[TILE_CUBES]);

static inline int stencil_batch_of(const EvolutionOptions *options, int cube) {
    return domain_is_axisymmetric(options->domain) ? cube % 2 : cube;
}

// One cube's rates and jets. They lie in its batch, or are put into `room`.
Cube *stencil_rates_of(const EvolutionOptions *options, Batch *batches, int cube, Cube *room);
Jet *stencil_jets_of(const EvolutionOptions *options, Batch *batches, int cube, Jet *room);

// The squared gradient of one variable.
void stencil_gradient_squared(const Tile *tile, int variable, Cube result[TILE_CUBES]);

// With eighth-order differences, advection near holes leans upwind: it gains this much of the
// seventh difference that is centred half a cell upwind, which is the centred one plus half of the
// eighth. That gives it the phase error of the sixth-order stencil shifted by one cell.
#define LOPSIDEDNESS (1.0 / 60 - 1.0 / 140)

// The rate at which the grid's shortest wave along an axis decays, times the spacing. `near_hole`
// is 0 where advection does not lean. Dissipation fades as sqrt(chi) towards a puncture, whose
// sharp fields it would smear out to the horizon: Z. Etienne, arXiv:2404.01137, equation (20).
ALWAYS_INLINE Real dissipation_strength(const EvolutionOptions *options, Real shift,
                                        Real near_hole) {
    const Real chi = 1 - real_sqrt(near_hole);
    return options->dissipation * real_sqrt(chi) +
           options->shift_dissipation * real_sqrt(shift * shift + 0.01) +
           128 * LOPSIDEDNESS * near_hole * real_abs(shift);
}

static inline bool stencil_leans(const EvolutionOptions *options) {
    return options->order == 8 && options->system->chi_index >= 0;
}

// Of the eighth and the seventh difference along one axis, in every variable's right-hand side.
typedef struct {
    Real eighth, twice_seventh;
} Weights;

ALWAYS_INLINE Weights stencil_weights(const EvolutionOptions *options, Real shift, Real near_hole,
                                      double inverse_spacing) {
    return (Weights){-inverse_spacing / 256 * dissipation_strength(options, shift, near_hole),
                     -inverse_spacing / 2 * LOPSIDEDNESS * near_hole * shift};
}

// Adds one axis's share to the dissipation. The first axis starts the sum.
ALWAYS_INLINE void stencil_dissipate(Real *dissipation, int axis, const Weights *weights,
                                     LineDifferences line, int order) {
    Real sum = axis == 0 ? real_of(-0.0) : *dissipation;
    if (order == 8)
        sum += weights->twice_seventh * line.twice_seventh;
    *dissipation = sum + weights->eighth * line.eighth;
}

// How much of the eighth difference is added to the second. In a first-order system the sum
// must vanish for the grid's shortest wave, as two first differences do. Otherwise that wave grows
// under the Scri-fixing shift.
static inline double stencil_taper(const EvolutionOptions *options) {
    if (!options->system->second_order)
        return 272.0 / 45 / 256;
    return options->order == 8 ? -1.0 / 560 : 0;
}
