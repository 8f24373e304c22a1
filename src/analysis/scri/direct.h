// What follows from the fields that algebra gives on each cut of Scri, with no integral of Psi4
// over time. Nothing here is collective. Each waveform has the rows of r Psi4 and is the caller's
// to release; it is NaN where an older checkpoint did not keep the fields.
#pragma once

#include "analysis/scri/sphere.h"

Waveform direct_strain_from_shear(const ScriSphere *scri);
Waveform direct_news_from_ricci(const ScriSphere *scri);
Waveform direct_news_from_psi3(const ScriSphere *scri);

// Whether the fields were kept from the first cut on.
bool direct_fields_are_whole(const ScriSphere *scri);

// From the balance of supermomentum, which is the Bianchi identity for Psi2 integrated from the
// first cut:  eth^2 h = -4 [Psi2] - integral of conj(h) Psi4.  See Mitman et al., arXiv:2011.01309.
Waveform direct_strain_from_psi2(const ScriSphere *scri);

// The energy times the position of the centre of mass, from Psi1 on the first cut.
void direct_first_mass_moment(const ScriSphere *scri, double moment[3]);

// The Bondi momentum without the shear's part, from Psi2.
void direct_coulomb_momentum(const ScriSphere *scri, int row, double momentum[3]);
// From Psi1 alone, which suffices on a cut without news and with little shear.
void direct_angular_momentum(const ScriSphere *scri, int row, double angular_momentum[3]);
