#include "initial_data/cmc/charges.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "numerics/harmonics.h"

enum { DEGREE = 6, MODES = (DEGREE + 1) * (DEGREE + 1), BONDI_RINGS = 16, MAX_STEPS = 300 };
static const double shape_tolerance = 1e-8, largest_step = 0.2;

static Real along_twice(const Real A[6], const Real n[3]) {
    return SUM(a, n[a] * SUM(b, A[SYM(a, b)] * n[b]));
}

// The cut is round and free of shear, so the mass aspect is the Weyl tensor's radial part alone.
// The grid's points are a multiple of every SIMD width.
void cmc_bondi_momentum(const CmcData *data, double momentum[4]) {
    const double L = data->scri_radius;
    SphereGrid grid = sphere_grid_create(BONDI_RINGS);
    momentum[0] = momentum[1] = momentum[2] = momentum[3] = 0;
    for (const SpherePoint *at = grid.at; at < grid.at + grid.count; at += SIMD_WIDTH) {
        Real n[3], v = real_of(0);
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            FOR_AXES (d)
                n[d][lane] = at[lane].direction[d];
        for (int i = 0; i < data->part_count; i++)
            v += cmc_part_value(data, &data->parts[i], n);
        TransverseTensor tensor;
        data->tensor(data, (Real[]){L * n[0], L * n[1], L * n[2]}, &tensor);
        const Real aspect = (32 * L * v + L * L * along_twice(tensor.A, n)) / (4 * M_PI);
        for (int lane = 0; lane < SIMD_WIDTH; lane++) {
            momentum[0] += at[lane].weight * aspect[lane];
            FOR_AXES (d)
                momentum[1 + d] += at[lane].weight * aspect[lane] * n[d][lane];
        }
    }
    sphere_grid_release(&grid);
}

// Where the conformal factor is m / 2r + b, the other end has the mass m b: Brandt and Bruegmann,
// gr-qc/9703066.
double cmc_puncture_mass(const CmcData *data, int hole) {
    const CmcPart *own = &data->parts[hole];
    const Real y[3] = {real_of(own->centre[0]), real_of(own->centre[1]), real_of(own->centre[2])};
    const Real up[3] = {real_of(0), real_of(0), real_of(1)};
    Real regular = 1 + series_value(&data->parts[own->original].series, real_of(0), up);
    for (int i = 0; i < data->part_count; i++)
        if (i != hole)
            regular += cmc_part_value(data, &data->parts[i], y);
    return data->base.punctures[hole].mass * regular[0];
}

// A surface about a puncture, whose radius' logarithm is a sum of harmonics.
typedef struct {
    const CmcData *data;
    const double *centre;
    SphereGrid grid;
    Harmonic (*harmonics)[MODES]; // at each point of the grid
    double modes[MODES];
} TrialSurface;

// SIMD_WIDTH points of the surface, in the flat metric.
typedef struct {
    Real x[3], normal[3], radius;
    Real curvature; // the normal's divergence
    Real area;      // for each solid angle
} Patch;

static void set_point(const TrialSurface *surface, int point, int lane, Patch *patch) {
    const SpherePoint *at = &surface->grid.at[point];
    const double sine = sin(at->theta), cosine = cos(at->theta), cotangent = cosine / sine;
    // f is the radius' logarithm, with derivatives in the unit sphere's orthonormal frame.
    double f = 0, f_t = 0, f_p = 0, f_tt = 0, f_tp = 0, f_pp = 0;
    for (int k = 0; k < MODES; k++) {
        const Harmonic *Y = &surface->harmonics[point][k];
        const double a = surface->modes[k];
        f += a * Y->value;
        f_t += a * Y->d_theta;
        f_p += a * Y->d_phi / sine;
        f_tt += a * Y->d_theta_theta;
        f_tp += a * (Y->d_theta_phi - cotangent * Y->d_phi) / sine;
        f_pp += a * (Y->d_phi_phi / square(sine) + cotangent * Y->d_theta);
    }
    const double r = exp(f), tilt = sqrt(1 + f_t * f_t + f_p * f_p);
    const double south[3] = {cosine * cos(at->phi), cosine * sin(at->phi), -sine};
    const double east[3] = {-sin(at->phi), cos(at->phi), 0};
    const double bend = f_t * f_t * f_tt + 2 * f_t * f_p * f_tp + f_p * f_p * f_pp;
    FOR_AXES (d) {
        patch->x[d][lane] = surface->centre[d] + r * at->direction[d];
        patch->normal[d][lane] = (at->direction[d] - f_t * south[d] - f_p * east[d]) / tilt;
    }
    patch->radius[lane] = r;
    patch->curvature[lane] = (2 - f_tt - f_pp + bend / square(tilt)) / (r * tilt);
    patch->area[lane] = r * r * tilt;
}

// Returns the physical area, and gives the modes of the outgoing expansion times psi^2 r. The
// physical metric is psi^4 delta, with psi^2 = phi^2 / Omega.
static double measure_surface(const TrialSurface *surface, double expansion[MODES]) {
    const CmcData *data = surface->data;
    const double L = data->scri_radius;
    double area = 0;
    for (int k = 0; k < MODES; k++)
        expansion[k] = 0;
    for (int first = 0; first < surface->grid.count; first += SIMD_WIDTH) {
        Patch patch;
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            set_point(surface, first + lane, lane, &patch);
        const Smooth v = cmc_v(data, patch.x);
        TransverseTensor tensor;
        data->tensor(data, patch.x, &tensor);
        const Real Omega = 1 - inner(patch.x, patch.x) / (L * L);
        const Real dOmega = -2 / (L * L) * inner(patch.x, patch.normal);
        const Real phi = 1 + Omega * Omega * Omega * v.value, psi2 = phi * phi / Omega;
        const Real dphi = Omega * Omega * (Omega * inner(v.d, patch.normal) + 3 * v.value * dOmega);
        const Real scaled =
            patch.radius * (patch.curvature + 4 * dphi / phi - 2 * dOmega / Omega +
                            along_twice(tensor.A, patch.normal) / (psi2 * psi2) + 4 / L * psi2);
        for (int lane = 0; lane < SIMD_WIDTH; lane++) {
            const double weight = surface->grid.at[first + lane].weight;
            area += weight * patch.area[lane] * square(psi2[lane]);
            for (int k = 0; k < MODES; k++)
                expansion[k] += weight * scaled[lane] * surface->harmonics[first + lane][k].value;
        }
    }
    return area;
}

// Newton's method, with the linearisation about a round surface. Returns the area, or NaN.
static double settle(TrialSurface *surface) {
    // How fast the scaled expansion grows with the radius' logarithm: 1 for Schwarzschild's throat,
    // and far less for the long one of a fast spin. A secant follows it.
    double slope = 1, last_step = 0, last_mean = 0;
    for (int step = 0; step < MAX_STEPS; step++) {
        double expansion[MODES], change[MODES], largest = 0;
        const double area = measure_surface(surface, expansion);
        if (fabs(last_step) > 1e-3)
            slope = fmin(fmax((expansion[0] - last_mean) / last_step, slope / 2), 2 * slope);
        for (int l = 0; l <= DEGREE; l++)
            for (int k = harmonic_index(l, -l); k <= harmonic_index(l, l); k++) {
                change[k] = -expansion[k] / (slope + l * (l + 1));
                largest = larger(largest, fabs(change[k]) / sqrt(4 * M_PI));
            }
        if (!(largest > shape_tolerance))
            return isnan(largest) ? NAN : area;
        const double weight = fmin(0.8, largest_step / largest);
        for (int k = 0; k < MODES; k++)
            surface->modes[k] += weight * change[k];
        last_step = weight * change[0];
        last_mean = expansion[0];
    }
    return NAN;
}

double cmc_horizon_mass(const CmcData *data, int hole, double *radius) {
    const Puncture *puncture = &data->base.punctures[hole];
    TrialSurface surface = {.data = data,
                            .centre = puncture->position,
                            .grid = sphere_grid_create(DEGREE + 2),
                            .modes = {sqrt(4 * M_PI) * log(*radius)}};
    surface.harmonics = (Harmonic(*)[MODES])NEW(Harmonic, surface.grid.count * MODES);
    for (int p = 0; p < surface.grid.count; p++)
        harmonics_evaluate(DEGREE, surface.grid.at[p].theta, surface.grid.at[p].phi,
                           surface.harmonics[p]);
    const double irreducible = sqrt(settle(&surface) / (16 * M_PI));
    *radius = exp(surface.modes[0] / sqrt(4 * M_PI));
    free(surface.harmonics);
    sphere_grid_release(&surface.grid);
    // Christodoulou, Phys. Rev. Lett. 25, 1596 (1970).
    return hypot(irreducible, sqrt(dot(puncture->spin, puncture->spin)) / (2 * irreducible));
}
