#include "analysis/horizons/measures.h"
#include "base/numeric.h"
#include "exact_slices.h"
#include "support/close.h"

#include <gsl/gsl_sf_ellint.h>

static const double origin[3] = {0};

static HorizonMeasures find_kerr(const KerrHole *hole, Symmetry symmetry, double radius) {
    SurfaceBasis basis = surface_basis_create(12);
    HorizonFinder finder = {kerr_probe(hole), &basis, symmetry};
    Surface surface = surface_sphere(origin, radius);
    assert_that(horizon_find(&finder, 0, NULL, &surface), "from the radius %g", radius);
    HorizonMeasures measures = horizon_measure(&finder, &surface);
    surface_basis_release(&basis);
    return measures;
}

static void assert_kerr(const HorizonMeasures *measures, const KerrHole *hole, double tolerance) {
    double outer = hole->mass + sqrt(square(hole->mass) - square(hole->a));
    assert_relative(measures->area, 8 * M_PI * hole->mass * outer, tolerance);
    assert_relative(measures->mass, hole->mass, tolerance);
    assert_close(measures->dimensionless_spin, hole->a / hole->mass, tolerance);
    assert_at_most(distance(measures->centroid, hole->centre), tolerance);
    FOR_AXES (d)
        assert_close(measures->spin[d], hole->mass * hole->a * hole->axis[d], tolerance);
}

Test(horizon_finder, reaches_schwarzschild_from_inside_and_outside) {
    KerrHole hole = {.mass = 1.5, .axis = {0, 0, 1}};
    for (int n = 0; n < 4; n++) {
        HorizonMeasures measures = find_kerr(&hole, 0xff, 0.5 * pow(3, n));
        assert_kerr(&measures, &hole, 1e-7);
        assert_close(measures.min_radius, 3, 1e-7);
        assert_close(measures.max_radius, 3, 1e-7);
    }
}

Test(horizon_finder, gives_the_shape_of_kerr) {
    KerrHole hole = {.mass = 1, .a = 0.8, .axis = {0, 0, 1}};
    HorizonMeasures measures = find_kerr(&hole, 1 | 1 << 3 | 1 << 4 | 1 << 7, 2.5);
    assert_kerr(&measures, &hole, 1e-6);
    double equator = hypot(1.6, 0.8);
    assert_close(measures.min_radius, 1.6, 1e-6);
    assert_close(measures.max_radius, equator, 1e-6);
    assert_relative(measures.circumference[2], 4 * M_PI, 1e-6);
    assert_relative(measures.circumference[0],
                    4 * equator * gsl_sf_ellint_Ecomp(0.8 / equator, GSL_PREC_DOUBLE), 1e-6);
}

Test(horizon_finder, finds_a_tilted_displaced_fast_spin) {
    KerrHole hole = {
        .mass = 1, .a = 0.95, .axis = {2. / 7, -3. / 7, 6. / 7}, .centre = {0.3, 0.2, -0.25}};
    HorizonMeasures measures = find_kerr(&hole, NO_SYMMETRY, 2.5);
    assert_kerr(&measures, &hole, 1e-4);
}

// Rotations of the coordinates would give another spin for the flattened horizon.
Test(horizon_finder, measures_the_same_hole_when_it_is_boosted) {
    KerrHole hole = {.mass = 1, .a = 0.6, .axis = {0, 0, 1}, .speed = 0.6};
    HorizonMeasures measures = find_kerr(&hole, 1 | 1 << 4, 2.5);
    assert_kerr(&measures, &hole, 1e-4);
    assert_close(measures.min_radius, 0.8 * hypot(1.8, 0.6), 1e-4);
}

Test(horizon_finder, gives_up_on_a_naked_singularity_and_beyond_scri) {
    SurfaceBasis basis = surface_basis_create(8);
    KerrHole hole = {.mass = -1, .axis = {0, 0, 1}};
    HorizonFinder finder = {kerr_probe(&hole), &basis, 0xff};
    Surface surface = surface_sphere(origin, 10);
    assert_that(!horizon_find(&finder, 0, NULL, &surface));
    hole.mass = 1;
    surface = surface_sphere(origin, 61);
    assert_that(!horizon_find(&finder, 0, NULL, &surface));
    surface_basis_release(&basis);
}

Test(horizon_finder, scans_to_the_end_of_the_trapped_region) {
    KerrHole hole = {.mass = 1, .axis = {0, 0, 1}};
    HorizonFinder finder = {kerr_probe(&hole), NULL, NO_SYMMETRY};
    assert_between(horizon_scan(&finder, origin, 0.1, 100), 2, 2.5);
    hole.mass = 0;
    assert_close(horizon_scan(&finder, origin, 0.1, 100), 0, 0);
}

typedef struct {
    Probe smooth;
    double height, jump;
} Seam;

// As where interpolation changes its stencil, or its level.
static void sample_with_seam(const void *source, int count, const double (*x)[3], bool derivatives,
                             Geometry *geometry) {
    const Seam *seam = source;
    seam->smooth.sample(seam->smooth.source, count, x, derivatives, geometry);
    for (int i = 0; i < count; i++)
        FOR_AXES (d)
            geometry[i].k[d][d] += fabs(x[i][2]) > seam->height ? seam->jump : 0;
}

Test(horizon_finder, settles_when_a_ring_of_points_lies_on_a_jump_of_the_fields) {
    const KerrHole hole = {.mass = 1, .axis = {0, 0, 1}};
    SurfaceBasis basis = surface_basis_create(8);
    const double ring = 2 * fabs(basis.grid.at[0].direction[2]);
    for (int n = 0; n < 400; n++) {
        const Seam seam = {kerr_probe(&hole), ring * (1 + 1e-4 * (n % 40 - 20)),
                           1e-3 * (floor(n / 40.0) - 4.5)};
        const HorizonFinder finder = {{sample_with_seam, &seam}, &basis, 0xff};
        Surface surface = surface_sphere(origin, 2.02);
        assert_that(horizon_find(&finder, 0, NULL, &surface), "case %d", n);
        assert_relative(surface_mean_radius(&surface), 2, 1e-3, "case %d", n);
    }
    surface_basis_release(&basis);
}
