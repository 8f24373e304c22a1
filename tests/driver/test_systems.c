#include "base/error.h"
#include "driver/systems.h"
#include "physics/damped/damped.h"
#include "support/support.h"

static const InitialData data = {
    .system = "damped", .mass_scale = 2, .scri_count = 1, .scris = {{.radius = 80}}};

static Parameters *parse(const char *system_keys) {
    return parameters_parse(test_text("[time]\nend = 1\n[system]\n%s", system_keys), "a.par", 0,
                            NULL);
}

static DampedOptions options_from(const char *system_keys) {
    Parameters *parameters = parse(system_keys);
    const Damped *damped = test_keep(system_create(parameters, &data));
    cr_assert(parameters_accepted(parameters), "%s", error_message());
    parameters_destroy(parameters);
    return damped->options;
}

Test(systems, coefficients_scale_with_the_data) {
    const DampedOptions options = options_from("kind = damped\n");
    assert_close(options.scri_radius, 80, 0);
    assert_close(options.kappa1, 0.05, 1e-15);
    assert_close(options.eta_radius, 20, 1e-15);
    assert_close(options.lapse_damping, 0.2, 1e-15);
    assert_close(options_from("damping_mass = 8\n").kappa2, 0.25, 1e-15);
}

static DampedOptions options_for_pair(double first_mass, double first_spin) {
    InitialData pair = data;
    pair.puncture_count = 2;
    pair.punctures[0].horizon_mass = first_mass;
    pair.punctures[0].spin[2] = first_spin * first_mass * first_mass;
    pair.punctures[1].position[0] = 20;
    pair.punctures[1].horizon_mass = data.mass_scale - first_mass;
    Parameters *parameters = parse("");
    const Damped *damped = test_keep(system_create(parameters, &pair));
    parameters_destroy(parameters);
    return damped->options;
}

// What is added to kappa1 on the x axis, where chi = 0.
static double kappa1_added(const DampedOptions *options, double x) {
    const Jet jet = {.x = {real_of(x)}};
    DampedSources sources;
    damped_sources(options, &jet, &sources);
    return sources.kappa1[0] - options->kappa1;
}

Test(systems, each_hole_has_its_own_kappa1_and_takes_it_along) {
    Damped *damped = test_keep(damped_create((DampedOptions[]){options_for_pair(1.8, 0)}));
    assert_relative(kappa1_added(&damped->options, 0), 0.5 / 1.8, 1e-3);
    assert_relative(kappa1_added(&damped->options, 20), 0.5 / 0.2, 1e-3);
    damped->system.follow_holes(&damped->system, (const double[][3]){{0}, {-20}}, (double[3]){0});
    assert_relative(kappa1_added(&damped->options, -20), 0.5 / 0.2, 1e-3);
    assert_relative(kappa1_added(&damped->options, 20), 0.5 / 1.8, 1e-2);

    const DampedOptions spinning = options_for_pair(1, 0.92);
    assert_between(kappa1_added(&spinning, 0), 0.15, 0.25);
    assert_relative(kappa1_added(&spinning, 20), 0.5, 1e-3);
}

Test(systems, a_light_hole_raises_the_rates_near_holes) {
    const DampedOptions equal = options_for_pair(1, 0), unequal = options_for_pair(1.8, 0);
    assert_close(equal.kappa1_holes, 0.5, 0);
    assert_close(equal.kappa2, 1, 0);
    assert_close(unequal.kappa2, 5, 1e-13);
    assert_close(unequal.kappa1_holes, 0.5 / 0.2, 1e-14);

    Jet jet = {0};
    jet.u[DAMPED_CHI] = real_of(0.5);
    DampedSources sources;
    damped_sources(&equal, &jet, &sources);
    assert_close(sources.kappa1[0], 0.05 + 0.5 / 4, 1e-14);
    assert_close(options_from("kappa1_holes = 7\n").kappa1_holes, 7, 0);
}

Test(systems, each_coefficient_can_be_set) {
    const DampedOptions options = options_from("kappa1 = 1\nkappa2 = 2\neta = 3\neta_radius = 4\n"
                                               "lapse_damping = 5\nnull_damping = 6\n");
    const double found[] = {options.kappa1,     options.kappa2,        options.eta,
                            options.eta_radius, options.lapse_damping, options.null_damping};
    for (int i = 0; i < 6; i++)
        assert_close(found[i], i + 1, 0);
}

Test(systems, one_that_the_data_are_not_made_for_is_refused) {
    Parameters *parameters = parse("kind = friedrich\n");
    cr_assert_null(system_create(parameters, &data));
    cr_assert_not(parameters_accepted(parameters));
    assert_contains(error_message(), "a.par:4");
    assert_contains(error_message(), "made for the system damped");
    parameters_destroy(parameters);
}
