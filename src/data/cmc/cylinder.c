// The slice in the conformal frame of the Einstein cylinder, for `friedrich`. The factor from the
// hyperboloid's frame is theta = 1 / (1 + p), with n(theta) chosen so that k has no trace. Flat
// space becomes -dt^2 + theta^2 dx . dx, of radius L / 2, in which Scri closes after pi L / 4.
#include "data/cmc/fill.h"

typedef struct {
    Smooth stretch; // h = stretch^2 delta
    Smooth Omega;
    Real d_log[3]; // the gradient of ln(stretch)
} Frame;

static Frame cylinder_frame(const CmcPoint *at) {
    Smooth Omega = {.value = at->Omega}, lapse = smooth_constant(2);
    FOR1 (a) {
        Omega.d[a] = at->dOmega[a];
        Omega.dd[SYM(a, a)] = real_of(-2 / (at->L * at->L));
    }
    smooth_add(&lapse, real_of(-1), &Omega);
    const Smooth theta = smooth_power(&lapse, -1), cube = smooth_power(&Omega, 3);
    Smooth phi = smooth_product(&cube, &at->v);
    phi.value += 1;
    const Smooth phi_squared = smooth_product(&phi, &phi);
    Frame frame = {.stretch = smooth_product(&theta, &phi_squared),
                   .Omega = smooth_product(&theta, &Omega)};
    FOR1 (a)
        frame.d_log[a] = frame.stretch.d[a] / frame.stretch.value;
    return frame;
}

static void set_metric(const CmcPoint *at, const Frame *frame, Real *u) {
    const Real stretch = frame->stretch.value;
    FOR_SYM (a, b) {
        u[FRIEDRICH_H + SYM(a, b)] = (double)(a == b) * stretch * stretch;
        u[FRIEDRICH_K + SYM(a, b)] =
            -real_square(frame->Omega.value) * at->tensor.A[SYM(a, b)] / stretch;
        FOR1 (c)
            u[FRIEDRICH_GAMMA + 6 * c + SYM(a, b)] = (double)(c == a) * frame->d_log[b] +
                                                     (double)(c == b) * frame->d_log[a] -
                                                     (double)(a == b) * frame->d_log[c];
    }
}

// The cylinder's own, which do not change with time.
static void set_gauge_sources(const CmcPoint *at, Real *u) {
    for (int lane = 0; lane < SIMD_WIDTH; lane++)
        u[FRIEDRICH_Q][lane] = 3 * log1p(at->p[lane]);
    FOR1 (a)
        u[FRIEDRICH_SHIFT + a] = real_of(0);
    u[FRIEDRICH_R] = real_of(24 / (at->L * at->L));
}

// R2 from the Gauss constraint, (R2 + h tr R2) / 2 = Ric - k . k - R h / 6 - Omega E.
// Returns its trace.
static Real set_spatial_ricci(const Frame *frame, Real *u) {
    const Smooth *stretch = &frame->stretch;
    const Real *h = u + FRIEDRICH_H, *k = u + FRIEDRICH_K;
    const Real laplacian = SUM(a, stretch->dd[SYM(a, a)]);
    Real *curvature = u + FRIEDRICH_CURVATURE, X[6];
    FOR_SYM (a, b) {
        const Real ricci = 2 * frame->d_log[a] * frame->d_log[b] -
                           (stretch->dd[SYM(a, b)] + (double)(a == b) * laplacian) / stretch->value;
        X[SYM(a, b)] = ricci - SUM(c, k[SYM(a, c)] * k[SYM(c, b)]) / h[0] -
                       u[FRIEDRICH_R] / 6 * h[SYM(a, b)] -
                       frame->Omega.value * curvature[CURVATURE_E + SYM(a, b)];
    }
    const Real trace = SUM(a, X[SYM(a, a)]) / (2 * h[0]);
    for (int i = 0; i < 6; i++)
        curvature[CURVATURE_R2 + i] = 2 * X[i] - trace * h[i];
    return trace;
}

static void cylinder_variables(const CmcPoint *at, Jet *jet) {
    Real *u = jet->u, *curvature = u + FRIEDRICH_CURVATURE;
    const Frame frame = cylinder_frame(at);
    const Smooth *Omega = &frame.Omega;
    set_metric(at, &frame, u);
    set_gauge_sources(at, u);
    cmc_weyl(at, curvature + CURVATURE_E, curvature + CURVATURE_B);
    for (int i = 0; i < 6; i++) {
        curvature[CURVATURE_E + i] *= (1 + at->p) / at->chi;
        curvature[CURVATURE_B + i] *= (1 + at->p) / at->chi;
    }
    const Real trace = set_spatial_ricci(&frame, u);
    FOR1 (a) {
        curvature[CURVATURE_R1 + a] = -2 * Omega->value * real_power(frame.stretch.value, -3) *
                                      SUM(b, at->tensor.A[SYM(a, b)] * Omega->d[b]);
        curvature[CURVATURE_D_OMEGA + a] = Omega->d[a];
    }
    const Real laplacian =
        (SUM(a, Omega->dd[SYM(a, a)]) + inner(frame.d_log, Omega->d)) / u[FRIEDRICH_H];
    curvature[CURVATURE_OMEGA] = Omega->value;
    curvature[CURVATURE_OMEGA0] = real_of(-2 / at->L);
    curvature[CURVATURE_BOX_OMEGA] = (laplacian + 0.5 * Omega->value * trace) / 3;
}

void cmc_fill_cylinder(const InitialData *data, int count, const double (*x)[3], double *u) {
    cmc_fill((const CmcData *)data, cylinder_variables, FRIEDRICH_VARIABLES, count, x, u);
}
