// Axisymmetry by the cartoon method (Alcubierre et al., gr-qc/9908012). All Cartesian components
// are kept on the half plane y = 0, x > 0. Here the symmetry gives their derivatives along y by
// algebra, with no cells beside the plane.
#pragma once

#include "evolve/stencil.h"

// A cube's two layers along y are equal. So a pair of cubes, one above the other along z, is worked
// on as one cube, whose lower layer along y is the lower cube's. A tile has two pairs.
static inline int cartoon_cube(int pair, int layer) {
    return pair + 2 + 4 * layer;
}
void cartoon_join(int variables, const Cube *lower, const Cube *upper, Cube *pair);
void cartoon_split(int variables, const Cube *pair, int layer, Cube *cube);

// Sets all but the jets' time.
void cartoon_differentiate_pair(const EvolutionOptions *options, const Tile *tile, int pair,
                                Differences *result);

// As stencil_apply, for the cubes that a tile of the half plane may own.
void cartoon_apply(const EvolutionOptions *options, const Tile *tile,
                   Differences result[TILE_CUBES]);

// Takes the geometry at the point of the half plane that has x's radius and height, without d_y h,
// to the whole geometry at x. `spacing` is that of the finest cells.
void cartoon_turn_geometry(Geometry *geometry, const double x[3], bool derivatives, double spacing);
