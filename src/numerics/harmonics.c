#include "numerics/harmonics.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"

#include <gsl/gsl_integration.h>

// Sets the eight mirror images of a point in the first octant.
static void place_images(SphereGrid *grid, int ring, int column, double z, double weight) {
    int rings = grid->rings;
    double across = sqrt((1 - z) * (1 + z)), phi = (column + 0.5) * M_PI / rings;
    const int columns[4] = {column, rings - 1 - column, 2 * rings - 1 - column, rings + column};
    for (unsigned image = 0; image < 8; image++) {
        int i = image & 4 ? rings - 1 - ring : ring, j = columns[image & 3];
        SpherePoint *point = &grid->at[2 * rings * i + j];
        *point = (SpherePoint){.theta = acos(image & 4 ? -z : z),
                               .phi = (j + 0.5) * M_PI / rings,
                               .direction = {across * cos(phi), across * sin(phi), z},
                               .weight = weight * M_PI / rings};
        FOR_AXES (d)
            point->direction[d] *= image >> d & 1 ? -1 : 1;
    }
}

SphereGrid sphere_grid_create(int rings) {
    rings += rings % 2;
    SphereGrid grid = {rings, 2 * rings * rings, NEW(SpherePoint, 2 * rings * rings)};
    gsl_integration_fixed_workspace *rule =
        gsl_integration_fixed_alloc(gsl_integration_fixed_legendre, rings, -1, 1, 0, 0);
    const double *nodes = gsl_integration_fixed_nodes(rule);
    const double *weights = gsl_integration_fixed_weights(rule);
    for (int ring = 0; ring < rings / 2; ring++)
        for (int column = 0; column < rings / 2; column++)
            place_images(&grid, ring, column, -nodes[ring], weights[ring]);
    gsl_integration_fixed_free(rule);
    return grid;
}

void sphere_grid_release(SphereGrid *grid) {
    free(grid->at);
    *grid = (SphereGrid){0};
}

static Recurrence recurrences[MAX_HARMONIC_DEGREE + 1][MAX_HARMONIC_DEGREE + 1]; // [m][l]

// Before main, so that no two threads race to do it, and before the program's own constructors.
__attribute__((constructor(102))) static void tabulate_recurrences(void) {
    for (int m = 0; m <= MAX_HARMONIC_DEGREE; m++) {
        Recurrence *r = recurrences[m];
        r[m].a =
            m ? recurrences[m - 1][m - 1].a * sqrt((2 * m + 1.0) / (2 * m)) : sqrt(0.25 / M_PI);
        for (int l = m + 1; l <= MAX_HARMONIC_DEGREE; l++) {
            r[l].a = sqrt((4.0 * l * l - 1) / (l * l - m * m));
            r[l].b = l > m + 1 ? r[l].a / r[l - 1].a : 0;
        }
    }
}

const Recurrence *legendre_recurrence(int m) {
    return recurrences[m];
}

// The harmonics' factors in theta, for m >= 0.
static void legendre_functions(int max_degree, double cosine, double sine, double *p) {
    if (max_degree > MAX_HARMONIC_DEGREE)
        error_abort("harmonics go no further than the degree %d", MAX_HARMONIC_DEGREE);
    double sine_power = 1;
    for (int m = 0; m <= max_degree; m++) {
        const Recurrence *r = legendre_recurrence(m);
        double previous = 0, current = p[harmonic_index(m, m)] = r[m].a * sine_power;
        sine_power *= sine;
        for (int l = m + 1; l <= max_degree; l++) {
            const double next = r[l].a * cosine * current - r[l].b * previous;
            previous = current;
            p[harmonic_index(l, m)] = current = next;
        }
    }
}

// d/dtheta of the functions p[0..l] of one degree, by the ladder operators.
static void differentiate(int l, const double *p, double *derivative) {
    for (int m = 0; m <= l; m++) {
        double above = m < l ? p[m + 1] : 0, below = m > 0 ? p[m - 1] : -above;
        derivative[m] =
            0.5 * (sqrt((l + m) * (l - m + 1.0)) * below - sqrt((l - m) * (l + m + 1.0)) * above);
    }
}

void harmonics_evaluate(int max_degree, double theta, double phi, Harmonic *harmonics) {
    double p[harmonic_count(max_degree)], first[max_degree + 1], second[max_degree + 1];
    legendre_functions(max_degree, cos(theta), sin(theta), p);
    for (int l = 0; l <= max_degree; l++) {
        const double *row = &p[harmonic_index(l, 0)];
        differentiate(l, row, first);
        differentiate(l, first, second);
        for (int m = -l; m <= l; m++) {
            int k = abs(m);
            double norm = m ? M_SQRT2 : 1, c = norm * cos(k * phi), s = norm * sin(k * phi);
            double wave = m < 0 ? s : c, slope = m < 0 ? k * c : -k * s;
            harmonics[harmonic_index(l, m)] = (Harmonic){.value = row[k] * wave,
                                                         .d_theta = first[k] * wave,
                                                         .d_phi = row[k] * slope,
                                                         .d_theta_theta = second[k] * wave,
                                                         .d_theta_phi = first[k] * slope,
                                                         .d_phi_phi = -k * k * row[k] * wave};
        }
    }
}

void harmonics_values(int max_degree, const double vector[3], double *values) {
    double across = hypot(vector[0], vector[1]), length = hypot(across, vector[2]);
    legendre_functions(max_degree, length == 0 ? 1 : vector[2] / length,
                       length == 0 ? 0 : across / length, values);
    double cosine = across == 0 ? 1 : vector[0] / across;
    double sine = across == 0 ? 0 : vector[1] / across;
    double c = M_SQRT2, s = 0;
    for (int m = 1; m <= max_degree; m++) {
        double next = c * cosine - s * sine;
        s = s * cosine + c * sine;
        c = next;
        for (int l = m; l <= max_degree; l++) {
            values[harmonic_index(l, -m)] = s * values[harmonic_index(l, m)];
            values[harmonic_index(l, m)] *= c;
        }
    }
}

int harmonic_parity(int l, int m, unsigned reversed) {
    const int odd[3] = {abs(m) + (m < 0), m < 0, l + abs(m)};
    int reversals = 0;
    FOR_AXES (d)
        reversals += reversed >> d & 1 ? odd[d] : 0;
    return reversals % 2 ? -1 : 1;
}

bool harmonic_is_invariant(int l, int m, unsigned reflections) {
    for (unsigned r = 1; r < 8; r++)
        if (reflections >> r & 1 && harmonic_parity(l, m, r) < 0)
            return false;
    return true;
}
