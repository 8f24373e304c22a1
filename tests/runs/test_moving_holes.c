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
