// The eccentricity from the peaks and troughs of the strain's (2,2) frequency: e_gw of Shaikh et
// al., arXiv:2302.11257. All is in units of the total mass.
#pragma once

#include "analysis/orbital_frequency.h"

// The frequency is the orbit's mean one.
typedef struct {
    double time, frequency, eccentricity;
} EccentricitySample;
typedef LIST(EccentricitySample) EccentricitySamples;

typedef struct {
    int peaks;                   // which are the close passes
    EccentricitySamples samples; // at each peak or trough that lies between two others
    // The first sample, carried back to t = 0 as in an inspiral; NaN if there is none.
    double first_eccentricity;
} EccentricityPeaks;

// The points must be evenly spaced, and end before the merger. Release the samples with free.
EccentricityPeaks eccentricity_of_peaks(int count, const WavePoint *strain);
