// The constraints of `damped`: Z4's, and the conformal ones in `friedrich`'s variables.
#include "physics/constraints.h"
#include "physics/damped/damped.h"

const char *const damped_constraint_names[DAMPED_CONSTRAINTS] = {"hamiltonian", "momentum", "Theta",
                                                                 "Z", SHARED_CONSTRAINT_NAMES};
const int damped_constraint_dimensions[DAMPED_CONSTRAINTS] = {2, 2, 1, 1,
                                                              SHARED_CONSTRAINT_DIMENSIONS};

// Divides six variables of a jet by chi, with the product rule.
static void undo_rescaling(Jet *jet, int first, Real per_chi, const Real d_log_chi[3]) {
    for (int v = first; v < first + 6; v++) {
        FOR1 (c)
            jet->du[c][v] = (jet->du[c][v] - jet->u[v] * d_log_chi[c]) * per_chi;
        jet->u[v] *= per_chi;
    }
}

static void convert_tensors(const Jet *jet, Real per_chi, const Real d_log_chi[3], Jet *out) {
    const Field g = field_at(jet, DAMPED_G), A = field_at(jet, DAMPED_A);
    const Real third = (jet->u[DAMPED_K_HAT] + 2 * jet->u[DAMPED_THETA]) * (1.0 / 3);
    for (int ab = 0; ab < 6; ab++) {
        out->u[FRIEDRICH_H + ab] = g.u[ab];
        out->u[FRIEDRICH_K + ab] = -(A.u[ab] + third * g.u[ab]);
        FOR1 (c) {
            const Real dK = jet->du[c][DAMPED_K_HAT] + 2 * jet->du[c][DAMPED_THETA];
            out->du[c][FRIEDRICH_H + ab] = g.d[c][ab];
            out->du[c][FRIEDRICH_K + ab] =
                -(A.d[c][ab] + third * g.d[c][ab] + dK * (1.0 / 3) * g.u[ab]);
        }
    }
    for (int v = 0; v < CURVATURE_VARIABLES; v++) {
        out->u[FRIEDRICH_CURVATURE + v] = jet->u[DAMPED_CURVATURE + v];
        FOR1 (c)
            out->du[c][FRIEDRICH_CURVATURE + v] = jet->du[c][DAMPED_CURVATURE + v];
    }
    const int rescaled[] = {FRIEDRICH_H, FRIEDRICH_K, FRIEDRICH_CURVATURE + CURVATURE_E,
                            FRIEDRICH_CURVATURE + CURVATURE_B, FRIEDRICH_CURVATURE + CURVATURE_R2};
    for (size_t i = 0; i < sizeof rescaled / sizeof *rescaled; i++)
        undo_rescaling(out, rescaled[i], per_chi, d_log_chi);
}

// d_d d_c h_ab, as [c][ab], from g = chi h
static void second_derivatives(const Jet *jet, Field h, Real per_chi, int d,
                               Real ddh[3][MAX_VARIABLES]) {
    FOR1 (c)
        for (int ab = 0; ab < 6; ab++) {
            const Real *dd = jet->ddu[SYM(c, d)];
            ddh[c][ab] = per_chi * (dd[DAMPED_G + ab] - dd[DAMPED_CHI] * h.u[ab] -
                                    jet->du[c][DAMPED_CHI] * h.d[d][ab] -
                                    jet->du[d][DAMPED_CHI] * h.d[c][ab]);
        }
}

// The Christoffel symbols of h, and d_d gamma^a = h^ae (d_d gamma_e - d_d h_ef gamma^f).
static void convert_connection(const Jet *jet, Real per_chi, Jet *out) {
    const Field h = field_at(out, FRIEDRICH_H);
    Real *gamma = out->u + FRIEDRICH_GAMMA, h_uu[6], lowered[3][6];
    invert(h.u, h_uu);
    christoffel_lowered(h, lowered);
    for (int bc = 0; bc < 6; bc++)
        FOR1 (a)
            gamma[6 * a + bc] = SUM(e, h_uu[SYM(a, e)] * lowered[e][bc]);
    for (int d = 0; d < 3; d++) {
        Real ddh[3][MAX_VARIABLES];
        second_derivatives(jet, h, per_chi, d, ddh);
        christoffel_lowered((Field){h.d[d], ddh}, lowered);
        for (int bc = 0; bc < 6; bc++) {
            FOR1 (e)
                lowered[e][bc] -= SUM(f, h.d[d][SYM(e, f)] * gamma[6 * f + bc]);
            FOR1 (a)
                out->du[d][FRIEDRICH_GAMMA + 6 * a + bc] = SUM(e, h_uu[SYM(a, e)] * lowered[e][bc]);
        }
    }
}

// 2 Z^a = Gamma^a - g^bc Gamma^a_bc
static Real Z_squared(const Jet *jet) {
    Real g_uu[6], lowered[3][6], G_d[3], G_u[3];
    adjugate(jet->u + DAMPED_G, g_uu);
    christoffel_lowered(field_at(jet, DAMPED_G), lowered);
    FOR1 (a)
        G_d[a] = contract(g_uu, lowered[a]);
    raise_vector(g_uu, G_d, G_u);
    return 0.25 * SUM(a, real_square(jet->u[DAMPED_GAMMA + a] - G_u[a]));
}

void damped_constraints(const Jet *jet, const RicciScalar *R, Real *squares) {
    const Real per_chi = 1 / real_at_least(jet->u[DAMPED_CHI], DAMPED_LEAST_CHI);
    Real d_log_chi[3];
    Jet converted;
    converted.u[FRIEDRICH_R] = R->value;
    FOR1 (a) {
        d_log_chi[a] = jet->du[a][DAMPED_CHI] * per_chi;
        converted.du[a][FRIEDRICH_R] = R->d[a];
    }
    convert_tensors(jet, per_chi, d_log_chi, &converted);
    convert_connection(jet, per_chi, &converted);

    const ConformalConstraints conformal = conformal_constraints(&converted);
    *squares++ = real_square(conformal.hamiltonian);
    *squares++ = inner(conformal.momentum, conformal.momentum);
    *squares++ = real_square(jet->u[DAMPED_THETA]);
    *squares++ = Z_squared(jet);
    for (int c = 1; c < CONFORMAL_CONSTRAINTS; c++)
        *squares++ = conformal.squares[c];
}
