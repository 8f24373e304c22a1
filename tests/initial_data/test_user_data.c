#include "solved_slice.h"

#include "base/error.h"
#include "base/numeric.h"
#include "support/support.h"

#include <nullforest/nullforest.h>

static double amplitude = 0.05, offset = 0;

// The example's packet, of width 2, moved along x.
static void twist(const double at[3], double A[3][3]) {
    const double x = (at[0] - offset) / 2, y = at[1] / 2, z = at[2] / 2;
    const double bell = amplitude / 2 * exp(-x * x - y * y - z * z), G_z = (1 - 2 * z * z) * bell;
    const double xi[3] = {-y, x, 0};
    const double W[3] = {-x * G_z, -y * G_z, (4 - 2 * (x * x + y * y)) * z * bell};
    FOR_AXES (a)
        FOR_AXES (b)
            A[a][b] = xi[a] * W[b] + W[a] * xi[b];
}

static void add_twist(void) {
    nullforest_add_parameter("amplitude", &amplitude, -10, 10, true, "");
    nullforest_add_parameter("offset", &offset, -10, 10, true, "");
    nullforest_add_data("twist", twist);
}

static SolvedSlice solve_twist(const char *data, const char *rest) {
    return slice_solve(test_text("[data]\nkind = Twist\n%s\n%s\n", data, rest), MPI_COMM_NULL);
}

Test(user_data, obey_all_constraints_and_have_the_symmetries_they_claim, .init = add_twist) {
    const SolvedSlice slice = solve_twist("scri_radius = 10\nshells_per_decade = 5", "");
    assert_at_most(slice_constraints(slice, 0.05, 10, 0.02), 2e-6);
    for (unsigned reversed = 1; reversed < 8; reversed++) {
        const bool symmetric = reversed == 3 || reversed == 4 || reversed == 7;
        assert_that(slice.data->is_symmetric(slice.data, reversed) == symmetric, "%u", reversed);
        assert_that((slice_asymmetry(slice, reversed) < 1e-10) == symmetric, "%u", reversed);
    }
    slice_release(slice);
}

// Far inside Scri a weak packet's mass is the integral of A_ab A_ab / 16 pi.
Test(user_data, have_the_mass_of_linear_theory, .init = add_twist) {
    const SolvedSlice slice =
        solve_twist("scri_radius = 200\nshells_per_decade = 5", "[user]\namplitude = 1e-3");
    assert_relative(slice_bondi_mass(slice), 9. / 128 * sqrt(M_PI / 2) * 1e-6 * 2, 1e-3);
    slice_release(slice);
}

// The holes are each other's mirror images in x, and the packet is not its own.
Test(user_data, are_added_to_the_punctures, .init = add_twist) {
    const char *data = "convention = hyperboloidal\nscri_radius = 20\nmax_l = 16";
    const char *holes = "[puncture1]\nmass = 0.2\nposition = 0.4 0 0\nmomentum = 0.02 0 0\n"
                        "[puncture2]\nmass = 0.2\nposition = -0.4 0 0\nmomentum = -0.02 0 0\n";
    const SolvedSlice slices[3] = {
        slice_solve(test_text("[data]\n%s\n%s", data, holes), MPI_COMM_NULL),
        solve_twist(data, test_text("%s[user]\namplitude = 0", holes)),
        solve_twist(data, test_text("%s[user]\namplitude = 0.2\noffset = 1", holes))};
    assert_relative(slice_bondi_mass(slices[1]), slice_bondi_mass(slices[0]), 1e-12);
    assert_at_least(slice_bondi_mass(slices[2]), slice_bondi_mass(slices[0]) + 1e-3);
    assert_at_most(slice_constraints(slices[2], 2, 20, 0.02), 1e-4);
    assert_that(slices[1].data->is_symmetric(slices[1].data, 1));
    assert_that(!slices[2].data->is_symmetric(slices[2].data, 1));
    assert_that(slices[2].data->is_symmetric(slices[2].data, 4));
    for (int i = 0; i < 3; i++)
        slice_release(slices[i]);
}

static void skew(const double x[3], double A[3][3]) {
    (void)x;
    A[0][1] = 1;
}

static void traced(const double x[3], double A[3][3]) {
    (void)x;
    A[0][0] = 1;
}

static void divergent(const double x[3], double A[3][3]) {
    A[0][1] = A[1][0] = exp(-dot(x, x));
}

static void undefined(const double x[3], double A[3][3]) {
    A[0][1] = A[1][0] = 0 * sqrt(square(70) - dot(x, x));
}

Test(user_data, are_refused_unless_transverse_and_trace_free) {
    static const struct {
        const char *name, *fault;
        void (*tensor)(const double x[3], double A[3][3]);
    } cases[] = {{"skew", "must be symmetric", skew},
                 {"traced", "must be trace-free", traced},
                 {"divergent", "must be divergence-free", divergent},
                 // This also shows that a user's kind takes the place of ours.
                 {"wave", "must be finite", undefined}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        nullforest_add_data(cases[i].name, cases[i].tensor);
        const char *text = test_text("[data]\nkind = %s\n", cases[i].name);
        assert_contains(slice_failure(text, EXIT_BAD_INPUT), cases[i].fault);
    }
}

Test(user_data, have_parameters_that_are_checked_like_ours, .init = add_twist) {
    assert_contains(slice_failure("[user]\namplitude = 11\n", EXIT_BAD_INPUT), "from -10 to 10");
    assert_contains(slice_failure("[user]\namplitud = 1\n", EXIT_BAD_INPUT), "mean amplitude");
    assert_contains(slice_failure("[data]\nkind = twst\n", EXIT_BAD_INPUT), "mean twist");
}

static void assert_mistake(const char *message) {
    assert_that(error_code() == EXIT_BAD_INPUT, "%s", message);
    assert_contains(error_message(), message);
    error_clear();
}

Test(user_data, report_mistakes_in_the_calls, .init = add_twist) {
    nullforest_add_data("my data", twist);
    assert_mistake("\"my data\" must start with a letter");
    nullforest_add_data(NULL, twist);
    assert_mistake("must start with a letter");
    nullforest_add_data("twist", twist);
    assert_mistake("twist is added twice");
    nullforest_add_data("empty", NULL);
    assert_mistake("empty has no function");
    nullforest_add_parameter("offset", &offset, -1, 1, true, "");
    assert_mistake("user.offset is added twice");
    nullforest_add_parameter("size", &offset, 1, 2, true, NULL);
    assert_mistake("user.size needs a variable that holds its default, from 1 to 2");
}
