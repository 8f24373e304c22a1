// A search for horizons on many ranks. A search is full of decisions that hang on round-off, such
// as when to stop, and ranks on unlike processors would fall out of step over them. So the first
// rank searches alone, and the others only hand it the geometry at the points that they hold.
#pragma once

#include "analysis/horizons/tracker.h"
#include "evolve/evolution.h"

// A closed surface does not fit a space that repeats, or that is the same all along a line.
bool horizons_can_be_sought(const Domain *domain);

// Collective. Afterwards every rank's tracker is the first rank's, to the bit.
void horizons_search(MPI_Comm comm, const Evolution *evolution, HorizonTracker *tracker,
                     double time);
