#include "mesh/forest.h"
#include "mesh/lattice.h"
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

static Layout *grown_alone(const Domain *domain, const Spikes *spikes) {
    return layout_grow(MPI_COMM_SELF, domain, in_spike, spikes);
}

// Whether a block must be split: it is asked for, or a split block of the next level touches it.
static bool must_split(const Layout *layout, BlockId block, const Spikes *spikes) {
    FOR_BOX (step, ((const int[]){4, 4, 4})) {
        BlockId finer = {block.level + 1, {0}};
        FOR_AXES (d)
            finer.at[d] = 2 * block.at[d] + step[d] - 1;
        const int b = block_fold(&layout->domain, &finer) ? layout_find(layout, finer) : -1;
        if (b >= 0 && !layout->levels[finer.level].is_leaf[b])
            return true;
    }
    return in_spike(block, spikes);
}

static void assert_smallest_balanced(const Layout *layout, const Spikes *spikes) {
    int wrong = 0;
    for (const LayoutLevel *level = layout->levels; level->count > 0; level++)
        for (int b = 0; b < level->count; b++)
            wrong += level->is_leaf[b] == must_split(layout, level->blocks[b], spikes);
    assert_close(wrong, 0, 0);
}

TestOnRanks(forest, changed_in_place_it_is_the_smallest_balanced_one_under_every_symmetry, 1, 3) {
    Random random = {3};
    for (const Domain *domain = domains; domain < domains + COUNT_OF(domains); domain++) {
        Forest *forest = forest_create(MPI_COMM_WORLD, domain);
        Spikes spikes = {{{.level = -1}, {.level = -1}, {.level = -1}}, 0};
        for (int trial = 0; trial < 12; trial++) {
            spikes.tips[trial % 3] = random_tip(domain, &random);
            spikes.uniform = trial % 5 == 4;
            const Poll poll = {MPI_COMM_WORLD, forest_layout(forest), in_spike, &spikes};
            Splits splits = poll_splits(&poll, INT_MAX);
            forest_follow(forest, &splits);
            assert_that(!forest_follow(forest, &splits), "the same splits change nothing");
            assert_smallest_balanced(forest_layout(forest), &spikes);
            Layout *alone = grown_alone(domain, &spikes);
            assert_that(layout_equal(forest_layout(forest), alone), "trial %d", trial);
            layout_destroy(alone);
            free(splits.blocks.at);
        }
        forest_destroy(forest);
    }
}

static int questions;

// Accepts all of the first three levels, and fails if the block or its ancestor is another rank's.
static bool is_own_and_coarse(BlockId block, const void *owners) {
    int rank, ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    BlockId held = block;
    while (layout_find(owners, held) < 0)
        held = block_parent(held);
    assert_between(layout_find(owners, held), layout_first_block(owners, held.level, rank, ranks),
                   layout_first_block(owners, held.level, rank + 1, ranks) - 1);
    questions++;
    return block.level < 3;
}

TestOnRanks(forest, each_block_is_asked_about_once_and_by_its_owner, 1, 4) {
    const Spikes spikes = {{{2, {1, 0, 9}}, {.level = -1}, {.level = -1}}, 0};
    Layout *owners = grown_alone(&domains[2], &spikes);
    const Poll poll = {MPI_COMM_WORLD, owners, is_own_and_coarse, owners};
    Splits all = poll_splits(&poll, INT_MAX);
    MPI_Allreduce(MPI_IN_PLACE, &questions, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    assert_close(questions, 15 * (1 + 4 + 16 + 64), 0);
    assert_that(all.blocks.count == 15 * (1 + 4 + 16) && all.depth == 3);

    Splits some = poll_splits(&poll, 20);
    assert_that(some.blocks.count == 20 && some.depth == 2);
    assert_that(memcmp(some.blocks.at, all.blocks.at, 20 * sizeof(BlockId)) == 0);
    assert_close(poll_count(&poll, &owners->levels[2]), owners->levels[2].count, 0);
    assert_close(poll_count(&poll, &owners->levels[3]), 0, 0);
    free(some.blocks.at);
    free(all.blocks.at);
    layout_destroy(owners);
}
