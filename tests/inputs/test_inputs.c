// Files that newcomers write, each of which once gave a wrong run or a misleading message.
#include "base/numeric.h"
#include "support/support.h"

#include <stdlib.h>
#include <string.h>

#define COARSE_SOLVE "[data]\nmax_l = 12\n"
#define FIRST_SLICE "[time]\nend = 0\n"
#define OCTANT "[mesh]\nsymmetry = octant\n"
#define OURS "convention = hyperboloidal\n"

// Runs the text afresh in the directory "out"; the overrides end with NULL.
static Outcome run_with(const char *text, const char *const *overrides) {
    const char *words[16] = {"run", scratch_write("in.par", text), "output.directory=out",
                             "output.overwrite=yes"};
    for (int i = 0; overrides[i]; i++)
        words[4 + i] = overrides[i];
    return process_run((Launch){.arguments = words});
}

static Outcome run(const char *text) {
    return run_with(text, (const char *const[]){NULL});
}

static Outcome check(const char *text) {
    return RUN_NULLFOREST(1, "check", scratch_write("in.par", text));
}

static double result(const char *path) {
    return json_number_at(summary_read(scratch_path("out")), path);
}

// All of the last run's, each on its own line.
static const char *warnings(void) {
    const json_t *list = json_find(summary_read(scratch_path("out")), "warnings");
    cr_assert(json_is_array(list));
    const char *text = "";
    for (size_t i = 0; i < json_array_size(list); i++)
        text = test_text("%s%s\n", text, json_string_value(json_array_get(list, i)));
    return text;
}

static double number_after(const char *text, const char *label) {
    assert_contains(text, label);
    return strtod(strstr(text, label) + strlen(label), NULL);
}

// Two equal holes at rest on the z axis, three total masses apart.
static const char *head_on(double total_mass) {
    return test_text(COARSE_SOLVE "[puncture1]\nmass = %.17g\nposition = 0 0 %.17g\n"
                                  "[puncture2]\nmass = %.17g\nposition = 0 0 %.17g\n",
                     total_mass / 2, 1.5 * total_mass, total_mass / 2, -1.5 * total_mass);
}

Test(inputs, a_far_scri_on_a_small_machine_costs_the_waves_their_levels_and_not_the_holes) {
    const char *text = test_text(
        "%s[data]\n" OURS "scri_radius = 60\n" OCTANT "resolution = 8\n" FIRST_SLICE, head_on(1));
    const Outcome near = run(text);
    assert_exit(near, 0);
    const double mass = result("horizons.0.mass");
    const double spacing = number_after(strstr(near.output, "spacing from"), " to ");

    const Outcome far =
        run_with(text, WORDS("data.scri_radius=480", "refinement.memory_budget=500"));
    assert_exit(far, 0);
    assert_contains(warnings(), "away from holes");
    assert_close(number_after(strstr(far.output, "spacing from"), " to "), spacing, 0.05 * spacing);
    // A far Scri takes less from the horizons: 2 M / L of their mass.
    assert_relative(result("horizons.0.mass") / mass, 1 + 2. / 60 - 2. / 480, 0.01);
}

Test(inputs, a_fast_spin_is_scaled_by_its_horizon_and_not_by_its_bare_mass) {
    const char *text =
        COARSE_SOLVE OURS "scri_radius = 60\n[puncture1]\nmass = 0.12\nspin = 0 0 0.85\n"
                          "[mesh]\nsymmetry = axisymmetric\nresolution = 4\n" FIRST_SLICE;
    const Outcome usual = run(text);
    assert_exit(usual, 0);
    // The waves are refined as for a mass near 1, and not 0.12.
    assert_at_least(number_after(usual.output, "spacing from"), 1);
    assert_at_most(number_after(usual.output, "leaf blocks"), 100);
    const char *used = contents_of(scratch_path("out/parameters-used.par"), NULL);
    assert_relative(number_after(used, "damping_mass = "), 0.94, 0.03);
    assert_contains(warnings(), "too coarse at hole 1");
    assert_contains(check(text).errors, "too coarse at hole 1");
    const double across = number_after(warnings(), "for its mass and");
    const double spacing = number_after(strstr(usual.output, "spacing from"), " to ");

    assert_exit(run_with(text, WORDS("refinement.hole_levels=4")), 0);
    assert_relative(result("horizons.0.mass"), 0.94, 0.01);
    const Table horizon = table_read(scratch_path("out/BH_diagnostics.ah1.gp"));
    assert_relative(across * spacing / 2, table_at(horizon, 0, 7), 0.25);
}

Test(inputs, holes_in_any_units_get_the_same_scri_horizons_and_printed_norms) {
    const double masses[] = {1, 1. / 128, 64};
    double first_mass = NAN, first_norm = NAN;
    for (int i = 0; i < COUNT_OF(masses); i++) {
        const Outcome outcome = run(test_text("%s" OCTANT FIRST_SLICE, head_on(masses[i])));
        assert_exit(outcome, 0);
        const double mass = result("horizons.0.mass") / masses[i];
        const double norm = number_after(outcome.output, "root mean square");
        if (i == 0) {
            first_mass = mass;
            first_norm = norm;
        }
        // Brill and Lindquist's m (1 + m / 2d).
        assert_relative(mass, 0.5 * (1 + 0.5 / 6), 1e-4);
        assert_relative(mass, first_mass, 1e-7);
        assert_relative(norm, first_norm, 0.01);
        cr_assert_null(strstr(warnings(), "Scri is only"));
    }
}

// The automatic interval is a power of two. With it scaled too, nothing else may depend on units.
Test(inputs, holes_in_any_units_move_alike) {
    const double masses[] = {0.01, 60};
    double height[2], mass[2];
    for (int i = 0; i < 2; i++) {
        const double M = masses[i];
        const char *text = test_text("%s[mesh]\nsymmetry = axisymmetric\nresolution = 6\n"
                                     "[time]\nend = %.17g\ninterval = %.17g\n",
                                     head_on(M), 3 * M, M);
        assert_exit(run(text), 0);
        height[i] = table_at(table_read(scratch_path("out/tracks.asc")), -1, 4) / M;
        mass[i] = result("horizons.0.mass") / M;
    }
    assert_at_least(fabs(height[0] - 1.5), 0.02);
    assert_close(height[1], height[0], 1e-7);
    assert_close(mass[1], mass[0], 1e-7);
}

Test(inputs, heavy_holes_are_told_a_radius_of_scri_that_works) {
    const char *text = test_text("%s[data]\n" OURS OCTANT FIRST_SLICE, head_on(50));
    const Outcome refused = run_with(text, WORDS("data.scri_radius=60"));
    assert_exit(refused, 2);
    assert_contains(refused.errors, "a sound run needs 2000 to 3000");

    assert_exit(run_with(text, WORDS("data.scri_radius=400")), 0);
    assert_contains(warnings(), "data.scri_radius to between 2000 and 3000");
    assert_exit(run_with(text, WORDS("data.scri_radius=2000")), 0);
    cr_assert_null(strstr(warnings(), "data.scri_radius"));
}

Test(inputs, light_holes_that_a_far_scri_leaves_unresolved_are_refused) {
    const Outcome outcome = run_with(test_text("%s[data]\n" OURS OCTANT FIRST_SLICE, head_on(0.01)),
                                     WORDS("data.scri_radius=60", "refinement.memory_budget=250"));
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "no mesh that resolves the holes fits");
    assert_contains(outcome.errors, "leave out data.scri_radius, or set it to 0.6");
}

Test(inputs, too_few_levels_for_the_horizons_are_warned_of) {
    const Outcome outcome =
        run_with(test_text("%s" OCTANT FIRST_SLICE, head_on(1)), WORDS("refinement.max_level=2"));
    assert_exit(outcome, 0);
    for (const char *const *part = WORDS("horizon 1 was not found", "too coarse at hole 1"); *part;
         part++) {
        assert_contains(outcome.errors, *part);
        assert_contains(warnings(), *part);
    }
}

Test(inputs, a_section_that_the_kind_of_data_ignores_is_named) {
    assert_exit(run("[wave]\nwidth = 5\n" OCTANT FIRST_SLICE), 0);
    assert_contains(warnings(), "wave.width has no effect");
    assert_exit(run(COARSE_SOLVE "kind = wave\n[binary]\nseparation = 8\n" OCTANT FIRST_SLICE), 0);
    assert_contains(warnings(), "binary.separation has no effect");
    assert_contains(
        check("[data]\nkind = kruskal\n[puncture1]\nmass = 1\n" OCTANT FIRST_SLICE).errors,
        "puncture1.mass has no effect");
}

Test(inputs, keys_of_other_codes_lead_to_the_same_quantities) {
    const Outcome outcome =
        run("[puncture1]\ntarget_mass = 0.6\nchi = 0 0 0.4\n" OCTANT FIRST_SLICE);
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "did you mean puncture_mass,");
    assert_contains(outcome.errors, "did you mean dimensionless_spin?");

    assert_exit(run(COARSE_SOLVE "[puncture1]\nhorizon_mass = 0.6\ndimensionless_spin = 0 0 0.4\n"
                                 "[mesh]\nsymmetry = axisymmetric\n" FIRST_SLICE),
                0);
    assert_relative(result("horizons.0.mass"), 0.6, 1e-3);
    assert_relative(result("horizons.0.spin.2"), 0.4 * 0.36, 1e-3);
}

Test(inputs, a_no_break_space_separates_fields) {
    const char *text = "[fields]\nvariables = lapse\u00a0%s\n" OCTANT FIRST_SLICE;
    assert_exit(run(test_text(text, "Theta")), 0);
    size_t size = 0;
    const char *plane = contents_of(scratch_path("out/fields/xz-000000.hdf"), &size);
    for (const char *const *name = WORDS("lapse", "Theta"); *name; name++)
        cr_assert_not_null(memmem(plane, size, *name, strlen(*name)), "%s", *name);
    const Outcome outcome = run(test_text(text, "nonsense"));
    assert_exit(outcome, 2);
    cr_assert_null(strstr(outcome.errors, "field lapse"));
}

Test(inputs, a_circular_binary_from_a_flat_slice_is_warned_of_or_mapped) {
    const char *text = COARSE_SOLVE OURS
        "scri_radius = 60\n"
        "[puncture1]\nmass = 0.4872\nposition = 5.5 0 0\nmomentum = -7.2e-4 0.090189 0\n"
        "[puncture2]\nmass = 0.4872\nposition = -5.5 0 0\nmomentum = 7.2e-4 -0.090189 0\n"
        "[mesh]\nsymmetry = half-turn\nblock_cells = 8\nhole_width = 1.5\n"
        "[refinement]\nwave_width = 0\n" FIRST_SLICE;
    assert_contains(check(text).errors, "data.convention = flat");
    assert_exit(run(text), 0);
    assert_contains(warnings(), "unbound");
    assert_at_least(result("bondi_mass_initial") - 2 * result("horizons.0.mass"), 0.005);

    assert_exit(run_with(text, WORDS("data.scri_radius=250")), 0);
    assert_contains(warnings(), "their eccentricity is roughly 0.3");

    assert_exit(run_with(text, WORDS("data.convention=flat", "data.scri_radius=auto")), 0);
    cr_assert_null(strstr(warnings(), "convention"));
    assert_close(result("bondi_mass_initial") - 2 * result("horizons.0.mass"), -0.0095, 5e-4);
}

Test(inputs, round_off_is_forgiven_and_a_real_mismatch_is_named) {
    const char *text =
        COARSE_SOLVE "[puncture1]\nmass = 0.48\nposition = 2 0 0\n"
                     "[puncture2]\nmass = 0.48\nposition = -2 %.17g 0\n" OCTANT FIRST_SLICE;
    assert_exit(run(test_text(text, 2 * sin(M_PI))), 0);
    const Outcome outcome = run(test_text(text, 3e-6));
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "puncture2.position is off by 3e-06");
}
