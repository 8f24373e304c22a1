// The first steps of kruskal.par and three-scris.par, on small blocks.
#include "base/numeric.h"
#include "support/support.h"

static const json_t *run(const char *name, int cells, double end, const char *treatment) {
    const char *directory = scratch_path(test_text("%s-%d-%s", name, cells, treatment));
    const Outcome outcome =
        RUN_NULLFOREST(1, "run", test_text(SOURCE_DIR "/parfiles/%s.par", name),
                       test_text("mesh.block_cells=%d", cells), test_text("time.end=%g", end),
                       test_text("beyond_scri.treatment=%s", treatment),
                       test_text("output.directory=%s", directory));
    assert_exit(outcome, 0);
    return summary_read(directory);
}

static double on_scri(const json_t *summary, int scri, const char *key) {
    return json_number_at(summary, test_text("scris.%d.%s", scri, key));
}

static double constraint_order(const json_t *coarse, const json_t *fine) {
    return convergence_order(json_number_at(coarse, "constraints.total.l2"),
                             json_number_at(fine, "constraints.total.l2"), 1.5);
}

Test(several_scris, kruskal_keeps_its_mass_on_both_scris_and_on_the_horizon) {
    const json_t *coarse = run("kruskal", 8, 0.375, "auto"),
                 *fine = run("kruskal", 12, 0.375, "auto");
    assert_at_least(constraint_order(coarse, fine), 3);
    for (int scri = 0; scri < 2; scri++) {
        assert_close(on_scri(fine, scri, "bondi_mass_initial"), 1, 3e-4);
        assert_close(on_scri(fine, scri, "bondi_mass_final"), 1, 3e-4);
        assert_at_least(on_scri(fine, scri, "bondi_time"), 0.7);
    }
    assert_close(json_number_at(fine, "horizons.0.irreducible_mass"), 1, 1e-4);
    // Light crosses a unit of ln r in a unit of time.
    assert_relative(on_scri(fine, 0, "radius"), 50 * exp(-0.375), 0.01);
}

Test(several_scris, every_treatment_serves_beyond_an_inner_scri) {
    const char *const treatments[] = {"freeze", "advect", "mixed", "relax"};
    double masses[COUNT_OF(treatments)];
    for (int i = 0; i < COUNT_OF(treatments); i++) {
        const json_t *summary = run("kruskal", 8, 0.5, treatments[i]);
        masses[i] = on_scri(summary, 1, "bondi_mass_final");
        assert_at_least(on_scri(summary, 1, "bondi_time"), 1);
        assert_close(masses[i], 1, 5e-3, "%s", treatments[i]);
        assert_that(i == 0 || masses[i] != masses[0], "%s has no effect", treatments[i]);
    }
}

Test(several_scris, two_holes_have_three_scris_and_converge) {
    const json_t *coarse = run("three-scris", 8, 0.375, "auto");
    const json_t *fine = run("three-scris", 12, 0.375, "auto");
    assert_at_least(constraint_order(coarse, fine), 3);
    for (int scri = 0; scri < 3; scri++)
        assert_relative(on_scri(fine, scri, "bondi_mass_final") +
                            on_scri(fine, scri, "radiated_energy"),
                        on_scri(fine, scri, "bondi_mass_initial"), 2e-4);
    // Behind each horizon the spacetime is nearly Schwarzschild's.
    for (int ball = 0; ball < 2; ball++)
        assert_relative(
            json_number_at(fine, test_text("horizons_initial.%d.irreducible_mass", ball)),
            on_scri(fine, 1 + ball, "rest_mass_initial"), 1e-3);
}
