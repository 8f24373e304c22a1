#include "base/error.h"
#include "base/numeric.h"
#include "driver/run.h"
#include "support/support.h"

#include <nullforest/nullforest.h>

// The static hyperboloid, on which Omega = 1 - r^2 / 100; the blocks are 8 wide, with 8 cells.
static Parameters *flat_space(const char *rest) {
    return parameters_parse(test_text("[data]\nscri_radius = 10\n[time]\nend = 0\n"
                                      "[mesh]\nsymmetry = octant\nblock_cells = 8\n"
                                      "[refinement]\ngradient_refine = 0\n%s",
                                      rest),
                            "test", 0, NULL);
}

static int ranges_seen;

static bool is_central(const NullforestBlock *block) {
    double lower[3], upper[3], lowest = NAN, highest = NAN;
    nullforest_block_box(block, lower, upper);
    assert_close(upper[1] - lower[1], ldexp(8, -nullforest_block_level(block)), 1e-12);
    if (!nullforest_block_range(block, &lowest, &highest))
        return false;
    const double inset = (upper[0] - lower[0]) / 16;
    FOR_AXES (d) {
        lower[d] += inset;
        upper[d] -= inset;
    }
    assert_close(nullforest_block_time(block), 2.5, 0);
    assert_close(highest, 1 - dot(lower, lower) / 100, 1e-12);
    assert_between(lowest, fmax(0, 1 - dot(upper, upper) / 100), 0.1);
    ranges_seen++;
    return highest > 0.9;
}

TestOnRanks(user_criteria, see_a_variable_in_every_block, 1, 3) {
    nullforest_add_criterion("central", "Omega", is_central);
    Setup setup;
    assert_that(setup_create(&setup, MPI_COMM_WORLD, flat_space("max_level = 3")));
    Holes holes = {0};
    Layout *first = refinement_layout(setup.refinement, MPI_COMM_WORLD, NULL, &holes, NULL);
    assert_that(layout_leaf_count(first) == 8 && ranges_seen == 0);

    Evolution *evolution = evolution_create(MPI_COMM_WORLD, &setup.problem->options, first, 2.5);
    evolution_fill(evolution);
    RefinementReport report;
    Layout *next = refinement_layout(setup.refinement, MPI_COMM_WORLD, evolution, &holes, &report);
    MPI_Allreduce(MPI_IN_PLACE, &ranges_seen, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    assert_that(layout_leaf_count(next) == 15 && ranges_seen >= 4);
    assert_contains(report.names[report.criterion_count - 1], "central");
    assert_that(report.asked[report.criterion_count - 1] == 1);
    layout_destroy(next);
    evolution_destroy(evolution);
    setup_release(&setup);
}

static bool holds_heavy_hole(const NullforestBlock *block) {
    double lower[3], upper[3], centre[3], mass;
    nullforest_block_box(block, lower, upper);
    for (int i = 0; nullforest_block_hole(block, i, centre, &mass); i++) {
        bool inside = true;
        FOR_AXES (d)
            inside = inside && lower[d] <= centre[d] && centre[d] < upper[d];
        if (inside && mass > 100)
            return nullforest_block_level(block) < 2;
    }
    return false;
}

MPI_SUITE(user_criteria_alone);

Test(user_criteria_alone, see_the_holes) {
    nullforest_add_criterion("heavy", NULL, holds_heavy_hole);
    Setup setup;
    assert_that(setup_create(&setup, MPI_COMM_WORLD, flat_space("between_width = 0")));
    // So heavy that our own criterion finds the coarsest blocks fine enough.
    const Holes holes = {2,
                         {{.centre = {9, 1, 1}, .mass = 50}, {.centre = {1, 1, 1}, .mass = 200}}};
    Layout *layout = refinement_layout(setup.refinement, MPI_COMM_WORLD, NULL, &holes, NULL);
    assert_that(layout_leaf_at(layout, holes.at[0].centre).level == 0);
    assert_that(layout_leaf_at(layout, holes.at[1].centre).level == 2);
    layout_destroy(layout);
    setup_release(&setup);
}

Test(user_criteria_alone, are_refused_with_an_unknown_variable) {
    nullforest_add_criterion("odd", "h_xx", is_central);
    Setup setup;
    assert_that(!setup_create(&setup, MPI_COMM_WORLD, flat_space("")));
    assert_contains(error_message(), "the criterion odd needs the variable h_xx");
    setup_release(&setup);
}

Test(user_criteria_alone, are_limited_in_number) {
    for (int i = 0; i < 9; i++) {
        assert_that(!error_pending());
        nullforest_add_criterion(test_text("criterion%d", i), NULL, is_central);
    }
    assert_contains(error_message(), "criterion8 is one more than the limit of 8");
}
