// A binary's orbital frequency through time, from its holes' tracks or from its waves. All is in
// units of the total mass. Release the lists with free.
#pragma once

#include "base/memory.h"

#include <complex.h>

// The line from one hole to the other, at a time since the first slice.
typedef struct {
    double time, separation[3];
} OrbitPoint;

// The (2,2) mode of Psi4 or of the strain at Scri, at the time at which it left the holes.
typedef struct {
    double time;
    double complex mode;
} WavePoint;

// The phase is the orbit's, since the first slice.
typedef struct {
    double time, phase, frequency;
} FrequencySample;
typedef LIST(FrequencySample) FrequencySamples;

static const double frequency_sample_time = 2;
// The waves' frequency is averaged over this long on either side, against the grid's noise.
static const double wave_averaging_time = 12;

// The points must be in order of time, and less than half a turn apart. Any plane will do.
FrequencySamples orbital_frequency_of_track(int count, const OrbitPoint *track);

// Half the frequency of the waves, from `begin` on. The points must be evenly spaced, and the orbit
// may go either way about z.
FrequencySamples orbital_frequency_of_waves(int count, const WavePoint *waves, double begin);
