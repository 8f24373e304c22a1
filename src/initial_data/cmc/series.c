#include "initial_data/cmc/series.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "numerics/harmonics.h"

#include <string.h>

// Two derivatives magnify what is left out by up to 1e5.
static const double negligible = 1e-12;

enum { OUTLINE_DEGREE = 4, OUTLINE_TERMS = 5 };

Series series_create(int max_degree, SeriesSymmetry symmetry, const double *edges,
                     int shell_count) {
    Series series = {.max_degree = max_degree, .shell_count = shell_count};
    series.modes = NEW(Mode, harmonic_count(max_degree));
    for (int m = 0; m <= max_degree; m = m > 0 ? -m : 1 - m)
        for (int l = abs(m); l <= max_degree; l++)
            if (harmonic_is_invariant(l, m, symmetry.flips) && (!symmetry.axial || m == 0))
                series.modes[series.mode_count++] = (Mode){l, m};
    series.edges = COPY_OF(edges, shell_count + 1);
    series.coefficients = NEW(double, shell_count *series_shell_size(&series));
    series.terms = NEW(SeriesTerm, shell_count * series.mode_count);
    series.term_count = NEW(int, shell_count);
    series.outline = NEW(SeriesTerm, shell_count * series.mode_count);
    series.outline_count = NEW(int, shell_count);
    return series;
}

void series_copy_modes(Series *series, const Series *from) {
    for (int i = 0; i < series->mode_count; i++)
        for (int j = 0; j < from->mode_count; j++) {
            if (series->modes[i].l != from->modes[j].l || series->modes[i].m != from->modes[j].m)
                continue;
            for (int shell = 0; shell < series->shell_count; shell++)
                memcpy(
                    &series->coefficients[(size_t)(shell * series->mode_count + i) * SHELL_TERMS],
                    &from->coefficients[(size_t)(shell * from->mode_count + j) * SHELL_TERMS],
                    SHELL_TERMS * sizeof(double));
        }
}

void series_release(Series *series) {
    free(series->modes);
    free(series->edges);
    free(series->coefficients);
    free(series->terms);
    free(series->term_count);
    free(series->outline);
    free(series->outline_count);
    *series = (Series){0};
}

void series_trim(Series *series, int shell, double scale) {
    const double *coefficients = &series->coefficients[(size_t)shell * series_shell_size(series)];
    for (int i = 0; i < series_shell_size(series); i++)
        scale = larger(scale, fabs(coefficients[i]));
    SeriesTerm *terms = &series->terms[(size_t)shell * series->mode_count];
    int kept = 0;
    for (int i = 0; i < series->mode_count; i++, coefficients += SHELL_TERMS) {
        int count = SHELL_TERMS;
        while (count > 0 && fabs(coefficients[count - 1]) <= negligible * scale)
            count--;
        if (count > 0)
            terms[kept++] =
                (SeriesTerm){series->modes[i].l, series->modes[i].m, count, coefficients};
    }
    series->term_count[shell] = kept;
    SeriesTerm *outline = &series->outline[(size_t)shell * series->mode_count];
    series->outline_count[shell] = 0;
    for (SeriesTerm *term = terms; term < terms + kept; term++)
        if (term->l <= OUTLINE_DEGREE)
            outline[series->outline_count[shell]++] = (SeriesTerm){
                term->l, term->m, term->count < OUTLINE_TERMS ? term->count : OUTLINE_TERMS,
                term->coefficients};
}

ALWAYS_INLINE void chebyshev(const double edges[2], Real s, Real T[SHELL_TERMS][3], int orders,
                             int count) {
    const double slope = 2 / (edges[1] - edges[0]);
    const Real t = (s - edges[0]) * slope - 1;
    T[0][0] = T[1][1] = real_of(1);
    T[1][0] = t;
    T[0][1] = T[0][2] = T[1][2] = real_of(0);
    for (int k = 2; k < count; k++) {
        memcpy(T[k], T[k - 2], orders * sizeof(Real));
        recurrence_step((Recurrence){2, 1}, t, T[k - 1], T[k], orders);
    }
    for (int k = 1; orders > 1 && k < count; k++) {
        T[k][1] *= slope;
        T[k][2] *= slope * slope;
    }
}

void series_basis(const Series *series, int shell, Real s, Real T[SHELL_TERMS][3]) {
    chebyshev(&series->edges[shell], s, T, 3, SHELL_TERMS);
}

// The terms of one shell that are still to be summed.
typedef struct {
    const SeriesTerm *term, *end;
    Real T[SHELL_TERMS][3];
} Cursor;

ALWAYS_INLINE void cursor_start(Cursor *cursor, const Series *series, int shell, Real s, int orders,
                                bool in_outline) {
    cursor->term =
        &(in_outline ? series->outline : series->terms)[(size_t)shell * series->mode_count];
    cursor->end = cursor->term + (in_outline ? series->outline_count : series->term_count)[shell];
    chebyshev(&series->edges[shell], s, cursor->T, orders,
              in_outline ? OUTLINE_TERMS : SHELL_TERMS);
}

// Sums the next run of terms with one m, without their factor in x + i y.
// sum[i][j] is differentiated i times by s and j times by z, for i + j < orders.
ALWAYS_INLINE void sum_over_l(Cursor *cursor, Real z, Real sum[3][3], int orders) {
    const SeriesTerm *term = cursor->term;
    const int m = term->m, order = abs(m);
    const Recurrence *r = legendre_recurrence(order);
    Real Q[3] = {real_of((m ? M_SQRT2 : 1) * r[order].a)}, before[3] = {0};
    FOR2 (i, j)
        sum[i][j] = real_of(0);
    for (int l = order; term < cursor->end && term->m == m; term++) {
        while (l < term->l) {
            recurrence_step(r[++l], z, Q, before, orders);
            FOR1 (i) {
                const Real next = before[i];
                before[i] = Q[i];
                Q[i] = next;
            }
        }
        Real radial[3] = {0};
        for (int k = 0; k < term->count; k++)
            FOR1 (i)
                if (i < orders)
                    radial[i] += term->coefficients[k] * cursor->T[k][i];
        FOR2 (i, j)
            if (i + j < orders)
                sum[i][j] += radial[i] * Q[j];
    }
    cursor->term = term;
}

// The lanes whose radius lies in a shell. The last shell takes all beyond it, and NaNs.
static bool lanes_in_shell(const Series *series, int shell, Real s, Mask *lanes) {
    *lanes = ~(s < series->edges[shell]);
    if (shell + 1 < series->shell_count)
        *lanes &= s < series->edges[shell + 1];
    int64_t any = 0;
    for (int lane = 0; lane < SIMD_WIDTH; lane++)
        any |= (*lanes)[lane];
    return any != 0;
}

ALWAYS_INLINE Real value_in_shell(const Series *series, int shell, Real s, const Real n[3],
                                  bool in_outline) {
    Cursor cursor;
    cursor_start(&cursor, series, shell, s, 1, in_outline);
    Real total = real_of(0), real = real_of(1), imaginary = real_of(0);
    for (int power = 0; cursor.term < cursor.end;) {
        const int m = cursor.term->m;
        for (; power < abs(m); power++) {
            const Real next = real * n[0] - imaginary * n[1];
            imaginary = real * n[1] + imaginary * n[0];
            real = next;
        }
        Real sum[3][3];
        sum_over_l(&cursor, n[2], sum, 1);
        total += sum[0][0] * (m < 0 ? imaginary : real);
    }
    return total;
}

ALWAYS_INLINE Real value_at(const Series *series, Real s, const Real n[3], bool in_outline) {
    Real result = real_of(0);
    Mask lanes;
    for (int shell = 0; shell < series->shell_count; shell++)
        if (lanes_in_shell(series, shell, s, &lanes))
            result = real_select(lanes, value_in_shell(series, shell, s, n, in_outline), result);
    return result;
}

Real series_value(const Series *series, Real s, const Real n[3]) {
    return value_at(series, s, n, false);
}

Real series_outline(const Series *series, Real s, const Real n[3]) {
    return value_at(series, s, n, true);
}

// The chain rule for a function of s and z, whose partial derivatives are F[by s][by z].
static Smooth compose_two(const Smooth *s, const Smooth *z, Real F[3][3]) {
    Smooth result = smooth_compose(s, F[0][0], F[1][0], F[2][0]);
    const Smooth along_z = smooth_compose(z, real_of(0), F[0][1], F[0][2]);
    smooth_add(&result, real_of(1), &along_z);
    FOR_SYM (a, b)
        result.dd[SYM(a, b)] += 2 * F[1][1] * outer(s->d, z->d, a, b);
    return result;
}

static Smooth smooth_in_shell(const Series *series, int shell, const Smooth *s, const Smooth n[3]) {
    Cursor cursor;
    cursor_start(&cursor, series, shell, s->value, 3, false);
    Smooth total = smooth_constant(0), real = smooth_constant(1), imaginary = smooth_constant(0);
    for (int power = 0; cursor.term < cursor.end;) {
        const int m = cursor.term->m;
        for (; power < abs(m); power++)
            smooth_turn(&real, &imaginary, n);
        Real sum[3][3];
        sum_over_l(&cursor, n[2].value, sum, 3);
        const Smooth factor = compose_two(s, &n[2], sum);
        const Smooth term = smooth_product(&factor, m < 0 ? &imaginary : &real);
        smooth_add(&total, real_of(1), &term);
    }
    return total;
}

Smooth series_smooth(const Series *series, const Smooth *s, const Smooth n[3]) {
    Smooth result = smooth_constant(0);
    Mask lanes;
    for (int shell = 0; shell < series->shell_count; shell++) {
        if (!lanes_in_shell(series, shell, s->value, &lanes))
            continue;
        const Smooth here = smooth_in_shell(series, shell, s, n);
        result = smooth_select(lanes, &here, &result);
    }
    return result;
}
