// Each horizon's measures through the run, as its table BH_diagnostics.ahN.gp keeps them.
#pragma once

#include "analysis/scri/bearings.h"
#include "io/sxs_file.h"
#include "monitors/monitor.h"

// In both, `index` is the horizon's place in scene->horizons: one less than its number.

// Adds a row with the horizon's last measures.
void horizon_history_append(const Scene *scene, int index);

// Not collective, and for the first rank only. Every search that found the horizon, in this job or
// an earlier one, in units of `mass`, on the waves' axes, and at Bondi time plus `delay`. Release
// `at` with free. A failure raises an error.
SxsHorizon horizon_history_read(const Scene *scene, int index, const Bearings *bearings,
                                double mass, double delay);
