// The fits that steer a run, against evolutions at the ends and the middle of their ranges.
#include "base/numeric.h"
#include "initial_data/binary/binary.h"
#include "support/support.h"

#include <stdlib.h>
#include <string.h>

// Nothing here looks at the waves.
#define HOLES_ALONE                                                                                \
    "[data]\nconvention = flat\nmax_l = 10\n[refinement]\nwave_width = 0\n[fields]\nplanes = "     \
    "none\n"                                                                                       \
    "[constraints]\nevery = 1000\n[horizons]\nmax_degree = 8\n"

typedef struct {
    const char *forecast, *warnings;
    const json_t *summary;
    Table horizon; // the first
} Trial;

enum { TIME = 1, RADIUS = 7, MASS = 13, SPIN = 16 };

static Trial check_and_run(const char *name, const char *text) {
    const char *file = scratch_write(test_text("%s.par", name), text);
    const Outcome forecast = RUN_NULLFOREST(1, "check", file), run = RUN_NULLFOREST(1, "run", file);
    assert_exit(forecast, 0);
    assert_exit(run, 0);
    cr_assert_null(strstr(run.errors, "at hole"), "%s", run.errors);
    return (Trial){forecast.output, run.errors,
                   summary_read(scratch_path(test_text("runs/%s", name))),
                   table_read(scratch_path(test_text("runs/%s/BH_diagnostics.ah1.gp", name)))};
}

static double forecast_of(const Trial *trial, const char *label) {
    assert_contains(trial->forecast, label);
    return strtod(strstr(trial->forecast, label) + strlen(label), NULL);
}

static void assert_cost_was_forecast(const Trial *trial) {
    const json_t *cost = json_find(trial->summary, "cost");
    assert_relative(forecast_of(trial, "zone-cycles  "), json_number_at(cost, "zone_cycles"), 0.35,
                    "%s", trial->forecast);
}

// No spin here is a row of the table of gains. The first lies below them all, and the last starts
// at the fastest spin that a puncture takes. The default mesh itself changes a mass by some 4e-5.
Test(fits, spinning_holes_relax_to_the_mass_asked_for_and_keep_their_cells) {
    const double spins[] = {0.4, 0.73, 0.896};
    for (int i = 0; i < COUNT_OF(spins); i++) {
        const double gain = binary_relaxation_gain((double[]){0, 0, spins[i]});
        const char *hole =
            test_text("horizon_mass = %.12g\nspin = 0 0 %g\n", 0.5 / (1 + gain), spins[i] / 4);
        const Trial trial = check_and_run(
            test_text("spin%d", i),
            test_text(HOLES_ALONE "[puncture1]\nposition = 0 0 6\n%s[puncture2]\nposition = 0 0 "
                                  "-6\n%s[time]\nend = 20\n",
                      hole, hole));
        assert_relative(table_at(trial.horizon, -1, MASS), 0.5, 5e-5 + 0.05 * gain, "%g", spins[i]);
        const double cells = table_at(trial.horizon, -1, RADIUS) /
                             json_number_at(trial.summary, "mesh.finest_spacing");
        assert_between(cells, 6, 16, "%g", spins[i]);
        assert_cost_was_forecast(&trial);
    }
}

// With 14 cells for its mass it would lose 7e-4.
Test(fits, a_hole_at_rest_keeps_a_fast_spin) {
    const Trial trial =
        check_and_run("fast", HOLES_ALONE
                      "[puncture1]\nhorizon_mass = 0.494\nspin = 0 0 0.22425\n[time]\nend = 30\n");
    assert_relative(table_at(trial.horizon, -1, SPIN), table_at(trial.horizon, -11, SPIN), 5e-5);
}

static const double CENTRE = 8;

// Of a pair that is `apart` on the z axis, off the origin, with the total mass 1.
static const char *pair(double mass, double apart, double momentum, double spin, double end) {
    return test_text(HOLES_ALONE "[mesh]\nresolution = 8\n[time]\nend = %g\n"
                                 "[puncture1]\nhorizon_mass = %g\nposition = 0 0 %g\n"
                                 "momentum = 0 0 %g\ndimensionless_spin = 0 0 %g\n"
                                 "[puncture2]\nhorizon_mass = %g\nposition = 0 0 %g\n"
                                 "momentum = 0 0 %g\ndimensionless_spin = 0 0 %g\n",
                     end, mass, CENTRE + (1 - mass) * apart, momentum, spin, 1 - mass,
                     CENTRE - mass * apart, -momentum, spin);
}

// From rest with unequal masses, from rest with a fast spin, and at 0.83 of the speed of light.
Test(fits, falling_holes_merge_when_and_at_the_cost_forecast) {
    const char *pairs[] = {pair(0.75, 3, 0, 0, 15), pair(0.5, 4, 0, 0.85, 21),
                           pair(0.5, 7, -0.75, 0, 11)};
    for (int i = 0; i < COUNT_OF(pairs); i++) {
        const Trial trial = check_and_run(test_text("pair%d", i), pairs[i]);
        cr_assert_str_eq(json_text_at(trial.summary, "outcome"), "merged");
        assert_relative(forecast_of(&trial, "merge at about t = "),
                        json_number_at(trial.summary, "mergers.0.time"), 0.2, "pair %d", i);
        assert_close(json_number_at(trial.summary, "horizons.0.centre.2"), CENTRE, i ? 1e-9 : 0.2);
        assert_cost_was_forecast(&trial);
    }
}

// They shrink in the coordinates as they go.
Test(fits, receding_holes_keep_their_cells_and_mass_until_the_run_stops_short_of_scri) {
    const Trial trial = check_and_run(
        "receding", test_text("%s[data]\nscri_radius = 40\n", pair(0.5, 20, 0.3, 0, 100)));
    assert_contains(trial.forecast, "the holes scatter");
    cr_assert_str_eq(json_text_at(trial.summary, "outcome"), "scattered");
    assert_contains(trial.warnings, "half way to Scri");
    assert_between(json_number_at(trial.summary, "punctures.0.2") - CENTRE, 20, 22);
    assert_relative(table_at(trial.horizon, -1, MASS), 0.5, 1e-3);
    assert_at_least(table_at(trial.horizon, -1, RADIUS) /
                        json_number_at(trial.summary, "mesh.finest_spacing"),
                    0.58 * 8);
}
