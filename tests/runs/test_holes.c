// The first slices and first steps of the shipped runs with holes.
#include "base/numeric.h"
#include "support/support.h"

// Leaves the mesh at the holes as it is, and saves on the rest.
#define SKETCH                                                                                     \
    "mesh.root_blocks=2", "refinement.wave_width=0", "data.max_l=16", "output.directory=run"
#define ONE_STEP "time.interval=0.125", "time.end=0.125"

static const char *parfile(const char *name) {
    return test_text("%s/parfiles/%s.par", SOURCE_DIR, name);
}

static const json_t *finished(Outcome outcome) {
    assert_exit(outcome, 0);
    return summary_read(scratch_path("run"));
}

static double horizon(const json_t *summary, int index, const char *key) {
    return json_number_at(summary, test_text("horizons.%d.%s", index, key));
}

static void assert_masses_hold(const json_t *summary, int count) {
    cr_assert_eq(json_array_size(json_find(summary, "horizons")), (size_t)count);
    for (int i = 0; i < count; i++) {
        assert_close(horizon(summary, i, "time"), 0.125, 0);
        assert_relative(horizon(summary, i, "mass"),
                        json_number_at(summary, test_text("horizons_initial.%d.mass", i)), 1e-3);
    }
}

Test(holes, without_spin_have_the_same_mass_at_the_horizon_as_at_scri) {
    const json_t *summary =
        finished(RUN_NULLFOREST(1, "run", parfile("one-hole"), "time.end=0", "puncture1.spin=0 0 0",
                                "mesh.symmetry=octant", "output.directory=run"));
    assert_relative(horizon(summary, 0, "irreducible_mass"),
                    json_number_at(summary, "bondi_mass_initial"), 1e-4);
}

Test(holes, have_the_spin_that_was_asked_for) {
    const json_t *summary =
        finished(RUN_NULLFOREST(1, "run", parfile("one-hole"), SKETCH, ONE_STEP));
    assert_relative(json_number_at(summary, "horizons_initial.0.spin.2"), 0.6, 1e-3);
    assert_relative(horizon(summary, 0, "spin.2"), 0.6, 1e-3);
    assert_masses_hold(summary, 1);
    // Bowen and York's hole is Kerr's but for a little radiation, which only Scri counts.
    assert_between(horizon(summary, 0, "mass") / json_number_at(summary, "bondi_mass_initial"),
                   0.99, 1);
}

Test(holes, set_out_on_their_orbit) {
    const json_t *summary = finished(RUN_NULLFOREST(1, "run", parfile("orbit"), SKETCH, ONE_STEP));
    assert_masses_hold(summary, 2);
    assert_close(horizon(summary, 0, "mass"), 0.5, 5e-4);
    double y = json_number_at(summary, "punctures.0.1");
    assert_that(y > 0);
    assert_close(json_number_at(summary, "punctures.1.1"), -y, 1e-14);

    // kuibit finds the columns by these names.
    const char *path = scratch_path("run/BH_diagnostics.ah2.gp");
    assert_contains(contents_of(path, NULL), "# column  2 = cctk_time\n");
    assert_contains(contents_of(path, NULL), "# column 12 = area\n");
    assert_close(table_at(table_read(path), -1, 11), horizon(summary, 1, "area"), 1e-12);
    Table tracks = table_read(scratch_path("run/tracks.asc"));
    assert_close(table_at(tracks, 0, 1), 2 * table_at(tracks, 0, 2), 1e-14);
}

Test(holes, of_unequal_masses_stay_within_their_horizons) {
    const json_t *summary =
        finished(RUN_NULLFOREST(1, "run", parfile("unequal"), SKETCH, ONE_STEP));
    assert_masses_hold(summary, 2);
    assert_close(json_number_at(summary, "separation"), 2.7, 0.01);
    for (int i = 0; i < 2; i++)
        assert_close(json_number_at(summary, test_text("punctures.%d.2", i)),
                     horizon(summary, i, "centre.2"), 0.1 * horizon(summary, i, "radius"));
}

Test(holes, three_keep_their_masses) {
    assert_masses_hold(finished(RUN_NULLFOREST(1, "run", parfile("three-holes"), SKETCH, ONE_STEP)),
                       3);
}

#define OFF_CENTRE                                                                                 \
    "run", parfile("one-hole"), "puncture1.spin=0 0 0", "puncture1.position=0 0 0.1",              \
        "mesh.symmetry=quadrant", "mesh.resolution=5", "mesh.root_blocks=2", "time.end=1",         \
        "data.scri_radius=30"

// The shift obeys d shift / dt = eta (24 z / L - shift), beside the rest, with eta = 1 and L = 30.
Test(holes, are_drawn_back_to_the_centre) {
    double drawn = json_number_at(finished(RUN_NULLFOREST(1, OFF_CENTRE, "output.directory=run")),
                                  "punctures.0.2");
    assert_exit(RUN_NULLFOREST(1, OFF_CENTRE, "system.centring=0", "output.directory=free"), 0);
    double left = json_number_at(summary_read(scratch_path("free")), "punctures.0.2");
    assert_at_least(left, 0.1);
    assert_relative(left - drawn, 0.08 * exp(-1), 0.2);
}

// What is left of the first offset swings with a period of about 3.3 L.
Test(holes, swing_about_the_centre_ever_less) {
    assert_exit(RUN_NULLFOREST(1, "run", parfile("one-hole"), "puncture1.spin=0 0 0",
                               "puncture1.position=0 0 0.1", "mesh.symmetry=axisymmetric",
                               "mesh.resolution=5", "mesh.root_blocks=2", "refinement.wave_width=0",
                               "horizons.every=50", "time.interval=2", "constraints.every=100",
                               "data.scri_radius=40", "time.end=250", "output.directory=run"),
                0);
    const Table tracks = table_read(scratch_path("run/tracks.asc"));
    double widest[2] = {0};
    for (int row = 0; row < tracks.rows; row++) {
        const double time = table_at(tracks, row, 0);
        if (time > 40)
            widest[time > 170] = larger(widest[time > 170], fabs(table_at(tracks, row, 4)));
    }
    assert_between(widest[0], 1e-3, 0.01);
    assert_between(widest[1], 0, 0.9 * widest[0]);
}

#define CLOSE_PAIR                                                                                 \
    "run", parfile("unequal"), "puncture1.position=0 0 0.2", "puncture2.position=0 0 -0.4",        \
        "mesh.resolution=6", "mesh.root_blocks=2", "refinement.wave_width=0",                      \
        "time.interval=0.125", "time.end=0.25"

Test(holes, give_way_to_their_common_horizon_on_any_number_of_ranks) {
    const json_t *summary = finished(RUN_NULLFOREST(1, CLOSE_PAIR, "output.directory=run"));
    cr_assert_eq(json_array_size(json_find(summary, "horizons_initial")), 3);
    cr_assert(json_is_false(json_find(summary, "horizons_initial.0.outermost")));
    cr_assert_eq(json_array_size(json_find(summary, "horizons")), 1);
    assert_close(horizon(summary, 0, "number"), 3, 0);
    assert_between(horizon(summary, 0, "mass") / json_number_at(summary, "bondi_mass_initial"),
                   0.99, 1);

    assert_exit(RUN_NULLFOREST(3, CLOSE_PAIR, "output.directory=shared"), 0);
    Table one = table_read(scratch_path("run/BH_diagnostics.ah3.gp"));
    Table three = table_read(scratch_path("shared/BH_diagnostics.ah3.gp"));
    cr_assert(one.rows == 3 && three.rows == 3);
    assert_at_most(largest_difference(one.values, three.values, 3 * one.columns), 1e-11);
}

// The light hole is there only to raise the rates, and is not resolved.
Test(holes, that_spin_survive_beside_a_light_one) {
    const char *file =
        scratch_write("pair.par", "[data]\nmax_l = 12\nconvention = hyperboloidal\n"
                                  "[puncture1]\nhorizon_mass = 1\ndimensionless_spin = 0 0 0.5\n"
                                  "[puncture2]\nhorizon_mass = 0.1\nposition = 0 0 6\n"
                                  "[mesh]\nsymmetry = axisymmetric\nresolution = 5\n"
                                  "[refinement]\nwave_width = 0\nmax_level = 7\n[time]\nend = 8\n");
    const json_t *summary = finished(RUN_NULLFOREST(1, "run", file, "output.directory=run"));
    assert_relative(horizon(summary, 0, "mass"), 1, 3e-3);
    assert_relative(horizon(summary, 0, "spin.2"), 0.5, 0.02);
}
