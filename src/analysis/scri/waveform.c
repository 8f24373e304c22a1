#include "analysis/scri/waveform.h"

#include "base/memory.h"
#include "base/numeric.h"

#include <stdbool.h>
#include <string.h>

double complex *waveform_append(Waveform *waveform) {
    size_t bytes = (size_t)mode_count(waveform->l_max) * sizeof(double complex);
    waveform->modes = memory_make_room(waveform->modes, waveform->rows, &waveform->capacity, bytes);
    return memset(waveform_row(waveform, waveform->rows++), 0, bytes);
}

void waveform_release(Waveform *waveform) {
    free(waveform->modes);
    waveform->modes = NULL;
    waveform->rows = waveform->capacity = 0;
}

// The running integrals of the columns of a table, to sixth order if it has six rows.
static double *integrate(const double *table, int rows, size_t columns, double spacing) {
    static const double sixth[5][6] = {{475, 1427, -798, 482, -173, 27},
                                       {-27, 637, 1022, -258, 77, -11},
                                       {11, -93, 802, 802, -93, 11},
                                       {-11, 77, -258, 1022, 637, -27},
                                       {27, -173, 482, -798, 1427, 475}};
    static const double trapezium[2] = {720, 720};
    double *sums = NEW(double, (size_t)rows *columns);
    int points = rows < 6 ? 2 : 6;
    for (int row = 1; row < rows; row++) {
        int first = row - points / 2;
        first = first < 0 ? 0 : first > rows - points ? rows - points : first;
        const double *weights = points == 2 ? trapezium : sixth[row - 1 - first];
        for (size_t column = 0; column < columns; column++) {
            double step = 0;
            for (int point = 0; point < points; point++)
                step += weights[point] * table[(first + point) * columns + column];
            sums[row * columns + column] =
                sums[(row - 1) * columns + column] + step * spacing / 1440;
        }
    }
    return sums;
}

Waveform waveform_integral(const Waveform *waveform) {
    Waveform integral = *waveform;
    integral.capacity = integral.rows;
    integral.modes =
        (double complex *)integrate((const double *)waveform->modes, waveform->rows,
                                    2 * (size_t)mode_count(waveform->l_max), waveform->spacing);
    return integral;
}

double waveform_norm(const Waveform *waveform, int row) {
    double sum = 0;
    for (int mode = 0; mode < mode_count(waveform->l_max); mode++)
        sum += creal(waveform_row(waveform, row)[mode] * conj(waveform_row(waveform, row)[mode]));
    return sqrt(sum);
}

int waveform_peak(const Waveform *waveform, int first) {
    int peak = first;
    for (int row = first + 1; row < waveform->rows; row++)
        if (waveform_norm(waveform, row) > waveform_norm(waveform, peak))
            peak = row;
    return peak;
}

double waveform_distance(const Waveform *a, const Waveform *b) {
    double largest = 0;
    for (int row = 0; row < a->rows; row++) {
        double sum = 0;
        for (int mode = 0; mode < mode_count(a->l_max); mode++)
            sum += square(cabs(waveform_row(a, row)[mode] - waveform_row(b, row)[mode]));
        largest = larger(largest, sqrt(sum));
    }
    return largest;
}

// The part of the coupling of l to l - 1 by the unit vector that does not depend on m.
static double coupling(int l) {
    return sqrt((l * l - 4.0) / (4 * l * l - 1)) / l;
}

// The integral of n |news|^2 over the sphere, in modes.
static void add_momentum(int l_max, const double complex *news, int l, int m, double sum[3]) {
    double complex own = news[mode_index(l, m)];
    double complex sideways =
        2 * sqrt((l - m) * (l + m + 1)) / (l * (l + 1)) * mode_or_zero(l_max, news, l, m + 1) +
        coupling(l) * sqrt((l - m) * (l - m - 1)) * mode_or_zero(l_max, news, l - 1, m + 1) -
        coupling(l + 1) * sqrt((l + m + 2) * (l + m + 1)) * mode_or_zero(l_max, news, l + 1, m + 1);
    double complex upwards =
        2.0 * m / (l * (l + 1)) * own +
        2 * coupling(l) * sqrt(l * l - m * m) * mode_or_zero(l_max, news, l - 1, m);
    sum[0] += creal(own * conj(sideways));
    sum[1] += cimag(own * conj(sideways));
    sum[2] += creal(own * conj(upwards));
}

// 16 pi times the fluxes.
static Charges flux(int l_max, const double complex *news, const double complex *strain) {
    Charges sum = {0};
    for (int l = 2; l <= l_max; l++)
        for (int m = -l; m <= l; m++) {
            double complex own = news[mode_index(l, m)], turned[3];
            sum.energy += creal(own * conj(own));
            add_momentum(l_max, news, l, m, sum.momentum);
            modes_rotated(strain, l, m, turned);
            FOR_AXES (d)
                sum.angular_momentum[d] += cimag(conj(own) * turned[d]);
        }
    return sum;
}

Charges *waveform_radiated(const Waveform *news, const Waveform *strain) {
    Charges *fluxes = NEW(Charges, news->rows);
    for (int row = 0; row < news->rows; row++)
        fluxes[row] = flux(news->l_max, waveform_row(news, row), waveform_row(strain, row));
    double *sums = integrate((const double *)fluxes, news->rows, sizeof(Charges) / sizeof(double),
                             news->spacing / (16 * M_PI));
    free(fluxes);
    return (Charges *)sums;
}

double waveform_shear_mass(const Waveform *news, const Waveform *strain, int row) {
    double sum = 0;
    for (int mode = 0; mode < mode_count(news->l_max); mode++)
        sum += creal(conj(waveform_row(strain, row)[mode]) * waveform_row(news, row)[mode]);
    return -sum / (16 * M_PI);
}

// It is to the momentum's flux as the shear's mass is to the energy's: one factor of the news gives
// way to the strain. The difference of two squares leaves that product.
void waveform_shear_momentum(const Waveform *news, const Waveform *strain, int row,
                             double momentum[3]) {
    const int modes = mode_count(news->l_max);
    double complex *sum = NEW(double complex, 2 * modes), *difference = sum + modes;
    for (int mode = 0; mode < modes; mode++) {
        sum[mode] = waveform_row(strain, row)[mode] + waveform_row(news, row)[mode];
        difference[mode] = waveform_row(strain, row)[mode] - waveform_row(news, row)[mode];
    }
    const Charges of_sum = flux(news->l_max, sum, sum),
                  of_difference = flux(news->l_max, difference, difference);
    FOR_AXES (d)
        momentum[d] = (of_difference.momentum[d] - of_sum.momentum[d]) / (64 * M_PI);
    free(sum);
}
