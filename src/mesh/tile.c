#include "mesh/tile.h"

// Tiles are taken in columns this many wide, so that the layers which a stencil spans stay in
// cache.
enum { COLUMN_WIDTH = 2 };

// In cubes. A block that is one cube thick has no neighbours but itself.
static int tiled_side(const Level *level, bool spans_family, int axis) {
    const int side = level->slots.side[axis];
    return spans_family && side > 1 ? 2 * side : side;
}

static void tiles_across(const Level *level, bool spans_family, int across[3]) {
    FOR_AXES (d)
        across[d] = (tiled_side(level, spans_family, d) + 1) / 2;
}

int tile_count(const Level *level, bool spans_family) {
    int across[3];
    tiles_across(level, spans_family, across);
    return lattice_volume(across);
}

// Blocks that are an odd number of cubes wide fill whole tiles only together with their siblings.
static bool starts_odd_family(const Slots *slots, int local) {
    const int last = local + block_child_count(&slots->layout->domain) - 1;
    const BlockId *blocks = slots->layout->levels[slots->level].blocks + slots->first_block;
    bool starts = slots->layout->domain.block_cells / 2 % 2 == 1 && last < slots->block_count;
    FOR_AXES (d)
        starts = starts && blocks[local].at[d] / 2 == blocks[last].at[d] / 2;
    return starts;
}

static TilePlace first_tile_from(const Slots *slots, int local) {
    return (TilePlace){slots->level, local, 0, starts_odd_family(slots, local)};
}

TilePlace tile_first(const Level *level) {
    return first_tile_from(&level->slots, 0);
}

TilePlace tile_next(const Level *level, TilePlace place) {
    if (++place.number < tile_count(level, place.spans_family))
        return place;
    const int blocks = place.spans_family ? block_child_count(&level->slots.layout->domain) : 1;
    return first_tile_from(&level->slots, place.local + blocks);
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

// A tile's span along one axis.
typedef struct {
    int sibling[TILE_SPAN]; // to be added to the block's number
    int within[TILE_SPAN];
    bool overlaps; // whether its first cubes are the tile's before it
} TileRow;

static TileRow tile_row(const Level *level, bool spans_family, int axis, int at, int stride) {
    const int side = level->slots.side[axis], whole = tiled_side(level, spans_family, axis);
    TileRow row = {.overlaps = 2 * at + 2 > whole};
    const int corner = row.overlaps ? whole - 2 : 2 * at;
    for (int i = 0; i < TILE_SPAN && side > 1; i++) {
        const bool is_in_second = spans_family && corner + i - REACH >= side;
        row.sibling[i] = is_in_second * stride;
        row.within[i] = corner + i - REACH - is_in_second * side;
    }
    return row;
}

void tile_open(Tile *tile, const Mesh *mesh, TilePlace place, const Cube *array) {
    const Level *level = &mesh->levels[place.level];
    int across[3], at[3];
    tiles_across(level, place.spans_family, across);
    tile_position(place.number, across, at);
    TileRow rows[3];
    int stride = 1;
    FOR_AXES (d) {
        rows[d] = tile_row(level, place.spans_family, d, at[d], stride);
        stride *= level->slots.side[d] > 1 ? 2 : 1;
    }
    const size_t variables = (size_t)mesh->fields.variables;
    int offsets[TILE_SPAN];
    for (int x = 0; x < TILE_SPAN; x++)
        offsets[x] = rows[0].sibling[x] * lattice_volume(level->table_side) + rows[0].within[x];
    for (int z = 0; z < TILE_SPAN; z++) {
        for (int y = 0; y < TILE_SPAN; y++) {
            const int *row = level_row(level, place.local + rows[1].sibling[y] + rows[2].sibling[z],
                                       rows[1].within[y], rows[2].within[z]);
            UNROLL for (int x = 0; x < TILE_SPAN; x++) tile->cubes[z][y][x] =
                array + variables * row[offsets[x]];
        }
    }
    for (int c = 0; c < TILE_CUBES; c++) {
        int local = place.local, within[3];
        tile->is_own[c] = true;
        FOR_AXES (d) {
            const int second = c >> d & 1;
            local += rows[d].sibling[REACH + second];
            within[d] = rows[d].within[REACH + second];
            tile->is_own[c] = tile->is_own[c] && (second || !rows[d].overlaps);
        }
        tile->sites[c] = slots_site(&level->slots, local, within);
    }
    tile->place = place;
    tile->spacing = domain_spacing(&mesh->layout->domain, place.level);
}
