// Reads one spherical cut of Scri, whose generators carry the labels of a sphere quadrature.
// Nothing here is collective, and the generators must have been advanced to the slice.
#pragma once

#include "analysis/scri/generators.h"
#include "analysis/scri/readings.h"
#include "analysis/scri/waveform.h"
#include "numerics/harmonics.h"

typedef struct {
    SphereGrid grid;
    int harmonics;
    double (*basis)[3];      // [point][harmonic]: the value, and the gradient on the unit sphere
    double complex *hessian; // [point][harmonic]: its second derivative along conj m
    double *first_theta;     // theta on the first cut
} BondiFrame;

// Derivatives along the cut keep the harmonics up to `degree`, which must be below `rings`. Release
// it with bondi_frame_release.
BondiFrame bondi_frame_create(int rings, int degree);
void bondi_frame_release(BondiFrame *frame);

// Chooses theta on the first cut so that theta^2 g has the unit sphere's area element. It then is
// the unit sphere if the labels are conformal, as on a round cut of a conformally flat slice.
void bondi_frame_start(BondiFrame *frame, const Generators *generators);

typedef struct {
    Charges charges;   // valid on a cut of constant u without shear, such as the first
    double distortion; // the largest difference of theta^2 g from the unit sphere's metric
} BondiCut;

// Also fills one reading for each generator.
BondiCut bondi_cut_read(const BondiFrame *frame, const Generators *generators, Reading *readings);
