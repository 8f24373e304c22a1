// What the holes of the first slice tell of the waves that they will make. The data need no solve.
#pragma once

#include "initial_data/initial_data.h"

// Of a pair: whether its orbit's eccentricity is below about 0.05, and whether it has no orbit at
// all.
bool is_nearly_circular(const InitialData *data);
bool is_head_on(const InitialData *data);

// The highest degree that carries a noticeable share of the flux.
int expected_l_max(const InitialData *data);
// Holes far from the centre start with a burst of far higher degrees than that.
double expected_degree_of_first_burst(const InitialData *data);

// Both are at least 1. So many times the usual cells let the mesh's error stay small beside faint
// waves, and resolve the short waves of fast holes.
double refinement_for_faint_waves(const InitialData *data);
double refinement_for_short_waves(const InitialData *data);
// The period of the shortest waves that matter, over that of a ringdown.
double lengthening_of_waves(const InitialData *data);
