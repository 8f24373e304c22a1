#include "support/support.h"

Test(bench, reports_its_figures_as_json) {
    Outcome outcome = RUN_NULLFOREST(1, "bench", "--json", "--only", "refined_16");
    assert_exit(outcome, 0);
    const json_t *report = json_read(scratch_write("bench.json", outcome.output));
    assert_that(json_number_at(report, "refined_16") > 0);
    // At least one copy of the 49 variables.
    assert_between(json_number_at(report, "details.refined_16.bytes_per_cell"), 49 * 8, 4000);
    cr_assert_not_null(json_find(report, "details.refined_16.split.stencils"));
    cr_assert_null(json_find(report, "uniform_32"));
}

Test(bench, times_the_regrids_of_a_million_leaves) {
    Outcome outcome = RUN_NULLFOREST(1, "bench", "--json", "--forest");
    assert_exit(outcome, 0);
    const json_t *report = json_read(scratch_write("bench.json", outcome.output));
    assert_between(json_number_at(report, "leaves"), 1e6, 1.1e6);
    assert_between(fabs(json_number_at(report, "leaves_gained")), 7, 1e4);
    assert_that(json_number_at(report, "change_seconds") > 0);
    assert_exit(RUN_NULLFOREST(1, "bench", "--forest", "--cells", "64"), 2);
}

Test(bench, refuses_bad_options) {
    const char *options[][2] = {
        {"--cells", "100"}, {"--cells", NULL}, {"--only", "x"}, {"-j", NULL}};
    for (int i = 0; i < 4; i++) {
        Outcome outcome = RUN_NULLFOREST(1, "bench", options[i][0], options[i][1]);
        assert_exit(outcome, 2);
        assert_contains(outcome.errors, options[i][0]);
    }
    assert_contains(RUN_NULLFOREST(1, "bench", "--only", "x").errors, "friedrich_refined_16");
}
