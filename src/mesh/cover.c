#include "mesh/cover.h"

#include "mesh/lattice.h"

#include <string.h>

static bool is_uncovered(const Layout *layout, BlockId block) {
    if (!block_fold(&layout->domain, &block))
        return false;
    const int index = layout_find(layout, block);
    return index < 0 || layout->levels[block.level].is_leaf[index];
}

// Lowers a block's depths to their distances from the block that lies `offset` away.
static void approach(const int side[3], const int offset[3], unsigned char *depths) {
    FOR_BOX (within, side) {
        int distance = 0;
        FOR_AXES (d) {
            const int lowest = offset[d] * side[d], highest = lowest + side[d] - 1;
            const int gap = offset[d] > 0 ? lowest - within[d] : within[d] - highest;
            distance = gap > distance ? gap : distance;
        }
        unsigned char *depth = &depths[lattice_index(within, side)];
        *depth = distance < *depth ? (unsigned char)distance : *depth;
    }
}

static void sound_block(const Slots *slots, BlockId block, unsigned char *depths) {
    int reach[3], span[3];
    FOR_AXES (d) {
        const bool is_killing = slots->layout->domain.axis[d] == AXIS_KILLING;
        reach[d] = is_killing ? 0 : 1 + (MOST_DEPTH - 2) / slots->side[d];
        span[d] = 2 * reach[d] + 1;
    }
    memset(depths, MOST_DEPTH, (size_t)lattice_volume(slots->side));
    FOR_BOX (at, span) {
        BlockId other = block;
        int offset[3];
        FOR_AXES (d) {
            offset[d] = at[d] - reach[d];
            other.at[d] += offset[d];
        }
        if (is_uncovered(slots->layout, other))
            approach(slots->side, offset, depths);
    }
}

unsigned char *cover_depths(const Slots *slots) {
    const LayoutLevel *level = &slots->layout->levels[slots->level];
    unsigned char *depths = NEW(unsigned char, slots->owned);
    for (int local = 0; local < slots->block_count; local++)
        if (!level->is_leaf[slots->first_block + local])
            sound_block(slots, level->blocks[slots->first_block + local],
                        depths + (size_t)local * lattice_volume(slots->side));
    return depths;
}
