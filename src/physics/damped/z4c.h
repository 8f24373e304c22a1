// The metric part of `damped`: Z4c, with the conformal spacetime's Ricci tensor as its source. D.
// Hilditch et al., "Compact binary evolutions with the Z4c formulation", Phys. Rev. D 88, 084057
// (2013), arXiv:1212.2901, whose equation numbers are given. Here kappa_2 = 0, and kappa1 carries
// no factor of the lapse, so that it still acts near a puncture. N is the lapse, and g and A are
// the conformal metric and the trace-free curvature, which that paper writes with a tilde.
#pragma once

#include "physics/curvature.h"
#include "physics/damped/damped.h"

// What Z4c needs beyond the slice. Here k = -(A + g K / 3) / chi, and det g = 1.
typedef struct {
    Field chi, g, lapse, K_hat, A, Theta, Gamma;
    const Real (*dd)[MAX_SECOND_DERIVATIVES]; // [pair][variable]
    Real Gamma_ddd[3][6];
    Real K, A_ud[3][3], A_uu[6], A_squared;
    Real divergence;   // of the shift
    Real ricci[6];     // chi times the Ricci tensor of h, but for a multiple of g
    Real ricci_scalar; // of h
} Z4c;

ALWAYS_INLINE void z4c_load(const Jet *jet, Field A, Z4c *restrict z, Slice *restrict s) {
    z->chi = field_at(jet, DAMPED_CHI);
    z->g = field_at(jet, DAMPED_G);
    z->lapse = field_at(jet, DAMPED_LAPSE);
    z->K_hat = field_at(jet, DAMPED_K_HAT);
    z->A = A;
    z->Theta = field_at(jet, DAMPED_THETA);
    z->Gamma = field_at(jet, DAMPED_GAMMA);
    z->dd = jet->ddu;

    s->g = z->g.u;
    s->chi = z->chi.u[0];
    s->lapse = z->lapse.u[0];
    s->shift = field_at(jet, DAMPED_SHIFT);
    const Real chi = real_at_least(s->chi, DAMPED_LEAST_CHI), per_chi = 1 / chi;
    const Real per_lapse = 1 / real_at_least(s->lapse, DAMPED_LEAST_LAPSE);
    s->epsilon = real_sqrt(chi);
    FOR1 (a) {
        s->d_chi[a] = z->chi.d[a][0];
        s->d_log_chi[a] = s->d_chi[a] * per_chi;
        s->a[a] = z->lapse.d[a][0] * per_lapse;
    }
    s->chi_growth = damped_chi_growth(jet);
    z->divergence = SUM(a, s->shift.d[a][a]);
}

ALWAYS_INLINE void z4c_connection(Z4c *restrict z, Slice *restrict s) {
    adjugate(s->g, s->g_uu);
    christoffel_lowered(z->g, z->Gamma_ddd);
    for (int bc = 0; bc < 6; bc++)
        FOR1 (a)
            s->Gamma_udd[a][bc] = SUM(d, s->g_uu[SYM(a, d)] * z->Gamma_ddd[d][bc]);
    slice_raise_connection(s);
}

NEVER_INLINE void z4c_extrinsic_curvature(Z4c *restrict z, Slice *restrict s) {
    z->K = z->K_hat.u[0] + 2 * z->Theta.u[0];
    raise_first(s->g_uu, z->A.u, z->A_ud);
    raise_second(s->g_uu, z->A_ud, z->A_uu);
    z->A_squared = contract(z->A_uu, z->A.u);

    s->kappa = -z->K;
    const Real third = s->kappa * (1.0 / 3);
    FOR_SYM (a, b) {
        s->k_dd[SYM(a, b)] = third * s->g[SYM(a, b)] - z->A.u[SYM(a, b)];
        s->k_uu[SYM(a, b)] = third * s->g_uu[SYM(a, b)] - z->A_uu[SYM(a, b)];
    }
    FOR2 (a, b)
        s->k_ud[a][b] = a == b ? third - z->A_ud[a][b] : -z->A_ud[a][b];
}

// g^cd d_c d_d of a variable
ALWAYS_INLINE Real flat_laplacian(const Z4c *z, const Slice *s, int variable) {
    Real dd[6];
    FOR_SYM (c, d)
        dd[SYM(c, d)] = z->dd[SYM(c, d)][variable];
    return contract(s->g_uu, dd);
}

// D_a D_b of a scalar, with the derivative of g
NEVER_INLINE void hessian(const Z4c *z, const Slice *s, int variable, Field f,
                          Real result[restrict 6]) {
    FOR_SYM (a, b) {
        result[SYM(a, b)] = z->dd[SYM(a, b)][variable];
        FOR1 (c)
            result[SYM(a, b)] -= s->Gamma_udd[c][SYM(a, b)] * f.d[c][0];
    }
}

// Equation (9): the Ricci tensor of g, with the evolved Gamma^a where that is differentiated. Of
// its terms 2 Gamma^cd_(a Gamma_b)cd + Gamma^cd_a Gamma_cbd, two add up to a derivative of g.
ALWAYS_INLINE void ricci_of_g(const Z4c *z, const Slice *s, Real ricci[restrict 6]) {
    Real d_Gamma_ud[3][3];
    FOR2 (c, d)
        d_Gamma_ud[c][d] = z->Gamma.d[d][c];
    product_twice(s->g, d_Gamma_ud, ricci);
    for (int ab = 0; ab < 6; ab++)
        ricci[ab] = 0.5 * (ricci[ab] - flat_laplacian(z, s, DAMPED_G + ab) +
                           SUM(c, s->Gamma_u[c] * z->g.d[c][ab]));
    FOR2 (c, d)
        FOR_SYM (a, b)
            ricci[SYM(a, b)] += s->Gamma_uud[c][d][a] * z->g.d[d][SYM(b, c)];
    FOR_SYM (b, a)
        ricci[SYM(a, b)] += contract_connection(s, a, z->Gamma_ddd[b]);
}

// Equations (7) and (8):
// Ric[h] = Ric[g] + (D_a D_b chi + g_ab D^2 chi) / (2 chi)
//          - (d_a chi d_b chi + 3 g_ab |d chi|^2) / (4 chi^2)
NEVER_INLINE void z4c_ricci(Z4c *restrict z, const Slice *s) {
    Real dd_chi[6], d_chi_u[3];
    ricci_of_g(z, s, z->ricci);
    hessian(z, s, DAMPED_CHI, z->chi, dd_chi);
    FOR_SYM (a, b)
        z->ricci[SYM(a, b)] = s->chi * z->ricci[SYM(a, b)] + 0.5 * dd_chi[SYM(a, b)] -
                              0.25 * s->d_chi[a] * s->d_log_chi[b];
    raise_vector(s->g_uu, s->d_chi, d_chi_u);
    z->ricci_scalar = contract(s->g_uu, z->ricci) + 1.5 * contract(s->g_uu, dd_chi) -
                      2.25 * inner(d_chi_u, s->d_log_chi);
}

// Equations (1) and (2):
// d0 chi = 2 chi (N K - div) / 3, and d0 g_ab = -2 N A_ab + 2 g_c(a d_b) shift^c - 2 g_ab div / 3,
// where d0 = d_t - shift . d.
ALWAYS_INLINE void metric_rhs(const Z4c *z, const Slice *s, const DampedSources *sources,
                              Real *restrict rhs) {
    rhs[DAMPED_CHI] = advect(s, z->chi, 0, s->chi * s->chi_growth);
    rhs[DAMPED_LAPSE] = advect(s, z->lapse, 0, sources->lapse_rhs);
    FOR1 (a)
        rhs[DAMPED_SHIFT + a] = advect(s, s->shift, a, sources->shift_rhs[a]);
    Real source[6], M[3][3];
    FOR2 (c, a)
        M[c][a] = a == c ? s->shift.d[a][c] - z->divergence * (1.0 / 3) : s->shift.d[a][c];
    FOR_SYM (a, b)
        source[SYM(a, b)] = -2 * s->lapse * z->A.u[SYM(a, b)];
    drag_tensor(s, z->g, M, source, rhs + DAMPED_G);
}

// Equations (3), (6) and (4):
// d0 K_hat = -D^a D_a N + N (A_ab A^ab + K^2 / 3 + T - R / 4) + kappa1 Theta
// d0 Theta = N (R[h] - A_ab A^ab + 2 K^2 / 3 - 2 T - R / 2) / 2 - 2 kappa1 Theta
// d0 A_ab  = TF[chi (N Ric_ab - D_a D_b N) - N R2_ab] + N (K A_ab - 2 A_ac A^c_b)
//            + 2 A_c(a d_b) shift^c - 2 A_ab div / 3
ALWAYS_INLINE void extrinsic_rhs(const Z4c *z, const Slice *s, const Curvature *c,
                                 const DampedSources *sources, Real *rhs) {
    const Real N = s->lapse, R = sources->R.value, K_term = z->K * z->K * (1.0 / 3);
    const Real damping = sources->kappa1 * z->Theta.u[0];
    Real d_lapse[3], d_chi_u[3], dd_lapse[6], source[6], M[3][3];
    FOR1 (a)
        d_lapse[a] = z->lapse.d[a][0];
    hessian(z, s, DAMPED_LAPSE, z->lapse, dd_lapse);
    FOR_SYM (a, b) // chi D_a D_b N with the derivative of h, but for a multiple of g
        dd_lapse[SYM(a, b)] = s->chi * dd_lapse[SYM(a, b)] + outer(s->d_chi, d_lapse, a, b);
    raise_vector(s->g_uu, s->d_chi, d_chi_u);
    const Real laplacian = contract(s->g_uu, dd_lapse) - 1.5 * inner(d_chi_u, d_lapse);

    rhs[DAMPED_K_HAT] =
        advect(s, z->K_hat, 0, N * (z->A_squared + K_term + c->T - 0.25 * R) - laplacian + damping);
    rhs[DAMPED_THETA] = advect(
        s, z->Theta, 0,
        N * (0.5 * (z->ricci_scalar - z->A_squared) + K_term - c->T - 0.25 * R) - 2 * damping);

    FOR_SYM (a, b)
        source[SYM(a, b)] = N * (z->ricci[SYM(a, b)] - c->R2.u[SYM(a, b)]) - dd_lapse[SYM(a, b)];
    remove_trace(s->g, s->g_uu, source);
    deformation(s, N, N * z->K * (5.0 / 6) - z->divergence * (1.0 / 3), M);
    drag_tensor(s, z->A, M, source, rhs + DAMPED_A);
}

// Equation (5):
// d0 Gamma^a = -A^ab (2 d_b N + 3 N d_b ln chi) + 2 N Gamma^a_bc A^bc
//              + g^ab [2 N R1_b - 2 N d_b (2 K_hat + Theta) / 3 + d_b div / 3]
//              + g^bc d_b d_c shift^a - G^b d_b shift^a + 2 G^a div / 3 - 2 kappa1 (Gamma^a - G^a)
// where G^a is computed from g.
ALWAYS_INLINE void Gamma_rhs(const Z4c *z, const Slice *s, const Curvature *c, Real kappa1,
                             Real rhs[3]) {
    const Real N = s->lapse, *G = s->Gamma_u;
    Real with_A[3], with_g[3];
    FOR1 (b) {
        with_A[b] = 2 * z->lapse.d[b][0] + 3 * N * s->d_log_chi[b];
        with_g[b] = 2 * N * (c->R1.u[b] - (2 * z->K_hat.d[b][0] + z->Theta.d[b][0]) * (1.0 / 3)) +
                    SUM(d, z->dd[SYM(b, d)][DAMPED_SHIFT + d]) * (1.0 / 3);
    }
    FOR1 (a) {
        Real sum = flat_laplacian(z, s, DAMPED_SHIFT + a) +
                   2 * N * contract(z->A_uu, s->Gamma_udd[a]) + z->divergence * (2.0 / 3) * G[a] -
                   2 * kappa1 * (z->Gamma.u[a] - G[a]);
        FOR1 (b) {
            sum += s->g_uu[SYM(a, b)] * with_g[b];
            sum -= z->A_uu[SYM(a, b)] * with_A[b];
            sum -= G[b] * s->shift.d[b][a];
        }
        rhs[a] = advect(s, z->Gamma, a, sum);
    }
}
