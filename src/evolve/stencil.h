// Sixth-order centred differences and Kreiss-Oliger dissipation on one cube.
#pragma once

#include "evolve/evolution.h"
#include "mesh/mesh.h"

// A cube in an array of fields whose outside is filled.
typedef struct {
    const Cube *array;
    const int *entry; // in its block's table
    long strides[3];  // of that table
    size_t variables;
    double spacing;
} Neighbourhood;

// For the cubes of one level; neighbourhood.entry is the caller's to set.
Neighbourhood neighbourhood_in(const Mesh *mesh, int level, const Cube *array);

static inline const Cube *neighbour(const Neighbourhood *around, long offset) {
    return around->array + around->entry[offset] * around->variables;
}

// What a cube's stencils give, in parts of one SIMD vector.
typedef struct {
    Jet jets[CUBE_PARTS];
    Cube dissipation[MAX_VARIABLES]; // to be added to the rates
} Differences;

// Memory that the next cube will need: fetching it is spread over this one's work.
enum { PREFETCHED_SLOTS = 6 };
typedef struct {
    const Cube *slots[PREFETCHED_SLOTS];
} Prefetch;

// Sets all but the jets' x and time.
void stencil_apply(const Problem *problem, const Neighbourhood *around, const Prefetch *ahead,
                   Differences *result);

// The squared gradient of one variable.
Cube stencil_gradient_squared(const Neighbourhood *around, int variable);

// The dissipation's strength along an axis, given the shift along it.
ALWAYS_INLINE Real dissipation_strength(const Problem *problem, Real shift) {
    return problem->dissipation + problem->shift_dissipation * real_sqrt(shift * shift + 0.01);
}

// The largest values of the stencils' symbols, times the spacing: first derivative, and root of the
// second.
#define FIRST_DERIVATIVE_BOUND 1.586
#define SECOND_DERIVATIVE_BOUND 2.459
