#include "solved_slice.h"

#include "base/error.h"
#include "base/numeric.h"
#include "initial_data/cmc/cmc.h"
#include "physics/variables.h"
#include "support/support.h"

#define OUR_SLICE "[data]\nconvention = hyperboloidal\n"
#define CHEAP OUR_SLICE "scri_radius = 60\nmax_l = 10\nshells_per_decade = 2\n"

static const char three_holes[] =
    "[puncture1]\nmass = 0.5\nposition = 1.5 0.2 -0.3\nmomentum = 0 0.1 0.02\nspin = 0.05 0 0.1\n"
    "[puncture2]\nmass = 0.3\nposition = -1 1.4 0.4\nmomentum = -0.05 -0.04 0\n"
    "[puncture3]\nmass = 0.2\nposition = -0.8 -1.7 0.1\nspin = 0 -0.02 0.01\n";

static const char orbit[] = "[puncture1]\nmass = 0.47\nposition = 1.1 0 0\nmomentum = 0 0.3 0\n"
                            "spin = 0 0 0.1\n"
                            "[puncture2]\nmass = 0.47\nposition = -1.1 0 0\nmomentum = 0 -0.3 0\n"
                            "spin = 0 0 0.1\n";

// A hole whose position, momentum and spin are multiples of one unit vector.
static const char *hole_on_axis(int number, const double axis[3], double mass, double position,
                                double momentum, double spin) {
    const char *text = test_text("[puncture%d]\nmass = %g\n", number, mass);
    const char *const names[] = {"position", "momentum", "spin"};
    const double sizes[] = {position, momentum, spin};
    for (int i = 0; i < 3; i++)
        text = test_text("%s%s = %.17g %.17g %.17g\n", text, names[i], sizes[i] * axis[0],
                         sizes[i] * axis[1], sizes[i] * axis[2]);
    return text;
}

static double bondi_mass(double scri_radius, const char *first, const char *second) {
    const SolvedSlice slice = slice_solve(
        test_text(OUR_SLICE "scri_radius = %g\nmax_l = 16\n%s%s", scri_radius, first, second),
        MPI_COMM_NULL);
    const double mass = slice_bondi_mass(slice);
    slice_release(slice);
    return mass;
}

// The masses come from a separate, axisymmetric solver, and are good to 1e-5.
static void check_reference_masses(const double axis[3]) {
    assert_close(bondi_mass(60, hole_on_axis(1, axis, 1, 0, 0, 0.6), ""), 1.083115, 1e-5);
    assert_close(bondi_mass(60, hole_on_axis(1, axis, 0.5, 1.1515, 0, 0),
                            hole_on_axis(2, axis, 0.5, -1.1515, 0, 0)),
                 0.966101, 1e-5);
    assert_close(bondi_mass(60, hole_on_axis(1, axis, 0.5, 1.2, -0.2, 0.15),
                            hole_on_axis(2, axis, 0.5, -1.2, 0.2, 0.15)),
                 1.064297, 1e-5);
}

Test(punctures, have_the_reference_masses) {
    check_reference_masses((double[]){0, 0, 1});
}

Test(punctures, have_the_reference_masses_on_a_skew_axis) {
    check_reference_masses((double[]){2. / 7, -3. / 7, 6. / 7});
}

Test(punctures, without_holes_are_the_static_hyperboloid) {
    const SolvedSlice slice = slice_solve("[data]\nscri_radius = 10\n", MPI_COMM_NULL);
    double u[DAMPED_VARIABLES];
    slice.data->fill(slice.data, 1, (const double[][3]){{3, 0, 4}}, u);
    assert_close(u[DAMPED_CHI], 1, 0);
    assert_close(u[DAMPED_LAPSE], 1.25, 1e-15);
    assert_close(u[DAMPED_SHIFT + 2], -0.8, 1e-15);
    assert_close(u[DAMPED_CURVATURE + CURVATURE_OMEGA], 0.75, 1e-15);
    assert_close(slice_bondi_mass(slice), 0, 0);
    assert_at_most(slice_constraints(slice, 0.5, 16, 0.05), 1e-11);
    slice_release(slice);
}

Test(punctures, three_unequal_ones_obey_all_constraints) {
    const SolvedSlice slice = slice_solve(
        test_text(OUR_SLICE "scri_radius = 60\nmax_l = 24\n%s", three_holes), MPI_COMM_NULL);
    assert_at_most(slice_constraints(slice, 0.5, 6, 0.01), 2e-5);
    assert_at_most(slice_constraints(slice, 6, 60, 0.05), 1e-9);
    assert_at_most(((CmcData *)slice.data)->residual, 2e-5);
    for (unsigned reversed = 1; reversed < 8; reversed++)
        assert_that(!slice.data->is_symmetric(slice.data, reversed));
    slice_release(slice);
}

Test(punctures, errors_fall_with_resolution_as_the_residual_says) {
    double error[2], residual[2];
    for (int i = 0; i < 2; i++) {
        const SolvedSlice slice = slice_solve(
            test_text("%s%s", i ? OUR_SLICE "scri_radius = 60\n" : CHEAP, orbit), MPI_COMM_NULL);
        error[i] = slice_constraints(slice, 0.5, 6, 0.01);
        residual[i] = ((CmcData *)slice.data)->residual;
        assert_between(residual[i] / error[i], 0.05, 20);
        slice_release(slice);
    }
    assert_at_most(error[1], error[0] / 30);
}

// As the bare mass vanishes, a Bowen-York hole's S / M^2 tends to the well-known limit 0.928.
// The source then dwarfs the Green function, which a plain iteration does not survive.
Test(punctures, reach_the_extreme_spin) {
    const double mass = bondi_mass(1e4, "[puncture1]\nmass = 0.02\nspin = 0 0 1\n", "");
    assert_close(1 / square(mass), 0.928, 1e-3);
}

Test(punctures, keep_their_symmetries_to_round_off) {
    const struct {
        const char *text;
        unsigned flips; // bit f stands for reversing the axes in the mask f
    } cases[] = {
        {orbit, 1 << 3 | 1 << 4 | 1 << 7},
        {"[puncture1]\nmass = 1\nspin = 0 0 0.6\n", 1 << 3 | 1 << 4 | 1 << 7},
        {"[puncture1]\nmass = 1\nposition = 0 2 0\nmomentum = 0 -0.2 0\n"
         "[puncture2]\nmass = 1\nposition = 0 -2 0\nmomentum = 0 0.2 0\n",
         0xfe},
        {"[puncture1]\nmass = 1\nposition = 0 0 2\n[puncture2]\nmass = 0.5\n",
         1 << 1 | 1 << 2 | 1 << 3},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const SolvedSlice slice = slice_solve(test_text(CHEAP "%s", cases[i].text), MPI_COMM_NULL);
        for (unsigned reversed = 1; reversed < 8; reversed++) {
            const bool expected = cases[i].flips >> reversed & 1;
            assert_that(slice.data->is_symmetric(slice.data, reversed) == expected, "%d", i);
            if (expected)
                assert_at_most(slice_asymmetry(slice, reversed), 1e-14, "%d %u", i, reversed);
            else
                assert_at_least(slice_asymmetry(slice, reversed), 1e-3, "%d %u", i, reversed);
        }
        slice_release(slice);
    }
}

Test(punctures, stay_bounded_everywhere_at_the_limits_of_the_input) {
    const SolvedSlice slice = slice_solve(
        OUR_SLICE "scri_radius = 60\n[puncture1]\nmass = 10\nposition = 0 0 24\nspin = 0 0 30\n"
                  "[puncture2]\nmass = 5\nposition = 0 0 -24\nmomentum = 0 0 1\n",
        MPI_COMM_NULL);
    assert_at_most(slice_largest_value(slice), 100);
    assert_at_most(slice_constraints(slice, 40, 58, 0.05), 1e-7);
    slice_release(slice);
}

Test(punctures, report_a_solve_that_does_not_converge) {
    const char *text = CHEAP "[puncture1]\nmass = 1\nspin = 0 0 1e4\n";
    assert_contains(slice_failure(text, EXIT_EVOLUTION_FAILED), "did not converge");
}

Test(punctures, are_refused_with_all_their_faults_at_once) {
    const char *message =
        slice_failure(OUR_SLICE "scri_radius = 60\n[puncture1]\nmass = 20\nposition = 70 0 0\n"
                                "[puncture2]\nmass = 1\nposition = 0 30 0\n"
                                "[puncture3]\nmass = 1\n[puncture4]\nmass = 1\n",
                      EXIT_BAD_INPUT);
    assert_contains(message, "at radius 70, is beyond Scri");
    assert_contains(message, "at radius 30, is too near Scri");
    assert_contains(message, "same place as puncture3");
    assert_contains(message, "total mass 23");
}

Test(punctures, are_refused_beyond_the_limit_on_their_number) {
    const char *text = "";
    for (int i = 1; i <= MAX_HOLES + 1; i++)
        text = test_text("%s[puncture%d]\nmass = 0.1\nposition = 0 0 %g\n", text, i, 0.5 * i);
    assert_contains(slice_failure(text, EXIT_BAD_INPUT), "32");
}

TestOnRanks(punctures, do_not_depend_on_the_ranks_or_on_neighbouring_points, 3) {
    enum { POINTS = 50 };
    const char *text = test_text(CHEAP "%s", three_holes);
    const SolvedSlice shared = slice_solve(text, MPI_COMM_WORLD);
    const SolvedSlice alone = slice_solve(text, MPI_COMM_NULL);
    Random random = {3};
    double x[POINTS][3], together[POINTS][DAMPED_VARIABLES], u[DAMPED_VARIABLES];
    for (int i = 0; i < POINTS; i++)
        FOR_AXES (d)
            x[i][d] = random_between(&random, -2, 2) * (i + 1);
    shared.data->fill(shared.data, POINTS, x, together[0]);
    for (int i = 0; i < POINTS; i++) {
        alone.data->fill(alone.data, 1, &x[i], u);
        assert_close(largest_difference(u, together[i], DAMPED_VARIABLES), 0, 0);
    }
    slice_release(shared);
    slice_release(alone);
}
