#include "numerics/taylor.h"

#include "base/error.h"
#include "base/memory.h"

// The monomials of degree up to 3 in four variables, and the series that one calculation may make.
enum { TERMS = 35, MAX_SERIES = 1024 };

#define BIT(term) ((uint64_t)1 << (term))
#define FOR_TERMS(term, set)                                                                       \
    for (uint64_t term##_left = (set), term;                                                       \
         term##_left && ((term) = __builtin_ctzll(term##_left), true);                             \
         term##_left &= term##_left - 1)

struct TaylorSeries {
    uint64_t terms; // the coefficients outside this set are zero, and are not stored
    Real coefficient[TERMS];
};
typedef struct TaylorSeries TaylorSeries;

// A monomial is a sorted triple of coordinates, padded with TAYLOR_NONE. Term 0 is the constant.
static struct {
    int factors[TERMS][3];
    uint8_t term[5][5][5];
    uint8_t product[TERMS][TERMS];
    double factorial[TERMS];
    uint64_t partners[TAYLOR_MAX_ORDER + 1][TERMS]; // whose product with a term is within an order
    uint64_t holding[4];                            // the terms that hold each coordinate
} monomials;

// Each thread has its own. The series are on the heap, being too large for a thread's storage.
static _Thread_local struct {
    TaylorSeries *series;
    int count, order;
} calculation;

static int degree(int term) {
    const int *factors = monomials.factors[term];
    return (factors[0] != TAYLOR_NONE) + (factors[1] != TAYLOR_NONE) + (factors[2] != TAYLOR_NONE);
}

static void add_monomial(int term, int i, int j, int k) {
    const int factors[3] = {i, j, k};
    for (int n = 0; n < 3; n++) {
        int a = factors[n], b = factors[(n + 1) % 3], c = factors[(n + 2) % 3];
        monomials.factors[term][n] = a;
        monomials.term[a][b][c] = monomials.term[a][c][b] = (uint8_t)term;
        if (a != TAYLOR_NONE)
            monomials.holding[a] |= BIT(term);
    }
    int repeats = (i == j && j != TAYLOR_NONE) + (j == k && k != TAYLOR_NONE);
    monomials.factorial[term] = (const double[]){1, 2, 6}[repeats];
}

static void add_product(int a, int b) {
    int total = degree(a) + degree(b);
    if (total > TAYLOR_MAX_ORDER)
        return;
    int factors[3] = {TAYLOR_NONE, TAYLOR_NONE, TAYLOR_NONE};
    for (int n = 0; n < total; n++)
        factors[n] = n < degree(a) ? monomials.factors[a][n] : monomials.factors[b][n - degree(a)];
    monomials.product[a][b] = monomials.term[factors[0]][factors[1]][factors[2]];
    for (int order = total; order <= TAYLOR_MAX_ORDER; order++)
        monomials.partners[order][a] |= BIT(b);
}

// Before main, so that no two threads race to do it, and before the program's own constructors.
__attribute__((constructor(102))) static void list_monomials(void) {
    int term = 0;
    for (int i = TAYLOR_NONE; i >= 0; i--)
        for (int j = TAYLOR_NONE; j >= i; j--)
            for (int k = TAYLOR_NONE; k >= j; k--)
                add_monomial(term++, i, j, k);
    for (int a = 0; a < TERMS; a++)
        for (int b = 0; b < TERMS; b++)
            add_product(a, b);
}

static TaylorSeries *new_series(uint64_t terms) {
    if (calculation.count == MAX_SERIES)
        error_abort("a formula in Taylor arithmetic has more than %d operations", MAX_SERIES);
    TaylorSeries *series = &calculation.series[calculation.count++];
    series->terms = terms;
    return series;
}

static uint64_t terms_of(Taylor a) {
    return a ? a->terms : 0;
}

static Real coefficient_of(Taylor a, uint64_t term) {
    return terms_of(a) & BIT(term) ? a->coefficient[term] : real_of(0);
}

void taylor_begin(int order, const Real event[4], Taylor coordinates[4]) {
    if (!calculation.series)
        calculation.series = NEW(TaylorSeries, MAX_SERIES);
    calculation.count = 0;
    calculation.order = order;
    for (int i = 0; i < 4; i++) {
        int linear = monomials.term[i][TAYLOR_NONE][TAYLOR_NONE];
        TaylorSeries *coordinate = new_series(BIT(0) | (order > 0 ? BIT(linear) : 0));
        coordinate->coefficient[0] = event[i];
        coordinate->coefficient[linear] = real_of(1);
        coordinates[i] = coordinate;
    }
}

Taylor taylor_constant(double value) {
    if (value == 0)
        return NULL;
    TaylorSeries *constant = new_series(BIT(0));
    constant->coefficient[0] = real_of(value);
    return constant;
}

// a + factor b
static Taylor combine(Taylor a, double factor, Taylor b) {
    if (!b || factor == 0)
        return a;
    TaylorSeries *sum = new_series(terms_of(a) | b->terms);
    FOR_TERMS(term, sum->terms) {
        sum->coefficient[term] = coefficient_of(a, term) + factor * coefficient_of(b, term);
    }
    return sum;
}

Taylor taylor_add(Taylor a, Taylor b) {
    return a ? combine(a, 1, b) : b;
}

Taylor taylor_subtract(Taylor a, Taylor b) {
    return combine(a, -1, b);
}

Taylor taylor_scale(double factor, Taylor a) {
    return combine(NULL, factor, a);
}

Taylor taylor_offset(double offset, Taylor a) {
    return taylor_add(a, taylor_constant(offset));
}

// The product of some terms of a with some terms of b.
static TaylorSeries *multiply_terms(Taylor a, uint64_t of_a, Taylor b, uint64_t of_b) {
    const uint64_t *partners = monomials.partners[calculation.order];
    TaylorSeries *product = new_series(0);
    uint64_t written = 0;
    FOR_TERMS(i, of_a) {
        Real factor = a->coefficient[i];
        FOR_TERMS(j, of_b & partners[i]) {
            int term = monomials.product[i][j];
            Real before = written & BIT(term) ? product->coefficient[term] : real_of(0);
            product->coefficient[term] = before + factor * b->coefficient[j];
            written |= BIT(term);
        }
    }
    product->terms = written;
    return product;
}

Taylor taylor_multiply(Taylor a, Taylor b) {
    return a && b ? multiply_terms(a, a->terms, b, b->terms) : NULL;
}

Taylor taylor_square(Taylor a) {
    return taylor_multiply(a, a);
}

// f(a), from the derivatives of f at a's value: the sum of f[n] (a - value)^n / n!.
static Taylor compose(Taylor a, const Real f[TAYLOR_MAX_ORDER + 1]) {
    uint64_t varying = terms_of(a) & ~BIT(0);
    TaylorSeries *result = new_series(BIT(0) | varying);
    result->coefficient[0] = f[0];
    FOR_TERMS(term, varying) {
        result->coefficient[term] = f[1] * a->coefficient[term];
    }
    Taylor power = a;
    double weight = 1;
    for (int n = 2; varying && n <= calculation.order; n++) {
        power = multiply_terms(power, power->terms & ~BIT(0), a, varying);
        weight /= n;
        FOR_TERMS(term, power->terms) {
            result->coefficient[term] =
                coefficient_of(result, term) + weight * f[n] * power->coefficient[term];
        }
        result->terms |= power->terms;
    }
    return result;
}

Taylor taylor_divide(Taylor a, Taylor b) {
    Real r = 1 / taylor_value(b), rr = r * r;
    return taylor_multiply(a, compose(b, (const Real[]){r, -rr, 2 * r * rr, -6 * rr * rr}));
}

Taylor taylor_sqrt(Taylor a) {
    Real root = real_sqrt(taylor_value(a)), r = 1 / taylor_value(a), slope = 0.5 * root * r;
    return compose(a, (const Real[]){root, slope, -0.5 * slope * r, 0.75 * slope * r * r});
}

Taylor taylor_exp(Taylor a) {
    Real value = real_map(exp, taylor_value(a));
    return compose(a, (const Real[]){value, value, value, value});
}

Taylor taylor_cos(Taylor a) {
    Real cosine = real_map(cos, taylor_value(a)), sine = real_map(sin, taylor_value(a));
    return compose(a, (const Real[]){cosine, -sine, -cosine, sine});
}

Real taylor_value(Taylor a) {
    return coefficient_of(a, 0);
}

Real taylor_derivative(Taylor a, int i, int j, int k) {
    int term = monomials.term[i][j][k];
    return monomials.factorial[term] * coefficient_of(a, term);
}

bool taylor_depends_on(Taylor a, int coordinate) {
    return terms_of(a) & monomials.holding[coordinate];
}
