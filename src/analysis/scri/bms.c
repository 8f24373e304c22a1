// With k = 1 / (gamma (1 - v.n)), the new frame has u' = k (u - alpha) and
// h' = (h - conj(eth)^2 alpha) / k and Psi4' = Psi4 / k^3, in the direction that aberration makes
// of n.
#include "analysis/scri/bms.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "numerics/harmonics.h"

enum { POINTS = 6, SPARE_RINGS = 6, MAX_HARMONICS = (MAX_WAVE_DEGREE + 1) * (MAX_WAVE_DEGREE + 1) };

static double complex electric_part(const double complex *modes, int l, int m) {
    return (modes[mode_index(l, m)] + (m % 2 ? -1 : 1) * conj(modes[mode_index(l, -m)])) / 2;
}

double bms_magnetic_offset(const BmsFrame *frame, int l_max) {
    double size = 0;
    for (int l = 2; l <= l_max; l++)
        for (int m = -l; m <= l; m++)
            size = hypot(
                size, cabs(frame->offset[mode_index(l, m)] - electric_part(frame->offset, l, m)));
    return size;
}

static double supertranslation(const BmsFrame *frame, int l_max, const double n[3]) {
    double Y[MAX_HARMONICS], alpha = -dot(n, frame->origin);
    harmonics_values(l_max, n, Y);
    for (int l = 2; l <= l_max; l++) {
        double sum = creal(frame->offset[mode_index(l, 0)]) * Y[harmonic_index(l, 0)];
        for (int m = 1; m <= l; m++)
            sum += M_SQRT2 * creal(electric_part(frame->offset, l, -m) *
                                   (Y[harmonic_index(l, m)] - I * Y[harmonic_index(l, -m)]));
        alpha += sum / sqrt((l - 1.0) * l * (l + 1) * (l + 2));
    }
    return alpha;
}

// e_theta + i e_phi
static void find_dyad(double theta, double phi, double complex m[3]) {
    m[0] = cos(theta) * cos(phi) - I * sin(phi);
    m[1] = cos(theta) * sin(phi) + I * cos(phi);
    m[2] = -sin(theta);
}

// One direction of the new frame, as the old one sees it.
typedef struct {
    double k, alpha;
    double theta, phi;
    double complex turn; // of a field of spin weight -2, from the old dyad to the new one
} Ray;

static Ray trace_ray(const BmsFrame *frame, int l_max, const SpherePoint *point) {
    const double *v = frame->velocity, *seen = point->direction;
    double gamma = 1 / sqrt(1 - dot(v, v)), along = dot(v, seen), k = gamma * (1 + along), n[3];
    FOR_AXES (d)
        n[d] = (seen[d] + gamma * v[d] * (1 + gamma * along / (1 + gamma))) / k;
    Ray ray = {k, supertranslation(frame, l_max, n), atan2(hypot(n[0], n[1]), n[2]),
               atan2(n[1], n[0]), 0};

    // Aberration carries the dyad along the great circle between the two directions.
    double complex old[3], new[3], tilt = 0, phase = 0;
    find_dyad(ray.theta, ray.phi, old);
    find_dyad(point->theta, point->phi, new);
    FOR_AXES (d)
        tilt += new[d] * n[d] / (1 + dot(n, seen));
    FOR_AXES (d)
        phase += conj(new[d] - tilt *(n[d] + seen[d])) * old[d] / 2;
    ray.turn = phase * phase;
    return ray;
}

// `at` counts rows, and need not be whole.
static double complex interpolate(const double complex *values, int count, double at) {
    at = fmax(at, 0);
    int first = (int)fmax(0, fmin(floor(at) + 1 - POINTS / 2.0, count - POINTS));
    double complex sum = 0;
    for (int i = 0; i < POINTS; i++) {
        double weight = 1;
        for (int j = 0; j < POINTS; j++)
            weight *= j == i ? 1 : (at - first - j) / (i - j);
        sum += weight * values[first + i];
    }
    return sum;
}

// `field` is the strain with that many derivatives in time.
static void add_ray(const Waveform *field, int derivatives, const BmsFrame *frame,
                    const SpherePoint *point, Waveform *result) {
    const int modes = mode_count(field->l_max);
    const Ray ray = trace_ray(frame, field->l_max, point);
    double complex Y[MAX_HARMONICS], *values = NEW(double complex, field->rows);
    spin_harmonics(field->l_max, ray.theta, ray.phi, Y);
    for (int row = 0; row < field->rows; row++)
        for (int mode = 0; mode < modes; mode++)
            values[row] +=
                (waveform_row(field, row)[mode] - (derivatives ? 0 : frame->offset[mode])) *
                Y[mode];

    spin_harmonics(field->l_max, point->theta, point->phi, Y);
    const double complex factor = point->weight * ray.turn / pow(ray.k, 1 + derivatives);
    for (int row = 0; row < result->rows; row++) {
        double complex value =
            interpolate(values, field->rows, row / ray.k + ray.alpha / field->spacing);
        for (int mode = 0; mode < modes; mode++)
            waveform_row(result, row)[mode] += factor * value * conj(Y[mode]);
    }
    free(values);
}

static Waveform transform(const Waveform *field, int derivatives, const BmsFrame *frame) {
    SphereGrid grid = sphere_grid_create(field->l_max + SPARE_RINGS);
    double last_row = field->rows - 1;
    for (int i = 0; i < grid.count; i++) {
        Ray ray = trace_ray(frame, field->l_max, &grid.at[i]);
        last_row = fmin(last_row, ray.k * (field->rows - 1 - ray.alpha / field->spacing));
    }
    Waveform result = {.l_max = field->l_max, .spacing = field->spacing};
    while (result.rows <= last_row)
        waveform_append(&result);
    for (int i = 0; i < grid.count; i++)
        add_ray(field, derivatives, frame, &grid.at[i], &result);
    sphere_grid_release(&grid);
    return result;
}

Waveform bms_transform(const Waveform *strain, const BmsFrame *frame) {
    return transform(strain, 0, frame);
}

Waveform bms_transform_psi4(const Waveform *psi4, const BmsFrame *frame) {
    return transform(psi4, 2, frame);
}
