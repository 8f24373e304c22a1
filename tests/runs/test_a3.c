#include "runs/exact_runs.h"

static double error_order(int coarse_cells, int fine_cells, const char *const *changes) {
    const json_t *coarse = summary_of("a3", coarse_cells, changes);
    const json_t *fine = summary_of("a3", fine_cells, changes);
    return order_between(coarse, fine, "exact_error", (double)fine_cells / coarse_cells);
}

// E+ - Bx on either Scri, worked out by hand from the line element.
static double radiation(double c, double time) {
    double s = 2 * time * time, lapse_squared = 4 * sqrt(2 / s) * exp(-c * c * s * s / 4);
    return -2 * c * (3 + c * c * s * s) / (s * lapse_squared);
}

// The columns of a table that give Scri's place and the radiation there.
static void check_scri(const char *file, int side, const int columns[2], double tolerance) {
    Table table = table_read(scratch_path(file));
    assert_at_least(table.rows, 4);
    for (int row = 0; row < table.rows; row++) {
        double time = table_at(table, row, 0) - 1;
        assert_close(table_at(table, row, columns[0]), -side * time, tolerance, "%s", file);
        assert_close(table_at(table, row, columns[1]), radiation(0.125, time), tolerance, "%s",
                     file);
    }
}

static void check_both_scris(double tolerance) {
    for (int scri = 1; scri <= 2; scri++) {
        const char *compared = test_text("run/exact_radiation%d.asc", scri);
        int side = scri == 1 ? 1 : -1;
        check_scri(test_text("run/scri%d.asc", scri), side, (const int[]){3, 4}, tolerance);
        check_scri(compared, side, (const int[]){1, 2}, tolerance);
        check_scri(compared, side, (const int[]){3, 4}, 1e-10);
    }
}

Test(a3, the_shipped_run_has_the_exact_fields_and_radiation) {
    const json_t *summary = summary_of("a3", 16, NULL);
    assert_between(json_number_at(summary, "exact_error"), 1e-12, 1e-6);
    assert_between(json_number_at(summary, "exact_radiation_error"), 1e-14, 1e-9);
    Table errors = table_read(scratch_path("run/exact_error.asc"));
    assert_close(table_at(errors, -1, 0), 0.5, 0);
    assert_relative(table_at(errors, -1, 1), json_number_at(summary, "exact_error"), 1e-14);
    assert_close(table_at(errors, -1, 3), 1, 1e-12, "the physical region's extent");
    check_both_scris(1e-8);
}

Test(a3, converges_on_a_uniform_mesh) {
    assert_between(error_order(10, 20, NULL), 4, 6);
}

Test(a3, converges_at_sixth_order_in_space) {
    assert_close(error_order(24, 48,
                             WORDS("time.courant=0.05", "time.end=0.0625", "mesh.root_blocks=2",
                                   "a3.period=1")),
                 6, 0.2);
}

// The upper Scri leaves the finest level and then the next, while the gauge changes with time.
#define REFINED_BOX                                                                                \
    "refinement.box_level=2", "refinement.box_lower=0 0 0.9", "refinement.box_upper=0 0 1.1"

Test(a3, converges_across_refinement_boundaries) {
    Outcome outcome = run_shipped("a3", 12, WORDS(REFINED_BOX));
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "0.005208"); // the spacing on level 2
    const json_t *coarse = summary_read(scratch_path("run"));
    const json_t *fine = summary_of("a3", 20, WORDS(REFINED_BOX));
    assert_scheme_order(order_between(coarse, fine, "exact_error", 20.0 / 12));
    assert_at_most(json_number_at(coarse, "exact_radiation_error"), 1e-9);
}

Test(a3, subcycling_keeps_the_fourth_order_in_time) {
    assert_close(error_order(24, 48, WORDS(REFINED_BOX, "time.courant=0.9", "time.end=0.125")), 4,
                 0.1);
}

Test(a3, the_same_steps_give_the_same_error_in_any_dimension) {
    const char *const killing[] = {"mesh.killing=xy", "mesh.killing=y", "mesh.killing=x",
                                   "mesh.killing=none"};
    double errors[4];
    for (int i = 0; i < 4; i++) {
        const json_t *summary =
            summary_of("a3", 8,
                       WORDS(killing[i], "mesh.root_blocks=2", "a3.period=1", "time.end=0.125",
                             "time.step_multiple=6", "time.courant=0.9"));
        assert_close(json_number_at(summary, "steps"), 6, 0);
        errors[i] = json_number_at(summary, "exact_error");
        assert_relative(errors[i], errors[0], 1e-8, "%s", killing[i]);
    }
}

Test(a3, converges_in_two_dimensions_with_a_wiggle) {
    assert_scheme_order(error_order(12, 24,
                                    WORDS("mesh.killing=y", "a3.wiggle=0.1", "a3.period=1",
                                          "mesh.root_blocks=2", "time.end=0.125")));
    check_both_scris(1e-6);
}

Test(a3, converges_in_three_dimensions_with_a_wiggle) {
    assert_scheme_order(
        error_order(10, 16,
                    WORDS("mesh.killing=none", "a3.wiggle=0.1", "a3.period=1", "mesh.root_blocks=2",
                          "time.end=0.125", "time.courant=0.9")));
    check_both_scris(1e-5);
}

Test(a3, refuses_to_run_into_the_singularity) {
    Outcome outcome = run_shipped("a3", 8, WORDS("time.end=1"));
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "singularity");
}

Test(a3, refuses_a_mirror_that_the_wiggle_breaks) {
    Outcome outcome =
        run_shipped("a3", 8, WORDS("mesh.killing=y", "a3.wiggle=0.1", "mesh.symmetry=bitant"));
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "mirror symmetry in z");
}

Test(a3, a_split_run_on_two_ranks_reports_the_same_errors) {
    const char *file = SOURCE_DIR "/parfiles/a3.par", *cells = "mesh.block_cells=8";
    assert_exit(run_shipped("a3", 8, NULL), 0);
    assert_exit(RUN_NULLFOREST(1, "run", file, cells, "output.directory=split", "time.end=0.25"),
                0);
    assert_exit(RUN_NULLFOREST(2, "run", file, cells, "output.directory=split"), 0);
    const json_t *whole = summary_read(scratch_path("run"));
    const json_t *split = summary_read(scratch_path("split"));
    for (const char *const *entry = WORDS("exact_error", "exact_radiation_error"); *entry; entry++)
        assert_close(json_number_at(split, *entry), json_number_at(whole, *entry), 1e-12);
}
