// Two holes as a flat slice describes them, and what will become of them.
#pragma once

// Lengths are in units of the total mass, which is the sum of the horizons' masses. Masses and
// spins are those of the holes once they have relaxed, as in the SXS catalogue.
typedef struct {
    double separation;  // on a flat slice, in isotropic (ADM) coordinates; 0 if there is no binary
    double mass_ratio;  // the first hole's over the second's
    double spins[2][3]; // over the mass squared; x is from the second hole to the first
    double total_mass;
    double tangential_factor, radial_factor; // on the momenta of a circular inspiral
    double mean_frequency;                   // of the orbit; 0 if it is not known
    double solar_masses;                     // the total mass at the detector; 0 if none is given
    double relaxation_gains[2];              // as in Puncture
} Binary;

// By an effective-one-body model. Distances are separations on a flat slice.
typedef struct {
    enum {
        FATE_NONE, // there is no pair, or it is not given for a flat slice
        FATE_MERGES,
        FATE_SCATTERS,
        FATE_UNDECIDED, // too near the edge between the two; the numbers are as if it scatters
    } fate;
    // Until the waves peak; or until holes that scatter have parted, to their first separation and
    // at least to least_parting_separation.
    double time, orbits;
    double closest, widest;
    double meeting;      // the time of the closest pass of holes that scatter, and else `time`
    double eccentricity; // Kepler's, from how far the first momenta are from a circular inspiral's
} Course;

// The span of Bondi time after the first slice's burst has left through Scri, and before the holes'
// own strong waves arrive. Only a pair that starts far apart has one; else both ends are 0.
typedef struct {
    double begin, end;
} Lull;

// In total masses.
static const double least_parting_separation = 60, distant_separation = 30;
