// The section [binary]: two holes that go about +z.
#pragma once

#include "initial_data/initial_data.h"

// G M / c^3 of the sun, from the IAU's nominal G M of 2015, as in LAL.
static const double solar_mass_seconds = 4.925490947641267e-6;

// Bowen and York's data approach 0.93 as the bare mass vanishes.
static const double fastest_binary_spin = 0.9;

// A hole's horizon mass over the total; the holes are 0 and 1.
static inline double binary_mass_fraction(const Binary *binary, int hole) {
    return (hole == 0 ? binary->mass_ratio : 1) / (1 + binary->mass_ratio);
}

// The binary that the section's keys come to, which has no separation if the section is absent.
// False if there is a fault, which goes to parameters_reject.
bool binary_read(Parameters *parameters, Binary *binary);

// The share of its mass that a lone hole with this spin has gained once it has relaxed.
double binary_relaxation_gain(const double relaxed_spin[3]);

// The first hole's momentum along the orbit and outwards, over the total mass.
double binary_tangential_momentum(const Binary *binary);
double binary_radial_momentum(const Binary *binary);
// Sets the factors that give these.
void binary_set_momenta(Binary *binary, double tangential, double outward);

// The holes as on a flat slice, without bare masses. The first starts on the positive x axis and
// moves towards +y.
void binary_punctures(const Binary *binary, Puncture punctures[2]);

// The binary with the horizon masses, distance and relative momentum of two punctures, and their
// spins on the axes of their orbit, if they have one. They must not be in one place.
Binary binary_of_punctures(const Puncture *first, const Puncture *second);

// Until a common horizon forms, or the holes have parted, in the run's units.
double binary_merger_time(const Binary *binary);

// The size of the remnant's dimensionless spin, to a few hundredths, from the spins along z.
double binary_remnant_spin(const Binary *binary);
