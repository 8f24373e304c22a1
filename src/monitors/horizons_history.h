// Each horizon's measures through the run, as its table BH_diagnostics.ahN.gp keeps them.
#pragma once

#include "io/sxs_file.h"
#include "monitors/monitor.h"

// In both, `index` is the horizon's place in scene->horizons: one less than its number.

// Adds a row with the horizon's last measures.
void horizon_history_append(const Scene *scene, int index);

// Not collective, and for the first rank only. Every search that found the horizon, in this job or
// an earlier one, in units of `mass` and with `delay` added to the times. Release `at` with free. A
// failure raises an error.
SxsHorizon horizon_history_read(const Scene *scene, int index, double mass, double delay);
