// [binary], data.convention = flat, and the keys that ask for a horizon's mass or spin.
#include "solved_slice.h"

#include "base/error.h"
#include "base/numeric.h"
#include "numerics/matrix.h"
#include "support/support.h"

#define CHEAP "[data]\nmax_l = 12\n"
#define OURS CHEAP "convention = hyperboloidal\nscri_radius = 60\n"
#define FLAT CHEAP "convention = flat\n"

static double total_angular_momentum(const InitialData *data) {
    double total = 0;
    for (int i = 0; i < data->puncture_count; i++) {
        double orbital[3];
        cross(data->punctures[i].position, data->punctures[i].momentum, orbital);
        total += orbital[2] + data->punctures[i].spin[2];
    }
    return total;
}

// Of a circular orbit with the orbital angular momentum J and the spins' sum S = S1 (1 + 3 m2 / 4
// m1) + S2 (1 + 3 m1 / 4 m2): to third post-Newtonian order, and first in the spins.
static double circular_energy(double nu, double J, double S) {
    const double y = square(nu / J);
    const double third =
        3861. / 64 + (41 * M_PI * M_PI / 32 - 8833. / 192) * nu - 5 * nu * nu * (2 - nu) / 64;
    return -nu * y / 2 *
           (1 - 4 * S * pow(y, 1.5) +
            y * ((9 + nu) / 4 + y * ((81 - 7 * nu + nu * nu) / 8 + y * third)));
}

Test(binary, has_the_horizons_asked_for_and_is_at_rest) {
    const SolvedSlice slice = slice_solve(CHEAP "[binary]\nseparation = 7\nmass_ratio = 2\n"
                                                "spin1 = 0 0 0.8\ntotal_mass = 3\n",
                                          MPI_COMM_NULL);
    HorizonMeasures horizons[2];
    slice_horizons(slice, horizons);
    // In pairs that were evolved, holes that relaxed to the spin 0.8 gained 0.52% to 0.54%.
    const double gain = slice.data->punctures[0].relaxation_gain;
    assert_between(gain, 0.0051, 0.0055);
    assert_relative(horizons[0].mass * (1 + gain), 2, 1e-5);
    assert_relative(horizons[1].mass, 1, 1e-5);
    assert_close(horizons[0].dimensionless_spin / square(1 + gain), 0.8, 1e-4);
    assert_close(horizons[1].dimensionless_spin, 0, 1e-3);
    double momentum[4];
    slice_bondi_momentum(slice, momentum);
    assert_at_most(sqrt(dot(momentum + 1, momentum + 1)) / momentum[0], 4e-6);
    assert_that(slice.data->is_binary && slice.data->is_symmetric(slice.data, 4));
    assert_close(slice.data->mass_scale, 3, 1e-14);
    assert_close(slice.data->scris[0].radius, 180, 1e-12);
    slice_release(slice);
}

Test(binary, is_the_same_in_any_units) {
    const char *text = CHEAP "[binary]\nseparation = 9\ntotal_mass = %g\n";
    const SolvedSlice unit = slice_solve(test_text(text, 1.), MPI_COMM_NULL);
    const Puncture *model = &unit.data->punctures[0];
    for (int i = 0; i < 2; i++) {
        const double M = i ? 60 : 0.01;
        const SolvedSlice slice = slice_solve(test_text(text, M), MPI_COMM_NULL);
        const Puncture *hole = &slice.data->punctures[0];
        assert_relative(slice.data->scris[0].radius, 72 * M, 1e-13);
        assert_relative(slice.data->merger_time, M * unit.data->merger_time, 1e-9);
        assert_relative(hole->mass, M * model->mass, 1e-8);
        assert_relative(hole->position[0], M * model->position[0], 1e-12);
        assert_relative(hole->momentum[0], M * model->momentum[0], 1e-12);
        assert_relative(slice_bondi_mass(slice), M * slice_bondi_mass(unit), 1e-8);
        slice_release(slice);
    }
    slice_release(unit);
}

Test(binary, the_two_factors_change_their_own_momenta) {
    const char *text = "[data]\nmax_l = 4\n[binary]\nseparation = 12\n%s\n";
    const SolvedSlice plain = slice_solve(test_text(text, ""), MPI_COMM_NULL);
    const SolvedSlice changed = slice_solve(
        test_text(text, "tangential_factor = 1.0001\nradial_factor = 3"), MPI_COMM_NULL);
    assert_relative(total_angular_momentum(plain.data), 12 * 0.0850941, 1e-6);
    assert_relative(total_angular_momentum(changed.data), 1.0001 * 12 * 0.0850941, 1e-6);
    assert_relative(changed.data->punctures[0].momentum[0] - plain.data->punctures[0].momentum[0],
                    -2 * 5.3e-4, 0.05);
    slice_release(plain);
    slice_release(changed);
}

// The Bondi mass beyond that of a circular orbit with the same horizon masses and angular momentum,
// once the separation and the radial momenta have been multiplied by the given factors.
static double excess_energy(const Puncture *first, double wider, double faster) {
    const char *text = "[data]\nconvention = hyperboloidal\nscri_radius = 120\nmax_l = 10\n";
    for (int side = 1; side >= -1; side -= 2)
        text = test_text("%s[puncture%d]\nmass = %.12g\nposition = %.12g 0 0\n"
                         "momentum = %.12g %.12g 0\n",
                         text, side > 0 ? 1 : 2, first->mass, side * wider * first->position[0],
                         side * wider * faster * first->momentum[0],
                         side * first->momentum[1] / wider);
    const SolvedSlice slice = slice_solve(text, MPI_COMM_NULL);
    HorizonMeasures horizons[2];
    slice_horizons(slice, horizons);
    const double mass = 2 * horizons[0].mass, J = total_angular_momentum(slice.data);
    const double energy = slice_bondi_mass(slice);
    slice_release(slice);
    return energy - mass * (1 + circular_energy(0.25, J / square(mass), 0));
}

// Of the parabola through values at -1, 0 and 1.
static double vertex(double before, double middle, double after) {
    return (before - after) / (2 * (before + after - 2 * middle));
}

// Without the inward momentum against the expansion, the excess would be 5e-3.
Test(binary, is_near_the_least_energy_for_its_angular_momentum) {
    const SolvedSlice slice =
        slice_solve(CHEAP "scri_radius = 120\n[binary]\nseparation = 10\n", MPI_COMM_NULL);
    const Puncture *hole = &slice.data->punctures[0];
    const double excess = excess_energy(hole, 1, 1);
    assert_close(excess, 0, 1e-4);
    // The inspiral's part of the radial momentum, 1.6%, is not at the least energy.
    assert_close(0.2 * vertex(excess_energy(hole, 1, 0.8), excess, excess_energy(hole, 1, 1.2)),
                 -0.016, 0.01);
    assert_close(0.04 * vertex(excess_energy(hole, exp(-0.04), 1), excess,
                               excess_energy(hole, exp(0.04), 1)),
                 0, 0.025);
    slice_release(slice);
}

TestOnRanks(binary, does_not_depend_on_the_ranks, 3) {
    const char *text = "[data]\nmax_l = 6\n[binary]\nseparation = 6\nmass_ratio = 3\n";
    const SolvedSlice shared = slice_solve(text, MPI_COMM_WORLD);
    const SolvedSlice alone = slice_solve(text, MPI_COMM_NULL);
    assert_close(largest_difference((const double *)shared.data->punctures,
                                    (const double *)alone.data->punctures,
                                    2 * sizeof(Puncture) / sizeof(double)),
                 0, 0);
    assert_close(slice_bondi_mass(shared), slice_bondi_mass(alone), 0);
    HorizonMeasures horizons[2];
    slice_horizons(alone, horizons);
    assert_relative(horizons[1].mass, 0.25, 1e-4);
    slice_release(shared);
    slice_release(alone);
}

typedef struct {
    double masses[2], spins[2], separation, tangential;
} Published;

static void check_published(const char *text, Published binary) {
    const SolvedSlice slice = slice_solve(text, MPI_COMM_NULL);
    HorizonMeasures horizons[2];
    slice_horizons(slice, horizons);
    double S = 0, spins = 0;
    for (int i = 0; i < 2; i++) {
        const double spin = binary.spins[i] * square(binary.masses[i]);
        assert_relative(horizons[i].mass, binary.masses[i], 1e-3);
        assert_close(horizons[i].spin[2] / square(horizons[i].mass), binary.spins[i], 1e-3);
        S += spin * (1 + 0.75 * binary.masses[1 - i] / binary.masses[i]);
        spins += spin;
    }
    const double J = binary.separation * binary.tangential;
    assert_relative(total_angular_momentum(slice.data), J + spins, 1e-4);
    // The published masses include the radiation that a Bowen and York hole's spin carries with it.
    assert_relative(slice_bondi_mass(slice) - binary.masses[0] - binary.masses[1],
                    circular_energy(binary.masses[0] * binary.masses[1], J, S), 0.03);
    assert_that(slice.data->is_binary);
    slice_release(slice);
}

Test(flat_convention, gives_grchombos_binary) {
    check_published(FLAT "[puncture1]\nmass = 0.488478923\nposition = 6.10679 0 0\n"
                         "momentum = -5.10846e-4 0.0841746 0\n"
                         "[puncture2]\nmass = 0.488478923\nposition = -6.10679 0 0\n"
                         "momentum = 5.10846e-4 -0.0841746 0\n",
                    (Published){{0.5, 0.5}, {0, 0}, 12.21358, 0.0841746});
}

static const char *shipped(const char *name) {
    return test_text("%s\n" CHEAP,
                     contents_of(test_text(SOURCE_DIR "/parfiles/%s.par", name), NULL));
}

Test(flat_convention, gives_the_einstein_toolkits_gw150914) {
    check_published(shipped("gw150914"),
                    (Published){{36. / 65, 29. / 65}, {0.31, -0.46}, 10, 0.095301523});
}

Test(binary, files_have_the_horizons_that_they_name) {
    const char *in_plane = "[binary]\nseparation = 6\nspin1 = 0.8 0 0\nspin2 = -0.8 0 0\n" CHEAP;
    const struct {
        const char *text;
        double masses[2], spins[2][3];
    } files[] = {{shipped("mass-ratio-4"), {0.8, 0.2}, {{0}}},
                 {shipped("ten-orbits"), {0.5, 0.5}, {{0}}},
                 {shipped("aligned-spins"), {0.5, 0.5}, {{0, 0, 0.8}, {0, 0, 0.8}}},
                 {in_plane, {0.5, 0.5}, {{0.8, 0, 0}, {-0.8, 0, 0}}}};
    for (int f = 0; f < COUNT_OF(files); f++) {
        const SolvedSlice slice = slice_solve(files[f].text, MPI_COMM_NULL);
        HorizonMeasures horizons[2];
        slice_horizons(slice, horizons);
        for (int i = 0; i < 2; i++) {
            const double relaxed =
                horizons[i].mass * (1 + slice.data->punctures[i].relaxation_gain);
            assert_relative(relaxed, files[f].masses[i], 1e-4, "%s", files[f].text);
            FOR_AXES (d)
                assert_close(horizons[i].spin[d] / square(relaxed), files[f].spins[i][d], 2e-3,
                             "%s", files[f].text);
        }
        slice_release(slice);
    }
}

// Brill and Lindquist: the total mass is the bare masses' sum, and each hole weighs m (1 + the sum
// of m' / 2 r over the others).
Test(flat_convention, gives_three_holes_at_rest_the_masses_of_brill_and_lindquist) {
    const double masses[3] = {0.5, 0.3, 0.2}, z[3] = {5, 1, -4};
    const char *text = FLAT;
    for (int i = 0; i < 3; i++)
        text = test_text("%s[puncture%d]\nmass = %g\nposition = 0 0 %g\n", text, i + 1, masses[i],
                         z[i]);
    const SolvedSlice slice = slice_solve(text, MPI_COMM_NULL);
    HorizonMeasures horizons[3];
    slice_horizons(slice, horizons);
    double sum = 0, momentum[4];
    for (int i = 0; i < 3; i++) {
        double expected = masses[i];
        for (int j = 0; j < 3; j++)
            expected += i == j ? 0 : masses[i] * masses[j] / (2 * fabs(z[i] - z[j]));
        assert_relative(horizons[i].mass, expected, 2e-5);
        sum += expected;
    }
    slice_bondi_momentum(slice, momentum);
    assert_relative(momentum[0] - sum, 1 - sum, 0.01);
    assert_close(momentum[3], 0, 3e-6);
    slice_release(slice);
}

Test(flat_convention, keeps_a_net_momentum_and_the_place) {
    const SolvedSlice slice =
        slice_solve(FLAT "[puncture1]\nhorizon_mass = 1\nposition = 0 0 4\nmomentum = 0 0 0.2\n",
                    MPI_COMM_NULL);
    double momentum[4];
    slice_bondi_momentum(slice, momentum);
    assert_close(momentum[3], 0.2, 3e-6);
    assert_close(momentum[0], hypot(1, 0.2), 1e-4);
    assert_close(slice.data->origin[2] + slice.data->punctures[0].position[2], 4, 0.05);
    slice_release(slice);
}

// The horizon has the spin 0.975, and its mass hardly depends on the bare one.
Test(flat_convention, takes_a_nearly_extreme_hole_or_says_that_scri_is_too_near) {
    const char *text = "[puncture1]\nmass = 0.12\nspin = 0 0 0.85\n" FLAT;
    const SolvedSlice slice = slice_solve(text, MPI_COMM_NULL);
    // Bowen and York's limit is 0.928.
    assert_between(0.85 / square(slice_bondi_mass(slice)), 0.92, 0.928);
    slice_release(slice);
    assert_contains(slice_failure(test_text("%sscri_radius = 50\n", text), EXIT_EVOLUTION_FAILED),
                    "try data.scri_radius = 100");
}

Test(horizon_keys, hold_in_every_mixture) {
    const SolvedSlice slice =
        slice_solve(OURS "[puncture1]\nhorizon_mass = 36/29\nspin = 0 0 0.5\nposition = 0 0 5\n"
                         "[puncture2]\nmass = 0.3\ndimensionless_spin = 0 0 -0.9\n"
                         "[puncture3]\nmass = 0.4\nposition = 0 0 -4\nmomentum = 0 0 0.1\n",
                    MPI_COMM_NULL);
    HorizonMeasures horizons[3];
    slice_horizons(slice, horizons);
    assert_relative(horizons[0].mass, 36. / 29, 1e-5);
    assert_close(horizons[0].spin[2], 0.5, 1e-5);
    assert_close(horizons[1].spin[2] / square(horizons[1].mass), -0.9, 1e-4);
    assert_close(slice.data->punctures[1].mass, 0.3, 0);
    assert_close(slice.data->punctures[2].mass, 0.4, 0);
    slice_release(slice);
}

Test(horizon_keys, estimates_are_near_the_solved_horizons) {
    const char *const texts[] = {
        "[puncture1]\nmass = 1\n", "[puncture1]\nmass = 0.55\nspin = 0 0 0.8\n",
        "[puncture1]\nmass = 0.15\nspin = 0 0 0.9\n",
        "[puncture1]\nmass = 0.5\nposition = 0 0 1.2\nmomentum = 0 0 -0.2\n"
        "[puncture2]\nmass = 0.2\nposition = 0 0 -2\n"};
    for (int i = 0; i < COUNT_OF(texts); i++) {
        const SolvedSlice slice = slice_solve(test_text(OURS "%s", texts[i]), MPI_COMM_NULL);
        HorizonMeasures horizons[2];
        slice_horizons(slice, horizons);
        assert_relative(slice.data->punctures[0].horizon_mass, horizons[0].mass, 0.01, "%d", i);
        assert_relative(slice.data->punctures[0].horizon_radius, horizons[0].mean_radius, 0.15,
                        "%d", i);
        slice_release(slice);
    }
}

Test(horizon_keys, refusals_name_the_cause) {
    const char *const cases[][2] = {
        {"[puncture1]\n", "test.par:3: puncture1.mass = auto: the mass is missing"},
        {"[puncture1]\nmass = 1\nhorizon_mass = 1\n", "puncture1.mass is given too"},
        {"[puncture1]\nmass = 1\nspin = 0 0 0.1\ndimensionless_spin = 0 0 0.1\n",
         "puncture1.spin is given too"},
        {"[puncture1]\nhorizon_mass = 2\nspin = 0 0 4\n", "that is 1 times the horizon's mass"},
        {"[puncture1]\nmass = 1\ndimensionless_spin = 0.7 0.7 0\n", "no further than 0.92"},
        {"[puncture1]\nhorizon_mass = 30\n[data]\nscri_radius = 60\n", "needs 1200 to 1800"},
        {"[binary]\nmass_ratio = 2\n", "needs a separation too"},
        {"[binary]\nseparation = 8\n[puncture1]\nmass = 1\n", "keep one kind"},
        {"[binary]\nseparation = 8\nspin2 = 0.7 0 0.7\n", "no further than 0.9"},
        {"[binary]\nseparation = 8\ntotal_mass = 2\n[data]\nscri_radius = 90\n", "at least 96"}};
    for (int c = 0; c < COUNT_OF(cases); c++)
        assert_contains(slice_failure(cases[c][0], EXIT_BAD_INPUT), cases[c][1]);
}
