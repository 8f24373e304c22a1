// Groups of reflections. A reflection is a mask of the axes that it reverses, as in domain_fold.
#pragma once

#include "base/domain.h"

// Bit r is set if reflection r belongs to the group. Bit 0, the identity, always is.
typedef unsigned Symmetry;

enum { NO_SYMMETRY = 1, REFLECTIONS = 8 };

static inline bool symmetry_has(Symmetry symmetry, unsigned reflection) {
    return symmetry >> reflection & 1;
}

Symmetry symmetry_of_domain(const Domain *domain);

// The reflections of the group that keep a point in place, to a millionth of `size`.
Symmetry symmetry_about(Symmetry symmetry, const double point[3], double size);

// Whether the reflection takes `from` to `to`, to a millionth of `size`.
bool reflection_maps(unsigned reflection, const double from[3], const double to[3], double size);

void reflect_vector(unsigned reflection, double vector[3]);
void reflect_axial_vector(unsigned reflection, double vector[3]);

// Clear the components that the group forbids.
void symmetrise_vector(Symmetry symmetry, double vector[3]);
void symmetrise_axial_vector(Symmetry symmetry, double vector[3]);
