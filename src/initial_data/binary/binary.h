// The section [binary]: two holes on a near-circular orbit about +z.
#pragma once

#include "initial_data/initial_data.h"

// Lengths are in units of the total mass, which is the sum of the horizons' masses. Masses and
// spins are those of the holes once they have relaxed, as in the SXS catalogue.
typedef struct {
    double separation;  // on a flat slice, in isotropic (ADM) coordinates; 0 if there is no binary
    double mass_ratio;  // the first hole's over the second's
    double spins[2][3]; // over the mass squared
    double total_mass;
    double tangential_factor, radial_factor; // on the post-Newtonian momenta
    double solar_masses;                     // the total mass at the detector; 0 if none is given
} Binary;

// G M / c^3 of the sun, from the IAU's nominal G M of 2015, as in LAL.
static const double solar_mass_seconds = 4.925490947641267e-6;

// Bowen and York's data approach 0.93 as the bare mass vanishes.
static const double fastest_binary_spin = 0.9;
// Scri's radius must be at least this many separations.
static const double nearest_binary_scri = 6;

// A hole's horizon mass over the total; the holes are 0 and 1.
static inline double binary_mass_fraction(const Binary *binary, int hole) {
    return (hole == 0 ? binary->mass_ratio : 1) / (1 + binary->mass_ratio);
}

// The section as it stands, unchecked.
Binary binary_read(const Parameters *parameters);

// Whether the section describes a binary or is absent. Faults go to parameters_reject.
bool binary_accepted(Parameters *parameters);

// The holes as on a flat slice, without bare masses. The first starts on the positive x axis and
// moves towards +y.
void binary_punctures(const Binary *binary, Puncture punctures[2]);

// The binary with the horizon masses, distance and relative momentum of two punctures, and the
// parts of their spins that lie along their orbit's axis. They must not be in one place.
Binary binary_of_punctures(const Puncture *first, const Puncture *second);

// Until a common horizon forms, in the run's units: the post-Newtonian inspiral, changed for the
// eccentricity that the tangential factor gives, but no less than a free fall.
double binary_merger_time(const Binary *binary);

// The size of the remnant's dimensionless spin, to a few hundredths, from the spins along z.
double binary_remnant_spin(const Binary *binary);
