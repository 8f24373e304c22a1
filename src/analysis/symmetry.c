#include "analysis/symmetry.h"

#include "base/numeric.h"

// An axial vector takes an extra sign from each mirror.
static unsigned axial_reflection(unsigned reflection) {
    return __builtin_parity(reflection) ? reflection ^ 7U : reflection;
}

void reflect_vector(unsigned reflection, double vector[3]) {
    FOR_AXES (d)
        if (reflection >> d & 1)
            vector[d] = 0 - vector[d]; // a zero keeps its plus sign
}

void reflect_axial_vector(unsigned reflection, double vector[3]) {
    reflect_vector(axial_reflection(reflection), vector);
}

Symmetry symmetry_of_domain(const Domain *domain) {
    Symmetry symmetry = NO_SYMMETRY;
    for (unsigned octant = 0; octant < REFLECTIONS; octant++) {
        double x[3] = {1, 1, 1};
        reflect_vector(octant, x);
        symmetry |= 1U << domain_fold(domain, x);
    }
    return symmetry;
}

bool reflection_maps(unsigned reflection, const double from[3], const double to[3], double size) {
    double image[3] = {from[0], from[1], from[2]};
    reflect_vector(reflection, image);
    return distance(image, to) <= 1e-6 * size;
}

Symmetry symmetry_about(Symmetry symmetry, const double point[3], double size) {
    Symmetry kept = NO_SYMMETRY;
    for (unsigned r = 0; r < REFLECTIONS; r++)
        if (symmetry_has(symmetry, r) && reflection_maps(r, point, point, size))
            kept |= 1U << r;
    return kept;
}

static void clear_components(unsigned axes, double vector[3]) {
    FOR_AXES (d)
        if (axes >> d & 1)
            vector[d] = 0;
}

void symmetrise_vector(Symmetry symmetry, double vector[3]) {
    for (unsigned r = 0; r < REFLECTIONS; r++)
        if (symmetry_has(symmetry, r))
            clear_components(r, vector);
}

void symmetrise_axial_vector(Symmetry symmetry, double vector[3]) {
    for (unsigned r = 0; r < REFLECTIONS; r++)
        if (symmetry_has(symmetry, r))
            clear_components(axial_reflection(r), vector);
}
