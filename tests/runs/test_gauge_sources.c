#include "runs/exact_runs.h"

static const char constraints[] = "constraints.total.l2";

// The finest of these meshes is unstable unless the shift's second differences vanish for the
// shortest wave, as the first differences do.
Test(gauge_sources, the_scri_fixing_shift_holds_scri_and_the_constraints_converge) {
    const json_t *before = NULL;
    for (int cells = 8; cells <= 32; cells *= 2) {
        const json_t *summary =
            summary_of("a3", cells, WORDS("gauge.sources=scri-fixing", "time.courant=0.9"));
        for (int scri = 1; scri <= 2; scri++) {
            Table table = table_read(scratch_path(test_text("run/scri%d.asc", scri)));
            assert_close(table_at(table, -1, 0), 0.5, 1e-12);
            for (int row = 0; row < table.rows; row++)
                assert_close(fabs(table_at(table, row, 3)), 1, 0.1 * 0.25 / cells);
        }
        if (before)
            assert_between(order_between(before, summary, constraints, 2), 4, 6);
        assert_that(!json_find(summary, "exact_error"), "the exact solution has another gauge");
        before = summary;
    }
}

// With q held the lapse differs from the exact solution's, in which Scri would be at z = 0.5.
Test(gauge_sources, held_sources_give_another_slicing_of_the_same_spacetime) {
    const json_t *coarse = summary_of("a3", 8, WORDS("gauge.sources=held", "time.courant=0.3"));
    const json_t *fine = summary_of("a3", 16, WORDS("gauge.sources=held", "time.courant=0.3"));
    assert_scheme_order(order_between(coarse, fine, constraints, 2));
    assert_at_least(table_at(table_read(scratch_path("run/scri1.asc")), -1, 3), 0.55);
    assert_that(!json_find(fine, "exact_error"));
}

// Scri's generators move against the shift, which the wiggle gives a component along x.
Test(gauge_sources, zero_shift_replaces_that_of_the_data) {
    double drift[2];
    for (int i = 0; i < 2; i++) {
        summary_of("a3", 12,
                   WORDS(i ? "gauge.sources=zero-shift" : "gauge.sources=held", "mesh.killing=y",
                         "a3.wiggle=0.1", "a3.period=1", "mesh.root_blocks=2", "time.end=0.01"));
        drift[i] = table_at(table_read(scratch_path("run/scri1.asc")), -1, 1) / 0.01;
    }
    double shift = 0.1 / (2 * M_PI) / 1.1;
    assert_close(drift[1] - drift[0], shift, 0.05 * shift);
}

Test(gauge_sources, exact_sources_need_an_exact_solution) {
    const char *file = scratch_write("wave.par", "[data]\nkind = wave\n[system]\nkind = friedrich\n"
                                                 "[gauge]\nsources = exact\n[time]\nend = 0\n");
    Outcome outcome = RUN_NULLFOREST(1, "run", file);
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "gauge.sources");
}

// Advection spoils the metric in the last cells, and the shift is a function of it.
Test(gauge_sources, the_scri_fixing_shift_survives_advection_to_the_edge) {
    const json_t *summary =
        summary_of("a3", 16, WORDS("gauge.sources=scri-fixing", "beyond_scri.treatment=mixed"));
    assert_at_most(json_number_at(summary, constraints), 1e-4);
}

// Without the shift this Scri would shrink by more than two cells.
Test(gauge_sources, the_scri_fixing_shift_holds_a_spherical_scri) {
    const json_t *summary =
        summary_of("minkowski", 12,
                   WORDS("gauge.sources=scri-fixing", "refinement.box_level=0", "time.end=0.25"));
    assert_close(json_number_at(summary, "scris.0.radius"), 1, 0.1 / 12);
}
