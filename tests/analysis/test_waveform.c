#include "analysis/scri/waveform.h"
#include "base/numeric.h"
#include "numerics/harmonics.h"
#include "support/support.h"

enum { L_MAX = 4, MODES = 21 };

Test(spin_harmonics, have_the_usual_phases) {
    double theta = 0.7, phi = 2.1, c = cos(theta), s = sin(theta);
    double complex Y[MODES];
    spin_harmonics(L_MAX, theta, phi, Y);
    const struct {
        int l, m;
        double size;
    } known[] = {{2, 2, sqrt(5 / (64 * M_PI)) * square(1 + c)},
                 {2, 1, sqrt(5 / (16 * M_PI)) * s * (1 + c)},
                 {2, 0, sqrt(15 / (32 * M_PI)) * s * s},
                 {2, -1, sqrt(5 / (16 * M_PI)) * s * (1 - c)},
                 {3, 3, -sqrt(21 / (128 * M_PI)) * s * square(1 + c)},
                 {4, 4, sqrt(63 / (256 * M_PI)) * s * s * square(1 + c)}};
    for (int i = 0; i < COUNT_OF(known); i++) {
        double complex expected = known[i].size * cexp(I * (known[i].m * phi));
        assert_at_most(cabs(Y[mode_index(known[i].l, known[i].m)] - expected), 1e-14, "row %d", i);
    }
}

Test(spin_harmonics, are_orthonormal_up_to_the_highest_degree) {
    enum { ALL = (MAX_WAVE_DEGREE + 1) * (MAX_WAVE_DEGREE + 1) - 4 };
    static double complex products[ALL][ALL];
    SphereGrid grid = sphere_grid_create(MAX_WAVE_DEGREE + 2);
    for (int i = 0; i < grid.count; i++) {
        double complex Y[ALL];
        spin_harmonics(MAX_WAVE_DEGREE, grid.at[i].theta, grid.at[i].phi, Y);
        for (int a = 0; a < ALL; a++)
            for (int b = 0; b <= a; b++)
                products[a][b] += grid.at[i].weight * Y[a] * conj(Y[b]);
    }
    for (int a = 0; a < ALL; a++)
        for (int b = 0; b <= a; b++)
            assert_at_most(cabs(products[a][b] - (a == b)), 1e-11, "modes %d and %d", a, b);
    sphere_grid_release(&grid);
}

// Psi4 = d^2/du^2 of u^2 exp(-iu), whose news and strain start from zero.
static double strain_error(int rows) {
    Waveform psi4 = {.l_max = 2, .spacing = 6.0 / rows};
    for (int row = 0; row <= rows; row++) {
        double u = row * psi4.spacing;
        waveform_append(&psi4)[4] = (2 - 4 * I * u - u * u) * cexp(-I * u);
    }
    Waveform news = waveform_integral(&psi4), strain = waveform_integral(&news);
    double error = 0;
    for (int row = 0; row <= rows; row++) {
        double u = row * psi4.spacing;
        error = larger(error, cabs(waveform_row(&strain, row)[4] - u * u * cexp(-I * u)));
    }
    waveform_release(&psi4);
    waveform_release(&news);
    waveform_release(&strain);
    return error;
}

Test(waveform, integrates_to_sixth_order) {
    assert_between(convergence_order(strain_error(40), strain_error(80), 2), 5.7, 7);
}

// What a strain h(u) = h exp(-i omega u) radiates in unit time.
static Charges flux_of(const double complex *h, double omega) {
    Waveform strain = {.l_max = L_MAX, .spacing = 1}, news = strain;
    for (int row = 0; row < 2; row++) {
        double complex *strain_row = waveform_append(&strain), *news_row = waveform_append(&news);
        for (int mode = 0; mode < MODES; mode++) {
            strain_row[mode] = h[mode] * cexp(-I * omega * row);
            news_row[mode] = -I * omega * strain_row[mode];
        }
    }
    Charges *radiated = waveform_radiated(&news, &strain), flux = radiated[1];
    free(radiated);
    waveform_release(&news);
    waveform_release(&strain);
    return flux;
}

static double complex field_at(const double complex *modes, double theta, double phi) {
    double complex Y[MODES], sum = 0;
    spin_harmonics(L_MAX, theta, phi, Y);
    for (int mode = 0; mode < MODES; mode++)
        sum += modes[mode] * Y[mode];
    return sum;
}

Test(waveform, fluxes_in_modes_equal_those_summed_over_the_sphere) {
    Random random = {7};
    double complex h[MODES];
    for (int mode = 0; mode < MODES; mode++) {
        double real = random_between(&random, -1, 1);
        h[mode] = real + I * random_between(&random, -1, 1);
    }
    Charges expected = {0}, flux = flux_of(h, 1);
    SphereGrid grid = sphere_grid_create(8);
    for (const SpherePoint *point = grid.at; point < grid.at + grid.count; point++) {
        double power = square(cabs(field_at(h, point->theta, point->phi)));
        expected.energy += point->weight * power / (16 * M_PI);
        FOR_AXES (d)
            expected.momentum[d] += point->weight * power * point->direction[d] / (16 * M_PI);
    }
    sphere_grid_release(&grid);
    assert_relative(flux.energy, expected.energy, 1e-13);
    assert_at_most(distance(flux.momentum, expected.momentum), 1e-14);
}

Test(waveform, the_shears_momentum_in_modes_equals_that_summed_over_the_sphere) {
    Random random = {11};
    double complex h[MODES], news[MODES];
    for (int mode = 0; mode < MODES; mode++) {
        h[mode] = cexp(I * random_between(&random, 0, 7));
        news[mode] = cexp(I * random_between(&random, 0, 7));
    }
    double expected[3] = {0}, found[3];
    SphereGrid grid = sphere_grid_create(8);
    for (const SpherePoint *point = grid.at; point < grid.at + grid.count; point++)
        FOR_AXES (d)
            expected[d] -= point->weight * point->direction[d] / (16 * M_PI) *
                           creal(conj(field_at(h, point->theta, point->phi)) *
                                 field_at(news, point->theta, point->phi));
    sphere_grid_release(&grid);
    waveform_shear_momentum(&(Waveform){.l_max = L_MAX, .modes = news},
                            &(Waveform){.l_max = L_MAX, .modes = h}, 0, found);
    assert_at_most(distance(found, expected), 1e-14);
}

// By the quadrupole formula, a binary that turns at the rate Omega about an axis loses angular
// momentum along it at 1/Omega of its power.
Test(waveform, a_tilted_binary_radiates_angular_momentum_along_its_axis) {
    double axis[3] = {2.0 / 7, 3.0 / 7, 6.0 / 7}, first[3] = {3.0 / 7, -6.0 / 7, 2.0 / 7};
    double second[3] = {6.0 / 7, 2.0 / 7, -3.0 / 7}, Omega = 0.1;
    double complex h[MODES] = {0};
    SphereGrid grid = sphere_grid_create(8);
    for (const SpherePoint *p = grid.at; p < grid.at + grid.count; p++) {
        double e_theta[3] = {cos(p->theta) * cos(p->phi), cos(p->theta) * sin(p->phi),
                             -sin(p->theta)};
        double e_phi[3] = {-sin(p->phi), cos(p->phi), 0};
        double complex Y[MODES], arm = 0;
        FOR_AXES (d)
            arm += (first[d] + I * second[d]) * (e_theta[d] - I * e_phi[d]);
        spin_harmonics(L_MAX, p->theta, p->phi, Y);
        for (int mode = 0; mode < MODES; mode++)
            h[mode] += p->weight * arm * arm * conj(Y[mode]);
    }
    sphere_grid_release(&grid);
    Charges flux = flux_of(h, 2 * Omega);
    FOR_AXES (d)
        assert_relative(flux.angular_momentum[d], axis[d] * flux.energy / Omega, 1e-12);
}
