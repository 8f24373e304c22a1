// The strain in the remnant's own Bondi frame: at rest at the origin, and without shear once the
// ringing has died. Nothing here is collective. Times are judged in units of `mass`.
#pragma once

#include "analysis/scri/bms.h"
#include "analysis/scri/radiation.h"

// The least Bondi time from the peak of the news to the last row, in masses.
enum { RINGDOWN_MASSES = 60 };

// The largest news of the last 20 masses, over their peak. NaN unless they go on for that long.
double remnant_late_news(const Radiation *radiation, double mass);

typedef struct {
    Waveform strain; // release it; no rows if Psi2 was not kept from the first cut on
    BmsFrame frame;
    double residue; // the largest strain over the last tenth of the ringdown
} RemnantStrain;

// The news must have faded. The residue is the root of a sum over the modes.
RemnantStrain remnant_strain(const Radiation *radiation, double mass);
