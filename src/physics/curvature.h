// The conformal field equations that both systems share: those of the Weyl tensor, the trace-free
// Ricci tensor and the conformal factor. They are Friedrich's, in the 3 + 1 split of P. Huebner,
// "How to avoid artificial boundaries in the numerical calculation of black hole spacetimes",
// gr-qc/9804065, whose equation numbers are given. Each has the form
//     d_t u = (Lie derivative along the shift) + N F.
#pragma once

#include "physics/slice.h"
#include "physics/variables.h"

typedef struct {
    Field E, B, R1, R2, Omega, Omega0, dOmega, omega;
    Real T;           // the trace of R2
    Real dOmega_u[3]; // raised with h
} Curvature;

ALWAYS_INLINE Curvature curvature_at(const Slice *s, const Jet *jet, int first) {
    Curvature c = {.E = field_at(jet, first + CURVATURE_E),
                   .B = field_at(jet, first + CURVATURE_B),
                   .R1 = field_at(jet, first + CURVATURE_R1),
                   .R2 = field_at(jet, first + CURVATURE_R2),
                   .Omega = field_at(jet, first + CURVATURE_OMEGA),
                   .Omega0 = field_at(jet, first + CURVATURE_OMEGA0),
                   .dOmega = field_at(jet, first + CURVATURE_D_OMEGA),
                   .omega = field_at(jet, first + CURVATURE_BOX_OMEGA)};
    c.T = contract(s->g_uu, c.R2.u);
    FOR1 (a)
        c.dOmega_u[a] = s->chi * SUM(b, s->g_uu[SYM(a, b)] * c.dOmega.u[b]);
    return c;
}

// Equations (13d) and (13e):
// F[X] = sign curl(dual) + 5 k_(a^c X_b)c - 2 kappa X_ab - h_ab k^cd X_cd, for X = E or B,
// where curl(Y) = sym epsilon_a^cd (D_d + 2 a_d) Y_cb.
NEVER_INLINE void weyl_rhs(const Slice *s, Field X, double sign, Field dual, Real rhs[restrict 6]) {
    const Real N = s->lapse;
    Real v[3], curl[6], source[6], M[3][3];
    FOR1 (d)
        v[d] = 2 * s->a[d] - 0.5 * s->d_log_chi[d];
    curl_twice(s, dual, v, curl);
    deformation(s, 2.5 * N, 0.5 * s->chi_growth - N * s->kappa, M);
    const Real curl_weight = sign * (0.5 * N * s->epsilon), trace = N * contract(s->k_uu, X.u);
    FOR_SYM (a, b)
        source[SYM(a, b)] = curl_weight * curl[SYM(a, b)] - trace * s->g[SYM(a, b)];
    drag_tensor(s, X, M, source, rhs);
}

// Equation (13f):
// F[R1] = D^b R2_ab - d_a R / 4 - kappa R1_a + a^b R2_ab + a_a T
ALWAYS_INLINE void R1_rhs(const Slice *s, const Curvature *c, const RicciScalar *R,
                          Real rhs[restrict 3]) {
    Real v_d[3], v_u[3];
    FOR1 (b)
        v_d[b] = s->a[b] - 1.5 * s->d_log_chi[b];
    raise_vector(s->g_uu, v_d, v_u);
    FOR1 (a) {
        Real F = (s->a[a] + 0.5 * s->d_log_chi[a]) * c->T - contract_connection(s, a, c->R2.u) -
                 0.25 * R->d[a] - s->kappa * c->R1.u[a];
        FOR2 (b, d)
            F += s->g_uu[SYM(b, d)] * c->R2.d[d][SYM(a, b)];
        FOR1 (b)
            F += (v_u[b] - s->Gamma_u[b]) * c->R2.u[SYM(a, b)];
        rhs[a] = drag_covector(s, c->R1, a, s->lapse * F);
    }
}

// Equation (13g), symmetrised:
// F[R2] = D_(a R1_b) + 2 a_(a R1_b) + k_(a^c R2_b)c - k_ab T - h_ab n(R) / 12
//         - 2 sym epsilon_a^cd Omega_c B_db - 2 Omega0 E_ab
ALWAYS_INLINE void R2_rhs(const Slice *s, const Curvature *c, const RicciScalar *R,
                          Real rhs[restrict 6]) {
    const Real N = s->lapse;
    Real gradient[6], cross[6], source[6], M[3][3];
    cross_twice(s, c->dOmega.u, c->B.u, cross);
    symmetric_gradient(s, c->R1, gradient);
    deformation(s, 0.5 * N, 0.5 * s->chi_growth, M);
    FOR_SYM (a, b) {
        const int ab = SYM(a, b);
        const Real F = gradient[ab] + 2 * s->chi * outer(s->a, c->R1.u, a, b) - c->T * s->k_dd[ab] -
                       s->epsilon * cross[ab] - 2 * c->Omega0.u[0] * c->E.u[ab];
        source[ab] = N * F - R->d0 * (1.0 / 12) * s->g[ab];
    }
    drag_tensor(s, c->R2, M, source, rhs);
}

// k_a^b Omega_b - Omega R1_a / 2, which is d_a Omega0 on a solution: equation (14i).
ALWAYS_INLINE Real Omega0_gradient(const Slice *s, const Curvature *c, int a) {
    return SUM(b, s->k_ud[b][a] * c->dOmega.u[b]) - 0.5 * c->Omega.u[0] * c->R1.u[a];
}

// Equations (13h) to (13k):
// F[Omega]   = Omega0
// F[Omega0]  = a^a Omega_a - omega - Omega T / 2
// F[Omega_a] = a_a Omega0 + k_a^b Omega_b - Omega R1_a / 2
// F[omega]   = Omega0 (T / 2 - R / 12) - Omega^a R1_a / 2 - Omega n(R) / 24
ALWAYS_INLINE void conformal_factor_rhs(const Slice *s, const Curvature *c, const RicciScalar *R,
                                        Real *restrict rhs) {
    const Real N = s->lapse, Omega = c->Omega.u[0], Omega0 = c->Omega0.u[0];
    rhs[CURVATURE_OMEGA] = advect(s, c->Omega, 0, N * Omega0);
    rhs[CURVATURE_OMEGA0] = advect(
        s, c->Omega0, 0, N * (inner(c->dOmega_u, s->a) - c->omega.u[0] - 0.5 * Omega * c->T));
    FOR1 (a)
        rhs[CURVATURE_D_OMEGA + a] =
            drag_covector(s, c->dOmega, a, N * (s->a[a] * Omega0 + Omega0_gradient(s, c, a)));
    const Real F =
        Omega0 * (0.5 * c->T - R->value * (1.0 / 12)) - 0.5 * inner(c->dOmega_u, c->R1.u);
    rhs[CURVATURE_BOX_OMEGA] = advect(s, c->omega, 0, N * F - Omega * R->d0 * (1.0 / 24));
}

ALWAYS_INLINE void curvature_rhs(const Slice *s, const Curvature *c, const RicciScalar *R,
                                 Real *restrict rhs) {
    R1_rhs(s, c, R, rhs + CURVATURE_R1);
    weyl_rhs(s, c->E, +1, c->B, rhs + CURVATURE_E);
    weyl_rhs(s, c->B, -1, c->E, rhs + CURVATURE_B);
    R2_rhs(s, c, R, rhs + CURVATURE_R2);
    conformal_factor_rhs(s, c, R, rhs);
}

// Equation (1f) over -24. It makes the physical Ricci scalar vanish, and so makes Scri null.
ALWAYS_INLINE Real null_constraint(const Curvature *c, Real R) {
    const Real Omega = c->Omega.u[0];
    return 0.5 * (inner(c->dOmega_u, c->dOmega.u) - real_square(c->Omega0.u[0])) -
           Omega * (c->omega.u[0] + Omega * R * (1.0 / 24));
}
