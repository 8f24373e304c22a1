// Where Scri should be for given punctures, and warnings about set-ups that will go wrong.
// `flat` are the holes' numbers taken for a flat slice's, with all their masses estimated.
#pragma once

#include "initial_data/initial_data.h"

// The largest of 60 total masses, 8 times the holes' extent but no more than 120 times their
// energy, and 4 times their distance from the origin. For a pair, both are taken where it is
// `widest` apart. A nearly extreme spin gets the 120.
double scri_radius_for_horizons(const Puncture *flat, int count, double widest);

// How far from the origin the holes get, likewise.
double farthest_radius(const Puncture *holes, int count, double widest);

// Whether Scri is at least as far beyond the holes as by default.
bool holes_are_clear_of_scri(const InitialData *data);

// Both go to warning_raise. The data need not be solved.
void warn_of_scri_radius(const InitialData *data, double usual);
// Numbers from another code, taken for ours, lack the momenta against the slice's expansion.
void warn_if_meant_flat(const InitialData *data, const Puncture *flat);
