// A binary's eccentricity, from how its orbital frequency swings about that of a circular inspiral,
// and the change of its first momenta that removes it. The method is that of Ramos-Buades, Husa and
// Pratten, Phys. Rev. D 99, 023003 (2019), arXiv:1810.00036. All is in units of the total mass.
#pragma once

#include "analysis/orbital_frequency.h"
#include "initial_data/binary/binary.h"

typedef enum {
    FIT_FOUND,
    FIT_NO_ORBIT,        // the holes fall straight together
    FIT_RUN_TOO_SHORT,   // the track ends within a radial period of the gauge's settling
    FIT_MERGES_TOO_SOON, // the plunge begins within that period
    FIT_FAILED,          // the track is no slightly eccentric inspiral
} FitOutcome;

// All but the first four members are NaN unless the outcome is FIT_FOUND.
typedef struct {
    FitOutcome outcome;
    double begin, end, radial_periods; // of the stretch that was fitted

    // On the first slice: half the relative swing of the frequency, which is Kepler's eccentricity
    // for a Newtonian orbit; the angle since periastron; and the circular orbit's frequency.
    double eccentricity, anomaly, frequency;
    // How far the eccentricity moves with a shorter stretch, or another periastron advance.
    double uncertainty;
    double residual; // the rms relative misfit of the frequency
    // What to add to the tangential and to the outward momentum, over the tangential one, at the
    // same separation and as measured on a flat slice in isotropic coordinates.
    double tangential_change, radial_change;
} EccentricityFit;

// Of the binary, only the mass ratio and the spins along z count. The gauge swings the tracks as an
// eccentricity of about 0.005 would. The waves are free of it, but serve only for small
// eccentricities and an orbit about z. Neither function is collective.
EccentricityFit eccentricity_fit(const Binary *binary, int count, const OrbitPoint *track);
EccentricityFit eccentricity_fit_waves(const Binary *binary, int count, const WavePoint *waves);

// The Bondi time at which light from the middle of the first slice reaches Scri, in flat space.
static inline double eccentricity_wave_delay(double scri_radius) {
    return scri_radius / 2;
}

// How long the holes should orbit, for a fit. Their waves take the delay more.
double eccentricity_run_length(const Binary *binary);

// The binary with its two factors corrected by a fit of its track, which must have been found.
Binary eccentricity_corrected(const Binary *binary, const EccentricityFit *fit);
