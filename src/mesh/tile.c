#include "mesh/tile.h"

// Tiles are taken in columns this many wide, so that the layers which a stencil spans stay in
// cache.
enum { COLUMN_WIDTH = 2 };

static void tiles_across(const Level *level, int across[3]) {
    FOR_AXES (d)
        across[d] = (level->slots.side[d] + 1) / 2;
}

int tile_count(const Level *level) {
    int across[3];
    tiles_across(level, across);
    return lattice_volume(across);
}

static void tile_position(int number, const int across[3], int at[3]) {
    int size[3] = {across[0], across[1], across[2]};
    for (int d = 1; d >= 0; d--) {
        int per_column = lattice_volume(size) / size[d] * COLUMN_WIDTH;
        at[d] = number / per_column * COLUMN_WIDTH;
        number %= per_column;
        size[d] = size[d] - at[d] < COLUMN_WIDTH ? size[d] - at[d] : COLUMN_WIDTH;
    }
    at[0] += number % size[0];
    at[1] += number / size[0] % size[1];
    at[2] = number / (size[0] * size[1]);
}

void tile_open(Tile *tile, const Mesh *mesh, TilePlace place, const Cube *array) {
    const Level *level = &mesh->levels[place.level];
    const int *side = level->slots.side;
    int across[3], at[3], corner[3];
    tiles_across(level, across);
    tile_position(place.number, across, at);
    // A block that is one cube thick has no neighbours but itself.
    int places[3][TILE_SPAN];
    FOR_AXES (d) {
        corner[d] = 2 * at[d] + 2 > side[d] ? side[d] - 2 : 2 * at[d];
        for (int i = 0; i < TILE_SPAN; i++)
            places[d][i] = side[d] > 1 ? corner[d] + i - REACH : 0;
    }
    const size_t variables = (size_t)mesh->fields.variables;
    for (int z = 0; z < TILE_SPAN; z++) {
        for (int y = 0; y < TILE_SPAN; y++) {
            const int *row = level_row(level, place.local, places[1][y], places[2][z]);
            UNROLL for (int x = 0; x < TILE_SPAN; x++) tile->cubes[z][y][x] =
                array + variables * row[places[0][x]];
        }
    }
    for (int c = 0; c < TILE_CUBES; c++) {
        int within[3];
        tile->is_own[c] = true;
        FOR_AXES (d) {
            within[d] = places[d][REACH + (c >> d & 1)];
            tile->is_own[c] = tile->is_own[c] && corner[d] + (c >> d & 1) >= 2 * at[d];
        }
        tile->sites[c] = slots_site(&level->slots, place.local, within);
    }
    tile->place = place;
    tile->spacing = domain_spacing(&mesh->layout->domain, place.level);
}
