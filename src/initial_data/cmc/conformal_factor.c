// v as the sum of its parts, and the equation that it obeys.
#include "initial_data/cmc/cmc.h"

#include "base/numeric.h"
#include "initial_data/cmc/tasks.h"

// The radius at which a series is read, with two derivatives: s itself up to Scri, beyond which it
// levels off, eight times differentiably, below the series' last edge.
static void levelled_radius(const CmcData *data, Real s, Real radius[3]) {
    const Real t = real_at_least((s - 1) / data->overhang, 0), t7 = real_power(t, 7);
    const Real inverse = 1 / (1 + t * t7), root = real_sqrt(real_sqrt(real_sqrt(inverse)));
    radius[0] = real_select(s < 1, s, 1 + data->overhang * t * root);
    radius[1] = root * inverse;
    radius[2] = -9 / data->overhang * t7 * radius[1] * inverse;
}

static double flip_sign(const CmcPart *part, int axis) {
    return part->flip >> axis & 1 ? -1 : 1;
}

// Where the radius has levelled off, the series falls off as s^-5, like the Green function.
ALWAYS_INLINE Real part_value(const CmcData *data, const CmcPart *part, const Real y[3],
                              bool in_outline) {
    Real n[3], radius[3];
    const Real J = moebius_map(part->centre, y, n);
    const Real s = real_sqrt(inner(n, n)), per_s = 1 / s;
    FOR1 (a)
        n[a] *= flip_sign(part, a) * per_s;
    levelled_radius(data, s, radius);
    const Series *series = &data->parts[part->original].series;
    const Real regular = (in_outline ? series_outline : series_value)(series, radius[0], n);
    return J * J * J * (cmc_green(part, s) + real_power(radius[0] * per_s, 5) * regular);
}

Real cmc_part_value(const CmcData *data, const CmcPart *part, const Real y[3]) {
    return part_value(data, part, y, false);
}

Real cmc_part_outline(const CmcData *data, const CmcPart *part, const Real y[3]) {
    return part_value(data, part, y, true);
}

static Smooth green_smooth(const CmcPart *part, const Smooth *s) {
    const Real green = cmc_green(part, s->value), per_s = 1 / s->value,
               per_sum = 1 / (1 + s->value);
    const Real decay = per_s + 4 * per_sum;
    return smooth_compose(s, green, -green * decay,
                          green * (decay * decay + per_s * per_s + 4 * per_sum * per_sum));
}

static Smooth part_smooth(const CmcData *data, const CmcPart *part, const Smooth y[3]) {
    Smooth mapped[3], n[3];
    const Smooth J = moebius_smooth(part->centre, y, mapped), J_cubed = smooth_power(&J, 3);
    const Smooth s_squared = smooth_square_length(mapped), s = smooth_sqrt(&s_squared);
    const Smooth per_s = smooth_power(&s, -1);
    for (int a = 0; a < 3; a++)
        n[a] = smooth_affine(0, flip_sign(part, a), smooth_product(&mapped[a], &per_s));
    Real levelled[3];
    levelled_radius(data, s.value, levelled);
    const Smooth radius = smooth_compose(&s, levelled[0], levelled[1], levelled[2]);
    const Smooth regular = series_smooth(&data->parts[part->original].series, &radius, n);

    const Real ratio = levelled[0] / s.value, slope = (levelled[1] - ratio) * per_s.value;
    const Smooth shortfall = smooth_compose(&s, ratio, slope, (levelled[2] - 2 * slope) / s.value);
    const Smooth fade = smooth_power(&shortfall, 5), green = green_smooth(part, &s);
    Smooth sum = smooth_product(&fade, &regular);
    smooth_add(&sum, real_of(1), &green);
    return smooth_product(&J_cubed, &sum);
}

Smooth cmc_v(const CmcData *data, const Real x[3]) {
    Smooth y[3], v = smooth_constant(0);
    for (int a = 0; a < 3; a++)
        y[a] = smooth_coordinate(x[a] / data->scri_radius, a, 1 / data->scri_radius);
    for (int i = 0; i < data->part_count; i++) {
        const Smooth share = part_smooth(data, &data->parts[i], y);
        smooth_add(&v, real_of(1), &share);
    }
    return v;
}

static Real square_distance(const CmcPart *part, const Real y[3]) {
    return SUM(a, real_square(y[a] - part->centre[a]));
}

// `switched_on` is the weight of the term that the mean curvature gives.
static Real source(const CmcData *data, const Real y[3], Real v, Real switched_on) {
    const double L = data->scri_radius;
    TransverseTensor tensor;
    data->tensor(data, (Real[]){L * y[0], L * y[1], L * y[2]}, &tensor);
    const Real Omega = 1 - inner(y, y), excess = Omega * Omega * Omega * v;
    const Real expansion = 3 * v * v * (10 + excess * (10 + excess * (5 + excess)));
    const Real shear = L * L / 8 * contract(tensor.A, tensor.A) * real_power(1 + excess, -7);
    return Omega * Omega * (expansion * switched_on - shear);
}

// Well inside each horizon the exact solution would end on a tiny Scri of its own. Switching the
// mean curvature's term off within a sixth of a mass makes each hole a puncture.
Real cmc_source(const CmcData *data, const Real y[3], Real v) {
    Real off = real_of(1);
    for (int i = 0; i < data->part_count; i++) {
        const CmcPart *part = &data->parts[i];
        off *= 1 + real_power(square(part->mass / 6) / square_distance(part, y), 4);
    }
    return source(data, y, v, 1 / off);
}

static Real hamiltonian_constraint(const CmcData *data, const Real y[3]) {
    const double L = data->scri_radius;
    const Smooth v = cmc_v(data, (Real[]){L * y[0], L * y[1], L * y[2]});
    const Real Omega = 1 - inner(y, y), phi = 1 + Omega * Omega * Omega * v.value;
    const Real right = 10 * L * inner(y, v.d) + 30 * v.value + source(data, y, v.value, real_of(1));
    const Real imbalance = Omega * smooth_laplacian(&v) - right / (L * L);
    return 8 * real_power(Omega, 4) * real_power(phi, -5) * imbalance;
}

static bool outside_holes(const CmcData *data, const double y[3]) {
    for (int i = 0; i < data->part_count; i++)
        if (distance(y, data->parts[i].centre) < 0.5 * data->parts[i].mass)
            return false;
    return dot(y, y) <= 1;
}

// Points on a spiral about a part, evenly spread in direction and in the radius' logarithm.
static double residual_about(const CmcData *data, const CmcPart *part) {
    enum { SAMPLES = 2048 };
    const double innermost = part->mass > 0 ? 0.5 * part->mass : 0.01;
    double largest = 0;
    for (int first = 0; first < SAMPLES; first += SIMD_WIDTH) {
        Real y[3];
        for (int lane = 0; lane < SIMD_WIDTH; lane++) {
            const double i = first + lane + 0.5, r = pow(innermost, 1 - i / SAMPLES);
            const double z = 2 * fmod(0.754877666 * i, 1) - 1, phi = 2 * M_PI * 0.569840291 * i;
            const double n[3] = {sqrt(1 - z * z) * cos(phi), sqrt(1 - z * z) * sin(phi), z};
            FOR_AXES (d)
                y[d][lane] = part->centre[d] + r * n[d];
        }
        const Real violation = hamiltonian_constraint(data, y);
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            if (outside_holes(data, (double[]){y[0][lane], y[1][lane], y[2][lane]}))
                largest = larger(largest, fabs(violation[lane]));
    }
    return largest;
}

static void residual_of_part(const void *context, int part, double *residuals) {
    const CmcData *data = context;
    if (data->parts[part].original == part)
        residuals[part] = residual_about(data, &data->parts[part]);
}

double cmc_residual(const CmcData *data, MPI_Comm comm) {
    double residuals[MAX_HOLES], largest = 0;
    tasks_share(comm, data->part_count, residual_of_part, data, residuals, MAX_HOLES);
    for (int i = 0; i < data->part_count; i++)
        largest = larger(largest, residuals[i]);
    return largest * square(data->base.mass_scale);
}
