// Takes the drift out of the integrals of Psi4, with a second reading of the strain that has none.
// Not collective.
#pragma once

#include "analysis/scri/waveform.h"

// Adds a smooth c(u) to the strain, and its derivative to the news. c vanishes on the first row,
// and minimises the integral of  |strain + c - steady|^2 + time^6 |c'''|^2.  So frequencies below
// 1 / time come from `steady`, and a constant offset of Psi4 goes exactly, up to the last row.
// Returns the largest size of c.
double drift_remove(Waveform *strain, Waveform *news, const Waveform *steady, double time);
