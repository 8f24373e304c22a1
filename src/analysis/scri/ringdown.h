// Fits a damped oscillation to the late part of the strongest l = 2 mode. The fit knows nothing of
// the frequency that it should find.
#pragma once

#include "analysis/scri/waveform.h"

#include <stdbool.h>

typedef struct {
    bool found;
    int m;                // of the mode that was fitted
    double peak_time;     // of that mode
    double start, end;    // of the window
    double complex omega; // the signal goes as exp(-i omega u), and as its mirror image
    double spread;        // of omega, between neighbouring windows
    double misfit;        // the root mean square of the residual, over that of the signal
} Ringdown;

// `mass` only sets the scale of the windows that are tried.
Ringdown ringdown_fit(const Waveform *psi4, double mass);

// The modes with l = 2, in axes that are turned the shortest way from z to `axis`, a unit vector
// that is not -z. The result is the caller's to release.
Waveform ringdown_quadrupole(const Waveform *psi4, const double axis[3]);

// The m of the ringing about the remnant's spin, which need not lie along z. It is negative if the
// wave turns against the spin.
int ringdown_order(const Waveform *psi4, const Ringdown *ringdown, const double spin[3]);
