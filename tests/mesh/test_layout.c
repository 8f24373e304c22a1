#include "mesh/forest.h"
#include "mesh/lattice.h"
#include "support/support.h"

static const Domain half_turn = {
    {AXIS_HALF_TURN, AXIS_OPEN, AXIS_MIRROR}, {2, 4, 2}, {0, -2, 0}, 1, 8, 0};

static bool holds_point(BlockId block, const void *context) {
    const double *point = context;
    Box box = block_box(&half_turn, block);
    FOR_AXES (d)
        if (point[d] < box.lower[d] || point[d] >= box.upper[d])
            return false;
    return block.level < 4;
}

TestOnRanks(layout, leaves_that_touch_differ_by_one_level_at_most, 1, 3) {
    Random random = {7};
    for (int trial = 0; trial < 6; trial++) {
        // Near the plane x = 0, so that the balance must reach across the half turn.
        double point[3] = {random_between(&random, 0, 0.1), random_between(&random, -1.9, 1.9),
                           random_between(&random, 0, 1.9)};
        Layout *layout = layout_grow(MPI_COMM_WORLD, &half_turn, holds_point, point);
        assert_close(layout_leaf_at(layout, point).level, 4, 0);
        double volume = 0;
        for (int l = 0; l < layout->level_count; l++) {
            for (int b = 0; b < layout->levels[l].count; b++) {
                if (!layout->levels[l].is_leaf[b])
                    continue;
                volume += ldexp(1, -3 * l);
                Box box = block_box(&half_turn, layout->levels[l].blocks[b]);
                for (int corner = 0; corner < 8; corner++) {
                    double beside[3];
                    FOR_AXES (d)
                        beside[d] = corner >> d & 1 ? box.upper[d] + 1e-6 : box.lower[d] - 1e-6;
                    domain_fold(&half_turn, beside);
                    int level = layout_leaf_at(layout, beside).level;
                    assert_that(level < 0 || abs(level - l) <= 1, "levels %d and %d", l, level);
                }
            }
        }
        assert_close(volume, 16, 1e-12);
        layout_destroy(layout);
    }
}

TestOnRanks(layout, each_level_is_shared_evenly, 1) {
    Layout *layout =
        layout_grow(MPI_COMM_WORLD, &half_turn, holds_point, (double[]){0.5, 0.5, 0.5});
    for (int ranks = 1; ranks < 5000; ranks += ranks < 100 ? 7 : ranks) {
        for (int l = 0; l < layout->level_count; l++) {
            int count = layout->levels[l].count;
            assert_close(layout_first_block(layout, l, ranks, ranks), count, 0);
            assert_close(layout_owner(layout, l, 0, ranks), 0, 0);
            for (int rank = 0; rank < ranks; rank++) {
                int first = layout_first_block(layout, l, rank, ranks);
                int next = layout_first_block(layout, l, rank + 1, ranks);
                assert_close(next - first, (double)count / ranks, 0.9999);
                for (int b = first; b < next; b++)
                    assert_close(layout_owner(layout, l, b, ranks), rank, 0);
            }
        }
    }
    layout_destroy(layout);
}

TestOnRanks(layout, frozen_blocks_count_for_less, 1) {
    const Domain octant = {.axis = {AXIS_MIRROR, AXIS_MIRROR, AXIS_MIRROR},
                           .roots = {8, 8, 8},
                           .root_width = 1,
                           .block_cells = 8,
                           .frozen_radius = 7};
    Layout *layout = layout_grow(MPI_COMM_WORLD, &octant, holds_point, (double[]){-9, 0, 0});
    double stepped[4] = {0};
    for (int b = 0; b < layout->levels[0].count; b++) {
        const int *at = layout->levels[0].blocks[b].at;
        stepped[layout_owner(layout, 0, b, 4)] +=
            hypot(hypot(at[0] + 0.5, at[1] + 0.5), at[2] + 0.5) < 7;
    }
    // In equal numbers of blocks the first rank would get half of the ball, and the last 2%.
    for (int rank = 0; rank < 4; rank++)
        assert_relative(stepped[rank], M_PI / 6 * 343 / 4, 0.3, "rank %d", rank);
    layout_destroy(layout);
}

static bool is_forest(const BlockId *blocks, int count) {
    static const Domain line = {
        {AXIS_KILLING, AXIS_KILLING, AXIS_OPEN}, {1, 1, 2}, {0, 0, -1}, 1, 8, 0};
    Layout *layout = layout_from_blocks(&line, blocks, count);
    bool accepted = layout != NULL;
    layout_destroy(layout);
    return accepted;
}

#define BLOCK(level, z) ((BlockId){level, {0, 0, z}})
#define IS_FOREST(...) is_forest((BlockId[]){__VA_ARGS__}, COUNT_OF(((BlockId[]){__VA_ARGS__})))

Test(layout, only_balanced_forests_are_accepted) {
    cr_assert(IS_FOREST(BLOCK(1, 1), BLOCK(0, 1), BLOCK(1, 0), BLOCK(0, 0)));
    cr_assert_not(IS_FOREST(BLOCK(0, 0)), "a root is missing");
    cr_assert_not(IS_FOREST(BLOCK(0, 0), BLOCK(0, 0)), "a block is given twice");
    cr_assert_not(IS_FOREST(BLOCK(0, 0), BLOCK(0, 2)), "a block is off the grid");
    cr_assert_not(IS_FOREST(BLOCK(0, 0), BLOCK(0, 1), BLOCK(1, 0)), "half a family");
    cr_assert_not(IS_FOREST(BLOCK(0, 0), BLOCK(0, 1), BLOCK(2, 0), BLOCK(2, 1)), "no parent");
    cr_assert_not(
        IS_FOREST(BLOCK(0, 0), BLOCK(0, 1), BLOCK(1, 0), BLOCK(1, 1), BLOCK(2, 2), BLOCK(2, 3)),
        "two levels apart");
    cr_assert_not(IS_FOREST(BLOCK(0, 0), BLOCK(0, 1), BLOCK(MAX_LEVELS, 0)), "too deep");
}
