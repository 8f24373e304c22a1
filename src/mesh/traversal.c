#include "mesh/traversal.h"

// MPI moves a message only while it is being called, and then a few tens of kilobytes at a time.
enum { TILES_PER_PROGRESS = 2 };

static void open_numbered(Tile *tile, const Mesh *mesh, int level, int number, const Cube *array) {
    const int per_block = tile_count(mesh, level);
    tile_open(tile, mesh, (TilePlace){level, number / per_block, number % per_block}, array);
}

static bool holds_sent_cube(const Tile *tile, const bool *is_sent) {
    for (int c = 0; c < TILE_CUBES; c++)
        if (tile->is_own[c] && is_sent[tile->sites[c].slot])
            return true;
    return false;
}

void traversal_plan(Mesh *mesh, int level) {
    Level *planned = &mesh->levels[level];
    const int count = tile_count(mesh, level) * planned->slots.block_count;
    bool *is_sent = NEW(bool, planned->slots.owned);
    exchange_mark_sent(planned->fetch, is_sent);
    LIST(int) inner = {0};
    for (int number = 0; number < count; number++) {
        Tile tile;
        open_numbered(&tile, mesh, level, number, planned->state);
        if (holds_sent_cube(&tile, is_sent))
            LIST_PUSH(planned->tile_order, number);
        else
            LIST_PUSH(inner, number);
    }
    planned->border_tiles = planned->tile_order.count;
    for (int i = 0; i < inner.count; i++)
        LIST_PUSH(planned->tile_order, inner.at[i]);
    free(inner.at);
    free(is_sent);
}

void traversal_run(const Mesh *mesh, int level, const Cube *argument, Cube *result,
                   TileKernel *kernel, void *context) {
    const Level *planned = &mesh->levels[level];
    const int count = planned->tile_order.count, *order = planned->tile_order.at;
    exchange_receive(planned->fetch, result);
    Tile tiles[2];
    if (count > 0)
        open_numbered(&tiles[0], mesh, level, order[0], argument);
    for (int i = 0; i < count; i++) {
        Tile *next = &tiles[(i + 1) % 2];
        open_numbered(next, mesh, level, order[(i + 1) % count], argument);
        kernel(&tiles[i % 2], next, context);
        if (i + 1 == planned->border_tiles)
            exchange_send(planned->fetch, result);
        if (i % TILES_PER_PROGRESS == 0)
            exchange_progress(planned->fetch);
    }
}
