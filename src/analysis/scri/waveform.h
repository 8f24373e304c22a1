// The modes of a field of spin weight -2 at evenly spaced Bondi times, from u = 0. Nothing here
// is collective, and a waveform that a function returns is the caller's to release.
#pragma once

#include "numerics/spin_harmonics.h"

#include <stddef.h>

typedef struct {
    int l_max;
    double spacing;
    int rows, capacity;
    double complex *modes;
} Waveform;

static inline double complex *waveform_row(const Waveform *waveform, int row) {
    return waveform->modes + (size_t)row * (size_t)mode_count(waveform->l_max);
}

// Appends a row of zeros and returns it.
double complex *waveform_append(Waveform *waveform);
void waveform_release(Waveform *waveform);

// The integral from u = 0: the news from r Psi4, and the strain r (h+ - i hx) from the news.
Waveform waveform_integral(const Waveform *waveform);

// The root of the sum over the modes; the row, from `first` on, at which that is largest; and its
// largest value for the difference of two waveforms of one shape, NaN if either has one.
double waveform_norm(const Waveform *waveform, int row);
int waveform_peak(const Waveform *waveform, int first);
double waveform_distance(const Waveform *a, const Waveform *b);

typedef struct {
    double energy, momentum[3], angular_momentum[3];
} Charges;

// What has left through Scri up to each row, by the fluxes of Ruiz, Alcubierre, Nunez and
// Takahashi, Gen. Relativ. Gravit. 40, 1705 (2008), arXiv:0707.4654. Release with free.
Charges *waveform_radiated(const Waveform *news, const Waveform *strain);

// What a cut's shear adds to the Bondi mass, and to the Bondi momentum.
double waveform_shear_mass(const Waveform *news, const Waveform *strain, int row);
void waveform_shear_momentum(const Waveform *news, const Waveform *strain, int row,
                             double momentum[3]);
