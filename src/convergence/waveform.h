// The convergence of the waveform: all the modes of r Psi4 on a spherical Scri, or the radiation
// field on a plane.
#pragma once

#include "convergence/study.h"

// Not collective. Adds the findings of Psi4 and the strain to the record, and writes the
// extrapolated waveform and its errors into the directory, unless that is NULL. False, with an
// error raised, if a file cannot be read or written.
bool converge_waveform(Compared runs, const char *directory, json_t *record);
