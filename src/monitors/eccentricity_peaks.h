// The eccentricity that the strain at Scri shows.
#pragma once

#include "analysis/scri/waveform.h"
#include "monitors/monitor.h"

// Adds "eccentricity_peaks" to the summary of a pair, once the monitor of the eccentricity has
// added its fit. The strain must be free of drift. Not collective.
void eccentricity_summarise_peaks(const Waveform *strain, const Scene *scene, json_t *summary);
