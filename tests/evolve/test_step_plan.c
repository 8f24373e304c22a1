#include "driver/problem.h"
#include "evolve/stencil.h"
#include "evolve/step_plan.h"
#include "support/support.h"

#include <complex.h>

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
    const Domain domain = {.axis = {AXIS_MIRROR, AXIS_MIRROR, AXIS_MIRROR},
                           .roots = {8, 8, 8},
                           .root_width = 1,
                           .block_cells = 8,
                           .frozen_radius = 4};
    const EvolutionOptions options = {.domain = &domain, .courant = 1};
    Layout *layout = layout_grow(MPI_COMM_WORLD, &domain, at_origin, NULL);
    const double ball = M_PI / 6 * 64, weights[LEVELS] = {ball + (512 - ball) / 16, 64, 64, 64};
    Random random = {3};
    for (int trial = 0; trial < 200; trial++) {
        double needed[LEVELS], frequencies[LEVELS], cost = 0;
        for (int l = 0; l < LEVELS; l++) {
            needed[l] = ldexp(random_between(&random, 2, 4), l);
            frequencies[l] = 2.828 * needed[l];
        }
        const StepPlan plan = step_plan_choose(&options, layout, frequencies, 1, 1);
        for (int l = 0; l < LEVELS; l++) {
            assert_at_least(plan.steps[l], needed[l], "trial %d", trial);
            assert_that(l == 0 || plan.steps[l] % plan.steps[l - 1] == 0, "trial %d", trial);
            cost += plan.steps[l] * weights[l];
        }
        assert_relative(cost, least_cost(weights, needed, 0, 1), 0.01, "trial %d", trial);
    }
    layout_destroy(layout);
}

static bool deep_at_origin(BlockId block, const void *context) {
    (void)context;
    return block.level + 2 < MAX_LEVELS && block.at[0] + block.at[1] + block.at[2] == 0;
}

// The needs of a binary's levels grow by less than 2, since the fastest waves are far out.
TestOnRanks(step_plan, at_the_limit_levels_step_in_fractional_ratios_that_still_scale, 1) {
    const Domain domain = {.axis = {AXIS_MIRROR, AXIS_MIRROR, AXIS_MIRROR},
                           .roots = {2, 2, 2},
                           .root_width = 1,
                           .block_cells = 8};
    EvolutionOptions options = {.domain = &domain, .courant = 1, .mass_scale = 1};
    Layout *layout = layout_grow(MPI_COMM_WORLD, &domain, deep_at_origin, NULL);
    Random random = {5};
    double waste[2] = {0};
    for (int trial = 0; trial < 20; trial++) {
        double needed = 1.5, frequencies[MAX_LEVELS];
        for (int l = 0; l < MAX_LEVELS; l++) {
            frequencies[l] = 2.828 * needed;
            needed *= random_between(&random, 1.3, 1.95);
        }
        for (int at_limit = 0; at_limit < 2; at_limit++) {
            options.steps_at_limit = at_limit;
            const StepPlan plan = step_plan_choose(&options, layout, frequencies, 1, 1);
            double taken = 0, least = 0;
            for (int l = 0; l < layout->level_count; l++) {
                const int steps = plan.steps[l], parent = plan.steps[l - (l > 0)];
                assert_at_least(steps, fmax(parent, frequencies[l] / 2.828));
                assert_that(steps % plan.steps[0] == 0);
                assert_that(2 * steps % parent == 0 || 3 * steps % parent == 0);
                taken += steps;
                least += frequencies[l] / 2.828;
            }
            waste[at_limit] += (taken / least - 1) / 20;
        }
    }
    assert_at_most(waste[1], 0.5 * waste[0]);
    layout_destroy(layout);
}

static Problem *binary_problem(void) {
    Parameters *parameters = parameters_parse("[binary]\nseparation = 8\n", "a.par", 0, NULL);
    Problem *problem = problem_create(parameters);
    parameters_destroy(parameters);
    return problem;
}

// Von Neumann's analysis of a damped wave that is advected along a diagonal, from the stencils'
// weights: the most that a step of RK4 multiplies any wavenumber by, at unit spacing.
static double amplification(const Problem *problem, double step, double shift, Speeds speeds) {
    const double near_hole = speeds.near_hole[0];
    const double strength =
        dissipation_strength(&problem->options, real_of(shift), speeds.near_hole)[0];
    double most = 0;
    for (int i = 1; i <= 100; i++) {
        const double k = M_PI * i / 100;
        const double first =
            2 * (4. / 5 * sin(k) - sin(2 * k) / 5 + 4. / 105 * sin(3 * k) - sin(4 * k) / 280);
        const double second = 205. / 72 - 2 * (8. / 5 * cos(k) - cos(2 * k) / 5 +
                                               8. / 315 * cos(3 * k) - cos(4 * k) / 560);
        const double seventh = 64 * sin(k) * pow(sin(k / 2), 6);
        const double oscillation = 3 * shift * (first + LOPSIDEDNESS * near_hole * seventh) +
                                   speeds.mean_wave[0] * sqrt(3 * second);
        const double decay = 3 * strength * pow(sin(k / 2), 8) + speeds.damping[0];
        const double complex z = step * (I * oscillation - decay);
        most = larger(most, cabs(1 + z * (1 + z / 2 * (1 + z / 3 * (1 + z / 4)))));
    }
    return most;
}

// The plan looks at five wavenumbers, and the highest frequency may lie a little above theirs.
Test(step_plan, the_limit_is_that_of_rk4_for_any_mix_of_waves_and_damping) {
    Problem *problem = binary_problem();
    Random random = {7};
    for (int trial = 0; trial < 500; trial++) {
        const double shift = random_between(&random, 0.1, 2);
        const Speeds speeds = {.mean_wave = real_of(random_between(&random, 1, 4)),
                               .damping = real_of(exp(random_between(&random, -4, 4))),
                               .near_hole = real_of(random_between(&random, 0, 1))};
        const Real x[3] = {{0}}, shifts[3] = {real_of(shift), real_of(-shift), real_of(shift)};
        const double step =
            2.828 / step_plan_frequency(&problem->options, 1, x, real_of(1), shifts, speeds)[0];
        assert_at_most(amplification(problem, 0.99 * step, shift, speeds), 1, "trial %d", trial);
        assert_at_least(amplification(problem, 1.11 * step, shift, speeds), 1, "trial %d", trial);
    }
    problem_destroy(problem);
}

static bool never(BlockId block, const void *context) {
    (void)block, (void)context;
    return false;
}

TestOnRanks(step_plan, reads_scri_often_enough_however_coarse_the_mesh, 1) {
    Problem *problem = binary_problem();
    Layout *layout = layout_grow(MPI_COMM_WORLD, &problem->domain, never, NULL);
    const double ringdown_period = 5.3; // of the (4, 4) mode
    const StepPlan plan = step_plan_choose(&problem->options, layout, (double[]){0.01}, 10, 1);
    assert_between(ringdown_period * plan.steps[0] / 10, 7, 9);
    layout_destroy(layout);
    problem_destroy(problem);
}
