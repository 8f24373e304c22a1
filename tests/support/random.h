// A seeded generator (SplitMix64), the same on every machine: `Random random = {42};`
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random) {
    uint64_t bits = random->state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

static inline double random_between(Random *random, double lowest, double highest) {
    return lowest + (highest - lowest) * (double)(random_bits(random) >> 11) * 0x1p-53;
}

// From 0 to count - 1.
static inline int random_below(Random *random, int count) {
    return (int)(random_bits(random) % (uint64_t)count);
}
