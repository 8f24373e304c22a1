#include "runs/exact_runs.h"

// Scri closes at the origin at time pi/2, where Omega's Hessian is minus the metric.
static void check_timelike_infinity(const json_t *summary, double tolerance) {
    const json_t *closing = json_find(summary, "timelike_infinity");
    assert_that(closing != NULL);
    assert_close(json_number_at(closing, "time"), M_PI / 2, tolerance);
    assert_close(json_number_at(closing, "Omega"), 0, tolerance);
    assert_close(json_number_at(closing, "box_Omega"), -1, 10 * tolerance);
    for (int d = 0; d < 3; d++)
        assert_close(json_number_at(closing, test_text("position.%d", d)), 0, tolerance);
}

Test(minkowski, converges_up_to_and_through_timelike_infinity) {
    const char *const *changes = WORDS("refinement.box_level=0", "time.end=1.625");
    const json_t *coarse = summary_of("minkowski", 10, changes);
    const json_t *fine = summary_of("minkowski", 16, changes);
    assert_scheme_order(order_between(coarse, fine, "exact_error", 1.6));
    check_timelike_infinity(fine, 1e-4);
}

Test(minkowski, converges_with_refinement) {
    const char *const *changes = WORDS("time.end=1.25");
    const json_t *coarse = summary_of("minkowski", 8, changes);
    const json_t *fine = summary_of("minkowski", 12, changes);
    assert_scheme_order(order_between(coarse, fine, "exact_error", 1.5));
    assert_that(!json_find(fine, "timelike_infinity"), "Scri is still open");
}

Test(minkowski, finds_timelike_infinity_after_a_restart_just_before_it) {
    const char *file = SOURCE_DIR "/parfiles/minkowski.par";
    const json_t *whole = summary_of("minkowski", 8, WORDS("refinement.box_level=0"));
    for (const char *const *end = WORDS("time.end=1.625", "time.end=1.75"); *end; end++)
        assert_exit(RUN_NULLFOREST(1, "run", file, "mesh.block_cells=8", "refinement.box_level=0",
                                   "output.directory=split", *end),
                    0);
    const json_t *split = summary_read(scratch_path("split"));
    check_timelike_infinity(split, 5e-3);
    for (const char *const *entry = WORDS("timelike_infinity", "exact_error"); *entry; entry++)
        assert_that(json_equal(json_find(whole, *entry), json_find(split, *entry)), "%s", *entry);
}
