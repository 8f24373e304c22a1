// The geometry of a slice, as the curvature's equations need it from either system.
#pragma once

#include "physics/tensor.h"

// The 3-metric is h = g / chi. Indices move with g, and symmetric tensors are multiplied by chi,
// so that mixed components and traces are those of h. `friedrich` has chi = 1.
typedef struct {
    const Real *g;
    Real g_uu[6];
    Real chi, d_chi[3], d_log_chi[3];
    Real chi_growth; // (d_t - shift . d) ln chi
    Real epsilon;    // sqrt(chi / det g), so that h's epsilon_a^cd is epsilon g_ae [ecd]

    Real Gamma_udd[3][6];    // the connection of g
    Real Gamma_u[3];         // g^bc Gamma^a_bc
    Real Gamma_uud[3][3][3]; // g^bd Gamma^a_dc

    // The extrinsic curvature and its trace. k = (Lie derivative of h along n) / 2, which has the
    // opposite sign to the K_ab of ADM.
    Real k_dd[6], k_ud[3][3], k_uu[6], kappa;

    Real lapse, a[3]; // a is the gradient of ln N
    Field shift;
} Slice;

// The Ricci scalar of the conformal spacetime, a gauge source.
typedef struct {
    Real value, d[3];
    Real d0; // (d_t - shift . d) R
} RicciScalar;

ALWAYS_INLINE void slice_raise_connection(Slice *s) {
    FOR1 (a)
        raise_first(s->g_uu, s->Gamma_udd[a], s->Gamma_uud[a]);
    FOR1 (a)
        s->Gamma_u[a] = SUM(b, s->Gamma_uud[a][b][b]);
}

// Gamma^bc_a X_bc
ALWAYS_INLINE Real contract_connection(const Slice *s, int a, const Real X[6]) {
    Real sum = SUM(b, s->Gamma_uud[b][b][a] * X[SYM(b, b)]);
    FOR1 (b)
        sum += (s->Gamma_uud[b][NEXT(b)][a] + s->Gamma_uud[NEXT(b)][b][a]) * X[SYM(b, NEXT(b))];
    return sum;
}

// rhs + shift . d X
ALWAYS_INLINE Real advect(const Slice *s, Field X, int component, Real rhs) {
    FOR1 (c)
        rhs += s->shift.u[c] * X.d[c][component];
    return rhs;
}

// rhs + the Lie derivative of a covector along the shift
ALWAYS_INLINE Real drag_covector(const Slice *s, Field v, int a, Real rhs) {
    FOR1 (c)
        rhs += v.u[c] * s->shift.d[a][c];
    return advect(s, v, a, rhs);
}

// M^c_a = d_a shift^c + weight k^c_a + diagonal delta^c_a. All terms of d_t X_ab
// that are linear in X, those of its Lie derivative too, are then one product 2 X_c(a M^c_b).
ALWAYS_INLINE void deformation(const Slice *s, Real weight, Real diagonal, Real M_ud[3][3]) {
    FOR2 (c, a)
        M_ud[c][a] = s->shift.d[a][c] + weight * s->k_ud[c][a];
    FOR1 (a)
        M_ud[a][a] += diagonal;
}

// source_ab + shift . d X_ab + 2 X_c(a M^c_b)
NEVER_INLINE void drag_tensor(const Slice *s, Field X, const Real M_ud[3][3], const Real source[6],
                              Real rhs[restrict 6]) {
    Real product[6];
    product_twice(X.u, M_ud, product);
    FOR_SYM (a, b)
        rhs[SYM(a, b)] = product[SYM(a, b)] + advect(s, X, SYM(a, b), source[SYM(a, b)]);
}

// 2 sym g_ae [ecd] (D_d + v_d) X_cb, with the derivative of g. The symmetrised curl is conformally
// covariant: for that of h, with X rescaled, subtract half of d ln chi from v.
NEVER_INLINE void curl_twice(const Slice *s, Field X, const Real v[3], Real curl[restrict 6]) {
    Real curl_ud[3][3];
    FOR2 (b, e)
        curl_ud[e][b] = X.d[LAST(e)][SYM(NEXT(e), b)] - X.d[NEXT(e)][SYM(LAST(e), b)];
    FOR3 (f, d, b) {
        const Real connection = s->Gamma_udd[f][SYM(d, b)] - (f == b ? v[d] : (Real){0});
        curl_ud[NEXT(d)][b] -= connection * X.u[SYM(LAST(d), f)];
        curl_ud[LAST(d)][b] += connection * X.u[SYM(NEXT(d), f)];
    }
    product_twice(s->g, curl_ud, curl);
}

// 2 sym g_ae [ecd] v_c X_db
NEVER_INLINE void cross_twice(const Slice *s, const Real v[3], const Real X[6],
                              Real cross[restrict 6]) {
    Real cross_ud[3][3];
    FOR2 (e, b)
        cross_ud[e][b] = v[NEXT(e)] * X[SYM(LAST(e), b)] - v[LAST(e)] * X[SYM(NEXT(e), b)];
    product_twice(s->g, cross_ud, cross);
}

// chi D_(a v_b), with the derivative of h
NEVER_INLINE void symmetric_gradient(const Slice *s, Field v, Real gradient[restrict 6]) {
    Real d_chi_u[3];
    raise_vector(s->g_uu, s->d_chi, d_chi_u);
    const Real along = 0.5 * inner(d_chi_u, v.u);
    FOR_SYM (a, b) {
        Real of_g = a == b ? v.d[a][a] : 0.5 * (v.d[a][b] + v.d[b][a]);
        FOR1 (c)
            of_g -= s->Gamma_udd[c][SYM(a, b)] * v.u[c];
        gradient[SYM(a, b)] = s->chi * of_g + outer(s->d_chi, v.u, a, b) - along * s->g[SYM(a, b)];
    }
}
