#include "support/support.h"

static const char PAIR[] =
    "[data]\nconvention = hyperboloidal\nscri_radius = 14\nmax_l = 12\n"
    "[puncture1]\nhorizon_mass = 0.5\nposition = 0 0 2.5\nmomentum = 0 0 -0.7\n"
    "[puncture2]\nhorizon_mass = 0.5\nposition = 0 0 -2.5\nmomentum = 0 0 0.7\n"
    "[mesh]\nsymmetry = octant\nresolution = 8\n[refinement]\nwave_width = 0\n"
    "[horizons]\nmax_degree = 8\n[fields]\nplanes = none\n[output]\ndirectory = run\n";

enum { HEIGHT = 4, MASS = 13 };

// Tides hardly heat two holes that are still this far apart.
Test(moving_holes, keep_their_mass_across_refinement_boundaries_and_a_restart) {
    scratch_write("pair.par", PAIR);
    assert_exit(RUN_NULLFOREST(1, "run", "pair.par", "time.end=4"), 0);
    Outcome resumed = RUN_NULLFOREST(1, "run", "pair.par", "time.end=7");
    assert_exit(resumed, 0);
    assert_contains(resumed.output, "Going on from");

    Table horizon = table_read(scratch_path("run/BH_diagnostics.ah1.gp"));
    cr_assert_eq(horizon.rows, 8);
    const double finest_block = 0.5;
    assert_at_least(table_at(horizon, 0, HEIGHT) - table_at(horizon, -1, HEIGHT), 2 * finest_block);
    for (int row = 1; row < horizon.rows; row++)
        assert_relative(table_at(horizon, row, MASS), table_at(horizon, 0, MASS), 1.2e-3, "t = %d",
                        row);
}

// The recorded holes part, so these soon leave their fine blocks.
Test(moving_holes, keep_their_mass_in_a_replay_whose_holes_were_elsewhere) {
    enum { LEVEL = 1, STEPS = 5, INDICATOR = 6 };
    scratch_write("pair.par", PAIR);
    assert_exit(RUN_NULLFOREST(1, "run", "pair.par", "mesh.symmetry=axisymmetric", "time.end=7",
                               "time.step_multiple=4", "puncture1.momentum=0 0 0",
                               "puncture2.momentum=0 0 0", "output.directory=first"),
                0);
    assert_exit(RUN_NULLFOREST(2, "run", "pair.par", "mesh.symmetry=axisymmetric", "time.end=7",
                               "time.step_multiple=4", "mesh.resolution=10",
                               "refinement.replay=first"),
                0);
    Table horizon = table_read(scratch_path("run/BH_diagnostics.ah1.gp"));
    cr_assert_eq(horizon.rows, 8);
    for (int row = 1; row < horizon.rows; row++)
        assert_relative(table_at(horizon, row, MASS), table_at(horizon, 0, MASS), 1.2e-3, "t = %d",
                        row);
    Table levels = table_read(scratch_path("run/levels.log"));
    cr_assert(isnan(table_at(levels, 0, INDICATOR)) && table_at(levels, -1, INDICATOR) > 0);
    for (int row = 0; row < levels.rows; row++)
        if (table_at(levels, row, LEVEL) == 0)
            assert_close(fmod(table_at(levels, row, STEPS), 5), 0, 0);
}
