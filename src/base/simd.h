// The widest vector of doubles that the target has. C's arithmetic operators work on it.
#pragma once

#include <math.h>
#include <stdint.h>

#if defined(__AVX512F__)
#define SIMD_WIDTH 8
#elif defined(__AVX__)
#define SIMD_WIDTH 4
#else
#define SIMD_WIDTH 2
#endif

typedef double Real __attribute__((vector_size(SIMD_WIDTH * sizeof(double))));
// What a comparison of two Reals gives: all bits set in the lanes where it holds.
typedef int64_t Mask __attribute__((vector_size(SIMD_WIDTH * sizeof(double))));

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

#if defined(__SSE2__)
#include <immintrin.h>
#endif

ALWAYS_INLINE Real real_of(double value) {
    return value - (Real){0};
}

ALWAYS_INLINE Real real_select(Mask condition, Real yes, Real no) {
    return (Real)(((Mask)yes & condition) | ((Mask)no & ~condition));
}

// A NaN in value passes through, so that a floor never hides one.
ALWAYS_INLINE Real real_at_least(Real value, double floor) {
    return real_select(value < floor, real_of(floor), value);
}

ALWAYS_INLINE Real real_at_most(Real value, double ceiling) {
    return real_select(value > ceiling, real_of(ceiling), value);
}

ALWAYS_INLINE Real real_abs(Real value) {
    return (Real)((Mask)value & INT64_MAX);
}

ALWAYS_INLINE Real real_sqrt(Real value) {
#if SIMD_WIDTH == 8
    return _mm512_sqrt_pd(value);
#elif SIMD_WIDTH == 4
    return _mm256_sqrt_pd(value);
#else
    return (Real){sqrt(value[0]), sqrt(value[1])};
#endif
}
