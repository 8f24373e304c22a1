// Estimates where the mesh makes its error, and advises which key to change.
#pragma once

#include "monitors/monitor.h"

extern const Monitor mesh_errors_monitor;

// From that monitor's state: what a level's leaves made in each unit of time, on the last slice
// that it saw.
double mesh_errors_latest(const void *state, int level);
