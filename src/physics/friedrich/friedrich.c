#include "physics/friedrich/friedrich.h"

#include "base/memory.h"
#include "numerics/matrix.h"
#include "physics/constraints.h"
#include "physics/geometry.h"
#include "physics/tensor.h"

static const Tensor tensors[] = {
    {"h", TENSOR_SYMMETRIC},   {"k", TENSOR_SYMMETRIC},       {"gamma", TENSOR_CONNECTION},
    {"E", TENSOR_SYMMETRIC},   {"B", TENSOR_AXIAL_SYMMETRIC}, {"R1", TENSOR_VECTOR},
    {"R2", TENSOR_SYMMETRIC},  {"Omega", TENSOR_SCALAR},      {"Omega0", TENSOR_SCALAR},
    {"dOmega", TENSOR_VECTOR}, {"box_Omega", TENSOR_SCALAR},  {"q", TENSOR_SCALAR},
    {"shift", TENSOR_VECTOR},  {"R", TENSOR_SCALAR}};

static const char *const constraint_names[CONFORMAL_CONSTRAINTS] = {"metricity",
                                                                    SHARED_CONSTRAINT_NAMES};
static const int constraint_dimensions[CONFORMAL_CONSTRAINTS] = {1, SHARED_CONSTRAINT_DIMENSIONS};

Real friedrich_lapse(const Real *u) {
    Real h_uu[6];
    return real_sqrt(invert(u + FRIEDRICH_H, h_uu)) * real_map(exp, u[FRIEDRICH_Q]);
}

void friedrich_zero_shift(const System *system, Real *u) {
    (void)system;
    FOR1 (a)
        u[FRIEDRICH_SHIFT + a] = real_of(0);
}

// beta^a = -N Omega0 Omega^a / (Omega0^2 + Omega^2), for which d_t Omega = 0 on Scri: equation
// (16).
void friedrich_scri_fixing_shift(const System *system, Real *u) {
    (void)system;
    const Real *curvature = u + FRIEDRICH_CURVATURE;
    Real Omega = curvature[CURVATURE_OMEGA], Omega0 = curvature[CURVATURE_OMEGA0];
    Real h_uu[6], gradient_u[3];
    Real det_h = invert(u + FRIEDRICH_H, h_uu);
    raise_vector(h_uu, curvature + CURVATURE_D_OMEGA, gradient_u);
    Real factor =
        -friedrich_lapse(u) * Omega0 / real_at_least(Omega0 * Omega0 + Omega * Omega, 1e-300);
    // Far beyond Scri the variables are only carried along, and h need not stay a metric.
    Mask no_lapse = (Omega < 0) & (det_h <= 0);
    FOR1 (a)
        u[FRIEDRICH_SHIFT + a] = real_select(no_lapse, real_of(0), factor * gradient_u[a]);
}

// No characteristic lies outside the light cone.
static Speeds speeds(const System *system, const Real x[3], const Real *u) {
    (void)system, (void)x;
    Real h_uu[6];
    invert(u + FRIEDRICH_H, h_uu);
    const Real N = friedrich_lapse(u);
    return (Speeds){.wave = N * real_sqrt(largest_diagonal(h_uu)),
                    .damping = N * real_abs(contract(h_uu, u + FRIEDRICH_K))};
}

static void constraints(const System *system, const Jet *jet, Real *squares) {
    (void)system;
    const ConformalConstraints result = conformal_constraints(jet);
    for (int c = 0; c < CONFORMAL_CONSTRAINTS; c++)
        squares[c] = result.squares[c];
}

static void geometry(const System *system, const double *u, const double (*du)[MAX_VARIABLES],
                     Geometry *result) {
    (void)system;
    FOR2 (a, b) {
        result->h[a][b] = u[FRIEDRICH_H + SYM(a, b)];
        result->k[a][b] = u[FRIEDRICH_K + SYM(a, b)];
        FOR1 (c)
            result->dh[c][a][b] = du ? du[c][FRIEDRICH_H + SYM(a, b)] : 0;
    }
    FOR1 (a)
        result->shift[a] = u[FRIEDRICH_SHIFT + a];
    double h_uu[3][3];
    result->lapse = exp(u[FRIEDRICH_Q]) * sqrt(matrix_invert(result->h, h_uu));
    geometry_set_curvature(result, u + FRIEDRICH_CURVATURE, 1);
}

System *friedrich_create(void) {
    Friedrich *friedrich = NEW(Friedrich, 1);
    friedrich->system = (System){.name = "friedrich",
                                 .tensors = tensors,
                                 .tensor_count = COUNT_OF(tensors),
                                 .variables = FRIEDRICH_VARIABLES,
                                 .evolved = FRIEDRICH_EVOLVED,
                                 .metric_variables = FRIEDRICH_K,
                                 .second_begin = FRIEDRICH_Q,
                                 .second_count = FRIEDRICH_R - FRIEDRICH_Q,
                                 .Omega_index = FRIEDRICH_CURVATURE + CURVATURE_OMEGA,
                                 .chi_index = -1,
                                 .shift_index = FRIEDRICH_SHIFT,
                                 .right_hand_side = friedrich_rhs,
                                 .speeds = speeds,
                                 .constraints = constraints,
                                 .constraint_names = constraint_names,
                                 .constraint_dimensions = constraint_dimensions,
                                 .constraint_count = CONFORMAL_CONSTRAINTS,
                                 .geometry = geometry};
    return &friedrich->system;
}
