// A hole at rest must keep its mass and send out nothing, so all that is seen here is error.
#include "support/support.h"

static const char HOLE[] = "[puncture1]\nhorizon_mass = 1\n[mesh]\nresolution = 8\n"
                           "[time]\nend = 100\n[horizons]\nevery = 2\nmax_degree = 8\n"
                           "[fields]\nplanes = none\n[output]\ndirectory = run\n";

enum { MASS = 13 };

// The burst of the start has passed by then.
static double late_mean(Table wave) {
    double sum = 0;
    int count = 0;
    for (int row = 0; row < wave.rows; row++)
        if (table_at(wave, row, 0) > 75) {
            sum += table_at(wave, row, 1);
            count++;
        }
    assert_at_least(count, 50);
    return sum / count;
}

// With dissipation that does not fade the mass jumps by 3e-4, and with no reach the mean is 9e-6.
Test(hole_at_rest, starts_quietly_and_leaves_no_constant_in_psi4) {
    scratch_write("hole.par", HOLE);
    assert_exit(RUN_NULLFOREST(1, "run", "hole.par"), 0);
    const Table horizon = table_read(scratch_path("run/BH_diagnostics.ah1.gp"));
    cr_assert_eq(horizon.rows, 51);
    for (int row = 0; row < horizon.rows; row++)
        assert_close(table_at(horizon, row, MASS), 1, 6e-5, "row %d", row);
    for (int l = 2; l <= 4; l += 2) {
        const char *name = test_text("run/mp_Psi4_l%d_m0_r1.00.asc", l);
        assert_close(late_mean(table_read(scratch_path(name))), 0, 5e-7, "l = %d", l);
    }
}
