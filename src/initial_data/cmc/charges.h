// Masses read from the solved slice itself, before there is a mesh. Nothing here is collective.
#pragma once

#include "initial_data/cmc/cmc.h"

// The Bondi energy, then the three components of the momentum.
void cmc_bondi_momentum(const CmcData *data, double momentum[4]);

// The ADM mass of the end that one puncture stands for, as TwoPunctures has it. For a flat slice.
double cmc_puncture_mass(const CmcData *data, int hole);

// The Christodoulou mass of the apparent horizon around one puncture, with Bowen and York's spin;
// NaN if none is found. `radius` is a guess at its mean coordinate radius, and becomes that radius.
double cmc_horizon_mass(const CmcData *data, int hole, double *radius);
