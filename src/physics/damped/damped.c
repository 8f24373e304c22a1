#include "physics/damped/damped.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "physics/geometry.h"
#include "physics/stored.h"

#include <string.h>

static const Tensor tensors[] = {
    {"chi", TENSOR_SCALAR},        {"g", TENSOR_SYMMETRIC},   {"lapse", TENSOR_SCALAR},
    {"shift", TENSOR_VECTOR},      {"K_hat", TENSOR_SCALAR},  {"A", TENSOR_SYMMETRIC},
    {"Theta", TENSOR_SCALAR},      {"Gamma", TENSOR_VECTOR},  {"E", TENSOR_SYMMETRIC},
    {"B", TENSOR_AXIAL_SYMMETRIC}, {"R1", TENSOR_VECTOR},     {"R2", TENSOR_SYMMETRIC},
    {"Omega", TENSOR_SCALAR},      {"Omega0", TENSOR_SCALAR}, {"dOmega", TENSOR_VECTOR},
    {"box_Omega", TENSOR_SCALAR}};

static const DampedOptions *options_of(const System *system) {
    return &((const Damped *)system)->options;
}

static void right_hand_side(const System *system, const Jet *jet, Real *rhs) {
    DampedSources sources;
    damped_sources(options_of(system), jet, &sources);
    const Weight w = stored_weight(jet->u[DAMPED_CHI]);
    Jet plain;
    stored_unweigh(jet, DAMPED_CHI, DAMPED_A, w, &plain);
    damped_rhs(jet, field_at(&plain, DAMPED_A), &sources, rhs);
    const Real w_rate = w.by_chi * rhs[DAMPED_CHI];
    UNROLL for (int v = DAMPED_A; v < DAMPED_A + 6; v++) rhs[v] =
        w.value * rhs[v] + plain.u[v] * w_rate;
}

static void constraints(const System *system, const Jet *jet, Real *squares) {
    DampedSources sources;
    damped_sources(options_of(system), jet, &sources);
    damped_constraints(jet, &sources.R, squares);
}

// The determinant to the power -1/3. After a step it is so near 1 that a series is exact.
static Real inverse_cube_root(Real determinant) {
    const Real e = determinant - 1;
    Real root = 1 + e * (-1.0 / 3 + e * (2.0 / 9 + e * (-14.0 / 81 + e * (35.0 / 243))));
    const Mask far = real_abs(e) > 5e-4;
    const bool any = mask_any(far);
    for (int lane = 0; any && lane < SIMD_WIDTH; lane++)
        if (far[lane])
            root[lane] = 1 / cbrt(determinant[lane]);
    return root;
}

// Restores det g = 1, and removes the traces of A, E and B.
static void project(const System *system, Real *u) {
    (void)system;
    Real *g = u + DAMPED_G, g_uu[6];
    adjugate(g, g_uu);
    const Real scale = inverse_cube_root(SUM(a, g[SYM(0, a)] * g_uu[SYM(0, a)]));
    FOR_SYM (a, b) {
        g[SYM(a, b)] *= scale;
        g_uu[SYM(a, b)] *= scale * scale;
    }
    remove_trace(g, g_uu, u + DAMPED_A);
    remove_trace(g, g_uu, u + DAMPED_CURVATURE + CURVATURE_E);
    remove_trace(g, g_uu, u + DAMPED_CURVATURE + CURVATURE_B);
}

// Along an axis, in units of g^aa, the squared speeds are N^2 chi for light, 2 N chi for the lapse
// and at most 1 for the shift.
static Speeds speeds(const System *system, const Real x[3], const Real *u) {
    Real g_uu[6];
    adjugate(u + DAMPED_G, g_uu);
    const Real N = u[DAMPED_LAPSE];
    const Real fastest = real_at_least(u[DAMPED_CHI] * N * real_at_least(N, 2), 1);
    // In the fastest modes a mixed difference is at most about half as large as a second one.
    const Real symbol = SUM(a, g_uu[SYM(a, a)] + real_abs(g_uu[SYM(a, NEXT(a))]));
    return (Speeds){.wave = real_sqrt(fastest * largest_diagonal(g_uu)),
                    .mean_wave = real_sqrt(fastest * symbol / 3),
                    .damping = damped_fastest_relaxation(options_of(system), x, u),
                    .near_hole = system_near_hole(u[DAMPED_CHI])};
}

static void geometry(const System *system, const double *u, const double (*du)[MAX_VARIABLES],
                     Geometry *result) {
    (void)system;
    const double chi = larger(u[DAMPED_CHI], DAMPED_LEAST_CHI);
    const double K = u[DAMPED_K_HAT] + 2 * u[DAMPED_THETA];
    FOR2 (a, b) {
        const int g = DAMPED_G + SYM(a, b);
        result->h[a][b] = u[g] / chi;
        result->k[a][b] = -(u[DAMPED_A + SYM(a, b)] + u[g] * K / 3) / chi;
        FOR1 (c)
            result->dh[c][a][b] = du ? (du[c][g] - result->h[a][b] * du[c][DAMPED_CHI]) / chi : 0;
    }
    result->lapse = u[DAMPED_LAPSE];
    FOR1 (a)
        result->shift[a] = u[DAMPED_SHIFT + a];
    geometry_set_curvature(result, u + DAMPED_CURVATURE, chi);
}

DampedOptions damped_defaults(double scri_radius, double mass) {
    return (DampedOptions){
        .scri_radius = scri_radius,
        .kappa1 = 0.1 / mass,
        .kappa2 = 2 / mass,
        .eta = 1 / mass,
        .eta_radius = 10 * mass,
        // At 6 / L the holes swing about the centre ever more widely, e-fold in 15 L.
        .centring = fmin(24 / scri_radius, 1 / mass),
        // Without it, Omega_a leaves Omega's gradient at a hole, e-fold in 600 M.
        .gradient_damping = 0.1 / mass,
        .lapse_damping = 16 / scri_radius,
        .null_damping = 8 / scri_radius};
}

void damped_suit_lightest_hole(DampedOptions *options, double mass, double lightest_share) {
    const double excess = fmax(0, 1 / lightest_share - 2) / mass;
    options->kappa1_holes += 0.1 * excess;
    options->kappa2 += excess;
}

static void follow_holes(System *system, const double (*punctures)[3],
                         const double centre_of_mass[3]) {
    DampedOptions *options = &((Damped *)system)->options;
    memcpy(options->centre_of_mass, centre_of_mass, sizeof options->centre_of_mass);
    for (int i = 0; i < options->hole_count; i++)
        memcpy(options->holes[i].position, punctures[i], sizeof punctures[i]);
}

System *damped_create(const DampedOptions *options) {
    Damped *damped = NEW(Damped, 1);
    damped->options = *options;
    damped->system = (System){.name = "damped",
                              .tensors = tensors,
                              .tensor_count = COUNT_OF(tensors),
                              .variables = DAMPED_VARIABLES,
                              .evolved = DAMPED_VARIABLES,
                              .metric_variables = DAMPED_LAPSE,
                              .second_begin = 0,
                              .second_count = DAMPED_K_HAT,
                              .Omega_index = DAMPED_CURVATURE + CURVATURE_OMEGA,
                              .shift_index = DAMPED_SHIFT,
                              .chi_index = DAMPED_CHI,
                              .weighted_index = DAMPED_A,
                              .second_order = true,
                              .holds_hyperboloid = true,
                              .right_hand_side = right_hand_side,
                              .project = project,
                              .speeds = speeds,
                              .constraints = constraints,
                              .constraint_names = damped_constraint_names,
                              .constraint_dimensions = damped_constraint_dimensions,
                              .constraint_count = DAMPED_CONSTRAINTS,
                              .follow_holes = follow_holes,
                              .geometry = geometry};
    return &damped->system;
}
