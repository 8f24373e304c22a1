#include "points.h"

#include "physics/stored.h"

#include <complex.h>

enum {
    E = DAMPED_CURVATURE + CURVATURE_E,
    B = DAMPED_CURVATURE + CURVATURE_B,
    R1 = DAMPED_CURVATURE + CURVATURE_R1,
    R2 = DAMPED_CURVATURE + CURVATURE_R2,
    OMEGA = DAMPED_CURVATURE + CURVATURE_OMEGA,
    OMEGA0 = DAMPED_CURVATURE + CURVATURE_OMEGA0,
    D_OMEGA = DAMPED_CURVATURE + CURVATURE_D_OMEGA,
    BOX_OMEGA = DAMPED_CURVATURE + CURVATURE_BOX_OMEGA,
};

static const double L = 3, MASS = 0.5;
static DampedOptions options;
static System *damped;

static void create(void) {
    options = damped_defaults(L, MASS);
    damped = damped_create(&options);
}

static void destroy(void) {
    free(damped);
}

TestSuite(damped, .init = create, .fini = destroy);

// The events' own gauge, with every damping coefficient equal to `damping`.
static DampedSources sources_of(const Points *p, double damping) {
    const Real rate = real_of(damping);
    DampedSources sources = {.R = p->R,
                             .kappa1 = rate,
                             .sigma = rate,
                             .sigma_weyl = rate,
                             .sigma_null = rate,
                             .sigma_gradient = rate};
    Real d0[4];
    for (int i = 0; i < 4; i++)
        d0[i] = p->rate[DAMPED_LAPSE + i] -
                SUM(c, p->jet.u[DAMPED_SHIFT + c] * p->jet.du[c][DAMPED_LAPSE + i]);
    take(take(d0, 1, &sources.lapse_rhs), 3, sources.shift_rhs);
    return sources;
}

Test(damped, matches_kerr_with_and_without_damping) {
    for (int first = 0; first < EVENTS; first += SIMD_WIDTH)
        for (int damping = 0; damping <= 1; damping++) {
            const Points p = damped_points(first);
            const DampedSources sources = sources_of(&p, damping);
            Real rate[MAX_VARIABLES];
            damped_rhs(&p.jet, field_at(&p.jet, DAMPED_A), &sources, rate);
            for (int v = 0; v < DAMPED_VARIABLES; v++)
                EXPECT_NEAR(rate[v], p.rate[v], 1e-12, system_variable_name(damped, v).text);
        }
}

// What damping at unit coefficients adds to a variable's rate, per unit of an error in it.
static Real relaxation(const Points *exact, int variable) {
    const double error = 1e-7;
    Points p = *exact;
    p.jet.u[variable] += error;
    const DampedSources on = sources_of(&p, 1), off = sources_of(&p, 0);
    Real with[MAX_VARIABLES], without[MAX_VARIABLES];
    damped_rhs(&p.jet, field_at(&p.jet, DAMPED_A), &on, with);
    damped_rhs(&p.jet, field_at(&p.jet, DAMPED_A), &off, without);
    return (with[variable] - without[variable]) / error;
}

Test(damped, damping_opposes_errors) {
    const Points p = damped_points(0);
    const int with_Omega[] = {E + 1, B + 4, R1 + 2, R2 + 3, BOX_OMEGA};
    for (int i = 0; i < COUNT_OF(with_Omega); i++)
        EXPECT_NEAR(relaxation(&p, with_Omega[i]), -p.jet.u[OMEGA], 1e-5,
                    system_variable_name(damped, with_Omega[i]).text);
    EXPECT_NEAR(relaxation(&p, OMEGA0), -p.jet.u[OMEGA0], 1e-5, "Omega0");
    EXPECT_NEAR(relaxation(&p, D_OMEGA + 1), real_of(-1), 1e-5, "Omega_y");
    EXPECT_NEAR(relaxation(&p, DAMPED_THETA), real_of(-2), 1e-5, "Theta");
    EXPECT_NEAR(relaxation(&p, DAMPED_GAMMA + 1), real_of(-2), 1e-5, "Gamma");
}

static void hyperboloid_at(const double complex x[3], double complex *u) {
    const double complex p = (x[0] * x[0] + x[1] * x[1] + x[2] * x[2]) / (L * L), N = 1 + p;
    const double complex R = 12 * (1 - p) * (3 + p) / (L * L * N * N * N);
    const double complex omega = 2 * p / (L * L * N * N) - R / 24;
    u[DAMPED_CHI] = 1;
    u[DAMPED_LAPSE] = N;
    u[DAMPED_K_HAT] = -6 / (L * N);
    u[OMEGA] = 1 - p;
    u[OMEGA0] = -4 * p / (L * N);
    u[BOX_OMEGA] = (1 - p) * omega;
    FOR_AXES (a) {
        u[DAMPED_G + SYM(a, a)] = 1;
        u[DAMPED_SHIFT + a] = -2 * x[a] / L;
        u[D_OMEGA + a] = -2 * x[a] / (L * L);
        u[R1 + a] = 8 * x[a] / (L * L * L * N * N);
        u[R2 + SYM(a, a)] = 4 * (1 - p) / (L * L * N * N) + 2 * omega;
    }
}

// The static hyperboloid from the centre to beyond Scri, differentiated by a complex step.
static Jet hyperboloid(void) {
    Jet jet = {0};
    for (int lane = 0; lane < SIMD_WIDTH; lane++)
        FOR_AXES (a) {
            const double r = 1.4 * L * (lane + 0.5) / SIMD_WIDTH, step = 1e-30;
            double complex x[3] = {r * 2 / 7, -r * 3 / 7, r * 6 / 7}, u[DAMPED_VARIABLES] = {0};
            jet.x[a][lane] = creal(x[a]);
            x[a] += step * I;
            hyperboloid_at(x, u);
            for (int v = 0; v < DAMPED_VARIABLES; v++) {
                jet.u[v][lane] = creal(u[v]);
                jet.du[a][v][lane] = cimag(u[v]) / step;
            }
            jet.ddu[SYM(a, a)][DAMPED_LAPSE][lane] = 2 / (L * L);
        }
    return jet;
}

Test(damped, hyperboloid_is_static) {
    const Jet jet = hyperboloid();
    Real rate[MAX_VARIABLES], squares[MAX_CONSTRAINTS];
    damped->right_hand_side(damped, &jet, rate);
    for (int v = 0; v < DAMPED_VARIABLES; v++)
        EXPECT_NEAR(rate[v], real_of(0), 1e-13, system_variable_name(damped, v).text);
    damped->constraints(damped, &jet, squares);
    for (int c = 0; c < damped->constraint_count; c++)
        EXPECT_NEAR(real_sqrt(squares[c]), real_of(0), 1e-13, damped->constraint_names[c]);
}

// By hand, at p = 1/9 with L = 3 and M = 1/2.
Test(damped, sources_have_the_stated_values) {
    Jet jet = {.x = {real_of(1)}};
    jet.u[DAMPED_CHI] = real_of(0.5);
    jet.u[DAMPED_LAPSE] = real_of(1);
    jet.u[DAMPED_SHIFT] = real_of(1);
    jet.u[DAMPED_GAMMA] = real_of(4);
    jet.u[OMEGA] = real_of(3);
    jet.u[OMEGA0] = real_of(2);
    DampedSources s;
    damped_sources(&options, &jet, &s);
    const double eta = 2 / 1.04 + 2.0 / 3;
    const double R = (24.192 - 200 * (19.0 / 9) * 81 / 281 - 25.0 / 81) / 9;
    EXPECT_NEAR(s.lapse_rhs, -2.0 / 9 - 3.6 + 16.0 / 243, 1e-14, "lapse");
    EXPECT_NEAR(s.shift_rhs[0], 2.0 / 3 + 3 - eta * 5 / 3, 1e-14, "shift");
    EXPECT_NEAR(s.R.value, R, 1e-13, "R");
    EXPECT_NEAR(s.kappa1, 0.2, 1e-15, "kappa1");
    EXPECT_NEAR(s.sigma, 5.0, 1e-14, "sigma");
    EXPECT_NEAR(s.sigma_weyl, 1.5, 1e-14, "sigma_weyl");
    EXPECT_NEAR(s.sigma_null, 8.0 / 27 * 0.4, 1e-15, "sigma_null");
}

// R a small step away, along an axis or, for axis 3, in time.
static Real R_nearby(const Points *p, int axis, double step) {
    Jet jet = p->jet;
    for (int v = 0; v < DAMPED_VARIABLES; v++)
        jet.u[v] += step * (axis < 3 ? jet.du[axis][v] : p->rate[v]);
    if (axis < 3)
        jet.x[axis] += step;
    DampedSources sources;
    damped_sources(&options, &jet, &sources);
    return sources.R.value;
}

Test(damped, derivatives_of_R_follow_the_chain_rule) {
    Points p = damped_points(0);
    const Jet places = hyperboloid();
    take(places.x, 3, p.jet.x);
    DampedSources sources;
    damped_sources(&options, &p.jet, &sources);
    const RicciScalar R = sources.R;
    const Real d[] = {R.d[0], R.d[1], R.d[2], R.d0 + inner(p.jet.u + DAMPED_SHIFT, R.d)};
    for (int axis = 0; axis < 4; axis++)
        EXPECT_NEAR(d[axis], (R_nearby(&p, axis, 1e-5) - R_nearby(&p, axis, -1e-5)) / 2e-5, 1e-6,
                    "a derivative of R");
}

Test(damped, projection_undoes_scaling_and_traces) {
    const Points p = damped_points(0);
    const double scales[] = {1, 1 + 1.6e-4, 1 - 1e-3, 2};
    for (int i = 0; i < COUNT_OF(scales); i++) {
        Jet jet = p.jet;
        for (int ab = 0; ab < 6; ab++) {
            jet.u[DAMPED_A + ab] += 0.1 * jet.u[DAMPED_G + ab];
            jet.u[E + ab] -= 0.2 * jet.u[DAMPED_G + ab];
            jet.u[B + ab] += 0.3 * jet.u[DAMPED_G + ab];
            jet.u[DAMPED_G + ab] *= scales[i];
        }
        damped->project(damped, jet.u);
        for (int v = 0; v < DAMPED_VARIABLES; v++)
            EXPECT_NEAR(jet.u[v], p.jet.u[v], 1e-14, system_variable_name(damped, v).text);
    }
}

Test(damped, the_fastest_speed_is_light_or_lapse_or_shift) {
    Jet jet = hyperboloid();
    const Real N = jet.u[DAMPED_LAPSE];
    EXPECT_NEAR(damped->speeds(damped, jet.x, jet.u).wave, real_larger(N, real_sqrt(2 * N)), 1e-14,
                "the hyperboloid's speed");
    jet.u[DAMPED_CHI] = real_of(0);
    jet.u[DAMPED_G] = real_of(4);
    jet.u[DAMPED_G + SYM(1, 1)] = real_of(0.25);
    jet.u[OMEGA] = real_of(1);
    const Real centre[3] = {0};
    const Speeds puncture = damped->speeds(damped, centre, jet.u);
    EXPECT_NEAR(puncture.wave, 2.0, 1e-14, "the speed at a puncture");
    EXPECT_NEAR(puncture.mean_wave, sqrt((0.25 + 4 + 1) / 3), 1e-14, "its mean over the axes");
    EXPECT_NEAR(puncture.damping, 4 / MASS, 1e-14, "the damping at a puncture");
    jet.u[DAMPED_CHI] = real_of(NAN);
    cr_expect(isnan(damped->speeds(damped, centre, jet.u).wave[0]));
}

Test(damped, rates_are_finite_on_a_puncture) {
    Jet jet = damped_points(0).jet;
    jet.u[DAMPED_CHI] = real_of(-1e-3);
    jet.u[DAMPED_LAPSE] = real_of(0);
    Real rate[MAX_VARIABLES];
    damped->right_hand_side(damped, &jet, rate);
    for (int v = 0; v < DAMPED_VARIABLES; v++)
        cr_expect(isfinite(largest(rate[v])), "%s", system_variable_name(damped, v).text);
}

Test(damped, the_stored_curvature_has_the_rate_of_the_product) {
    Points p = damped_points(0);
    Real plain[MAX_VARIABLES], rate[MAX_VARIABLES];
    DampedSources sources;
    damped_sources(&options, &p.jet, &sources);
    damped_rhs(&p.jet, field_at(&p.jet, DAMPED_A), &sources, plain);
    Jet jet = p.jet;
    const Real w = jet.u[DAMPED_CHI] + WEIGHT_AT_PUNCTURE;
    stored_from_plain(damped, SIMD_WIDTH, (double *)jet.u);
    for (int v = DAMPED_A; v < DAMPED_A + 6; v++) {
        FOR_AXES (a)
            jet.du[a][v] = w * p.jet.du[a][v] + p.jet.u[v] * jet.du[a][DAMPED_CHI];
        plain[v] = w * plain[v] + p.jet.u[v] * plain[DAMPED_CHI];
    }
    damped->right_hand_side(damped, &jet, rate);
    stored_to_plain(damped, SIMD_WIDTH, (double *)jet.u);
    for (int v = 0; v < DAMPED_VARIABLES; v++) {
        EXPECT_NEAR(rate[v], plain[v], 1e-12, system_variable_name(damped, v).text);
        EXPECT_NEAR(jet.u[v], p.jet.u[v], 1e-15, system_variable_name(damped, v).text);
    }
}

// d_t h = 2 N k + the Lie derivative of h ties the geometry's parts to the exact rates.
Test(damped, geometry_obeys_the_metric_equation) {
    const Points p = damped_points(0);
    const Geometry at = geometry_of(damped, &p.jet, 0);
    const double chi = p.jet.u[DAMPED_CHI][0];
    for (int i = 0; i < 9; i++) {
        const int a = i / 3, b = i % 3;
        double rate = 2 * at.lapse * at.k[a][b];
        FOR_AXES (c)
            rate += at.shift[c] * at.dh[c][a][b] + at.h[c][b] * p.jet.du[a][DAMPED_SHIFT + c][0] +
                    at.h[a][c] * p.jet.du[b][DAMPED_SHIFT + c][0];
        const double exact = p.rate[DAMPED_G + SYM(a, b)][0] - at.h[a][b] * p.rate[DAMPED_CHI][0];
        cr_expect(fabs(rate - exact / chi) < 1e-12);
        cr_expect(fabs(at.E[a][b] * chi - p.jet.u[E + SYM(a, b)][0]) < 1e-14);
        cr_expect(fabs(at.B[a][b] * chi - p.jet.u[B + SYM(a, b)][0]) < 1e-14);
    }
}

Test(damped, parities_commute_with_the_equations) {
    Points p = damped_points(0);
    const Jet places = hyperboloid();
    take(places.x, 3, p.jet.x);
    expect_mirror_symmetry(damped, &p.jet);
}
