// Where the grid's time and axes stand in the Bondi frame. The gauge ties neither to it: around a
// binary, Bondi time runs a few percent slower than the grid's, and the grid is dragged round.
#pragma once

#include "analysis/scri/bondi_cut.h"
#include "base/memory.h"

// Doubles only, so that a list is one entry of an archive.
typedef struct {
    double time;
    double u;          // the mean over that slice's cut
    double turn[3][3]; // takes a vector on the grid's axes to those of the waves
} Bearing;

enum { BEARING_DOUBLES = sizeof(Bearing) / sizeof(double) };

// In order of time.
typedef LIST(Bearing) Bearings;

// The turn is the rotation that best takes the generators back to their Bondi angles.
Bearing bearing_of_cut(const BondiFrame *frame, const Generators *generators, double time);

// Between its neighbours, where the two frames agree at the time 0. After the list's end the axes
// stay, and the two times run alike.
Bearing bearing_at(const Bearings *bearings, double time);

void bearing_turn(const Bearing *bearing, double vector[3]);
