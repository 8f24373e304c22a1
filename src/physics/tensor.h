// Tensors in three dimensions, as arrays of Reals. The loops over indices are unrolled, so that
// all indices are constants to the compiler. Suffixes give index positions: k_ud[a][b] is k^a_b.
#pragma once

#include "physics/system.h"

// Unrolled code with a sanitizer's checks on every access takes minutes to compile.
#ifdef NULLFOREST_SANITIZED
#define UNROLL_INDEX
#else
#define UNROLL_INDEX UNROLL
#endif

#define FOR1(a) UNROLL_INDEX for (int a = 0; (a) < 3; (a)++)
#define FOR2(a, b)                                                                                 \
    FOR1 (a)                                                                                       \
        FOR1 (b)
#define FOR3(a, b, c)                                                                              \
    FOR1 (a)                                                                                       \
        FOR1 (b)                                                                                   \
            FOR1 (c)
#define FOR_SYM(a, b)                                                                              \
    FOR2 (a, b)                                                                                    \
        if ((a) <= (b))

// The sum of a term over an index. It starts from -0, which the compiler may drop, unlike +0.
#define SUM(index, term)                                                                           \
    __extension__({                                                                                \
        Real sum_##index = real_of(-0.0);                                                          \
        FOR1 (index)                                                                               \
            sum_##index += (term);                                                                 \
        sum_##index;                                                                               \
    })

// Where a symmetric tensor keeps a component: xx xy xz yy yz zz.
#define SYM(a, b) ((a) + (b) + ((a) != 0 && (b) != 0))

// [e, NEXT(e), LAST(e)] is an even permutation.
#define NEXT(e) (((e) + 1) % 3)
#define LAST(e) (((e) + 2) % 3)

// A view of one tensor in a jet: u[component] and d[axis][component].
typedef struct {
    const Real *u, (*d)[MAX_VARIABLES];
} Field;

ALWAYS_INLINE Field field_at(const Jet *jet, int first) {
    return (Field){jet->u + first, (const Real(*)[MAX_VARIABLES])(jet->du[0] + first)};
}

ALWAYS_INLINE Real real_square(Real value) {
    return value * value;
}

// Keeps a NaN from either side.
ALWAYS_INLINE Real real_larger(Real a, Real b) {
    return real_select((a > b) | (a != a), a, b); // NOLINT(misc-redundant-expression)
}

ALWAYS_INLINE Real largest_diagonal(const Real X[6]) {
    return real_larger(X[SYM(0, 0)], real_larger(X[SYM(1, 1)], X[SYM(2, 2)]));
}

// The inverse times the determinant.
ALWAYS_INLINE void adjugate(const Real g[6], Real result[6]) {
    FOR_SYM (a, b)
        result[SYM(a, b)] = g[SYM(NEXT(a), NEXT(b))] * g[SYM(LAST(a), LAST(b))] -
                            g[SYM(NEXT(a), LAST(b))] * g[SYM(LAST(a), NEXT(b))];
}

// Returns the determinant.
ALWAYS_INLINE Real invert(const Real g[6], Real g_uu[6]) {
    adjugate(g, g_uu);
    const Real determinant = SUM(a, g[SYM(0, a)] * g_uu[SYM(0, a)]);
    const Real scale = 1 / determinant;
    FOR_SYM (a, b)
        g_uu[SYM(a, b)] *= scale;
    return determinant;
}

// X^ab Y_ab
ALWAYS_INLINE Real contract(const Real X[6], const Real Y[6]) {
    Real sum = real_of(-0.0);
    FOR_SYM (a, b)
        sum += (a == b ? 1 : 2) * X[SYM(a, b)] * Y[SYM(a, b)];
    return sum;
}

ALWAYS_INLINE Real inner(const Real v_u[3], const Real w_d[3]) {
    return SUM(a, v_u[a] * w_d[a]);
}

ALWAYS_INLINE void raise_vector(const Real g_uu[6], const Real v_d[3], Real v_u[3]) {
    FOR1 (a)
        v_u[a] = SUM(b, g_uu[SYM(a, b)] * v_d[b]);
}

NEVER_INLINE void raise_first(const Real g_uu[6], const Real X_dd[6], Real X_ud[restrict 3][3]) {
    FOR2 (b, a)
        X_ud[a][b] = SUM(c, g_uu[SYM(a, c)] * X_dd[SYM(c, b)]);
}

ALWAYS_INLINE void raise_second(const Real g_uu[6], const Real X_ud[3][3], Real X_uu[6]) {
    FOR_SYM (a, b)
        X_uu[SYM(a, b)] = SUM(c, X_ud[a][c] * g_uu[SYM(c, b)]);
}

ALWAYS_INLINE void remove_trace(const Real g[6], const Real g_uu[6], Real X[6]) {
    const Real third = contract(g_uu, X) * (1.0 / 3);
    FOR_SYM (a, b)
        X[SYM(a, b)] -= third * g[SYM(a, b)];
}

// v_(a w_b)
ALWAYS_INLINE Real outer(const Real v[3], const Real w[3], int a, int b) {
    return a == b ? v[a] * w[a] : 0.5 * (v[a] * w[b] + v[b] * w[a]);
}

// 2 X_c(a M^c_b)
ALWAYS_INLINE void product_twice(const Real X[6], const Real M_ud[3][3], Real product[6]) {
    FOR_SYM (a, b)
        product[SYM(a, b)] = real_of(-0.0);
    FOR3 (c, a, b)
        product[SYM(a, b)] += X[SYM(c, b)] * M_ud[c][a];
    FOR1 (a)
        product[SYM(a, a)] *= 2;
}

// The Christoffel symbols of the first kind.
ALWAYS_INLINE void christoffel_lowered(Field g, Real Gamma_ddd[3][6]) {
    FOR1 (a)
        FOR_SYM (b, c) {
            Real *Gamma = &Gamma_ddd[a][SYM(b, c)];
            if (a == b || a == c)
                *Gamma = 0.5 * g.d[b + c - a][SYM(a, a)];
            else if (b == c)
                *Gamma = g.d[b][SYM(a, b)] - 0.5 * g.d[a][SYM(b, b)];
            else
                *Gamma = 0.5 * (g.d[b][SYM(a, c)] + g.d[c][SYM(a, b)] - g.d[a][SYM(b, c)]);
        }
}

// D_c X_ab
ALWAYS_INLINE Real covariant_derivative(const Real Gamma_udd[3][6], Field X, int c, int a, int b) {
    Real sum = X.d[c][SYM(a, b)];
    FOR1 (e) {
        sum -= Gamma_udd[e][SYM(c, a)] * X.u[SYM(e, b)];
        sum -= Gamma_udd[e][SYM(c, b)] * X.u[SYM(a, e)];
    }
    return sum;
}
