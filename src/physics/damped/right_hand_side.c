// The right-hand side of `damped`: Z4c, the shared curvature equations, and terms that vanish on a
// solution and draw the curvature to what the metric and the conformal factor imply.
#include "physics/damped/z4c.h"

// Gauss:   Omega E_ab = TF[chi Ric_ab + K A_ab / 3 - A_ac A^c_b - R2_ab / 2]
// Codazzi: Omega B_ab = -chi curl(A / chi)_ab
ALWAYS_INLINE void relax_weyl(const Z4c *z, const Slice *s, const Curvature *c, Real sigma,
                              Real *restrict rhs) {
    const Real sigma_Omega = sigma * c->Omega.u[0];
    Real gauss[6], v[3], curl[6];
    FOR_SYM (a, b) {
        const int ab = SYM(a, b);
        gauss[ab] = z->ricci[ab] + z->K * (1.0 / 3) * z->A.u[ab] - 0.5 * c->R2.u[ab];
        FOR1 (d)
            gauss[ab] -= z->A.u[SYM(a, d)] * z->A_ud[d][b];
    }
    remove_trace(s->g, s->g_uu, gauss);
    FOR_SYM (a, b)
        rhs[CURVATURE_E + SYM(a, b)] += sigma * gauss[SYM(a, b)] - sigma_Omega * c->E.u[SYM(a, b)];

    FOR1 (d)
        v[d] = -0.5 * s->d_log_chi[d];
    curl_twice(s, z->A, v, curl);
    FOR_SYM (a, b)
        rhs[CURVATURE_B + SYM(a, b)] -=
            0.5 * sigma * s->epsilon * curl[SYM(a, b)] + sigma_Omega * c->B.u[SYM(a, b)];
}

// d_a Omega0 = k_a^b Omega_b - Omega R1_a / 2
// D_a Omega_b = h_ab omega + k_ab Omega0 - Omega R2_ab / 2
ALWAYS_INLINE void relax_ricci(const Slice *s, const Curvature *c, Real sigma, Real *restrict rhs) {
    FOR1 (a)
        rhs[CURVATURE_R1 + a] += 2 * sigma * (Omega0_gradient(s, c, a) - c->Omega0.d[a][0]);
    Real gradient[6];
    symmetric_gradient(s, c->dOmega, gradient);
    FOR_SYM (a, b) {
        const int ab = SYM(a, b);
        rhs[CURVATURE_R2 + ab] +=
            2 * sigma *
            (c->omega.u[0] * s->g[ab] - gradient[ab] + c->Omega0.u[0] * s->k_dd[ab] -
             0.5 * c->Omega.u[0] * c->R2.u[ab]);
    }
}

void damped_rhs(const Jet *jet, Field A, const DampedSources *sources, Real *restrict rhs) {
    Z4c z;
    Slice s;
    z4c_load(jet, A, &z, &s);
    metric_rhs(&z, &s, sources, rhs);
    z4c_connection(&z, &s);
    z4c_ricci(&z, &s);
    z4c_extrinsic_curvature(&z, &s);
    const Curvature c = curvature_at(&s, jet, DAMPED_CURVATURE);
    Gamma_rhs(&z, &s, &c, sources->kappa1, rhs + DAMPED_GAMMA);
    extrinsic_rhs(&z, &s, &c, sources, rhs);

    Real *curvature = rhs + DAMPED_CURVATURE;
    curvature_rhs(&s, &c, &sources->R, curvature);
    relax_weyl(&z, &s, &c, sources->sigma_weyl, curvature);
    relax_ricci(&s, &c, sources->sigma, curvature);
    const Real null = null_constraint(&c, sources->R.value);
    curvature[CURVATURE_BOX_OMEGA] += sources->sigma * null;
    curvature[CURVATURE_OMEGA0] += sources->sigma_null * null;
    FOR1 (a)
        curvature[CURVATURE_D_OMEGA + a] +=
            sources->sigma_gradient * (c.Omega.d[a][0] - c.dOmega.u[a]);
}
