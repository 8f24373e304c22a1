// The strain in another Bondi frame, by a BMS transformation: M. Boyle, Phys. Rev. D 93, 084031
// (2016), arXiv:1509.00862. Nothing here is collective.
#pragma once

#include "analysis/scri/waveform.h"

// A supertranslation, and then a boost.
typedef struct {
    double origin[3];   // where the new frame's origin is at u = 0
    double velocity[3]; // of the new frame; less than 1 in size
    // The modes of a constant strain that the new frame does not have. Its electric part fixes the
    // supertranslation beyond l = 1. No frame removes a magnetic part, which is only subtracted.
    double complex offset[(MAX_WAVE_DEGREE + 1) * (MAX_WAVE_DEGREE + 1) - 4];
} BmsFrame;

// The strain needs six rows, and is taken to be constant before the first. The result ends where
// the strain does in some direction, and is the caller's to release.
Waveform bms_transform(const Waveform *strain, const BmsFrame *frame);

// The same for r Psi4, on which the offset acts only through the supertranslation.
Waveform bms_transform_psi4(const Waveform *psi4, const BmsFrame *frame);

// The size of the offset's magnetic part, as the root of the sum over the modes.
double bms_magnetic_offset(const BmsFrame *frame, int l_max);
