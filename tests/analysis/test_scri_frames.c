// Changes of Bondi frame, against what relativity says of them, and the remnant's own frame.
#include "analysis/scri/drift.h"
#include "analysis/scri/remnant_frame.h"
#include "base/numeric.h"
#include "support/support.h"

#include <string.h>

enum { L_MAX = 7, MODES = 60, ROWS = 240 };
static const double spacing = 0.25;

// A burst without symmetry.
static double complex burst(double u, const double complex *Y) {
    return exp(-square((u - 30) / 5)) *
           (cexp(-0.5 * I * u) * Y[mode_index(2, 2)] + 0.4 * I * Y[mode_index(2, -1)] +
            0.3 * cexp(-0.6 * I * u) * Y[mode_index(3, 3)]);
}

// The supertranslation (a.n)^3 + (b.n)^2 - b.b / 3, which has the degrees 1, 2 and 3.
static const double a[3] = {0.3, -0.2, 0.25}, b[3] = {0.1, 0.3, -0.2};

// The burst as a frame sees it that is supertranslated by `size` times that.
static Waveform supertranslated_burst(double size) {
    Waveform strain = {.l_max = L_MAX, .spacing = spacing};
    for (int row = 0; row < ROWS; row++)
        waveform_append(&strain);
    SphereGrid grid = sphere_grid_create(L_MAX + 5);
    for (const SpherePoint *p = grid.at; p < grid.at + grid.count; p++) {
        const double *n = p->direction;
        double e1[3] = {cos(p->theta) * cos(p->phi), cos(p->theta) * sin(p->phi), -sin(p->theta)};
        double e2[3] = {-sin(p->phi), cos(p->phi), 0};
        double complex am = dot(a, e1) - I * dot(a, e2), bm = dot(b, e1) - I * dot(b, e2), Y[MODES];
        double alpha = size * (pow(dot(a, n), 3) + square(dot(b, n)) - dot(b, b) / 3);
        spin_harmonics(L_MAX, p->theta, p->phi, Y);
        for (int row = 0; row < ROWS; row++) {
            double complex h =
                burst(row * spacing - alpha, Y) + size * (6 * dot(a, n) * am * am + 2 * bm * bm);
            for (int mode = 0; mode < MODES; mode++)
                waveform_row(&strain, row)[mode] += p->weight * h * conj(Y[mode]);
        }
    }
    sphere_grid_release(&grid);
    return strain;
}

Test(bms, undoes_a_supertranslation_from_the_final_shear) {
    Waveform own = supertranslated_burst(0), seen = supertranslated_burst(0.2);
    BmsFrame frame = {0};
    memcpy(frame.offset, waveform_row(&seen, ROWS - 1), MODES * sizeof(double complex));
    FOR_AXES (d)
        frame.origin[d] = -0.2 * 0.6 * dot(a, a) * a[d];
    Waveform undone = bms_transform(&seen, &frame);
    assert_between(undone.rows, ROWS - 2, ROWS);
    assert_at_most(waveform_distance(&undone, &own), 1e-5);
    assert_at_most(bms_magnetic_offset(&frame, L_MAX), 1e-12);
    frame.offset[mode_index(2, 0)] += 0.1 * I;
    assert_close(bms_magnetic_offset(&frame, L_MAX), 0.1, 1e-12);
    waveform_release(&own);
    waveform_release(&seen);
    waveform_release(&undone);
}

// What leaves with a strain that vanishes at both ends.
static Charges carried_by(const Waveform *strain) {
    Waveform news = {.l_max = L_MAX, .spacing = spacing};
    for (int row = 0; row < strain->rows; row++) {
        double complex *modes = waveform_append(&news);
        for (int mode = 0; mode < MODES && row >= 2 && row + 2 < strain->rows; mode++)
            modes[mode] =
                (8 * (waveform_row(strain, row + 1)[mode] - waveform_row(strain, row - 1)[mode]) -
                 waveform_row(strain, row + 2)[mode] + waveform_row(strain, row - 2)[mode]) /
                (12 * spacing);
    }
    Charges *radiated = waveform_radiated(&news, strain), total = radiated[news.rows - 1];
    free(radiated);
    waveform_release(&news);
    return total;
}

Test(bms, boosts_the_radiated_energy_and_momentum_as_a_four_vector) {
    const BmsFrame frame = {.velocity = {0.03, -0.02, 0.04}};
    const double *v = frame.velocity, gamma = 1 / sqrt(1 - dot(v, v));
    Waveform strain = supertranslated_burst(0), boosted = bms_transform(&strain, &frame);
    Charges before = carried_by(&strain), after = carried_by(&boosted);
    double along = dot(v, before.momentum), tolerance = 5e-5 * before.energy;
    assert_close(after.energy, gamma * (before.energy - along), tolerance);
    FOR_AXES (d)
        assert_close(after.momentum[d],
                     before.momentum[d] +
                         gamma * v[d] * (gamma * along / (1 + gamma) - before.energy),
                     tolerance);
    waveform_release(&strain);
    waveform_release(&boosted);
}

// A weak step in the (2, 0) mode, which leaves a memory.
static double step(double u) {
    return 1e-5 * (1 + tanh((u - 100) / 8));
}

// Psi4 is read with a bias, and Psi2 with a ripple. The hole sits at z = 0.01.
static ScriSphere *read_step(int rows, double ripple) {
    static const Domain domain = {.axis = {AXIS_OPEN, AXIS_OPEN, AXIS_OPEN}};
    ScriSphere *scri =
        scri_sphere_create(&(ScriCut){.radius = 40}, &domain, 2, scri_sphere_rings(2, 0), 0.5);
    scri->progress.initial.energy = 1;
    for (int row = 0; row < rows; row++) {
        double u = 0.5 * row;
        waveform_append(&scri->psi4)[mode_index(2, 0)] =
            (step(u + 0.01) - 2 * step(u) + step(u - 0.01)) / 1e-4 + 1e-10;
        for (int i = 0; i < DIRECT_FIELDS * 9; i++)
            LIST_PUSH(scri->direct, 0);
        double complex *moments = scri->direct.at + row * DIRECT_FIELDS * 9;
        moments[DIRECT_PSI2 * 9 + harmonic_index(2, 0)] =
            -sqrt(24) / 4 * (step(u) + ripple * sin(u));
        moments[DIRECT_PSI1 * 9 + harmonic_index(1, 0)] = 0.01 * sqrt(12 * M_PI);
    }
    return scri;
}

Test(remnant_frame, keeps_the_memory_and_takes_out_the_drift) {
    ScriSphere *scri = read_step(500, 1e-7);
    Radiation radiation = radiation_create(scri, 1);
    assert_at_most(remnant_late_news(&radiation, 1), 0.05);
    assert_that(isnan(remnant_late_news(&radiation, 3)));
    RemnantStrain remnant = remnant_strain(&radiation, 1);
    assert_relative(radiation.drift, 1e-10 * square(250) / 2, 0.05);
    assert_close(remnant.frame.origin[2], 0.01, 1e-12);
    assert_at_least(remnant.strain.rows, 498);
    for (int row = 0; row < remnant.strain.rows; row++)
        assert_close(creal(waveform_row(&remnant.strain, row)[mode_index(2, 0)]),
                     step(0.5 * row) - 2e-5, 1e-7, "row %d", row);
    waveform_release(&remnant.strain);
    radiation_release(&radiation);
    scri_sphere_destroy(scri);
}

static double complex mode_20(const Waveform *waveform, int row) {
    return waveform_row(waveform, row)[mode_index(2, 0)];
}

// By the last of these ends, the twice integrated Psi4 is several times the step.
Test(radiation, is_right_wherever_the_run_ends) {
    for (int rows = 20; rows < 3300; rows += rows / 4) {
        ScriSphere *scri = read_step(rows, 1e-8);
        Radiation radiation = radiation_create(scri, 1);
        assert_close(cabs(mode_20(&radiation.strain, 0)), 0, 0);
        for (int row = 0; row < rows; row++) {
            const double u = 0.5 * row, news = 1e-5 / 8 / square(cosh((u - 100) / 8));
            assert_close(creal(mode_20(&radiation.strain, row)), step(u), 2e-8, "%d rows", rows);
            assert_close(creal(mode_20(&radiation.news, row)), news, 1e-8, "%d rows", rows);
        }
        if (rows > 300)
            assert_relative(radiation.radiated[rows - 1].energy, 1e-10 / 6 / (16 * M_PI), 1e-4);
        radiation_release(&radiation);
        scri_sphere_destroy(scri);
    }
}

Test(radiation, keeps_the_plain_integrals_without_psi2) {
    ScriSphere *scri = read_step(500, 0);
    for (int i = 0; i < 100 * DIRECT_FIELDS * 9; i++)
        scri->direct.at[i] = NAN;
    Radiation radiation = radiation_create(scri, 1);
    assert_relative(creal(mode_20(&radiation.strain, 499)), 2e-5 + 1e-10 * square(249.5) / 2, 1e-3);
    assert_that(isnan(radiation.drift) && remnant_strain(&radiation, 1).strain.rows == 0);
    radiation_release(&radiation);
    scri_sphere_destroy(scri);
}

// However fine the rows, a parabola a million times the signal goes, and a fast wave stays.
Test(drift, does_not_lose_digits_on_fine_rows) {
    for (int rows = 400; rows <= 40000; rows *= 10) {
        Waveform strain = {.l_max = 2, .spacing = 100.0 / rows}, news = strain, steady = strain;
        for (int row = 0; row < rows; row++) {
            const double u = row * strain.spacing;
            *waveform_append(&steady) = 1e-4 * sin(u);
            *waveform_append(&strain) = 1e-4 * sin(u) + 0.01 * u * u;
            *waveform_append(&news) = 1e-4 * cos(u) + 0.02 * u;
        }
        assert_relative(drift_remove(&strain, &news, &steady, 3), 100, 0.01);
        assert_at_most(waveform_distance(&strain, &steady), 1e-8, "%d rows", rows);
        assert_close(creal(*waveform_row(&news, rows - 1)), 1e-4 * cos(100 - news.spacing), 1e-7);
        waveform_release(&strain);
        waveform_release(&news);
        waveform_release(&steady);
    }
}

Test(radiation, counts_the_kick_from_the_frame_that_was_at_rest) {
    // At 0.6 along x, a body of mass 1 sends 0.1 of light along its own -y.
    ScriSphere scri = {.progress.initial = {.energy = 1.25, .momentum = {0.75, 0, 0}}};
    Charges radiated[] = {{0}, {.energy = 0.125, .momentum = {0.075, -0.1, 0}}};
    double kick[3];
    radiation_kick(&(Radiation){.scri = &scri, .radiated = radiated}, 1, kick);
    assert_at_most(distance(kick, (double[]){0, 0.1 / 0.9, 0}), 1e-15);
}
