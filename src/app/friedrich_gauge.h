// From parameters to the gauge sources of `friedrich`: q, the shift and R.
#pragma once

#include "data/initial_data.h"
#include "physics/system.h"

// Gives a `friedrich` system the gauge that gauge.sources names. The data must outlive the system.
// Faults go to parameters_reject, and give false.
bool friedrich_gauge_attach(System *system, Parameters *parameters, const InitialData *data);

// Whether the run keeps to the coordinates and the conformal frame of the data's exact solution.
bool friedrich_gauge_is_exact(const Parameters *parameters, const InitialData *data);
