// Small arithmetic on doubles and on points.
#pragma once

#include <math.h>

#define FOR_AXES(d) for (int d = 0; (d) < 3; (d)++)
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

// Unlike fmax, keeps a NaN from either side, so that it shows in every norm.
static inline double larger(double a, double b) {
    return isnan(a) || a > b ? a : b;
}

static inline double square(double value) {
    return value * value;
}

static inline double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double distance(const double a[3], const double b[3]) {
    return sqrt(square(a[0] - b[0]) + square(a[1] - b[1]) + square(a[2] - b[2]));
}
