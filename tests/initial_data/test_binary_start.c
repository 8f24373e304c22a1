// Where [binary] starts, and what is forecast of it. Nothing here solves the constraint.
#include "solved_slice.h"

#include "base/error.h"
#include "base/numeric.h"
#include "initial_data/binary/course.h"
#include "initial_data/binary/post_newtonian.h"
#include "initial_data/binary/precession.h"
#include "support/support.h"

typedef struct {
    Binary binary;
    Course course;
    double scri_radius;
} Plan;

static Plan plan_of_file(const char *text) {
    Parameters *parameters = parameters_parse(text, "test.par", 0, NULL);
    InitialData *data = initial_data_create(parameters);
    assert_that(parameters_accepted(parameters), "%s", error_message());
    const Plan plan = {data->binary, data->course, data->scris[0].radius};
    data->destroy(data);
    parameters_destroy(parameters);
    return plan;
}

static Plan plan_of(const char *keys) {
    return plan_of_file(test_text("[binary]\n%s\n", keys));
}

// Half the (2,2) frequency, and the time, so many orbits before the peak: of SXS:BBH:2325, 0169 and
// 0167, and then of lalsimulation 6.2.0's IMRPhenomTHM and IMRPhenomT.
Test(binary_start, orbits_and_frequencies_are_those_of_other_waveforms) {
    const struct {
        const char *keys;
        double orbits, frequency, time;
    } rows[] = {{"", 3, 0.03972, 313},
                {"", 10, 0.02128, 1944},
                {"mass_ratio = 2", 4, 0.03511, 480},
                {"mass_ratio = 1/4", 3, 0.04286, 307},
                {"mass_ratio = 8", 6.01, 0.03586, 765},
                {"spin1 = 0 0 0.9\nspin2 = 0 0 0.9", 4, 0.04886, 319},
                {"spin1 = 0 0 -0.9\nspin2 = 0 0 -0.9", 4, 0.02602, 663},
                {"mass_ratio = 3\nspin1 = 0 0 0.9", 7, 0.03711, 748}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        const Plan by_orbits = plan_of(test_text("%s\norbits = %g", rows[i].keys, rows[i].orbits));
        assert_relative(by_orbits.binary.mean_frequency, rows[i].frequency, 0.02, "row %d", i);
        const Plan by_frequency =
            plan_of(test_text("%s\nstart_orbital_frequency = %g", rows[i].keys, rows[i].frequency));
        assert_close(by_frequency.course.orbits, rows[i].orbits, 0.12, "row %d", i);
        assert_relative(by_frequency.course.time, rows[i].time, 0.04, "row %d", i);
    }
}

// One sun is 4.92549 microseconds, so that pi f M is 0.0301740 here.
Test(binary_start, hertz_are_those_of_the_waves_at_the_detector) {
    const Plan hertz = plan_of("solar_masses = 65\nstart_frequency_hz = 30\ntotal_mass = 2");
    const Plan plain = plan_of("start_orbital_frequency = 0.0301740");
    assert_close(hertz.binary.separation, plain.binary.separation, 2e-4);
    assert_relative(hertz.course.time, 2 * plain.course.time, 1e-3);
}

// By lalsimulation 6.2.0's SimInspiralSpinTaylorPNEvolveOrbit with SpinTaylorT4, turned to the last
// moment's own axes. Its phase has spin terms that ours lacks.
Test(binary_start, spins_precess_as_in_lal) {
    const Plan plan = plan_of("mass_ratio = 1.25\nspin1 = 0.3 0 0.3\nspin2 = 0 0.4 -0.1\n"
                              "reference_orbital_frequency = 0.02\nstart_orbital_frequency = 0.04");
    assert_at_most(distance(plan.binary.spins[0], (double[]){0.189, 0.011, 0.3797}), 0.005);
    assert_at_most(distance(plan.binary.spins[1], (double[]){-0.1694, 0.3179, -0.2006}), 0.005);

    // Over 57 orbits, only what does not depend on the orbit's phase. The product starts at -0.07.
    Binary binary = {.mass_ratio = 4, .spins = {{0.7, 0.2, 0.1}, {-0.3, 0.5, 0.4}}};
    binary_precess(&binary, 0.01, 0.035);
    assert_close(binary.spins[0][2], 0.131, 0.003);
    assert_close(binary.spins[1][2], 0.2706, 0.007);
    assert_close(dot(binary.spins[0], binary.spins[1]), -0.4004, 0.015);
}

Test(binary_start, precession_keeps_the_sizes_and_can_be_undone) {
    Random random = {5};
    for (int trial = 0; trial < 10; trial++) {
        Binary binary = {.mass_ratio = exp(random_between(&random, -2, 2))};
        for (int hole = 0; hole < 2; hole++)
            FOR_AXES (d)
                binary.spins[hole][d] = random_between(&random, -0.5, 0.5);
        const Binary first = binary;
        binary_precess(&binary, 0.01, 0.04);
        assert_at_least(distance(binary.spins[0], first.spins[0]), 1e-3);
        for (int hole = 0; hole < 2; hole++)
            assert_relative(dot(binary.spins[hole], binary.spins[hole]),
                            dot(first.spins[hole], first.spins[hole]), 1e-8);
        binary_precess(&binary, 0.04, 0.01);
        for (int hole = 0; hole < 2; hole++)
            assert_at_most(distance(binary.spins[hole], first.spins[hole]), 1e-6);
    }
}

Test(binary_start, a_wide_eccentric_orbit_is_keplers) {
    const double e = 0.4, a = 500, nu = 0.16;
    for (int k = 0; k < 6; k++) {
        const double E = 1.1 * k, r = a * (1 - e * cos(E));
        const Plan plan =
            plan_of(test_text("mass_ratio = 4\neccentricity = %g\nseparation = %.10g\n"
                              "mean_anomaly = %.10g\n[time]\nend = 1",
                              e, r, E - e * sin(E)));
        const double speed = nu / sqrt(a);
        assert_close(binary_tangential_momentum(&plan.binary), nu * sqrt(a * (1 - e * e)) / r,
                     0.015 * speed);
        assert_close(binary_radial_momentum(&plan.binary), nu * sqrt(a) * e * sin(E) / r,
                     0.015 * speed);
        assert_relative(plan.binary.mean_frequency, pow(a, -1.5), 0.02);
    }
}

Test(binary_start, a_small_eccentricity_is_near_the_circular_orbit) {
    const Plan circular = plan_of("separation = 9\nspin1 = 0 0 0.5");
    const Plan nearly = plan_of("separation = 9\nspin1 = 0 0 0.5\neccentricity = 1e-4");
    assert_close(nearly.binary.tangential_factor, 1, 2e-4);
    assert_close(nearly.binary.radial_factor, 1, 1e-3);
    assert_relative(nearly.course.time, circular.course.time, 2e-3);
}

// SXS:BBH:1355 has this mean frequency and eccentricity at a trough 1762 before its peak.
Test(binary_start, an_eccentric_inspiral_lasts_as_long_as_that_of_sxs) {
    assert_relative(plan_of("start_orbital_frequency = 0.02198\neccentricity = 0.0665").course.time,
                    1762, 0.02);
    assert_close(plan_of("orbits = 6\neccentricity = 0.2\nmean_anomaly = 1").course.orbits, 6,
                 0.05);
}

static Plan encounter(double b) {
    return plan_of(test_text("momentum = 0.11456439\nimpact_parameter = %g", b));
}

// Damour et al., arXiv:1402.7307, find the edge of capture just below 9.6.
Test(binary_start, encounters_merge_or_scatter_as_in_simulations) {
    cr_assert_eq(encounter(8).course.fate, FATE_MERGES);
    cr_assert_eq(encounter(9.55).course.fate, FATE_UNDECIDED);
    const Plan plan = encounter(11);
    cr_assert_eq(plan.course.fate, FATE_SCATTERS);
    assert_relative(binary_tangential_momentum(&plan.binary), 0.11 * 0.11456439, 1e-12);
    assert_relative(
        hypot(binary_tangential_momentum(&plan.binary), binary_radial_momentum(&plan.binary)),
        0.11456439, 1e-12);
    assert_close(plan.scri_radius, 200, 1e-6);
}

Test(binary_start, holes_that_recede_part_or_come_back) {
    const char *text = "[puncture1]\nhorizon_mass = 0.5\nposition = 0 0 5\nmomentum = 0 0 %g\n"
                       "[puncture2]\nhorizon_mass = 0.5\nposition = 0 0 -5\nmomentum = 0 0 -%g\n";
    cr_assert_eq(plan_of_file(test_text(text, 0.2, 0.2)).course.fate, FATE_SCATTERS);
    assert_close(
        plan_of_file(test_text(test_text("%s[time]\nend = 200\n", text), 0.2, 0.2)).scri_radius,
        200, 1e-6);
    const Plan bound = plan_of_file(test_text(text, 0.1, 0.1));
    cr_assert_eq(bound.course.fate, FATE_MERGES);
    // Newton's holes would reach 50, and general relativity binds them more.
    assert_between(bound.course.widest, 20, 50);
    assert_close(bound.scri_radius, 240 * hypot(0.5, 0.1), 1e-6);
}

Test(binary_start, refusals_name_the_cause) {
    const char *const cases[][2] = {
        {"separation = 8\norbits = 3", "binary.separation is given too"},
        {"start_frequency_hz = 30", "need binary.solar_masses"},
        {"start_frequency_hz = 200\nsolar_masses = 65", "past the merger"},
        {"start_orbital_frequency = 1e-5", "too early"},
        {"orbits = 3\nreference_orbital_frequency = 0.3", "past the merger"},
        {"orbits = 3\nreference_orbital_frequency = 0.02\nreference_frequency_hz = 20", "keep one"},
        {"separation = 6\neccentricity = 0.5", "would plunge"},
        {"separation = 900\neccentricity = 0.5\nmean_anomaly = 0", "reach beyond 1000"},
        {"orbits = 3\nmomentum = 0.1", "for an encounter"},
        {"momentum = 0.1\neccentricity = 0.1", "for an encounter"},
        {"separation = 8\nimpact_parameter = 3", "needs binary.momentum"},
        {"momentum = 0.1\nimpact_parameter = 100", "below binary.separation"},
        {"orbits = 3\ntangential_momentum = 0.1", "sets the momenta"},
        {"eccentricity = 0.1", "needs a separation"},
        {"momentum = 0.1\nimpact_parameter = 12\n[data]\nscri_radius = 100", "at least 125"}};
    for (int c = 0; c < COUNT_OF(cases); c++)
        assert_contains(slice_failure(test_text("[binary]\n%s\n", cases[c][0]), EXIT_BAD_INPUT),
                        cases[c][1]);

    Parameters *parameters = parameters_parse("[binary]\nmomentum = 0.033\nimpact_parameter = 60\n",
                                              "test.par", 0, NULL);
    InitialData *data = initial_data_create(parameters);
    cr_assert_not(parameters_accepted(parameters));
    assert_contains(error_message(), "which no mesh can hold");
    data->destroy(data);
    parameters_destroy(parameters);
}

// The model is integrated before any key is refused, so it must end, with finite numbers, for all
// that the keys accept.
Test(binary_start, any_keys_give_a_course_or_a_refusal) {
    Random random = {3};
    int accepted = 0;
    for (int trial = 0; trial < 40; trial++) {
        const char *starts[] = {
            test_text("separation = %g\ntangential_factor = %g\nradial_factor = %g",
                      3 * exp(random_between(&random, 0, 4)), random_between(&random, 0, 2),
                      random_between(&random, -100, 100)),
            test_text("momentum = %g\nimpact_parameter = %g",
                      2 * exp(random_between(&random, -6, 0)), random_between(&random, 0, 30)),
            test_text("separation = %g\neccentricity = %g\nmean_anomaly = %g",
                      3 * exp(random_between(&random, 0, 3)), random_between(&random, 0, 0.95),
                      random_between(&random, -6, 6)),
            test_text("orbits = %g", 0.5 * exp(random_between(&random, 0, 3)))};
        const char *text = test_text(
            "[time]\nend = 1\n[binary]\nmass_ratio = %g\nspin1 = 0.2 0 %g\nspin2 = 0 0 %g\n%s\n",
            exp(random_between(&random, -4.6, 4.6)), random_between(&random, -0.87, 0.87),
            random_between(&random, -0.9, 0.9), starts[trial % COUNT_OF(starts)]);
        Parameters *parameters = parameters_parse(text, "test.par", 0, NULL);
        InitialData *data = initial_data_create(parameters);
        if (parameters_accepted(parameters)) {
            accepted++;
            assert_between(data->course.time, 0, 1e15, "%s", text);
            assert_between(data->course.closest, 0, data->course.widest, "%s", text);
            assert_between(data->scris[0].radius, 59.9, 1000, "%s", text);
        } else {
            assert_contains(error_message(), "past the merger");
        }
        error_clear();
        if (data)
            data->destroy(data);
        parameters_destroy(parameters);
    }
    assert_at_least(accepted, 30);
}

// When the evolutions in doc/validation.md found their common horizons.
Test(binary_start, the_shipped_binaries_merge_when_forecast) {
    const struct {
        const char *name;
        double time;
    } runs[] = {{"inspiral", 381},     {"ten-orbits", 2110},   {"gw150914", 914},
                {"mass-ratio-4", 318}, {"aligned-spins", 392}, {"superkick", 85}};
    for (int i = 0; i < COUNT_OF(runs); i++) {
        const char *path = test_text(SOURCE_DIR "/parfiles/%s.par", runs[i].name);
        assert_relative(plan_of_file(contents_of(path, NULL)).course.time, runs[i].time, 0.1, "%s",
                        path);
    }
}
