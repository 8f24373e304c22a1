// The eccentricity that the strain at Scri shows.
#pragma once

#include "analysis/scri/radiation.h"
#include "monitors/monitor.h"

// Adds "eccentricity_peaks" to the summary of a pair, once the monitor of the eccentricity has
// added its fit. Not collective.
void eccentricity_summarise_peaks(const Radiation *radiation, const Scene *scene, json_t *summary);
