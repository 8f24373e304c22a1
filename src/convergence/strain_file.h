// The runs' strains, as users get them. Nothing is collective.
#pragma once

#include "analysis/scri/waveform.h"
#include "convergence/study.h"

typedef struct {
    const char *file; // NULL if there is none that all runs have, or if an error was raised
    double mass;      // the unit of the finest run's times
    Waveform waveforms[MAX_COMPARED];
} Strains;

// In the remnant's frame if all runs have that file, and else in the frame of the first cut.
Strains strains_read(Compared runs);
void strains_release(Strains *strains);
