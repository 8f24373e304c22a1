// Implicit steps of the flow d(radius) = -(scaled expansion) in the surface's modes. The steps
// lengthen as the expansion falls, so that the iteration ends as Newton's.
#include "analysis/horizons/finder.h"

#include "analysis/horizons/surface_geometry.h"
#include "base/memory.h"
#include "base/numeric.h"

#include <gsl/gsl_cblas.h>
#include <lapacke.h>
#include <string.h>

enum { MAX_ITERATIONS = 30, MAX_DAMPINGS = 8, MAX_STALLS = 3, SCAN_RINGS = 4 };

// All relative to the radius.
static const double longest_step = 0.25;
static const double converged_step = 1e-5; // which leaves an error near 1e-8
static const double noisy_step = 5e-3;     // interpolated fields jump a little from cell to cell
static const double radial_difference = 1e-3, angular_difference = 1e-4;
static const double thinnest_neck = 0.1;
static const double largest_offset = 0.1;
static const double nearly_trapped = 0.7, scan_ratio = 1.25;

// The flow only clears the expansion's modes up to the surface's degree. What is left is measured
// as in HorizonMeasures; on a sphere in flat space it is 2. About Brill-Lindquist holes, surfaces
// within this bound have the horizon's mass to 1e-4.
static const double largest_residual = 0.05;

// The equations for the modes that the symmetry allows, at the points that it leaves distinct.
typedef struct {
    const HorizonFinder *finder;
    int point_count, mode_count;
    int *points, modes[MAX_SURFACE_MODES];
    Harmonic *radii;
    double (*x)[3]; // on the surface, then just outside it
    Geometry *geometry;
    double *projection; // [point][mode]
    double *response;   // [point][mode]: the scaled expansion's derivative
    double *jacobian, *factors;
    double residual[MAX_SURFACE_MODES], step[MAX_SURFACE_MODES];
    double expansion_squared; // its integral over the surface
} Flow;

// The first among the points of the grid that the group maps onto each other.
static bool represents_its_images(Symmetry symmetry, const double direction[3]) {
    for (unsigned r = 1; r < REFLECTIONS; r++)
        if (symmetry_has(symmetry, r) && direction[__builtin_ctz(r)] < 0)
            return false;
    return true;
}

// Also clears the modes that the flow does not hold.
static void choose_modes(Flow *flow, Symmetry symmetry, Surface *surface) {
    surface->degree = flow->finder->basis->degree;
    for (int l = 0; l <= MAX_SURFACE_DEGREE; l++)
        for (int m = -l; m <= l; m++)
            if (l <= surface->degree && harmonic_is_invariant(l, m, symmetry))
                flow->modes[flow->mode_count++] = harmonic_index(l, m);
            else
                surface->modes[harmonic_index(l, m)] = 0;
}

static Flow *flow_create(const HorizonFinder *finder, Surface *surface) {
    const SphereGrid *grid = &finder->basis->grid;
    Symmetry symmetry =
        symmetry_about(finder->symmetry, surface->centre, surface_mean_radius(surface));
    symmetrise_vector(symmetry, surface->centre);

    Flow *flow = NEW(Flow, 1);
    flow->finder = finder;
    choose_modes(flow, symmetry, surface);
    flow->points = NEW(int, grid->count);
    for (int p = 0; p < grid->count; p++)
        if (represents_its_images(symmetry, grid->at[p].direction))
            flow->points[flow->point_count++] = p;

    size_t points = flow->point_count, modes = flow->mode_count;
    flow->radii = NEW(Harmonic, points);
    flow->x = memory_allocate(2 * points, sizeof *flow->x);
    flow->geometry = NEW(Geometry, 2 * points);
    flow->projection = NEW(double, points *modes);
    flow->response = NEW(double, points *modes);
    flow->jacobian = NEW(double, modes *modes);
    flow->factors = NEW(double, modes *modes);
    for (size_t i = 0; i < points; i++) {
        const Harmonic *y = surface_basis_at(finder->basis, flow->points[i]);
        double weight = grid->at[flow->points[i]].weight * __builtin_popcount(symmetry);
        for (size_t a = 0; a < modes; a++)
            flow->projection[i * modes + a] = weight * y[flow->modes[a]].value;
    }
    return flow;
}

static void flow_destroy(Flow *flow) {
    free(flow->points);
    free(flow->radii);
    free(flow->x);
    free(flow->geometry);
    free(flow->projection);
    free(flow->response);
    free(flow->jacobian);
    free(flow->factors);
    free(flow);
}

// False, with nothing sampled, if the surface is pinching off.
static bool sample_surface(Flow *flow, const Surface *surface) {
    const HorizonFinder *finder = flow->finder;
    int count = flow->point_count;
    for (int i = 0; i < count; i++) {
        const double *n = finder->basis->grid.at[flow->points[i]].direction;
        flow->radii[i] = surface_radius_at(surface, finder->basis, flow->points[i]);
        double r = flow->radii[i].value;
        if (!(r > thinnest_neck * surface_mean_radius(surface)))
            return false;
        FOR_AXES (d) {
            flow->x[i][d] = surface->centre[d] + r * n[d];
            flow->x[count + i][d] = surface->centre[d] + r * (1 + radial_difference) * n[d];
        }
    }
    finder->probe.sample(finder->probe.source, 2 * count, (const double(*)[3])flow->x, true,
                         flow->geometry);
    return true;
}

// The surface at a point, and the scaled expansion's derivatives by the radius and by each of its
// own.
static SurfaceGeometry linearise_point(const Flow *flow, int i, Harmonic *slope) {
    const SpherePoint *point = &flow->finder->basis->grid.at[flow->points[i]];
    PhysicalSlice slice = physical_slice(&flow->geometry[i]);
    PhysicalSlice outside = physical_slice(&flow->geometry[flow->point_count + i]);
    Harmonic r = flow->radii[i];
    const SurfaceGeometry geometry = surface_geometry(&slice, point, &r);
    double expansion = geometry.scaled_expansion;

    double *inputs[] = {&r.value,         &r.d_theta,     &r.d_phi,
                        &r.d_theta_theta, &r.d_theta_phi, &r.d_phi_phi};
    double slopes[COUNT_OF(inputs)];
    for (int n = 0; n < COUNT_OF(inputs); n++) {
        double change = r.value * (n == 0 ? radial_difference : angular_difference);
        *inputs[n] += change;
        slopes[n] =
            (surface_geometry(n == 0 ? &outside : &slice, point, &r).scaled_expansion - expansion) /
            change;
        r = flow->radii[i];
    }
    *slope = (Harmonic){slopes[0], slopes[1], slopes[2], slopes[3], slopes[4], slopes[5]};
    return geometry;
}

// False if the surface has left the physical region.
static bool linearise(Flow *flow) {
    int modes = flow->mode_count;
    flow->expansion_squared = 0;
    memset(flow->residual, 0, sizeof flow->residual);
    for (int i = 0; i < flow->point_count; i++) {
        Harmonic slope;
        const SurfaceGeometry geometry = linearise_point(flow, i, &slope);
        if (!isfinite(slope.value))
            return false;
        const Harmonic *harmonics = surface_basis_at(flow->finder->basis, flow->points[i]);
        const double *projection = &flow->projection[(size_t)i * modes];
        for (int a = 0; a < modes; a++) {
            const Harmonic *y = &harmonics[flow->modes[a]];
            flow->residual[a] += projection[a] * geometry.scaled_expansion;
            flow->response[(size_t)i * modes + a] =
                slope.value * y->value + slope.d_theta * y->d_theta + slope.d_phi * y->d_phi +
                slope.d_theta_theta * y->d_theta_theta + slope.d_theta_phi * y->d_theta_phi +
                slope.d_phi_phi * y->d_phi_phi;
        }
        double solid_angle = projection[0] * sqrt(4 * M_PI);
        flow->expansion_squared += solid_angle * geometry.area * square(geometry.expansion);
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, modes, modes, flow->point_count, 1,
                flow->projection, modes, flow->response, modes, 0, flow->jacobian, modes);
    return true;
}

// Solves (jacobian + damping) step = -residual. False unless the determinant is positive: such a
// step would lead to an unstable surface, like the inner twin with which a common horizon is born.
static bool solve_step(Flow *flow, double damping) {
    int n = flow->mode_count;
    lapack_int pivots[MAX_SURFACE_MODES];
    memcpy(flow->factors, flow->jacobian, (size_t)n * n * sizeof(double));
    for (int a = 0; a < n; a++) {
        flow->factors[a * n + a] += damping;
        flow->step[a] = -flow->residual[a];
    }
    if (LAPACKE_dgesv(LAPACK_COL_MAJOR, n, 1, flow->factors, n, pivots, flow->step, n) != 0)
        return false;
    bool positive = true;
    for (int a = 0; a < n; a++)
        positive ^= (flow->factors[a * n + a] < 0) != (pivots[a] != a + 1);
    return positive;
}

// Returns the step's largest relative size, before it is cut to the longest allowed.
static double apply_step(const Flow *flow, Surface *surface) {
    double size = 0;
    for (int i = 0; i < flow->point_count; i++) {
        const Harmonic *y = surface_basis_at(flow->finder->basis, flow->points[i]);
        double change = 0;
        for (int a = 0; a < flow->mode_count; a++)
            change += flow->step[a] * y[flow->modes[a]].value;
        size = larger(size, fabs(change) / flow->radii[i].value);
    }
    double fraction = size > longest_step ? longest_step / size : 1;
    for (int a = 0; a < flow->mode_count; a++)
        surface->modes[flow->modes[a]] += fraction * flow->step[a];
    return size;
}

// Returns the step's size; infinity if the surface was unstable, and NaN if it is lost.
static double advance(Flow *flow, Surface *surface) {
    double offset[3];
    surface_offset(surface, offset);
    if (sqrt(dot(offset, offset)) > largest_offset * surface_mean_radius(surface))
        surface_recentre(surface);
    if (!sample_surface(flow, surface) || !linearise(flow))
        return NAN;
    double damping = cblas_dnrm2(flow->mode_count, flow->residual, 1) / surface->modes[0];
    for (int attempt = 0; attempt < MAX_DAMPINGS; attempt++) {
        if (solve_step(flow, damping)) {
            double size = apply_step(flow, surface);
            return attempt == 0 ? size : INFINITY;
        }
        damping = 2 * damping + 0.25;
    }
    return NAN;
}

static bool encloses_all(const Surface *surface, int count, const double (*x)[3]) {
    for (int i = 0; i < count; i++)
        if (!surface_encloses(surface, x[i]))
            return false;
    return true;
}

bool horizon_find(const HorizonFinder *finder, int count, const double (*inside)[3],
                  Surface *surface) {
    Flow *flow = flow_create(finder, surface);
    bool converged = false;
    double shortest = INFINITY;
    int stalls = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS && !converged; iteration++) {
        double size = advance(flow, surface);
        if (isnan(size) || !encloses_all(surface, count, inside))
            break;
        // Across a jump of the fields the steps go round in a cycle, of any length.
        stalls += size < noisy_step && size > 0.9 * shortest;
        shortest = fmin(shortest, size);
        converged = size < converged_step || stalls == MAX_STALLS;
    }
    bool found = converged && sqrt(flow->expansion_squared / (4 * M_PI)) < largest_residual;
    flow_destroy(flow);
    return found;
}

// The mean of the scaled expansion over the radius: 2 in flat space, and 0 on a horizon.
static double sphere_expansion(const HorizonFinder *finder, const SphereGrid *grid,
                               const double centre[3], double radius) {
    enum { POINTS = 2 * SCAN_RINGS * SCAN_RINGS };
    Symmetry symmetry = symmetry_about(finder->symmetry, centre, radius);
    const SpherePoint *points[POINTS];
    double x[POINTS][3], mean = 0;
    Geometry geometry[POINTS];
    int count = 0;
    for (int p = 0; p < grid->count; p++)
        if (represents_its_images(symmetry, grid->at[p].direction)) {
            FOR_AXES (d)
                x[count][d] = centre[d] + radius * grid->at[p].direction[d];
            points[count++] = &grid->at[p];
        }
    finder->probe.sample(finder->probe.source, count, (const double(*)[3])x, true, geometry);
    for (int i = 0; i < count; i++) {
        PhysicalSlice slice = physical_slice(&geometry[i]);
        mean += points[i]->weight *
                surface_geometry(&slice, points[i], &(Harmonic){.value = radius}).scaled_expansion;
    }
    return mean * __builtin_popcount(symmetry) / (4 * M_PI * radius);
}

double horizon_scan(const HorizonFinder *finder, const double centre[3], double from, double to) {
    SphereGrid grid = sphere_grid_create(SCAN_RINGS);
    double least = nearly_trapped, start = 0;
    for (int n = 0; from * pow(scan_ratio, n) <= to; n++) {
        double radius = from * pow(scan_ratio, n);
        double expansion = sphere_expansion(finder, &grid, centre, radius);
        if (least < 0 && expansion > 0) {
            start = radius;
            break;
        }
        if (expansion < least) {
            least = expansion;
            start = radius * scan_ratio;
        }
    }
    sphere_grid_release(&grid);
    return start;
}
