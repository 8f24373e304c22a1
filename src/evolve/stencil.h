// Sixth-order centred differences and Kreiss-Oliger dissipation on one tile.
#pragma once

#include "evolve/evolution.h"
#include "mesh/tile.h"

// What the stencils give for one cube, in parts of one SIMD vector.
typedef struct {
    Jet jets[CUBE_PARTS];
    Cube dissipation[MAX_VARIABLES]; // to be added to the rates
} Differences;

// Slots that will be needed next. Fetching them is spread over the work on a tile.
typedef struct {
    int count, edge_count;
    const Cube *slots[64];
    const Cube *edges[97]; // only the variables with mixed derivatives are read in these
} Prefetch;

// What a tile reads, but for that which the tile before it has just read.
void stencil_plan_prefetch(const Tile *tile, const Tile *before, Prefetch *prefetch);

// Sets all but the jets' x and time.
void stencil_apply(const Problem *problem, const Tile *tile, const Prefetch *ahead,
                   Differences result[TILE_CUBES]);

// The squared gradient of one variable.
void stencil_gradient_squared(const Tile *tile, int variable, Cube result[TILE_CUBES]);

// The dissipation's strength along an axis, given the shift along it.
ALWAYS_INLINE Real dissipation_strength(const Problem *problem, Real shift) {
    return problem->dissipation + problem->shift_dissipation * real_sqrt(shift * shift + 0.01);
}
