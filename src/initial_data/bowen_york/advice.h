// Where Scri should be for given punctures, and warnings about set-ups that will go wrong.
// `flat` are the holes' numbers taken for a flat slice's, with all their masses estimated.
#pragma once

#include "initial_data/initial_data.h"

// 60 total masses or 8 times the holes' extent, whichever is more.
double scri_radius_for_horizons(const Puncture *flat, int count);

// Both go to warning_raise. The data need not be solved.
void warn_of_scri_radius(const InitialData *data);
// Numbers from another code, taken for ours, lack the momenta against the slice's expansion.
void warn_if_meant_flat(const InitialData *data, const Puncture *flat);
