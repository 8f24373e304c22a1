#include "restart/small_run.h"

#include <string.h>

enum { TIME, LEVEL, SPACING, BLOCKS, LEAVES, STEPS };

Test(replay, at_the_same_resolution_is_the_same_run) {
    assert_exit(SMALL_RUN(1, "first", "time.end=0.5"), 0);
    // The criteria would never regrid, and the speeds would ask for other steps.
    assert_exit(SMALL_RUN(1, "again", "time.end=0.5", "refinement.replay=first",
                          "refinement.gradient_refine=0", "time.courant=0.2"),
                0);
    assert_contains(contents_of(result_path("again", "mesh.replay"), NULL), "\nblocks 3 ");
    assert_same_results(scratch_path("again"), scratch_path("first"),
                        (Agreement){.ignore = WORDS("cost", "provenance.json")});
}

Test(replay, scales_the_steps_and_keeps_the_blocks_over_a_restart) {
    assert_exit(SMALL_RUN(1, "first", "refinement.max_level=2", "time.courant=0.3", "time.end=0.3"),
                0);
    for (const char *const *end = WORDS("time.end=0.2", "time.end=0.3"); *end; end++)
        assert_exit(SMALL_RUN(1, "finer", "refinement.replay=first", "mesh.block_cells=10", *end),
                    0);
    Table first = table_read(result_path("first", "levels.log"));
    Table finer = table_read(result_path("finer", "levels.log"));
    cr_assert(first.rows == 9 && finer.rows == 9);
    for (int row = 0; row < first.rows; row++) {
        assert_close(table_at(finer, row, LEAVES), table_at(first, row, LEAVES), 0);
        assert_relative(table_at(finer, row, SPACING), 0.8 * table_at(first, row, SPACING), 1e-12);
        double coarsest = table_at(first, row - row % 3, STEPS);
        assert_close(table_at(finer, row, STEPS),
                     ceil(1.25 * coarsest) * table_at(first, row, STEPS) / coarsest, 0);
    }
}

static void assert_refused(const char *override, const char *cause) {
    Outcome outcome = SMALL_RUN(1, "again", "refinement.replay=first", "time.end=0.2", override);
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "refinement.replay");
    assert_contains(outcome.errors, cause);
    cr_assert(!path_exists(scratch_path("again")));
}

static void edit_record(const char *record, const char *old, const char *new) {
    const char *place = strstr(record, old);
    cr_assert_not_null(place, "%s", record);
    scratch_write("first/mesh.replay",
                  test_text("%.*s%s%s", (int)(place - record), record, new, place + strlen(old)));
}

Test(replay, refuses_a_record_that_does_not_fit) {
    assert_refused(NULL, "No such file");
    assert_exit(SMALL_RUN(1, "first", COARSE, "time.end=0.2"), 0);
    assert_refused("time.end=0.25", "only reached t = 0.2");
    assert_refused("mesh.symmetry=bitant", "another mesh.symmetry");
    assert_refused("mesh.half_width=14", "another mesh.half_width");
    assert_refused("time.interval=0.1", "another time.interval");

    const char *record = contents_of(result_path("first", "mesh.replay"), NULL);
    edit_record(record, "\ngrid 1 ", "\ngrid 2 ");
    assert_refused(NULL, "newer release");
    edit_record(record, "\nblocks -1 100", "\nblocks -1 1f0");
    assert_refused(NULL, "line 7 of its mesh.replay is damaged");
    edit_record(record, "\nsteps 1 ", "\nsteps 2 ");
    assert_refused(NULL, "line 9 of its mesh.replay is damaged");
}

Test(replay, of_a_default_mesh_may_have_more_cells_in_its_blocks) {
    scratch_write("hole.par",
                  "[data]\nconvention = hyperboloidal\nscri_radius = 8\nmax_l = "
                  "8\n[puncture1]\nmass = 1\n[mesh]\nsymmetry = "
                  "axisymmetric\n"
                  "[horizons]\nevery = 0\n[fields]\nplanes = none\n[time]\nend = 0.01\n");
    assert_exit(RUN_NULLFOREST(1, "run", "hole.par", "output.directory=first"), 0);
    assert_exit(RUN_NULLFOREST(1, "run", "hole.par", "output.directory=finer",
                               "refinement.replay=first", "mesh.block_cells=10"),
                0);
    assert_relative(table_at(table_read(result_path("finer", "levels.log")), -1, SPACING),
                    0.8 * table_at(table_read(result_path("first", "levels.log")), -1, SPACING),
                    1e-3);

    Outcome changed =
        RUN_NULLFOREST(1, "run", "hole.par", "output.directory=first", "mesh.resolution=12");
    assert_exit(changed, 2);
    assert_contains(changed.errors, "mesh.resolution = 12: this run began with 10,");
}
