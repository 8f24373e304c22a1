// The levels' errors, in levels.log and in the summary.
#include "support/support.h"

#include <string.h>

enum { ERROR = 8, COLUMNS };

#define HOLE(ranks, directory, ...)                                                                \
    assert_exit(RUN_NULLFOREST(ranks, "run", hole_file(),                                          \
                               test_text("output.directory=%s", directory), __VA_ARGS__),          \
                0)

static const char *hole_file(void) {
    scratch_write("hole.par", "[data]\nconvention = hyperboloidal\nscri_radius = 12\n"
                              "[puncture1]\nmass = 1\n[mesh]\nresolution = 5\n[scri]\nl_max = 2\n"
                              "[horizons]\nmax_degree = 4\n[fields]\nplanes = none\n");
    return "hole.par";
}

static Table log_of(const char *directory) {
    return table_read(scratch_path(test_text("%s/levels.log", directory)));
}

static double first_error_of_a3(int cells) {
    const char *file = SOURCE_DIR "/parfiles/a3.par";
    assert_exit(RUN_NULLFOREST(1, "run", file, "time.end=0.001", "refinement.max_level=0",
                               test_text("mesh.block_cells=%d", cells), "output.directory=a3",
                               "output.overwrite=yes"),
                0);
    return table_at(log_of("a3"), 0, ERROR);
}

Test(mesh_errors, fall_at_the_order_of_the_dissipation) {
    assert_close(log2(first_error_of_a3(16) / first_error_of_a3(32)), 7, 0.3);
}

// The half plane lacks the differences along one axis.
Test(mesh_errors, are_those_of_the_whole_space_under_any_symmetry) {
    HOLE(1, "plane", "time.end=0.01");
    HOLE(1, "octant", "time.end=0.01", "mesh.symmetry=octant");
    HOLE(1, "quadrant", "time.end=0.01", "mesh.symmetry=quadrant");
    const double octant = table_at(log_of("octant"), -1, ERROR);
    assert_relative(table_at(log_of("quadrant"), -1, ERROR), octant, 0.01);
    assert_between(table_at(log_of("plane"), -1, ERROR), 0.5 * octant, 2 * octant);
}

Test(mesh_errors, depend_on_no_restart_rank_or_thread_but_start_anew_with_another_mesh) {
    HOLE(1, "whole", "time.end=13");
    assert_exit(process_run((Launch){.environment = WORDS("OMP_NUM_THREADS=2"),
                                     .arguments = WORDS("run", hole_file(), "time.end=8",
                                                        "output.directory=split")}),
                0);
    HOLE(3, "split", "time.end=13");
    const Table whole = log_of("whole"), split = log_of("split");
    cr_assert_eq(whole.columns, COLUMNS);
    cr_assert_eq(split.rows, whole.rows);
    for (int row = 0; row < whole.rows; row++)
        assert_close(table_at(split, row, ERROR), table_at(whole, row, ERROR), 0);
    const json_t *estimate = json_find(summary_read(scratch_path("whole")), "mesh_error");
    assert_at_least(json_number_at(estimate, "trials.0.cost_factor"), 1.1);
    cr_assert(json_equal(estimate, json_find(summary_read(scratch_path("split")), "mesh_error")));

    HOLE(1, "split", "time.end=14", "refinement.hole_levels=1");
    assert_close(json_number_at(summary_read(scratch_path("split")), "mesh_error.since"), 12, 0);
}

Test(mesh_errors, stay_out_of_a_log_that_began_without_them) {
    HOLE(1, "old", "time.end=2");
    // Blanks keep the length that the checkpoint has noted.
    char *log = (char *)contents_of(scratch_path("old/levels.log"), NULL);
    for (char *line = strstr(log, "# time"), *end; (end = strchr(line, '\n')); line = end + 1) {
        char *last = end;
        while (*last != ' ')
            *last-- = ' ';
        *last = *end = '\n';
    }
    scratch_write("old/levels.log", log);
    HOLE(1, "old", "time.end=3");
    cr_assert_eq(log_of("old").columns, COLUMNS - 1);
    assert_close(table_at(log_of("old"), -1, 0), 2, 0);
}
