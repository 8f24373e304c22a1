#include "base/numeric.h"
#include "initial_data/binary/course.h"
#include "initial_data/binary/post_newtonian.h"
#include "support/support.h"

static Binary without_spins(double separation, double mass_ratio) {
    return (Binary){.separation = separation,
                    .mass_ratio = mass_ratio,
                    .total_mass = 1,
                    .tangential_factor = 1,
                    .radial_factor = 1};
}

// Ramos-Buades, Husa and Pratten's equation A2, then GRChombo's and the Einstein Toolkit's
// examples.
Test(post_newtonian, momenta_are_the_published_ones) {
    const Binary at_8 = without_spins(8, 1), at_11 = without_spins(11, 1);
    assert_close(pn_tangential_momentum(&at_8), 0.112845, 1e-6);
    assert_close(pn_tangential_momentum(&at_11), 0.090189, 1e-6);

    const Binary equal = without_spins(12.21358, 1);
    assert_relative(pn_tangential_momentum(&equal), 0.0841746, 1e-3);
    assert_relative(pn_radial_momentum(&equal), -5.10846e-4, 0.03);
    const Binary gw150914 = {
        .separation = 10, .mass_ratio = 36. / 29, .spins = {{0, 0, 0.31}, {0, 0, -0.46}}};
    assert_relative(pn_tangential_momentum(&gw150914), 0.095301523, 2e-3);
}

Test(post_newtonian, a_test_mass_follows_a_kerr_geodesic) {
    for (int n = -1; n <= 1; n++) {
        // r is Boyer and Lindquist's radius, and d the one of the ADM gauge.
        const double a = 0.8 * n, d = 100, r = d + 1 + (1 - 2 * a * a) / (4 * d);
        const Binary binary = {.mass_ratio = 1e7, .spins = {{0, 0, a}}, .separation = d};
        const double exact =
            (r * r - 2 * a * sqrt(r) + a * a) / sqrt(r * r * (r - 3) + 2 * a * pow(r, 1.5));
        assert_relative(1e7 * d * pn_tangential_momentum(&binary), exact, 1e-5, "for a = %g", a);
        assert_relative(pn_angular_velocity(&binary), 1 / (pow(r, 1.5) + a), 3e-5, "a = %g", a);
    }
}

// Both spins 0.8 along z, at the separation 10, by NRPyPN's transcription of their equation A1.
Test(post_newtonian, the_angular_velocity_has_the_published_spin_terms) {
    const Binary binary = {.separation = 10, .mass_ratio = 1, .spins = {{0, 0, 0.8}, {0, 0, 0.8}}};
    assert_relative(pn_angular_velocity(&binary), 0.027243579, 1e-6);
}

// The relative swing of the radius, once an orbit, under the energy (3 (n . S)^2 - S^2) / 2 r^3 and
// Newton's. The average over half an orbit removes the forced swing.
static double free_swing(const double S[2], double d, double tangential, double outward) {
    enum { HALF_ORBIT = 20000 };
    const double step = M_PI * pow(d, 1.5) / HALF_ORBIT;
    double x[2] = {d, 0}, p[2] = {outward, tangential}, quarters[4] = {0};
    for (int i = 0; i < 2 * HALF_ORBIT; i++) {
        for (int a = 0; a < 2; a++)
            x[a] += step / 2 * p[a];
        const double r = hypot(x[0], x[1]), along = (x[0] * S[0] + x[1] * S[1]) / r;
        const double pull = 1 - (7.5 * along * along - 1.5 * (S[0] * S[0] + S[1] * S[1])) / (r * r);
        for (int a = 0; a < 2; a++) {
            p[a] -= step * (pull * x[a] + 3 * along * S[a] / r) / (r * r * r);
            x[a] += step / 2 * p[a];
        }
        quarters[2 * i / HALF_ORBIT] += 2 * r / d / HALF_ORBIT;
    }
    return hypot(quarters[0] - quarters[2], quarters[1] - quarters[3]);
}

Test(post_newtonian, spins_in_the_plane_leave_an_orbit_circular) {
    const double d = 100;
    const Binary plain = without_spins(d, 1);
    for (int turn = 0; turn < 4; turn++) {
        const double S[2] = {0.8 * cos(0.6 * turn), 0.8 * sin(0.6 * turn)};
        Binary binary = plain;
        for (int hole = 0; hole < 2; hole++)
            for (int a = 0; a < 2; a++)
                binary.spins[hole][a] = S[a];
        const double gain = 4 * (pn_tangential_momentum(&binary) - pn_tangential_momentum(&plain));
        assert_at_least(free_swing(S, d, 1 / sqrt(d), 0), 2e-5);
        assert_at_most(free_swing(S, d, 1 / sqrt(d) + gain, 4 * pn_radial_swing(&binary)), 2e-6);
    }
}

Test(post_newtonian, nothing_depends_on_which_hole_is_the_first) {
    Random random = {11};
    for (int trial = 0; trial < 40; trial++) {
        Binary binary =
            without_spins(random_between(&random, 3, 30), exp(random_between(&random, -4.6, 4.6)));
        Binary swapped = without_spins(binary.separation, 1 / binary.mass_ratio);
        for (int hole = 0; hole < 2; hole++)
            FOR_AXES (d)
                swapped.spins[1 - hole][d] = binary.spins[hole][d] =
                    random_between(&random, -1, 1) * (d == 2 ? 0.85 : 0.2);
        const double tangential = pn_tangential_momentum(&binary);
        assert_relative(pn_tangential_momentum(&swapped), tangential, 1e-12);
        assert_relative(binary_merger_time(&swapped), binary_merger_time(&binary), 1e-5);
        assert_between(pn_radial_momentum(&binary) / tangential, -0.1001, -1e-9);
        assert_relative(pn_angular_velocity(&swapped), pn_angular_velocity(&binary), 1e-12);
        assert_at_least(binary_merger_time(&binary), 10);
    }
}

// SXS:BBH:2325 peaks 372 and 1324 after it has the frequencies of these separations.
Test(post_newtonian, the_time_to_merger_is_that_of_simulations_and_of_peters) {
    const Binary at_8 = without_spins(8, 1), at_11 = without_spins(11, 1);
    assert_relative(binary_merger_time(&at_8), 372, 0.05);
    assert_relative(binary_merger_time(&at_11), 1324, 0.02);
    const Binary wide = without_spins(1e4, 4);
    assert_relative(binary_merger_time(&wide), 5e16 / (256 * 0.16), 2e-3);
}

Test(post_newtonian, a_binary_is_found_again_from_its_punctures) {
    const Binary binary = {
        9, 3, {{0.1, 0.3, 0.5}, {-0.4, 0.2, -0.2}}, 60, 0.9, 4, 0, 0, {0.01, 0.002}};
    Puncture holes[2];
    binary_punctures(&binary, holes);
    const Binary again = binary_of_punctures(&holes[0], &holes[1]);
    assert_at_most(largest_difference((const double *)&binary, (const double *)&again,
                                      sizeof binary / sizeof(double)),
                   1e-12);
}

Test(post_newtonian, holes_that_do_not_orbit_merge_after_a_free_fall) {
    const Binary head_on = {.separation = 100, .mass_ratio = 1, .total_mass = 2};
    assert_between(binary_merger_time(&head_on) / (2 * M_PI / 2 * sqrt(1e6 / 2)), 1, 1.5);
    Binary circular = head_on;
    circular.tangential_factor = 1;
    assert_relative(binary_merger_time(&circular), 2 * 5e8 / (256 * 0.25), 0.1);
}

// SXS:BBH:2325, 2499 and 3897.
Test(post_newtonian, the_remnant_has_about_the_spin_that_sxs_finds) {
    assert_close(binary_remnant_spin(&(Binary){.mass_ratio = 1}), 0.6864, 0.01);
    assert_close(binary_remnant_spin(&(Binary){.mass_ratio = 4}), 0.4717, 0.01);
    const Binary spinning = {.mass_ratio = 1, .spins = {{0, 0, 0.8}, {0, 0, 0.8}}};
    assert_close(binary_remnant_spin(&spinning), 0.9075, 0.01);
}
