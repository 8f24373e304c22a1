// Scri in a made-up geometry: a sphere that turns about one axis, on which Bondi time runs at a
// different pace on each generator, and which carries a known waveform.
#include "analysis/scri/direct.h"
#include "base/numeric.h"
#include "support/support.h"

#include <string.h>

enum { L_MAX = 3, MODES = 12 };
static const double L = 10, turning_rate = 0.05;

typedef struct {
    double time;
    double side; // 1 for an outer Scri, -1 for an inner one
    int axis;
    const Geometry *curvature; // if given, its k, E and B are used
    int *samples;
    int ripple; // the degree of a harmonic with m = l that is as strong as the modes; 0 for none
} Mock;

// It has the symmetry of a binary in the x-y plane.
static void known_modes(double u, double complex modes[MODES]) {
    modes[mode_index(2, 2)] = cexp(-0.5 * I * u);
    modes[mode_index(2, -2)] = cexp(0.5 * I * u);
    modes[mode_index(2, 0)] = 0.3 * sin(0.4 * u);
    modes[mode_index(3, 2)] = 0.2 * cexp(-0.7 * I * u);
    modes[mode_index(3, -2)] = -0.2 * cexp(0.7 * I * u);
}

static double pace_at(const double n[3]) {
    return 1 + 0.2 * (n[2] * n[2] + n[0] * n[1]);
}

static void turn(int axis, double angle, double v[3]) {
    int a = (axis + 1) % 3, b = (axis + 2) % 3;
    double complex turned = (v[a] + I * v[b]) * cexp(I * angle);
    v[a] = creal(turned);
    v[b] = cimag(turned);
}

static void find_dyad(const double n[3], double e[2][3]) {
    double sine = hypot(n[0], n[1]);
    e[0][0] = n[2] * n[0] / sine, e[0][1] = n[2] * n[1] / sine, e[0][2] = -sine;
    e[1][0] = -n[1] / sine, e[1][1] = n[0] / sine, e[1][2] = 0;
}

static void add_radiation(const Mock *mock, const double label[3], Geometry *geometry) {
    double complex modes[MODES] = {0}, Y[MODES], field = 0;
    known_modes(mock->time * pace_at(label), modes);
    spin_harmonics(L_MAX, acos(label[2]), atan2(label[1], label[0]), Y);
    for (int mode = 0; mode < MODES; mode++)
        field += modes[mode] * Y[mode] / (-16 * L);
    if (mock->ripple)
        field += (1 + label[2]) / (1 - label[2]) * cpow(label[0] + I * label[1], mock->ripple) /
                 (16 * L);
    double e[2][3];
    find_dyad(label, e);
    turn(mock->axis, turning_rate * mock->time, e[0]);
    turn(mock->axis, turning_rate * mock->time, e[1]);
    FOR_AXES (a)
        FOR_AXES (b) {
            double complex tensor = field * (e[0][a] + I * e[1][a]) * (e[0][b] + I * e[1][b]) / 2;
            geometry->E[a][b] = mock->curvature ? mock->curvature->E[a][b] : creal(tensor);
            geometry->k[a][b] = mock->curvature ? mock->curvature->k[a][b] : 0;
            geometry->B[a][b] = mock->curvature ? mock->curvature->B[a][b] : -cimag(tensor);
        }
}

static void sample_mock(const void *source, int count, const double (*x)[3], bool derivatives,
                        Geometry *geometry) {
    const Mock *mock = source;
    assert_that(!derivatives);
    if (mock->samples)
        *mock->samples = count;
    for (int i = 0; i < count; i++) {
        double r = sqrt(dot(x[i], x[i])), label[3];
        FOR_AXES (d)
            label[d] = mock->side * x[i][d] / r;
        turn(mock->axis, -turning_rate * mock->time, label);
        Geometry *g = &geometry[i];
        *g = (Geometry){
            .lapse = 2 * pace_at(label), .Omega = mock->side * 2 * (1 - r / L), .Omega0 = -2 / L};
        FOR_AXES (d) {
            g->h[d][d] = 1;
            g->dOmega[d] = -mock->side * 2 * x[i][d] / (r * L);
            g->shift[d] = -mock->side * g->lapse * x[i][d] / r;
        }
        g->shift[(mock->axis + 1) % 3] += turning_rate * x[i][(mock->axis + 2) % 3];
        g->shift[(mock->axis + 2) % 3] -= turning_rate * x[i][(mock->axis + 1) % 3];
        add_radiation(mock, label, g);
    }
}

static const Domain whole_space = {.axis = {AXIS_OPEN, AXIS_OPEN, AXIS_OPEN}};

static ScriSphere *create(Mock mock, const Domain *domain) {
    ScriCut cut = {mock.side > 0 ? SCRI_OUTER_SPHERE : SCRI_INNER_SPHERE, {0, 0, 0}, L};
    return scri_sphere_create(&cut, domain, L_MAX, scri_sphere_rings(L_MAX, mock.ripple), 0.25);
}

// Steps `first` to `last` of `steps` uneven ones, which end at t = 12.
static void advance(ScriSphere *scri, Mock mock, int first, int last, int steps) {
    for (int step = first; step <= last; step++) {
        mock.time = 12 * (step + 0.2 * (step % 2)) / steps;
        scri_sphere_advance(scri, &(Probe){sample_mock, &mock}, mock.time);
    }
}

static double waveform_error(Mock mock, const Domain *domain, int steps) {
    ScriSphere *scri = create(mock, domain);
    advance(scri, mock, 0, steps, steps);
    assert_that(scri->state == SCRI_FOLLOWED && scri->psi4.rows > 35);
    assert_relative(scri->progress.radius, L, 1e-6, "however far the sphere has turned");
    double error = 0;
    for (int row = 0; row < scri->psi4.rows; row++) {
        double complex modes[MODES] = {0};
        known_modes(0.25 * row, modes);
        for (int mode = 0; mode < MODES; mode++)
            error = larger(error, cabs(waveform_row(&scri->psi4, row)[mode] - modes[mode]));
    }
    scri_sphere_destroy(scri);
    return error;
}

Test(scri_sphere, recovers_the_modes_in_bondi_time_and_angles) {
    for (int side = -1; side <= 1; side += 2) {
        double coarse = waveform_error((Mock){.side = side}, &whole_space, 24);
        double fine = waveform_error((Mock){.side = side}, &whole_space, 48);
        assert_at_most(fine, 1e-6, "side %d", side);
        assert_at_least(convergence_order(coarse, fine, 2), 3.8, "side %d", side);
    }
}

// The usual ten rings would take the first of these for m = 2.
Test(scri_sphere, keeps_a_field_of_high_degree_out_of_the_modes) {
    for (int ripple = 22; ripple <= 40; ripple += 9)
        assert_at_most(waveform_error((Mock){.side = 1, .ripple = ripple}, &whole_space, 48), 1e-6,
                       "degree %d", ripple);
}

// On the sphere the pace has the mean 1 + 0.2 / 3.
static void assert_bearing(const ScriSphere *scri, int axis, double time, double tolerance) {
    const Bearing bearing = bearing_at(&scri->bearings, time);
    const double fixed[3] = {0.3, -0.5, 0.8};
    double carried[3] = {fixed[0], fixed[1], fixed[2]};
    turn(axis, turning_rate * time, carried);
    bearing_turn(&bearing, carried);
    assert_at_most(distance(carried, fixed), tolerance, "axis %d, time %g", axis, time);
    assert_close(bearing.u, time * (1 + 0.2 / 3), 1e-6);
}

Test(scri_sphere, tells_the_grids_time_and_axes_in_the_bondi_frame) {
    FOR_AXES (axis) {
        const Mock mock = {.side = 1, .axis = axis};
        ScriSphere *scri = create(mock, &whole_space);
        advance(scri, mock, 0, 48, 48);
        for (int i = 0; i <= 10; i++)
            assert_bearing(scri, axis, 1.2 * i, 1e-6);
        assert_close(bearing_at(&scri->bearings, 15).u, 12.8 + 3, 1e-6);
        scri_sphere_destroy(scri);
    }
}

Test(scri_sphere, samples_one_of_each_set_of_mirror_images) {
    const Domain half_turn = {.axis = {AXIS_HALF_TURN, AXIS_OPEN, AXIS_MIRROR}};
    int all = 0, some = 0;
    double error = waveform_error((Mock){.side = 1, .axis = 2, .samples = &all}, &whole_space, 24);
    assert_close(waveform_error((Mock){.side = 1, .axis = 2, .samples = &some}, &half_turn, 24),
                 error, 1e-12);
    assert_that(4 * some == all, "%d of %d", some, all);
}

Test(scri_sphere, goes_on_from_an_archive_to_the_bit) {
    const Mock mock = {.side = 1};
    for (int split = 0; split < 20; split += 3) {
        ScriSphere *whole = create(mock, &whole_space), *rest = create(mock, &whole_space);
        Archive archive = {0};
        assert_that(!scri_sphere_restore(rest, &archive, "scri1"));
        advance(whole, mock, 0, split, 20);
        scri_sphere_save(whole, &archive, "scri1");
        assert_that(scri_sphere_stored_rings(&archive, "scri1") == whole->frame.grid.rings);
        assert_that(scri_sphere_restore(rest, &archive, "scri1"));
        advance(whole, mock, split + 1, 20, 20);
        advance(rest, mock, split + 1, 20, 20);
        assert_that(whole->psi4.rows == rest->psi4.rows);
        // One stencil, and the 30% of the steps by which the generators have drifted apart.
        assert_at_most(whole->readings.slices, 6 + 0.3 * 20);
        cr_assert_arr_eq(whole->psi4.modes, rest->psi4.modes,
                         sizeof(double complex) * MODES * whole->psi4.rows);
        cr_assert_arr_eq(whole->coulomb_mass.at, rest->coulomb_mass.at,
                         sizeof(double) * whole->psi4.rows);
        cr_assert_arr_eq(whole->direct.at, rest->direct.at,
                         sizeof(double complex) * whole->direct.count);
        assert_that(rest->bearings.count == 21);
        cr_assert_arr_eq(whole->bearings.at, rest->bearings.at, sizeof(Bearing) * 21);
        archive_release(&archive);
        scri_sphere_destroy(whole);
        scri_sphere_destroy(rest);
    }
}

static double form(const double tensor[3][3], const double a[3], const double b[3]) {
    return dot(a, (double[]){dot(tensor[0], b), dot(tensor[1], b), dot(tensor[2], b)});
}

// -d(X, Y, X, Y) from the definitions of E and B, for the tangents X, Y of a cut of constant u.
static double coulomb_field(const Geometry *curvature, const double n[3], double time) {
    double e[2][3], tilt[2], p[3], b[3];
    find_dyad(n, e);
    for (int A = 0; A < 2; A++) {
        double gradient[3] = {0.2 * n[1], 0.2 * n[0], 0.4 * n[2]};
        tilt[A] = 2 * time * dot(gradient, e[A]) / L;
        FOR_AXES (d)
            e[A][d] += tilt[A] * n[d];
    }
    FOR_AXES (d) {
        p[d] = tilt[0] * e[1][d] - tilt[1] * e[0][d];
        b[d] = e[0][(d + 1) % 3] * e[1][(d + 2) % 3] - e[0][(d + 2) % 3] * e[1][(d + 1) % 3];
    }
    return form(curvature->E, b, b) + 2 * form(curvature->B, b, p) - form(curvature->E, p, p);
}

Test(scri_sphere, reads_the_mass_aspect_on_cuts_of_constant_bondi_time) {
    const Geometry curvature = {.E = {{1, 2, -1}, {2, -3, 0.5}, {-1, 0.5, 2}},
                                .B = {{-2, 1, 3}, {1, 0.5, -1}, {3, -1, 1.5}}};
    const Mock mock = {.side = 1, .axis = 2, .curvature = &curvature};
    ScriSphere *scri = create(mock, &whole_space);
    advance(scri, mock, 0, 48, 48);
    const int count = scri->generators.count;
    const Reading *last = scri->readings.at + (scri->readings.slices - 1) * count;

    // The curvature as the turning sphere sees it.
    Geometry seen = curvature;
    double(*tensors[])[3] = {seen.E, seen.B};
    for (int pass = 0; pass < 4; pass++) {
        double(*tensor)[3] = tensors[pass / 2];
        FOR_AXES (a)
            turn(2, -12 * turning_rate, tensor[a]);
        FOR_AXES (a)
            for (int b = 0; b < a; b++) {
                double upper = tensor[b][a];
                tensor[b][a] = tensor[a][b];
                tensor[a][b] = upper;
            }
    }
    for (int i = 0; i < count; i++)
        assert_close(-2 * last[i].mass_aspect / (L * L * L),
                     coulomb_field(&seen, scri->frame.grid.at[i].direction, 12), 1e-5);
    scri_sphere_destroy(scri);
}

Test(scri_sphere, reads_the_shear_in_the_modes_of_psi4) {
    const Geometry curvature = {.k = {{1, 2, -1}, {2, -3, 0.5}, {-1, 0.5, 2}},
                                .E = {{1, 2, -1}, {2, -3, 0.5}, {-1, 0.5, 2}}};
    const Mock mock = {.side = 1, .curvature = &curvature};
    ScriSphere *scri = create(mock, &whole_space);
    advance(scri, mock, 0, 0, 1);
    // h = -(L^2 / 2) k(conj m, conj m), and r Psi4 = -8 L E(conj m, conj m).
    Waveform strain = direct_strain_from_shear(scri);
    assert_at_least(waveform_norm(&strain, 0), 100);
    for (int mode = 0; mode < MODES; mode++)
        assert_at_most(cabs(strain.modes[mode] - L / 16 * scri->psi4.modes[mode]), 1e-9, "mode %d",
                       mode);
    waveform_release(&strain);
    scri_sphere_destroy(scri);
}

Test(scri_sphere, goes_on_from_an_archive_without_the_direct_fields_and_the_bearings) {
    const Mock mock = {.side = 1};
    ScriSphere *whole = create(mock, &whole_space), *rest = create(mock, &whole_space);
    Archive full = {0}, old = {0};
    advance(whole, mock, 0, 9, 20);
    scri_sphere_save(whole, &full, "scri1");
    for (const ArchiveEntry *entry = full.at; entry < full.at + full.count; entry++)
        if (!strstr(entry->name, "direct") && !strstr(entry->name, "bearings"))
            archive_put(&old, entry->name, entry->values, entry->count);
    assert_that(scri_sphere_restore(rest, &old, "scri1"));
    advance(whole, mock, 10, 20, 20);
    advance(rest, mock, 10, 20, 20);
    assert_that(waveform_distance(&whole->psi4, &rest->psi4) == 0);
    assert_that(rest->direct.count == whole->direct.count && isnan(creal(rest->direct.at[0])));
    for (int time = 0; time <= 12; time++)
        assert_bearing(rest, mock.axis, time, 1e-3);
    archive_release(&full);
    archive_release(&old);
    scri_sphere_destroy(whole);
    scri_sphere_destroy(rest);
}
