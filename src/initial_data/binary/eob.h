// Two holes as an effective one body, with the spins' parts along the orbit's axis. It plans runs:
// how many orbits are left, and whether an encounter ends in a merger. The total mass is 1.
#pragma once

#include "initial_data/binary/binary.h"

// In the model's own coordinates, which are areal for a test mass. Momenta are over the reduced
// mass.
typedef struct {
    double radius, phase, radial_momentum, angular_momentum;
} EobState;

// Over the total mass, and with the rest masses.
double eob_energy(const Binary *binary, const EobState *state);

// Hamilton's equations, with the radiation's reaction if the holes radiate.
EobState eob_rates(const Binary *binary, const EobState *state, bool radiates);

// The circular orbit of a radius. Its angular momentum is NaN within the light ring.
EobState eob_circular(const Binary *binary, double radius);

// The potential that light would feel without the spins' drag. It is highest at the light ring.
double eob_light_barrier(const Binary *binary, double radius);
