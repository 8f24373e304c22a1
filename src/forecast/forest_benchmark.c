#include "forecast/forest_benchmark.h"

#include "base/numeric.h"
#include "base/timer.h"
#include "mesh/forest.h"

#include <limits.h>

static const Domain cube = {.axis = {AXIS_OPEN, AXIS_OPEN, AXIS_OPEN},
                            .roots = {4, 4, 4},
                            .root_width = 1,
                            .block_cells = 8};

// Nested balls, as around a hole. Their centre is off the grid's by some part of a finest block.
static bool in_ball(BlockId block, const void *offset) {
    enum { FINEST = 10 };
    static const double radius_in_blocks = 17;
    double distance_squared = 0;
    FOR_AXES (d) {
        const double centre = ldexp(0.5 * cube.roots[d], block.level) +
                              (d == 0 ? ldexp(*(const double *)offset, block.level - FINEST) : 0);
        distance_squared += square(block.at[d] + 0.5 - centre);
    }
    return block.level < FINEST && distance_squared < square(radius_in_blocks);
}

static double seconds_to_follow(MPI_Comm comm, Forest *forest, double offset) {
    const double began = timer_now();
    Splits splits = poll_splits(&(Poll){comm, forest_layout(forest), in_ball, &offset}, INT_MAX);
    forest_follow(forest, &splits);
    free(splits.blocks.at);
    return timer_now() - began;
}

ForestTimes forest_benchmark(MPI_Comm comm) {
    static const double small_move = 0.1;
    Forest *forest = forest_create(comm, &cube);
    ForestTimes times = {.build_seconds = seconds_to_follow(comm, forest, 0)};
    times.leaves = layout_leaf_count(forest_layout(forest));
    times.change_seconds = seconds_to_follow(comm, forest, small_move);
    times.leaves_gained = layout_leaf_count(forest_layout(forest)) - times.leaves;
    times.same_seconds = seconds_to_follow(comm, forest, small_move);
    forest_destroy(forest);
    return times;
}
