#include "analysis/data_probe.h"
#include "app/systems.h"
#include "base/harmonics.h"
#include "base/numeric.h"
#include "data/circular_orbit.h"
#include "support/support.h"

// The binding energy of a circular orbit with the angular momentum J, at third post-Newtonian
// order.
static double circular_energy(double nu, double J) {
    double y = square(nu / J);
    double third =
        3861. / 64 + (41 * M_PI * M_PI / 32 - 8833. / 192) * nu - 5 * nu * nu * (2 - nu) / 64;
    return -nu * y / 2 * (1 + y * ((9 + nu) / 4 + y * ((81 - 7 * nu + nu * nu) / 8 + y * third)));
}

static double bondi_mass(InitialData *data, const System *system) {
    assert_that(data->solve(data, MPI_COMM_NULL));
    DataSource source = {data, system, 1e-5};
    Probe probe = data_probe(&source);
    SphereGrid grid = sphere_grid_create(8);
    double L = data->scris[0].radius, mass = 0;
    for (int p = 0; p < grid.count; p++) {
        const double *n = grid.at[p].direction, x[1][3] = {{L * n[0], L * n[1], L * n[2]}};
        Geometry geometry;
        probe.sample(probe.source, 1, x, false, &geometry);
        FOR_AXES (d)
            mass -= L * L * L / (8 * M_PI) * grid.at[p].weight * n[d] * dot(geometry.E[d], n);
    }
    sphere_grid_release(&grid);
    return mass;
}

// Without the inward momentum against the expansion, the excess would be 5e-3.
Test(orbit, prints_data_with_the_energy_of_a_circular_orbit) {
    Outcome outcome = RUN_NULLFOREST(1, "orbit", "--separation=10");
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "symmetry = half-turn");
    Parameters *parameters = parameters_parse(outcome.output, "orbit.par", 0, NULL);
    InitialData *data = initial_data_create(parameters);
    assert_that(parameters_accepted(parameters));
    assert_that(data->is_symmetric(data, 3) && data->is_symmetric(data, 4));
    System *system = system_create(parameters, data);
    double J = 2 * data->punctures[0].position[0] * data->punctures[0].momentum[1];
    assert_close(bondi_mass(data, system) - 1, circular_energy(0.25, J), 1e-4);
    free(system);
    data->destroy(data);
    parameters_destroy(parameters);
}

static double angular_momentum(const Binary *binary) {
    Puncture holes[2];
    circular_orbit(binary, holes);
    return holes[0].position[0] * holes[0].momentum[1] +
           holes[1].position[0] * holes[1].momentum[1];
}

Test(orbit, gives_a_test_mass_the_angular_momentum_of_a_kerr_geodesic) {
    for (int n = -1; n <= 1; n++) {
        // r is Boyer and Lindquist's radius, and d the one of the ADM gauge.
        double a = 0.8 * n, d = 100, r = d + 1 + (1 - 2 * a * a) / (4 * d);
        Binary binary = {
            .mass_ratio = 1e7, .spins = {{0, 0, a}}, .separation = d, .scri_radius = 600};
        double exact =
            (r * r - 2 * a * sqrt(r) + a * a) / sqrt(r * r * (r - 3) + 2 * a * pow(r, 1.5));
        assert_relative(1e7 * angular_momentum(&binary), exact, 1e-5, "for a = %g", a);
    }
}

Test(orbit, refuses_what_describes_no_binary) {
    const char *const cases[][3] = {{"--seperation", "8", "did you mean --separation?"},
                                    {"--separation", NULL, "needs a value"},
                                    {"--separation", "nan", "--separation nan"},
                                    {"--mass-ratio", "0", "--mass-ratio 0"},
                                    {"--spin1", "0.5", "--spin1 0.5"},
                                    {"--spin2", "0.7,0,0.7", "no further than 0.9"},
                                    {"--scri-radius", "40", "at least 48"},
                                    {"--separation=5", "--separation=6", "given twice"}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        Outcome outcome = RUN_NULLFOREST(1, "orbit", cases[c][0], cases[c][1]);
        assert_exit(outcome, 2);
        assert_contains(outcome.errors, cases[c][2]);
        cr_assert_str_empty(outcome.output);
    }
}
