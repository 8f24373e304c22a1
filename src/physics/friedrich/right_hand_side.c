// The right-hand side of `friedrich`: d_t u = (Lie derivative along the shift) + N F. The
// derivative D is built from the variable gamma, and both it and the Lie derivative treat gamma as
// a tensor. Equation numbers are those of Huebner, gr-qc/9804065.
#include "physics/friedrich/friedrich.h"
#include "physics/friedrich/slice.h"

// The places of the gauge sources among the second derivatives.
enum { SECOND_Q = 0, SECOND_SHIFT = FRIEDRICH_SHIFT - FRIEDRICH_Q };

// Equations (13a) and (13b):
// F[h] = 2 k_ab
// F[k] = D_c gamma^c_ab + gamma^d_bc gamma^c_ad - gamma^c_ab a_c + a_a a_b + kappa k_ab
//        + d_a d_b q - (R / 12 + T) h_ab - 2 Omega E_ab
ALWAYS_INLINE void metric_rhs(const Jet *jet, const Slice *s, const Curvature *c, Real *rhs) {
    const Field h = field_at(jet, FRIEDRICH_H), k = field_at(jet, FRIEDRICH_K);
    const Real isotropic = jet->u[FRIEDRICH_R] * (1.0 / 12) + c->T;
    Real h_source[6], k_source[6], d_shift[3][3];
    FOR2 (d, a)
        d_shift[d][a] = s->shift.d[a][d];
    FOR_SYM (a, b) {
        const int ab = SYM(a, b);
        Real F = s->a[a] * s->a[b] + s->kappa * k.u[ab] + jet->ddu[ab][SECOND_Q] -
                 isotropic * h.u[ab] - 2 * c->Omega.u[0] * c->E.u[ab];
        // With D written out, gamma^c_cd - a_d leaves -d_d q.
        FOR1 (d)
            F += gamma_derivative(jet, d, d, a, b) - s->Gamma_udd[d][ab] * jet->du[d][FRIEDRICH_Q];
        FOR2 (d, e)
            F -= s->Gamma_udd[d][SYM(b, e)] * s->Gamma_udd[e][SYM(a, d)];
        h_source[ab] = 2 * s->lapse * k.u[ab];
        k_source[ab] = s->lapse * F;
    }
    drag_tensor(s, h, d_shift, h_source, rhs + FRIEDRICH_H);
    drag_tensor(s, k, d_shift, k_source, rhs + FRIEDRICH_K);
}

// Equation (13c):
// h_da F[gamma]^a_bc = D_d k_bc - a_d k_bc + 2 a_(b k_c)d + h_bc R1_d - h_d(b R1_c)
//                      + 2 Omega epsilon_d(b^e B_c)e, of which this leaves out the last term.
ALWAYS_INLINE Real gamma_source(const Slice *s, Field k, const Real R1[3], int d, int b, int c) {
    return covariant_derivative(s->Gamma_udd, k, d, b, c) - s->a[d] * k.u[SYM(b, c)] +
           s->a[b] * k.u[SYM(c, d)] + s->a[c] * k.u[SYM(b, d)] + s->g[SYM(b, c)] * R1[d] -
           0.5 * (s->g[SYM(d, b)] * R1[c] + s->g[SYM(d, c)] * R1[b]);
}

// [dbe] B^e_c
ALWAYS_INLINE Real twisted(const Real B_ud[3][3], int d, int b, int c) {
    if (d == b)
        return real_of(-0.0);
    return b == NEXT(d) ? B_ud[LAST(d)][c] : -B_ud[NEXT(d)][c];
}

ALWAYS_INLINE void gamma_rhs(const Jet *jet, const Slice *s, const Curvature *curvature,
                             Real *rhs) {
    const Field k = field_at(jet, FRIEDRICH_K);
    const Real twist = curvature->Omega.u[0] / s->epsilon;
    Real B_ud[3][3], d_shift[3][3], rate[3][6];
    raise_first(s->g_uu, curvature->B.u, B_ud);
    FOR2 (d, a)
        d_shift[d][a] = s->shift.d[a][d];
    FOR_SYM (b, c) {
        const int bc = SYM(b, c);
        Real source[3];
        FOR1 (d)
            source[d] = s->lapse * (gamma_source(s, k, curvature->R1.u, d, b, c) +
                                    twist * (twisted(B_ud, d, b, c) + twisted(B_ud, d, c, b)));
        FOR1 (a) {
            Real sum = jet->ddu[bc][SECOND_SHIFT + a];
            FOR1 (d) {
                sum += s->g_uu[SYM(a, d)] * source[d];
                sum -= s->Gamma_udd[d][bc] * d_shift[a][d];
            }
            rate[a][bc] = sum;
        }
    }
    for (int first = 0, a = 0; a < 3; a++, first += 6)
        drag_tensor(s, field_at(jet, FRIEDRICH_GAMMA + first), d_shift, rate[a], rhs + first);
}

void friedrich_rhs(const System *system, const Jet *jet, Real *restrict rhs) {
    const Friedrich *friedrich = (const Friedrich *)system;
    for (int v = FRIEDRICH_EVOLVED; v < FRIEDRICH_VARIABLES; v++)
        rhs[v] = real_of(0);
    if (friedrich->source_rhs)
        friedrich->source_rhs(friedrich, jet, rhs);

    Slice s;
    s.lapse = friedrich_lapse(jet->u);
    s.shift = field_at(jet, FRIEDRICH_SHIFT);
    friedrich_slice(jet, &s);
    slice_raise_connection(&s);
    RicciScalar R = {.value = jet->u[FRIEDRICH_R]};
    FOR1 (a) {
        s.a[a] = jet->du[a][FRIEDRICH_Q] + SUM(b, s.Gamma_udd[b][SYM(a, b)]);
        R.d[a] = jet->du[a][FRIEDRICH_R];
    }
    R.d0 = rhs[FRIEDRICH_R] - inner(s.shift.u, R.d);

    const Curvature c = curvature_at(&s, jet, FRIEDRICH_CURVATURE);
    metric_rhs(jet, &s, &c, rhs);
    gamma_rhs(jet, &s, &c, rhs + FRIEDRICH_GAMMA);
    curvature_rhs(&s, &c, &R, rhs + FRIEDRICH_CURVATURE);
}
