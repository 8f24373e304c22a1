// The widest vector of doubles that the target has. C's arithmetic operators work on it.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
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
// For the larger tensor operations. One copy of each keeps a whole right-hand side small enough for
// the processor's cache of decoded instructions, and their operands are not copied to the stack.
#define NEVER_INLINE static __attribute__((noinline, unused))
#define UNROLL _Pragma("GCC unroll 16")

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

// Not zero in the lanes that hold a NaN or an infinity.
ALWAYS_INLINE Mask real_not_finite(Real value) {
    return (Mask)(value - value); // NOLINT(misc-redundant-expression)
}

ALWAYS_INLINE bool mask_any(Mask mask) {
    int64_t any = 0;
    UNROLL for (int lane = 0; lane < SIMD_WIDTH; lane++) any |= mask[lane];
    return any != 0;
}

// A function of one double, in each lane.
static inline Real real_map(double (*function)(double), Real argument) {
    for (int lane = 0; lane < SIMD_WIDTH; lane++)
        argument[lane] = function(argument[lane]);
    return argument;
}

// Through GCC's builtins, since reading <immintrin.h> would triple the time to compile most files.
// Those of clang change between its releases, and it makes one instruction of the loop.
ALWAYS_INLINE Real real_sqrt(Real value) {
#if defined(__clang__) || SIMD_WIDTH == 2
    UNROLL for (int lane = 0; lane < SIMD_WIDTH; lane++) value[lane] = sqrt(value[lane]);
    return value;
#elif SIMD_WIDTH == 8
    enum { CURRENT_ROUNDING = 4 };
    return __builtin_ia32_sqrtpd512_mask(value, value, 0xFF, CURRENT_ROUNDING);
#else
    return __builtin_ia32_sqrtpd256(value);
#endif
}
