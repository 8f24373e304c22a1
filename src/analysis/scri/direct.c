#include "analysis/scri/direct.h"

#include "base/numeric.h"

static const double complex *moments_of(const ScriSphere *scri, int row, int field) {
    return scri->direct.at +
           ((size_t)row * DIRECT_FIELDS + field) * (size_t)harmonic_count(scri->psi4.l_max);
}

// Adds to the modes of a field h, given the integrals of eth^2 h times each real harmonic.
static void add_modes(int l_max, const double complex *moments, double factor,
                      double complex *modes) {
    for (int l = 2; l <= l_max; l++) {
        double scale = factor / sqrt((l - 1.0) * l * (l + 1) * (l + 2));
        modes[mode_index(l, 0)] += scale * moments[harmonic_index(l, 0)];
        for (int m = 1; m <= l; m++) {
            double complex cosine = moments[harmonic_index(l, m)];
            double complex sine = moments[harmonic_index(l, -m)];
            modes[mode_index(l, m)] += (m % 2 ? -1 : 1) * M_SQRT1_2 * scale * (cosine - I * sine);
            modes[mode_index(l, -m)] += M_SQRT1_2 * scale * (cosine + I * sine);
        }
    }
}

static Waveform waveform_of(const ScriSphere *scri, int field, double factor) {
    Waveform result = {.l_max = scri->psi4.l_max, .spacing = scri->psi4.spacing};
    for (int row = 0; row < scri->psi4.rows; row++)
        add_modes(result.l_max, moments_of(scri, row, field), factor, waveform_append(&result));
    return result;
}

Waveform direct_strain_from_shear(const ScriSphere *scri) {
    return waveform_of(scri, DIRECT_STRAIN, 1);
}

Waveform direct_news_from_ricci(const ScriSphere *scri) {
    return waveform_of(scri, DIRECT_NEWS, 1);
}

Waveform direct_news_from_psi3(const ScriSphere *scri) {
    return waveform_of(scri, DIRECT_PSI3, 2);
}

// The modes of the field whose eth^2 is -conj(h) Psi4, by a quadrature that is exact for them.
static Waveform quadratic_source(const Waveform *psi4, const Waveform *strain) {
    const int l_max = strain->l_max, modes = mode_count(l_max), harmonics = harmonic_count(l_max);
    SphereGrid grid = sphere_grid_create(3 * l_max / 2 + 1);
    double complex *spin_weighted = NEW(double complex, grid.count *modes);
    double *plain = NEW(double, grid.count *harmonics);
    for (int i = 0; i < grid.count; i++) {
        spin_harmonics(l_max, grid.at[i].theta, grid.at[i].phi, spin_weighted + i * modes);
        harmonics_values(l_max, grid.at[i].direction, plain + i * harmonics);
    }
    Waveform source = {.l_max = l_max, .spacing = strain->spacing};
    for (int row = 0; row < strain->rows; row++) {
        double complex moments[(MAX_WAVE_DEGREE + 1) * (MAX_WAVE_DEGREE + 1)] = {0};
        for (int i = 0; i < grid.count; i++) {
            double complex h = 0, curvature = 0;
            for (int mode = 0; mode < modes; mode++) {
                h += waveform_row(strain, row)[mode] * spin_weighted[i * modes + mode];
                curvature += waveform_row(psi4, row)[mode] * spin_weighted[i * modes + mode];
            }
            const double complex product = conj(h) * curvature * grid.at[i].weight;
            for (int n = 0; n < harmonics; n++)
                moments[n] += product * plain[i * harmonics + n];
        }
        add_modes(l_max, moments, -1, waveform_append(&source));
    }
    free(plain);
    free(spin_weighted);
    sphere_grid_release(&grid);
    return source;
}

bool direct_fields_are_whole(const ScriSphere *scri) {
    return !isnan(creal(*moments_of(scri, 0, DIRECT_PSI2)));
}

static void add_change_of_psi2(const ScriSphere *scri, Waveform *strain) {
    for (int row = 1; row < strain->rows; row++) {
        add_modes(strain->l_max, moments_of(scri, row, DIRECT_PSI2), -4, waveform_row(strain, row));
        add_modes(strain->l_max, moments_of(scri, 0, DIRECT_PSI2), 4, waveform_row(strain, row));
    }
}

// By iteration from the linear term: the twice integrated Psi4 would bring in its drift.
Waveform direct_strain_from_psi2(const ScriSphere *scri) {
    Waveform strain = {.l_max = scri->psi4.l_max, .spacing = scri->psi4.spacing};
    while (strain.rows < scri->psi4.rows)
        waveform_append(&strain);
    add_change_of_psi2(scri, &strain);
    for (int pass = 0; pass < 2; pass++) {
        Waveform source = quadratic_source(&scri->psi4, &strain);
        waveform_release(&strain);
        strain = waveform_integral(&source);
        waveform_release(&source);
        add_change_of_psi2(scri, &strain);
    }
    return strain;
}

// The mean over the sphere of a field times the direction along an axis.
static double complex dipole(const ScriSphere *scri, int row, int field, int axis) {
    static const int orders[3] = {1, -1, 0};
    return moments_of(scri, row, field)[harmonic_index(1, orders[axis])] / sqrt(12 * M_PI);
}

void direct_first_mass_moment(const ScriSphere *scri, double moment[3]) {
    FOR_AXES (d)
        moment[d] = creal(dipole(scri, 0, DIRECT_PSI1, d));
}

void direct_coulomb_momentum(const ScriSphere *scri, int row, double momentum[3]) {
    FOR_AXES (d)
        momentum[d] = -creal(dipole(scri, row, DIRECT_PSI2, d));
}

void direct_angular_momentum(const ScriSphere *scri, int row, double angular_momentum[3]) {
    FOR_AXES (d)
        angular_momentum[d] = cimag(dipole(scri, row, DIRECT_PSI1, d));
}
