#include "analysis/scri/drift.h"

#include "base/memory.h"
#include "base/numeric.h"

#include <lapacke.h>
#include <stdbool.h>

enum { ORDER = 3, BAND = ORDER + 1 };
static const double third_difference[BAND] = {-1, 3, -3, 1};

// Beyond this weight the equations lose too many digits.
static const double largest_weight = 1e12;

// Replaces d by its smooth part d - D^T z, where D takes third differences of all rows but the
// first, and (D D^T + 1 / weight) z = D d. In this form, which is Reinsch's (Numer. Math. 10, 177),
// a large drift does not enter the round-off.
static void smooth(Waveform *d, double weight) {
    const int count = d->rows - ORDER, modes = mode_count(d->l_max);
    double complex *band = NEW(double complex, BAND *(size_t)count);
    double complex *z = NEW(double complex, (size_t)count *modes);
    for (int row = 0; row < count; row++) {
        band[BAND * row] = 1 / weight;
        for (int i = row == 0; i < BAND; i++) {
            for (int j = 0; j <= i; j++)
                band[BAND * row + j] += third_difference[i] * third_difference[i - j];
            for (int mode = 0; mode < modes; mode++)
                z[(size_t)mode * count + row] +=
                    third_difference[i] * waveform_row(d, row + i)[mode];
        }
    }
    const bool solved =
        LAPACKE_zpbsv_work(LAPACK_COL_MAJOR, 'L', count, ORDER, modes, band, BAND, z, count) == 0;
    for (int row = 0; row < count; row++)
        for (int i = row == 0; i < BAND; i++)
            for (int mode = 0; mode < modes; mode++)
                waveform_row(d, row + i)[mode] -=
                    solved ? third_difference[i] * z[(size_t)mode * count + row] : NAN;
    free(z);
    free(band);
}

// Of the parabola through the three nearest rows.
static double complex slope(const Waveform *c, int row, int mode) {
    const int middle = row == 0 ? 1 : row == c->rows - 1 ? row - 1 : row;
    const double complex before = waveform_row(c, middle - 1)[mode],
                         after = waveform_row(c, middle + 1)[mode],
                         bend = after - 2 * waveform_row(c, middle)[mode] + before;
    return ((after - before) / 2 + (row - middle) * bend) / c->spacing;
}

double drift_remove(Waveform *strain, Waveform *news, const Waveform *steady, double time) {
    if (strain->rows <= ORDER)
        return 0;
    const int modes = mode_count(strain->l_max);
    Waveform c = {.l_max = strain->l_max, .spacing = strain->spacing};
    for (int row = 0; row < strain->rows; row++) {
        double complex *change = waveform_append(&c);
        for (int mode = 0; mode < modes && row > 0; mode++)
            change[mode] = waveform_row(steady, row)[mode] - waveform_row(strain, row)[mode];
    }
    smooth(&c, fmin(pow(time / c.spacing, 2 * ORDER), largest_weight));
    double largest = 0;
    for (int row = 0; row < c.rows; row++) {
        largest = larger(largest, waveform_norm(&c, row));
        for (int mode = 0; mode < modes; mode++) {
            waveform_row(strain, row)[mode] += waveform_row(&c, row)[mode];
            waveform_row(news, row)[mode] += slope(&c, row, mode);
        }
    }
    waveform_release(&c);
    return largest;
}
