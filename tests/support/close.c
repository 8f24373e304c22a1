#include "support/close.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "support/ranks.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

double largest_difference(const double *a, const double *b, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = larger(largest, fabs(a[i] - b[i]));
    return largest;
}

bool is_close(double actual, double expected, double absolute, double relative) {
    double difference = fabs(actual - expected);
    return isfinite(difference) && difference <= absolute + relative * fabs(expected);
}

void fail_test(const char *format, ...) {
    char message[16384];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (is_launched_rank())
        error_abort("%s", message);
    cr_assert_fail("%s", message);
    abort();
}

static _Noreturn void fail_at(Place place, const char *finding, const char *format,
                              va_list arguments) {
    char note[8192];
    vsnprintf(note, sizeof note, format, arguments);
    fail_test("%s:%d: %s %s.%s", place.file, place.line, place.expression, finding, note);
}

void check_close(Place place, double actual, double expected, double absolute, double relative,
                 const char *format, ...) {
    if (is_close(actual, expected, absolute, relative))
        return;
    va_list arguments;
    va_start(arguments, format);
    fail_at(place,
            text_format("is %.16g, not %.16g: off by %.3g, and %.3g is allowed", actual, expected,
                        actual - expected, absolute + relative * fabs(expected)),
            format, arguments);
}

void check_between(Place place, double actual, double lowest, double highest, const char *format,
                   ...) {
    if (actual >= lowest && actual <= highest)
        return;
    va_list arguments;
    va_start(arguments, format);
    fail_at(place, text_format("is %.16g, outside [%g, %g]", actual, lowest, highest), format,
            arguments);
}

void check_that(Place place, bool holds, const char *format, ...) {
    if (holds)
        return;
    va_list arguments;
    va_start(arguments, format);
    fail_at(place, "is false", format, arguments);
}

void check_contains(Place place, const char *text, const char *part) {
    if (!text || !strstr(text, part))
        fail_test("%s:%d: %s lacks \"%s\":\n%s", place.file, place.line, place.expression, part,
                  text ? text : "(null)");
}
