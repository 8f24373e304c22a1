#include "mesh/level.h"

#include "base/error.h"

_Static_assert(1 + RESTRICTION_REACH <= REACH, "restriction reads only cubes within reach");

static void plan_tables(Level *level) {
    Slots *slots = &level->slots;
    FOR_AXES (d)
        level->table_side[d] = slots->side[d] + 2 * REACH;
    int *entry = level->tables =
        NEW(int, (size_t)slots->block_count *lattice_volume(level->table_side));
    for (int local = 0; local < slots->block_count; local++) {
        FOR_BOX (at, level->table_side) {
            const int within[3] = {at[0] - REACH, at[1] - REACH, at[2] - REACH};
            Site site = slots_site(slots, local, within);
            *entry++ =
                lattice_contains(slots->side, within) ? site.slot : slots_need(slots, site.at);
        }
    }
}

// A coarse cube is restricted by the owner of the first of its fine cubes. Where a block is an odd
// number of cubes wide, the others may lie in the next block, but are then within reach.
static void plan_restriction(Level *fine, const Slots *coarse) {
    Sites targets = {0};
    for (int local = 0; local < fine->slots.block_count; local++) {
        FOR_BOX (within, fine->slots.side) {
            Site site = slots_site(&fine->slots, local, within);
            if ((site.at[0] | site.at[1] | site.at[2]) % 2 != 0)
                continue;
            FOR_AXES (d)
                site.at[d] /= 2;
            Move move = {.my_slot = site.slot = targets.count};
            slots_locate(coarse, site.at, &move);
            LIST_PUSH(targets, site);
            LIST_PUSH(fine->restricted, move);
        }
    }
    fine->restriction = transfer_create(RESTRICTION, &fine->slots, targets.at, targets.count);
    free(targets.at);
}

static void plan_prolongation(Level *fine, Slots *coarse) {
    const Sites *buffer = &fine->slots.buffer;
    Site *targets = COPY_OF(buffer->at, buffer->count);
    for (int i = 0; i < buffer->count; i++)
        targets[i].slot = i;
    // Balance puts a whole coarse block around the level, and the stencil must stay inside that.
    if ((REACH + 1) / 2 + PROLONGATION_REACH > coarse->layout->domain.block_cells / 2)
        error_abort("the blocks are too narrow for prolongation; this is a bug");
    fine->prolongation = transfer_create(PROLONGATION, coarse, targets, buffer->count);
    free(targets);
}

void levels_plan(Level *levels, const Layout *layout, int rank, int ranks) {
    for (int l = 0; l < layout->level_count; l++) {
        levels[l] = (Level){.slots = slots_create(layout, l, rank, ranks)};
        plan_tables(&levels[l]);
        if (l > 0) {
            plan_restriction(&levels[l], &levels[l - 1].slots);
            plan_prolongation(&levels[l], &levels[l - 1].slots);
        }
    }
}

size_t level_bytes(int slots, int variables) {
    return (size_t)slots * (size_t)variables * sizeof(Cube);
}

void level_release(Level *level, int variables) {
    memory_unmap(level->state, level_bytes(level->slots.count, variables));
    exchange_destroy(level->fetch);
    exchange_destroy(level->deliver);
    transfer_destroy(level->prolongation);
    transfer_destroy(level->restriction);
    free(level->restricted.at);
    free(level->tile_order.at);
    free(level->tables);
    free(level->cover_depths);
    slots_release(&level->slots);
    *level = (Level){0};
}
