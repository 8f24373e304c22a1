#include "mesh/traversal.h"

#include "base/threads.h"

// MPI moves a message only while it is being called, and then a few tens of kilobytes at a time.
enum { TILES_PER_PROGRESS = 2 };

static bool holds_sent_cube(const Tile *tile, const bool *is_sent) {
    for (int c = 0; c < TILE_CUBES; c++)
        if (tile->is_own[c] && is_sent[tile->sites[c].slot])
            return true;
    return false;
}

void traversal_plan(Mesh *mesh, int level) {
    Level *planned = &mesh->levels[level];
    bool *is_sent = NEW(bool, planned->slots.owned);
    exchange_mark_sent(planned->fetch, is_sent);
    LIST(TilePlace) inner = {0};
    for (TilePlace place = tile_first(planned); tile_exists(planned, place);
         place = tile_next(planned, place)) {
        Tile tile;
        tile_open(&tile, mesh, place, planned->state);
        if (holds_sent_cube(&tile, is_sent))
            LIST_PUSH(planned->tile_order, place);
        else
            LIST_PUSH(inner, place);
    }
    planned->border_tiles = planned->tile_order.count;
    for (int i = 0; i < inner.count; i++)
        LIST_PUSH(planned->tile_order, inner.at[i]);
    free(inner.at);
    free(is_sent);
}

// Long enough that neighbouring tiles share the cache, and short enough to even out the threads.
static int run_length(int tiles) {
    enum { RUNS_PER_THREAD = 12 };
    return threads_count() == 1 ? tiles : 1 + tiles / (RUNS_PER_THREAD * threads_count());
}

typedef struct {
    const Mesh *mesh;
    int level;
    const Cube *argument;
    TileKernel *kernel;
    void *context;
} Traversal;

static void run_tiles(const Traversal *traversal, int begin, int end) {
    const Level *planned = &traversal->mesh->levels[traversal->level];
    const int count = planned->tile_order.count;
    const TilePlace *order = planned->tile_order.at;
    Tile tiles[2];
    tile_open(&tiles[begin % 2], traversal->mesh, order[begin], traversal->argument);
    for (int i = begin; i < end; i++) {
        Tile *next = &tiles[(i + 1) % 2];
        tile_open(next, traversal->mesh, order[(i + 1) % count], traversal->argument);
        traversal->kernel(&tiles[i % 2], next, traversal->context);
        if (i % TILES_PER_PROGRESS == 0 && threads_index() == 0)
            exchange_progress(planned->fetch);
    }
}

static void share_tiles(const Traversal *traversal, int begin, int end) {
    if (begin == end)
        return;
    const int length = run_length(end - begin);
    SHARE_IN_TURN(1)
    for (int first = begin; first < end; first += length)
        run_tiles(traversal, first, first + length < end ? first + length : end);
}

void traversal_run(const Mesh *mesh, int level, const Cube *argument, Cube *result,
                   TileKernel *kernel, void *context) {
    const Level *planned = &mesh->levels[level];
    const Traversal traversal = {mesh, level, argument, kernel, context};
    exchange_receive(planned->fetch, result);
    share_tiles(&traversal, 0, planned->border_tiles);
    if (planned->border_tiles > 0)
        exchange_send(planned->fetch, result);
    share_tiles(&traversal, planned->border_tiles, planned->tile_order.count);
}
