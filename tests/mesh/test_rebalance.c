#include "mesh/forest.h"
#include "mesh/lattice.h"
#include "mesh/rebalance.h"
#include "support/support.h"

#include <limits.h>
#include <string.h>

static const Domain domains[] = {
    {{AXIS_HALF_TURN, AXIS_OPEN, AXIS_MIRROR}, {2, 4, 2}, {0, -2, 0}, 1, 8, 1.5},
    {{AXIS_PERIODIC, AXIS_PERIODIC, AXIS_OPEN}, {1, 3, 2}, {0, 0, -1}, 1, 8, 0},
    {{AXIS_RADIAL, AXIS_KILLING, AXIS_OPEN}, {3, 1, 5}, {0, 0, -2.5}, 1, 8, 2},
    {{AXIS_KILLING, AXIS_KILLING, AXIS_OPEN}, {1, 1, 2}, {0, 0, -1}, 1, 8, 0},
};

// A block and its ancestors are split, and so are all blocks below the level `uniform`.
typedef struct {
    BlockId tips[3];
    int uniform;
} Spikes;

static bool in_spike(BlockId block, const void *context) {
    const Spikes *spikes = context;
    for (int i = 0; i < COUNT_OF(spikes->tips); i++) {
        BlockId tip = spikes->tips[i];
        while (tip.level > block.level)
            tip = block_parent(tip);
        if (memcmp(&tip, &block, sizeof tip) == 0)
            return true;
    }
    return block.level < spikes->uniform;
}

// Half of the coordinates lie at a face of the grid. The level -1 splits nothing.
static BlockId random_tip(const Domain *domain, Random *random) {
    BlockId tip = {(int)floor(random_between(random, -2, 5)), {0}};
    if (tip.level < 0)
        return (BlockId){.level = -1};
    int extent[3];
    lattice_extent(domain, tip.level, 1, extent);
    FOR_AXES (d)
        tip.at[d] =
            (int)fmin(extent[d] - 1, fmax(0, random_between(random, -0.5, 1.5) * extent[d]));
    return tip;
}

static void assert_as_p4est_builds_it(const Layout *layout, const Spikes *spikes) {
    Layout *fresh = layout_grow(MPI_COMM_WORLD, &layout->domain, in_spike, spikes);
    assert_that(layout_equal(layout, fresh));
    for (int l = 0; l < fresh->level_count; l++) {
        const LayoutLevel *ours = &layout->levels[l], *theirs = &fresh->levels[l];
        bool same = ours->index.count == theirs->count;
        for (int b = 0; b < theirs->count; b++)
            same = same && layout_find(layout, theirs->blocks[b]) == b &&
                   ours->is_leaf[b] == theirs->is_leaf[b] &&
                   ours->cost_before[b + 1] == theirs->cost_before[b + 1];
        assert_that(same, "level %d", l);
    }
    layout_destroy(fresh);
}

static void mend(Layout *layout, const Spikes *before, const Spikes *after) {
    KeyMap wanted[MAX_LEVELS] = {{0}};
    BlockList changed = {0};
    for (int is_new = 0; is_new < 2; is_new++) {
        Splits splits = splits_collect(MPI_COMM_WORLD, &layout->domain, in_spike,
                                       is_new ? after : before, INT_MAX);
        for (int i = 0; i < splits.blocks.count; i++) {
            const BlockId block = splits.blocks.at[i];
            if (is_new)
                key_map_set(&wanted[block.level], block.at, 0);
            if (in_spike(block, before) != in_spike(block, after))
                LIST_PUSH(changed, block);
        }
        free(splits.blocks.at);
    }
    BlockList toggled = rebalance(layout, wanted, &changed);
    layout_toggle_splits(layout, &toggled);
    free(toggled.at);
    free(changed.at);
    for (int l = 0; l < MAX_LEVELS; l++)
        key_map_release(&wanted[l]);
}

TestOnRanks(rebalance, gives_the_forest_of_p4est_under_every_symmetry, 1) {
    Random random = {5};
    for (const Domain *domain = domains; domain < domains + COUNT_OF(domains); domain++) {
        Spikes spikes = {{{.level = -1}, {.level = -1}, {.level = -1}}, 0};
        Layout *layout = layout_grow(MPI_COMM_WORLD, domain, in_spike, &spikes);
        for (int trial = 0; trial < 100; trial++) {
            const Spikes before = spikes;
            spikes.tips[trial % 3] = random_tip(domain, &random);
            Layout *copy = layout_copy(layout);
            mend(layout, &before, &spikes);
            assert_as_p4est_builds_it(layout, &spikes);
            assert_as_p4est_builds_it(copy, &before);
            layout_destroy(copy);
        }
        layout_destroy(layout);
    }
}

TestOnRanks(rebalance, small_and_large_changes_to_one_forest_may_alternate, 1, 3) {
    Random random = {6};
    Forest *forest = forest_create(MPI_COMM_WORLD, domains);
    Spikes spikes = {{{.level = -1}, {.level = -1}, {.level = -1}}, 0};
    for (int trial = 0; trial < 24; trial++) {
        spikes.uniform = trial % 8 < 6 ? 3 : 1;
        spikes.tips[trial % 3] = random_tip(domains, &random);
        Splits splits = splits_collect(MPI_COMM_WORLD, domains, in_spike, &spikes, INT_MAX);
        forest_follow(forest, &splits);
        assert_as_p4est_builds_it(forest_layout(forest), &spikes);
        free(splits.blocks.at);
    }
    forest_destroy(forest);
}
