// From punctures on a flat (maximal, asymptotically flat) slice to the same holes on ours.
#pragma once

#include "initial_data/initial_data.h"

// Changes the positions and momenta, for Scri at the radius L. It needs the horizon masses, and
// keeps them and the spins; the bare masses are void after it. It keeps the angular momentum too,
// but holes that are far apart get what their first burst will take on top.
void flat_map(Puncture *holes, int count, double L);
// The way back, from the holes on our slice.
void flat_unmap(const Puncture *holes, int count, double L, Puncture *flat);

// The energy beyond the horizons' masses, at first post-Newtonian order and in the frame of the
// centre of mass: negative if the holes are bound. For the numbers as a flat slice means them.
double flat_binding_energy(const Puncture *holes, int count);

// The same for the numbers as our slice means them, with Scri at the radius L.
double hyperboloidal_binding_energy(const Puncture *holes, int count, double L);
