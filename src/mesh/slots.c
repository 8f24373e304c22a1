#include "mesh/slots.h"

#include "mesh/lattice.h"

Slots slots_create(const Layout *layout, int level, int rank, int ranks) {
    Slots slots = {.layout = layout, .level = level, .rank = rank, .ranks = ranks};
    slots.first_block = layout_first_block(layout, level, rank, ranks);
    slots.block_count = layout_first_block(layout, level, rank + 1, ranks) - slots.first_block;
    FOR_AXES (d)
        slots.side[d] = (domain_block_cells(&layout->domain, d) + 1) / 2;
    lattice_extent(&layout->domain, level, layout->domain.block_cells / 2, slots.extent);
    slots.count = slots.owned = slots.block_count * lattice_volume(slots.side);
    return slots;
}

void slots_release(Slots *slots) {
    free(slots->remote.at);
    free(slots->buffer.at);
    free(slots->edge.at);
    free(slots->reflections.at);
    key_map_release(&slots->outside);
}

bool slots_locate(const Slots *slots, const int at[3], Move *owner) {
    BlockId id = {slots->level, {0}};
    int within[3];
    FOR_AXES (d) {
        id.at[d] = at[d] / slots->side[d];
        within[d] = at[d] % slots->side[d];
    }
    int block = layout_find(slots->layout, id);
    if (block < 0)
        return false;
    int local = block - slots->first_block;
    owner->rank = slots->rank;
    if (local < 0 || local >= slots->block_count) {
        owner->rank = layout_owner(slots->layout, slots->level, block, slots->ranks);
        local = block - layout_first_block(slots->layout, slots->level, owner->rank, slots->ranks);
    }
    owner->their_slot = local * lattice_volume(slots->side) + lattice_index(within, slots->side);
    return true;
}

static int set_aside(Slots *slots, const int at[3]) {
    key_map_set(&slots->outside, at, slots->count);
    return slots->count++;
}

// For a cube that is on the grid's side of every mirror.
static int need_original(Slots *slots, const int at[3]) {
    Move move = {0};
    bool on_grid = lattice_contains(slots->extent, at);
    bool in_block = on_grid && slots_locate(slots, at, &move);
    if (in_block && move.rank == slots->rank)
        return move.their_slot;
    int slot = key_map_get(&slots->outside, at);
    if (slot >= 0)
        return slot;
    slot = move.my_slot = set_aside(slots, at);
    Sites *sites = on_grid ? &slots->buffer : &slots->edge;
    if (in_block)
        LIST_PUSH(slots->remote, move);
    else
        LIST_PUSH(*sites, (Site){{at[0], at[1], at[2]}, slot});
    return slot;
}

int slots_need(Slots *slots, const int at[3]) {
    int image[3] = {at[0], at[1], at[2]};
    lattice_wrap(&slots->layout->domain, slots->extent, image);
    int original[3] = {image[0], image[1], image[2]};
    unsigned reversed = lattice_reflect(&slots->layout->domain, slots->extent, original);
    if (!reversed)
        return need_original(slots, original);
    int slot = key_map_get(&slots->outside, image);
    if (slot < 0) {
        int source = need_original(slots, original);
        slot = set_aside(slots, image);
        LIST_PUSH(slots->reflections, (Reflection){slot, source, reversed});
    }
    return slot;
}

Site slots_site(const Slots *slots, int local, const int within[3]) {
    const BlockId *block = &slots->layout->levels[slots->level].blocks[slots->first_block + local];
    Site site = {.slot = local * lattice_volume(slots->side) + lattice_index(within, slots->side)};
    FOR_AXES (d)
        site.at[d] = block->at[d] * slots->side[d] + within[d];
    return site;
}
