// A tile is 2 x 2 x 2 cubes of a block, with the cubes within reach of them. Stencils work on
// tiles, since that reads each cube about half as often as working on single ones would.
#pragma once

#include "mesh/mesh.h"

enum { TILE_CUBES = 8, TILE_SPAN = 2 + 2 * REACH };

// Bit d of a cube's number in its tile is its place on axis d.
typedef struct {
    const Cube *cubes[TILE_SPAN][TILE_SPAN][TILE_SPAN]; // [z][y][x]
    Site sites[TILE_CUBES];
    // Tiles overlap where a lone block is an odd number of cubes wide. Each cube is one tile's own.
    bool is_own[TILE_CUBES];
    TilePlace place;
    double spacing;
} Tile;

// In one block, or in one family.
int tile_count(const Level *level, bool spans_family);

// These go through this rank's tiles of a level, and need only its slots.
TilePlace tile_first(const Level *level);
TilePlace tile_next(const Level *level, TilePlace place);
static inline bool tile_exists(const Level *level, TilePlace place) {
    return place.local < level->slots.block_count;
}

// The tile points into the array, which must be one of that level's.
void tile_open(Tile *tile, const Mesh *mesh, TilePlace place, const Cube *array);

static inline const Cube *tile_cube(const Tile *tile, int cube) {
    return tile->cubes[REACH + (cube >> 2)][REACH + (cube >> 1 & 1)][REACH + (cube & 1)];
}
