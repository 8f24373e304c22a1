// The frame of punctures: the grid is laid about their centre of mass, which must stay near it.
#pragma once

#include "initial_data/initial_data.h"

// Of holes on a flat slice, with their horizon masses. One that is as good as the origin gives
// that.
void frame_find_centre(const Puncture *flat, int count, double centre[3]);

// If the holes' net momentum would not leave them near the centre for as long as `duration`, that
// fault goes to parameters_reject, with the momenta that would remove it. `typed` are the holes
// as the user gave them about that centre, with their horizon masses; `expansion` is the rate at
// which the normals of the slice that they are meant for move apart.
void frame_reject_drift(Parameters *parameters, const Puncture *typed, int count, double expansion,
                        double duration);
