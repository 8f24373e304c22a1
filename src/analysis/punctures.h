// Follows the punctures, which move at minus the shift: Campanelli et al., gr-qc/0511048.
#pragma once

#include "analysis/probe.h"
#include "analysis/symmetry.h"
#include "base/archive.h"
#include "initial_data/initial_data.h"

typedef struct PunctureTracker PunctureTracker;

// The data must have punctures. Release with puncture_tracker_destroy, which takes NULL too.
PunctureTracker *puncture_tracker_create(const InitialData *data, Symmetry symmetry);
void puncture_tracker_destroy(PunctureTracker *tracker);

// To the probe's slice, which is at `time`. Raises an error if a puncture has left the grid.
void puncture_tracker_advance(PunctureTracker *tracker, Probe probe, double time);
void puncture_tracker_positions(const PunctureTracker *tracker, double (*positions)[3]);

void puncture_tracker_save(const PunctureTracker *tracker, Archive *archive);
void puncture_tracker_restore(PunctureTracker *tracker, const Archive *archive);
