// A run's initial data: solved once, and from then on kept in its checkpoints.
#pragma once

#include "driver/run_state.h"

// Collective. Takes the solved data from the archive, which may be NULL, or else solves for them.
// A signal or the stop file ends the solve, and the job with EXIT_STOPPED.
bool run_prepare_data(Run *run, const Archive *archive);
void run_save_data(const Run *run, Archive *archive);
