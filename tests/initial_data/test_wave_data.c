#include "solved_slice.h"

#include "base/error.h"
#include "base/numeric.h"
#include "physics/variables.h"
#include "support/support.h"

static const char *const systems[] = {"damped", "friedrich"};

static SolvedSlice wave(const char *system, double amplitude, double radius) {
    return slice_solve(test_text("[system]\nkind = %s\n[data]\nkind = wave\nscri_radius = 10\n"
                                 "[wave]\namplitude = %g\nwidth = 1.25\nradius = %g\n",
                                 system, amplitude, radius),
                       MPI_COMM_NULL);
}

Test(wave_data, obey_all_constraints_of_both_systems) {
    for (int i = 0; i < COUNT_OF(systems); i++) {
        const SolvedSlice ball = wave(systems[i], 3, 0), shell = wave(systems[i], 0.2, 3);
        assert_at_most(slice_constraints(ball, 0.05, 10, 0.02), 2e-6, "%s", systems[i]);
        assert_at_most(slice_constraints(shell, 0.05, 10, 0.02), 2e-6, "%s", systems[i]);
        assert_at_most(slice_largest_value(ball), 1e3);
        for (unsigned reversed = 1; reversed < 8; reversed++)
            assert_at_most(slice_asymmetry(shell, reversed), 1e-14);
        slice_release(ball);
        slice_release(shell);
    }
}

Test(wave_data, are_one_physical_slice_in_both_frames) {
    const SolvedSlice slices[2] = {wave("damped", 0.2, 3), wave("friedrich", 0.2, 3)};
    double physical[2][2][3][3]; // h / Omega^2 and k / Omega - Omega0 h / Omega^2
    for (int i = 0; i < 2; i++) {
        double u[MAX_VARIABLES];
        Geometry g;
        slices[i].data->fill(slices[i].data, 1, (const double[][3]){{1, -2, 2.5}}, u);
        slices[i].system->geometry(slices[i].system, u, NULL, &g);
        FOR_AXES (a)
            FOR_AXES (b) {
                physical[i][0][a][b] = g.h[a][b] / square(g.Omega);
                physical[i][1][a][b] = g.k[a][b] / g.Omega - g.Omega0 * physical[i][0][a][b];
            }
    }
    assert_at_most(largest_difference(physical[0][0][0], physical[1][0][0], 18), 1e-14);
    assert_relative(slice_bondi_mass(slices[1]), slice_bondi_mass(slices[0]), 1e-12);
    slice_release(slices[0]);
    slice_release(slices[1]);
}

// Far inside Scri a weak packet's mass is the integral of A_ab A_ab / 16 pi. For a ball of width w
// that is (63 / 2048) sqrt(pi / 2) amplitude^2 w.
Test(wave_data, have_the_mass_of_linear_theory) {
    const SolvedSlice slice = slice_solve(
        "[data]\nkind = wave\nscri_radius = 1000\n[wave]\namplitude = 1e-3\nwidth = 2\n",
        MPI_COMM_NULL);
    assert_relative(slice_bondi_mass(slice), 63. / 2048 * sqrt(M_PI / 2) * 1e-6 * 2, 1e-4);
    slice_release(slice);
}

Test(wave_data, are_continuous_at_the_centre) {
    const SolvedSlice slice = wave("damped", 3, 0);
    for (int halvings = 6; halvings < 30; halvings++) {
        const double r = ldexp(1, -halvings);
        double u[2][DAMPED_VARIABLES];
        slice.data->fill(slice.data, 2, (const double[][3]){{0, 0, 0}, {r, r, r / 2}}, u[0]);
        assert_at_most(largest_difference(u[0], u[1], DAMPED_VARIABLES), 30 * r + 1e-9, "%g", r);
    }
    slice_release(slice);
}

Test(wave_data, without_amplitude_are_the_einstein_cylinder) {
    const SolvedSlice slice = slice_solve(
        "[system]\nkind = friedrich\n[data]\nkind = wave\nscri_radius = 2\n[wave]\namplitude = 0\n",
        MPI_COMM_NULL);
    double u[FRIEDRICH_VARIABLES];
    Geometry g;
    slice.data->fill(slice.data, 1, (const double[][3]){{0, 1, 0}}, u);
    slice.system->geometry(slice.system, u, NULL, &g);
    assert_close(g.lapse, 1, 1e-15);
    assert_close(g.h[0][0], 0.64, 1e-15);
    assert_close(g.Omega, 0.6, 1e-15);
    assert_close(g.Omega0, -1, 1e-15);
    assert_close(u[FRIEDRICH_R], 6, 0);
    slice_release(slice);
}

Test(wave_data, are_refused_if_the_packet_does_not_fit) {
    assert_contains(slice_failure("[data]\nkind = wave\n[wave]\nradius = 50\n", EXIT_BAD_INPUT),
                    "beyond Scri");
    assert_contains(slice_failure("[data]\nkind = wave\n[wave]\nwidth = 1e-5\n", EXIT_BAD_INPUT),
                    "at least 0.006");
}

Test(wave_data, are_refused_together_with_punctures) {
    assert_contains(slice_failure("[data]\nkind = wave\n[puncture1]\nmass = 1\n", EXIT_BAD_INPUT),
                    "takes no punctures");
}

static SolvedSlice hole_with_wave(double amplitude) {
    return slice_solve(
        test_text(
            "[data]\nkind = punctures-and-wave\nconvention = hyperboloidal\nscri_radius = 1000\n"
            "[puncture1]\nmass = 0.01\nspin = 0 0 5e-5\n"
            "[wave]\namplitude = %g\nwidth = 20\n",
            amplitude),
        MPI_COMM_NULL);
}

// The hole is so light that the packet's mass is that in flat space, as above.
Test(wave_data, add_their_mass_to_a_holes) {
    const SolvedSlice quiet = hole_with_wave(0), perturbed = hole_with_wave(0.01);
    assert_relative(slice_bondi_mass(perturbed) - slice_bondi_mass(quiet),
                    63. / 2048 * sqrt(M_PI / 2) * 1e-4 * 20, 0.02);
    assert_at_most(slice_constraints(perturbed, 1, 1000, 0.02), 2e-6);
    slice_release(quiet);
    slice_release(perturbed);
}
