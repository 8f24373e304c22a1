#include "evolve/step_plan.h"
#include "support/support.h"

enum { LEVELS = 4 };

static bool at_origin(BlockId block, const void *context) {
    (void)context;
    return block.level + 1 < LEVELS && block.at[0] < 2 && block.at[1] < 2 && block.at[2] < 2;
}

// Of all chains from that level on, each level's steps being a multiple of `coarser`.
// NOLINTNEXTLINE(misc-no-recursion): once for each level
static double least_cost(const double *weights, const double *needed, int level, int coarser) {
    double least = level == LEVELS ? 0 : INFINITY;
    for (int steps = coarser; level < LEVELS && steps <= 200; steps += coarser)
        if (steps >= needed[level])
            least =
                fmin(least, steps * weights[level] + least_cost(weights, needed, level + 1, steps));
    return least;
}

// Of the 512 root blocks, a ball of radius 4 is stepped. Each finer level has 64 blocks.
TestOnRanks(step_plan, is_the_cheapest_stable_chain_with_frozen_blocks_at_their_cost, 1) {
    const Problem problem = {.scheme = 2,
                             .courant = 1,
                             .domain = {.axis = {AXIS_MIRROR, AXIS_MIRROR, AXIS_MIRROR},
                                        .roots = {8, 8, 8},
                                        .root_width = 1,
                                        .block_cells = 8,
                                        .frozen_radius = 4}};
    Layout *layout = layout_grow(MPI_COMM_WORLD, &problem.domain, at_origin, NULL);
    const double ball = M_PI / 6 * 64, weights[LEVELS] = {ball + (512 - ball) / 16, 64, 64, 64};
    Random random = {3};
    for (int trial = 0; trial < 200; trial++) {
        double needed[LEVELS], frequencies[LEVELS], cost = 0;
        for (int l = 0; l < LEVELS; l++) {
            needed[l] = ldexp(random_between(&random, 2, 4), l);
            frequencies[l] = 2.828 * needed[l];
        }
        const StepPlan plan = step_plan_choose(&problem, layout, frequencies, 1, 1);
        for (int l = 0; l < LEVELS; l++) {
            assert_at_least(plan.steps[l], needed[l], "trial %d", trial);
            assert_that(l == 0 || plan.steps[l] % plan.steps[l - 1] == 0, "trial %d", trial);
            cost += plan.steps[l] * weights[l];
        }
        assert_relative(cost, least_cost(weights, needed, 0, 1), 0.01, "trial %d", trial);
    }
    layout_destroy(layout);
}
