// Fields are stored in cubes of 2 x 2 x 2 cells. A cube of one variable is a cache line, fits every
// even block size, and treats the axes alike. Bit d of a cell's number is its place on axis d.
#pragma once

#include "base/simd.h"

enum { CUBE_CELLS = 8, CUBE_PARTS = CUBE_CELLS / SIMD_WIDTH };

// How far the stencils reach beyond a block, in cubes.
enum { REACH = 2 };

typedef union {
    Real part[CUBE_PARTS];
    double cell[CUBE_CELLS];
} Cube;

#define FOR_PARTS(p) UNROLL for (int p = 0; (p) < CUBE_PARTS; (p)++)

// For the kernels, in place of an assignment. GCC may copy a union through the stack in pieces that
// are narrower than a Real, and reading that Real back then stalls until they reach the cache.
ALWAYS_INLINE void cube_load(Cube *to, const Cube *from) {
    FOR_PARTS (p)
        to->part[p] = from->part[p];
}

// One part of the cube whose lower layer along `axis` is layer `from_a` of a, and whose upper layer
// is layer `from_b` of b. With constant arguments this is one shuffle, or none.
ALWAYS_INLINE Real cube_layers(const Cube *a, int from_a, const Cube *b, int from_b, int axis,
                               int part) {
    const int bit = 1 << axis;
    if (bit >= SIMD_WIDTH) {
        const int part_bit = bit / SIMD_WIDTH, lower = part & ~part_bit;
        return part & part_bit ? b->part[lower + from_b * part_bit]
                               : a->part[lower + from_a * part_bit];
    }
#define SOURCE_LANE(i) ((i)&bit ? SIMD_WIDTH + (i)-bit + from_b * bit : (i) + from_a * bit)
    const Mask lanes = {
        SOURCE_LANE(0),
        SOURCE_LANE(1),
#if SIMD_WIDTH > 2
        SOURCE_LANE(2),
        SOURCE_LANE(3),
#endif
#if SIMD_WIDTH > 4
        SOURCE_LANE(4),
        SOURCE_LANE(5),
        SOURCE_LANE(6),
        SOURCE_LANE(7),
#endif
    };
#undef SOURCE_LANE
#if defined(__clang__)
    Real result;
    UNROLL for (int i = 0; i < SIMD_WIDTH; i++) result[i] =
        (i & bit ? b : a)->part[part][lanes[i] % SIMD_WIDTH];
    return result;
#else
    return __builtin_shuffle(a->part[part], b->part[part], lanes);
#endif
}

// The values at offsets -4 to 4 along an axis, for the cells of one part of a cube.
typedef struct {
    Real centre, ahead[4], behind[4];
} Line;

// From five cubes in a row, the middle one being the centre.
_Static_assert(REACH == 2, "a Line spans the cubes within reach, and no others");
ALWAYS_INLINE Line cube_line(const Cube row[5], int axis, int part) {
    const Cube *m2 = &row[0], *m1 = &row[1], *c = &row[2], *p1 = &row[3], *p2 = &row[4];
    return (Line){c->part[part],
                  {cube_layers(c, 1, p1, 0, axis, part), p1->part[part],
                   cube_layers(p1, 1, p2, 0, axis, part), p2->part[part]},
                  {cube_layers(m1, 1, c, 0, axis, part), m1->part[part],
                   cube_layers(m2, 1, m1, 0, axis, part), m2->part[part]}};
}
