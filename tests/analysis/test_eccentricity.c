// Against orbits that are integrated here from a Hamiltonian, which shares no formula with the fit.
#include "analysis/eccentricity.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "initial_data/binary/post_newtonian.h"
#include "support/close.h"
#include "support/random.h"

#include <gsl/gsl_odeiv2.h>

// The momenta are over the reduced mass, and the radius is isotropic.
typedef struct {
    double mass_ratio, radius, tangential, radial;
    bool radiates;
} Start;

enum { RADIUS, PHASE, P_RADIUS, P_PHASE, VARIABLES };

static double nu_of(const Start *start) {
    return start->mass_ratio / square(1 + start->mass_ratio);
}

// The effective-one-body Hamiltonian at third post-Newtonian order, over the reduced mass (Damour,
// Jaranowski and Schäfer, gr-qc/0005034), in the radius that would be isotropic for a test mass.
static double hamiltonian(double nu, const double *y) {
    double psi = 1 + 0.5 / y[RADIUS], u = 1 / (y[RADIUS] * psi * psi);
    double p = y[P_RADIUS] / (psi * (2 - psi));
    double a4 = (94. / 3 - 41. / 32 * M_PI * M_PI) * nu;
    double A = (8 - 2 * nu + (a4 + 8 * nu - 16) * u) /
               (8 - 2 * nu + u * (a4 + 4 * nu + u * (2 * a4 + 8 * nu + 4 * u * (a4 + nu * nu))));
    double D = 1 / (1 + 6 * nu * u * u + 2 * (26 - 3 * nu) * nu * u * u * u);
    double effective = sqrt(A * (1 + square(y[P_PHASE] * u) + A / D * p * p));
    return sqrt(1 + 2 * nu * (effective - 1)) / nu;
}

static double slope(double nu, const double *y, int variable) {
    double above[VARIABLES], below[VARIABLES], step = 1e-4;
    for (int i = 0; i < VARIABLES; i++) {
        above[i] = y[i] + (i == variable ? step : 0);
        below[i] = y[i] - (i == variable ? step : 0);
    }
    return (hamiltonian(nu, above) - hamiltonian(nu, below)) / (2 * step);
}

// Radiation takes angular momentum by the quadrupole formula.
static int equations(double time, const double *y, double *rate, void *context) {
    (void)time;
    const Start *start = context;
    double nu = nu_of(start);
    rate[RADIUS] = slope(nu, y, P_RADIUS);
    rate[PHASE] = slope(nu, y, P_PHASE);
    rate[P_RADIUS] = -slope(nu, y, RADIUS);
    rate[P_PHASE] = start->radiates ? -6.4 * nu * pow(rate[PHASE], 7. / 3) * 0.92 : 0;
    return 0;
}

static Start circular(double mass_ratio, double radius, bool radiates) {
    Start start = {mass_ratio, radius, 0, 0, radiates};
    double low = 0, high = 1;
    for (int i = 0; i < 50; i++) {
        start.tangential = (low + high) / 2;
        const double y[VARIABLES] = {radius, 0, 0, radius * start.tangential};
        *(slope(nu_of(&start), y, RADIUS) > 0 ? &low : &high) = start.tangential;
    }
    return start;
}

typedef struct {
    LIST(OrbitPoint) points;
    double least_frequency, greatest_frequency;
} Track;

// In a tilted plane. Like punctures, the holes' coordinates take a few masses to get going, and
// waver as they cross the mesh.
static Track integrate(Start start, double duration, double noise) {
    gsl_odeiv2_system system = {equations, NULL, VARIABLES, &start};
    gsl_odeiv2_driver *driver =
        gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk4, 1, 1, 1);
    double y[VARIABLES] = {start.radius, 0, start.radial, start.radius * start.tangential};
    Track track = {.least_frequency = INFINITY};
    Random random = {7};
    for (double time = 0; time <= duration && y[RADIUS] > 3;) {
        double frequency = slope(nu_of(&start), y, P_PHASE);
        track.least_frequency = fmin(track.least_frequency, frequency);
        track.greatest_frequency = fmax(track.greatest_frequency, frequency);
        double angle = y[PHASE] + noise * random_between(&random, -1, 1);
        if (noise > 0)
            angle -= 0.1 * (1 - exp(-time * frequency / 0.1));
        double r = y[RADIUS];
        LIST_PUSH(track.points,
                  (OrbitPoint){time, {r * cos(angle), 0.6 * r * sin(angle), 0.8 * r * sin(angle)}});
        gsl_odeiv2_driver_apply_fixed_step(driver, &time, 0.5, 1, y);
    }
    gsl_odeiv2_driver_free(driver);
    if (!track.points.at)
        fail_test("the orbit has no points");
    return track;
}

static Binary binary_of(const Start *start) {
    return (Binary){.separation = start->radius, .mass_ratio = start->mass_ratio};
}

static EccentricityFit fit_of(Start start, double duration, double noise) {
    Track track = integrate(start, duration, noise);
    const Binary binary = binary_of(&start);
    EccentricityFit fit = eccentricity_fit(&binary, track.points.count, track.points.at);
    free(track.points.at);
    return fit;
}

// Psi4 by the quadrupole formula and plain differences, with a first burst and the grid's noise.
static EccentricityFit wave_fit_of(Start start, double duration, double sense) {
    enum { STRIDE = 4, REACH = 2 * STRIDE };
    static const double fourth_difference[] = {1, -4, 6, -4, 1};
    Track track = integrate(start, duration, 0);
    LIST(WavePoint) waves = {0};
    for (int i = REACH; i + REACH < track.points.count; i++) {
        double complex psi4 = 0;
        for (int k = 0; k < COUNT_OF(fourth_difference); k++) {
            const double *at = track.points.at[i - REACH + k * STRIDE].separation;
            const double complex place = at[0] - I * sense * at[1] / 0.6;
            const double to_areal = square(1 + 0.5 / cabs(place));
            psi4 += fourth_difference[k] * square(to_areal) * place * place;
        }
        const double time = track.points.at[i].time;
        psi4 += cabs(psi4) * (10 * exp(-time / 6) * cos(0.75 * time) + 2e-3 * sin(1.2 * time));
        LIST_PUSH(waves, (WavePoint){time, psi4});
    }
    const Binary binary = binary_of(&start);
    EccentricityFit fit = eccentricity_fit_waves(&binary, waves.count, waves.at);
    free(waves.at);
    free(track.points.at);
    return fit;
}

// From the extremes of the frequency on the same orbit without radiation, as for Kepler's.
static double true_eccentricity(Start start) {
    start.radiates = false;
    Track track = integrate(start, 20 * pow(start.radius, 1.5), 0);
    free(track.points.at);
    double ratio = sqrt(track.greatest_frequency / track.least_frequency);
    return (ratio - 1) / (ratio + 1);
}

// The same for an inspiral, whose own radial momentum is no eccentricity. That one follows from how
// the circular orbits' angular momentum changes with the radius.
static double inspiral_momentum(const Start *start) {
    Start here = circular(start->mass_ratio, start->radius, true);
    Start outer = circular(start->mass_ratio, start->radius + 0.01, true);
    double y[VARIABLES] = {here.radius, 0, 0.01, here.radius * here.tangential}, rate[VARIABLES];
    equations(0, y, rate, &here);
    double speed = rate[P_PHASE] * 0.01 / (outer.radius * outer.tangential - y[P_PHASE]);
    return y[P_RADIUS] * speed / rate[RADIUS];
}

static double eccentricity_of_inspiral(Start start) {
    start.radial -= inspiral_momentum(&start);
    return true_eccentricity(start);
}

Test(eccentricity, is_keplers_on_a_wide_orbit) {
    Start start = circular(1, 400, false);
    start.tangential *= sqrt(1.1); // at periastron, with e = 0.1
    start.radiates = true;
    EccentricityFit fit = fit_of(start, 80000, 0);
    cr_assert_eq(fit.outcome, FIT_FOUND);
    assert_relative(fit.eccentricity, 0.1, 0.01);
    assert_close(fit.anomaly, 0, 0.01);
}

Test(eccentricity, is_measured_on_noisy_inspirals) {
    Random random = {11};
    for (int trial = 0; trial < 9; trial++) {
        Start start = circular(1 + trial % 3, random_between(&random, 11, 13), true);
        start.tangential *= 1 + random_between(&random, -0.01, 0.01);
        start.radial = inspiral_momentum(&start) + random_between(&random, -0.005, 0.005);
        EccentricityFit fit = fit_of(start, 700, 1e-4);
        double expected = eccentricity_of_inspiral(start);
        assert_close(fit.eccentricity, expected, 3e-4 + 0.02 * expected, "in trial %d", trial);
        assert_at_most(fit.uncertainty, 1e-3);
    }
}

Test(eccentricity, is_measured_in_the_waves_of_an_orbit_in_either_sense) {
    Random random = {12};
    for (int trial = 0; trial < 6; trial++) {
        Start start = circular(1 + trial % 3, random_between(&random, 11, 13), true);
        start.tangential *= 1 + random_between(&random, -0.004, 0.004);
        start.radial = inspiral_momentum(&start) + random_between(&random, -0.002, 0.002);
        EccentricityFit fit = wave_fit_of(start, 700, trial % 2 ? 1 : -1);
        double expected = eccentricity_of_inspiral(start);
        assert_close(fit.eccentricity, expected, 3e-4 + 0.05 * expected, "in trial %d", trial);
        double anomaly = fit_of(start, 700, 0).anomaly;
        assert_close(remainder(fit.anomaly - anomaly, 2 * M_PI), 0, 0.1, "in trial %d", trial);
    }
}

Test(eccentricity, is_not_taken_from_waves_that_are_too_short_or_too_eccentric) {
    Start start = circular(1, 12, true);
    cr_assert_eq(wave_fit_of(start, 0, 1).outcome, FIT_RUN_TOO_SHORT);
    cr_assert_eq(wave_fit_of(start, 300, 1).outcome, FIT_RUN_TOO_SHORT);
    start.tangential *= 1.04;
    cr_assert_eq(fit_of(start, 1000, 0).outcome, FIT_FOUND);
    cr_assert_eq(wave_fit_of(start, 1000, 1).outcome, FIT_FAILED);
}

// An orbit that has spiralled in from far out is circular, whatever its last orbits look like.
Test(eccentricity, is_small_in_the_last_orbits_of_a_circular_inspiral) {
    Start start = circular(1, 16, true);
    start.radial = inspiral_momentum(&start);
    Track track = integrate(start, 10000, 0);
    int first = 0;
    while (distance(track.points.at[first].separation, (double[3]){0}) > 8.7)
        first++;
    for (int i = track.points.count - 1; i >= first; i--)
        track.points.at[i].time -= track.points.at[first].time;
    const Binary binary = binary_of(&start);
    assert_at_most(
        eccentricity_fit(&binary, track.points.count - first, &track.points.at[first]).eccentricity,
        5e-4);
    free(track.points.at);
}

// As the keys binary.tangential_factor and binary.radial_factor set the momenta.
static Start start_of(const Binary *binary) {
    Start start = {
        .mass_ratio = binary->mass_ratio, .radius = binary->separation, .radiates = true};
    start.tangential = binary->tangential_factor * pn_tangential_momentum(binary) / nu_of(&start);
    start.radial = binary->radial_factor * pn_radial_momentum(binary) / nu_of(&start);
    return start;
}

Test(eccentricity, is_removed_by_two_corrections) {
    for (int trial = 0; trial < 4; trial++) {
        Binary binary = {.separation = 11,
                         .mass_ratio = trial % 2 ? 4 : 1,
                         .tangential_factor = trial < 2 ? 1.008 : 0.997,
                         .radial_factor = trial < 2 ? 0 : 5};
        assert_at_least(eccentricity_of_inspiral(start_of(&binary)), 0.012, "in trial %d", trial);
        for (int round = 1; round <= 2; round++) {
            EccentricityFit fit = fit_of(start_of(&binary), eccentricity_run_length(&binary), 1e-4);
            binary = eccentricity_corrected(&binary, &fit);
            assert_at_most(eccentricity_of_inspiral(start_of(&binary)), round == 1 ? 2e-3 : 4e-4,
                           "in trial %d, round %d", trial, round);
        }
    }
}

Test(eccentricity, is_withheld_where_it_cannot_be_measured) {
    Start start = circular(1, 11, true);
    cr_assert_eq(fit_of(start, 0, 0).outcome, FIT_RUN_TOO_SHORT);
    EccentricityFit fit = fit_of(start, 300, 0);
    cr_assert_eq(fit.outcome, FIT_RUN_TOO_SHORT);
    cr_assert(isnan(fit.eccentricity) && isnan(fit.tangential_change));
    cr_assert_eq(fit_of(start, 600, 0.01).outcome, FIT_FAILED);
    cr_assert_eq(fit_of(circular(1, 7, true), 600, 0).outcome, FIT_MERGES_TOO_SOON);
    cr_assert_eq(fit_of((Start){.mass_ratio = 1, .radius = 20}, 80, 0).outcome, FIT_NO_ORBIT);

    Track track = integrate(start, 600, 0);
    track.points.at[400].separation[0] = NAN;
    const Binary binary = binary_of(&start);
    cr_assert_eq(eccentricity_fit(&binary, track.points.count, track.points.at).outcome,
                 FIT_FAILED);
    free(track.points.at);
}
