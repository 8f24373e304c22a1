// Comparisons that a NaN fails. A printf format and its arguments may follow the last number.
#pragma once

#include <criterion/criterion.h>
#include <math.h>
#include <stdbool.h>

// |actual - expected| <= tolerance
#define assert_close(actual, expected, tolerance, ...)                                             \
    check_close(PLACE_OF(actual), actual, expected, tolerance, 0, " " __VA_ARGS__)
// |actual - expected| <= tolerance |expected|
#define assert_relative(actual, expected, tolerance, ...)                                          \
    check_close(PLACE_OF(actual), actual, expected, 0, tolerance, " " __VA_ARGS__)
#define assert_between(actual, lowest, highest, ...)                                               \
    check_between(PLACE_OF(actual), actual, lowest, highest, " " __VA_ARGS__)
#define assert_at_most(actual, highest, ...) assert_between(actual, -INFINITY, highest, __VA_ARGS__)
#define assert_at_least(actual, lowest, ...) assert_between(actual, lowest, INFINITY, __VA_ARGS__)
// Like cr_assert, but these and those above also work in a TestOnRanks.
#define assert_that(condition, ...) check_that(PLACE_OF(condition), condition, " " __VA_ARGS__)
#define assert_contains(text, part) check_contains(PLACE_OF(text), text, part)

// The order of convergence from the errors at two spacings whose ratio is `refinement`.
static inline double convergence_order(double coarse_error, double fine_error, double refinement) {
    return log(coarse_error / fine_error) / log(refinement);
}

// NaN if either array holds one.
double largest_difference(const double *a, const double *b, size_t count);

bool is_close(double actual, double expected, double absolute, double relative);

typedef struct {
    const char *file, *expression;
    int line;
} Place;
#define PLACE_OF(expression) ((Place){__FILE__, #expression, __LINE__})

_Noreturn void fail_test(const char *format, ...) __attribute__((format(printf, 1, 2)));
void check_close(Place place, double actual, double expected, double absolute, double relative,
                 const char *format, ...) __attribute__((format(printf, 6, 7)));
void check_between(Place place, double actual, double lowest, double highest, const char *format,
                   ...) __attribute__((format(printf, 5, 6)));
void check_that(Place place, bool holds, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void check_contains(Place place, const char *text, const char *part);
