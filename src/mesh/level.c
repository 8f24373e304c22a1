#include "mesh/level.h"

#include "base/error.h"

_Static_assert(1 + RESTRICTION_REACH <= REACH, "restriction reads only cubes within reach");

static const int around[3] = {3, 3, 3};

// The first slot of an own block and of each one around it, or -1 if this rank does not own it.
static void find_own_neighbours(const Slots *slots, int local, int firsts[27]) {
    FOR_BOX (step, around) {
        int corner[3];
        FOR_AXES (d)
            corner[d] = (step[d] - 1) * slots->side[d];
        Move owner;
        const bool exists = slots_locate(slots, slots_site(slots, local, corner).at, &owner);
        *firsts++ = exists && owner.rank == slots->rank ? owner.their_slot : -1;
    }
}

static int *plan_table(Level *level, int local, int *entry) {
    Slots *slots = &level->slots;
    int firsts[27];
    find_own_neighbours(slots, local, firsts);
    const Site corner = slots_site(slots, local, (const int[]){-REACH, -REACH, -REACH});
    FOR_BOX (place, level->table_side) {
        int step[3], within[3], at[3];
        UNROLL FOR_AXES (d) {
            step[d] = (place[d] >= REACH) + (place[d] >= REACH + slots->side[d]);
            within[d] = place[d] - REACH - (step[d] - 1) * slots->side[d];
            at[d] = corner.at[d] + place[d];
        }
        const int first = firsts[lattice_index(step, around)];
        *entry++ = first >= 0 ? first + lattice_index(within, slots->side) : slots_need(slots, at);
    }
    return entry;
}

static void plan_tables(Level *level) {
    const Slots *slots = &level->slots;
    FOR_AXES (d)
        level->table_side[d] = slots->side[d] + 2 * REACH;
    int *entry = level->tables =
        NEW(int, (size_t)slots->block_count *lattice_volume(level->table_side));
    for (int local = 0; local < slots->block_count; local++)
        entry = plan_table(level, local, entry);
}

// A coarse cube is restricted by the owner of the first of its fine cubes. Where a block is an odd
// number of cubes wide, the others may lie in the next block, but are then within reach.
static void plan_restriction(Level *fine, const Slots *coarse) {
    for (int local = 0; local < fine->slots.block_count; local++) {
        FOR_BOX (within, fine->slots.side) {
            Site site = slots_site(&fine->slots, local, within);
            if ((site.at[0] | site.at[1] | site.at[2]) % 2 != 0)
                continue;
            FOR_AXES (d)
                site.at[d] /= 2;
            Move move = {.my_slot = site.slot = fine->restricted.count};
            slots_locate(coarse, site.at, &move);
            LIST_PUSH(fine->restricted_sites, site);
            LIST_PUSH(fine->restricted, move);
        }
    }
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

void levels_plan_slots(Level *levels, const Layout *layout, int rank, int ranks) {
    for (int l = 0; l < layout->level_count; l++) {
        levels[l] = (Level){.slots = slots_create(layout, l, rank, ranks)};
        plan_tables(&levels[l]);
        if (l > 0) {
            plan_restriction(&levels[l], &levels[l - 1].slots);
            plan_prolongation(&levels[l], &levels[l - 1].slots);
        }
    }
}

void levels_plan(Level *levels, const Layout *layout, int rank, int ranks) {
    levels_plan_slots(levels, layout, rank, ranks);
    for (Level *fine = levels + 1; fine < levels + layout->level_count; fine++)
        fine->restriction = transfer_create(RESTRICTION, &fine->slots, fine->restricted_sites.at,
                                            fine->restricted_sites.count);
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
    free(level->restricted_sites.at);
    free(level->tile_order.at);
    free(level->tables);
    free(level->cover_depths);
    slots_release(&level->slots);
    *level = (Level){0};
}
