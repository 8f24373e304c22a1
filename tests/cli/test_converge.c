#include "analysis/scri/frame.h"
#include "base/numeric.h"
#include "driver/problem.h"
#include "support/support.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHEAP_SERIES "converge", cheap_file(), "--block-cells", "8,10,12"

static const char a3[] = SOURCE_DIR "/parfiles/a3.par";

static const char *cheap_file(void) {
    return scratch_write("cheap.par", "[data]\nkind = a3\n[mesh]\nkilling = xy\nroot_blocks = 8\n"
                                      "[time]\nend = 0.25\n[output]\ndirectory = series\n");
}

// E+ - Bx where the first Scri is at that time.
static double exact_radiation(const Problem *problem, double time) {
    double u[MAX_VARIABLES], t = problem->data->start_time + time;
    Geometry geometry;
    problem->data->exact(problem->data, t, 1, (const double[][3]){{0, 0, -t}}, u);
    problem->system->geometry(problem->system, u, NULL, &geometry);
    return creal(scri_weyl(&geometry, (double[]){1, 0, 0}).psi4);
}

Test(converge, gives_a3_an_error_bar_that_covers_the_true_error) {
    Outcome outcome =
        RUN_NULLFOREST(1, "converge", a3, "--block-cells", "12,16,20", "output.directory=series");
    assert_exit(outcome, 0);
    const json_t *record = json_read(scratch_path("series/convergence.json"));
    assert_between(json_number_at(record, "psi4_order"), 4, 6);
    assert_between(json_number_at(record, "exact_error_order"), 4, 6);
    assert_that(json_array_size(json_find(record, "not_converging")) == 0);
    assert_between(json_number_at(record, "exact_error_error") /
                       json_number_at(record, "exact_error_finest"),
                   1, 10);

    Parameters *parameters = parameters_parse(contents_of(a3, NULL), a3, 0, NULL);
    Problem *problem = problem_create(parameters);
    Table finest = table_read(scratch_path("series/cells-20/scri1.asc"));
    Table limit = table_read(scratch_path("series/extrapolated_scri1.asc"));
    double error = 0, limit_error = 0;
    for (int row = 0; row < limit.rows; row++) {
        double time = table_at(limit, row, 0), exact = exact_radiation(problem, time);
        double own = fabs(table_interpolate(finest, 4, time) - exact);
        assert_at_most(own, table_at(limit, row, 3), "at time %g", time);
        error = larger(error, own);
        limit_error = larger(limit_error, fabs(table_at(limit, row, 1) - exact));
    }
    double bar = json_number_at(record, "psi4_error") * json_number_at(record, "psi4_finest");
    cr_log_info("true error %g, of the limit %g, error bar %g", error, limit_error, bar);
    assert_between(bar / error, 1, 10);
    assert_at_most(limit_error, error);
    problem_destroy(problem);
    parameters_destroy(parameters);
}

Test(converge, gives_one_result_whole_resumed_in_parts_or_from_finished_runs) {
    assert_exit(RUN_NULLFOREST(1, CHEAP_SERIES, "output.directory=whole"), 0);
    double order = json_number_at(json_read(scratch_path("whole/convergence.json")), "psi4_order");

    assert_exit(RUN_NULLFOREST(1, CHEAP_SERIES, "--only", "10"), 2);
    assert_exit(RUN_NULLFOREST(1, CHEAP_SERIES, "--only", "8"), 0);
    mkdir(scratch_path("series/cells-12"), 0777);
    scratch_write("series/cells-12/STOP", "");
    assert_exit(RUN_NULLFOREST(1, CHEAP_SERIES), 75);
    assert_that(!path_exists(scratch_path("series/convergence.json")));
    Outcome early =
        RUN_NULLFOREST(1, "converge", "series/cells-8", "series/cells-10", "series/cells-12");
    assert_exit(early, 2);
    assert_contains(early.errors, "series/cells-12 has not finished");
    assert_exit(RUN_NULLFOREST(2, CHEAP_SERIES), 0);
    assert_close(json_number_at(json_read(scratch_path("series/convergence.json")), "psi4_order"),
                 order, 1e-3);

    assert_exit(RUN_NULLFOREST(1, "converge", "whole/cells-12", "whole/cells-8", "whole/cells-10",
                               "output.directory=later"),
                0);
    assert_close(json_number_at(json_read(scratch_path("later/convergence.json")), "psi4_order"),
                 order, 0);
}

Test(converge, says_so_when_a_series_does_not_converge) {
    assert_exit(RUN_NULLFOREST(1, CHEAP_SERIES), 0);
    const char *coarse = contents_of(scratch_path("series/cells-8/scri1.asc"), NULL);
    scratch_write("series/cells-12/scri1.asc", coarse);
    Outcome outcome = RUN_NULLFOREST(1, CHEAP_SERIES);
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "NOT CONVERGING: psi4");
    const json_t *record = json_read(scratch_path("series/convergence.json"));
    assert_contains(json_text_at(record, "not_converging.0"), "psi4");
    assert_that(json_is_null(json_find(record, "psi4_error")));

    scratch_write("series/cells-12/scri1.asc", "0 1 2 3 4 5\n1 2 three\n");
    outcome = RUN_NULLFOREST(1, CHEAP_SERIES);
    assert_exit(outcome, 4);
    assert_contains(outcome.errors, "cells-12/scri1.asc:2");

    assert_exit(RUN_NULLFOREST(1, "run", cheap_file(), "a3.amplitude=0.1", "mesh.block_cells=14",
                               "output.directory=other"),
                0);
    outcome = RUN_NULLFOREST(1, "converge", "series/cells-8", "series/cells-10", "other");
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "a3.amplitude");
}

Test(converge, does_not_take_a_mode_that_it_cannot_look_up_for_absent) {
    for (int cells = 8; cells <= 12; cells += 2) {
        mkdir(scratch_path(test_text("%d", cells)), 0777);
        scratch_write(test_text("%d/summary.json", cells),
                      test_text("{\"status\": \"finished\", \"scris\": [{}], "
                                "\"mesh\": {\"block_cells\": %d}}",
                                cells));
        scratch_write(test_text("%d/parameters-used.par", cells), "");
        for (int m = -2; m <= 2; m++)
            scratch_write(test_text("%d/mp_Psi4_l2_m%d_r1.00.asc", cells, m), "0 0 0\n1 1 0\n");
    }
    assert_exit(RUN_NULLFOREST(1, "converge", "8", "10", "12"), 0);
    const char *loop = scratch_path("8/mp_Psi4_l3_m0_r1.00.asc");
    cr_assert_eq(symlink(loop, loop), 0);
    Outcome outcome = RUN_NULLFOREST(1, "converge", "8", "10", "12");
    assert_exit(outcome, 4);
    assert_contains(outcome.errors, "8/mp_Psi4_l3_m0_r1.00.asc");
}

Test(converge, refuses_a_bad_series_before_running_any_of_it) {
    const char *const cases[][2] = {{"8,10", "three resolutions"},
                                    {"8,10,10", "twice"},
                                    {"8,10,13", "even"},
                                    {"8,10,x", "expected a list"},
                                    {"8,10,12,", "expected a list"},
                                    {"8,10,4000", "4000"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Outcome outcome = RUN_NULLFOREST(1, "converge", cheap_file(), "--block-cells", cases[i][0]);
        assert_exit(outcome, 2);
        assert_contains(outcome.errors, cases[i][1]);
    }
    assert_exit(RUN_NULLFOREST(1, CHEAP_SERIES, "--only", "14"), 2);
    assert_exit(RUN_NULLFOREST(1, "converge", cheap_file()), 2);
    assert_exit(RUN_NULLFOREST(1, CHEAP_SERIES, "--resolution", "8,10,12"), 2);
    Outcome no_holes = RUN_NULLFOREST(1, "converge", cheap_file(), "--resolution", "8,10,12");
    assert_exit(no_holes, 2);
    assert_contains(no_holes.errors, "vary --block-cells");
    assert_that(!path_exists(scratch_path("series")));
}

static void assert_same_blocks(const char *coarse, const char *fine, double refinement) {
    const json_t *a = summary_read(scratch_path(coarse)), *b = summary_read(scratch_path(fine));
    assert_close(json_number_at(a, "mesh.leaf_blocks"), json_number_at(b, "mesh.leaf_blocks"), 0);
    assert_relative(json_number_at(a, "mesh.finest_spacing"),
                    refinement * json_number_at(b, "mesh.finest_spacing"), 1e-12);
}

Test(converge, scales_the_cells_and_the_resolution_together) {
    const char *file = scratch_write(
        "hole.par", "[data]\nconvention = hyperboloidal\nscri_radius = 20\n[puncture1]\nmass = 1\n"
                    "[mesh]\nsymmetry = axisymmetric\nresolution = 8\n[time]\nend = "
                    "0.5\n[output]\ndirectory = series\n");
    assert_exit(RUN_NULLFOREST(1, "converge", file, "--resolution", "4,5,6"), 0);
    assert_same_blocks("series/resolution-4", "series/resolution-6", 1.5);
    assert_close(
        json_number_at(json_read(scratch_path("series/convergence.json")), "runs.1.block_cells"),
        10, 0);
    assert_exit(RUN_NULLFOREST(1, "converge", file, "--block-cells", "8,10,12"), 0);
    assert_same_blocks("series/cells-8", "series/cells-12", 1.5);

    Outcome wider =
        RUN_NULLFOREST(1, "converge", file, "--block-cells", "8,10,12", "mesh.resolution=4");
    assert_exit(wider, 2);
    assert_contains(wider.errors, "1 masses wide");

    Outcome mixed =
        RUN_NULLFOREST(1, "converge", "series/resolution-4", "series/cells-10", "series/cells-12");
    assert_exit(mixed, 2);
    assert_contains(mixed.errors, "mesh.resolution");
}
