// Axisymmetry by the cartoon method (Alcubierre et al., gr-qc/9908012). All Cartesian components
// are kept on the half plane y = 0, x > 0. Here the symmetry gives their derivatives along y by
// algebra, with no cells beside the plane.
#pragma once

#include "evolve/stencil.h"

// A cube's two layers along y are equal. So a pair of cubes, one above the other along z, is worked
// on as one cube, whose lower layer along y is the lower cube's. A tile has two pairs.
void cartoon_differentiate_pair(const EvolutionOptions *options, const Tile *tile, int pair,
                                Batch *result);

// From a pair to one of its cubes, given by its number in the tile. Both return `result`.
Cube *cartoon_split(int variables, const Cube *pair, int cube, Cube *result);
Jet *cartoon_split_jets(const Jet pair[CUBE_PARTS], int cube, Jet result[CUBE_PARTS]);

// Takes the geometry at the point of the half plane that has x's radius and height, without d_y h,
// to the whole geometry at x. `spacing` is that of the finest cells.
void cartoon_turn_geometry(Geometry *geometry, const double x[3], bool derivatives, double spacing);
