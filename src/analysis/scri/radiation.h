// The news, the strain and the fluxes of one spherical Scri, in the frame of its first cut.
// Nothing here is collective.
#pragma once

#include "analysis/scri/sphere.h"

typedef struct {
    const ScriSphere *scri;
    Waveform news, strain; // the integrals of r Psi4 from u = 0, less their drift
    double drift;          // the most that was taken from the strain; NaN if Psi2 was not kept
    Charges *radiated;     // up to each row
} Radiation;

// The Scri needs one row or more, and must outlive the result. `mass` sets the scale of time.
Radiation radiation_create(const ScriSphere *scri, double mass);
void radiation_release(Radiation *radiation);

double radiation_bondi_mass(const Radiation *radiation, int row);
// Read on that cut, with no use of the flux. NaN where an older checkpoint did not keep Psi2.
void radiation_bondi_momentum(const Radiation *radiation, int row, double momentum[3]);

// The velocity, at that row, of what has not been radiated: in the frame of the first cut, and in
// the frame in which it was at rest there.
void radiation_velocity(const Radiation *radiation, int row, double velocity[3]);
void radiation_kick(const Radiation *radiation, int row, double kick[3]);
