// What has been validated, as the manual's page on validation has it. A test holds the two
// together.
#pragma once

#include "initial_data/initial_data.h"

// A whole inspiral, which vouches for those that exceed it in nothing.
typedef struct {
    double mass_ratio, spin, separation;
    bool precesses;
} ValidatedInspiral;

extern const ValidatedInspiral validated_inspirals[];
extern const int validated_inspiral_count;

// A line for each way in which the holes lie outside it, or an empty text. Release with free.
char *experience_notes(const InitialData *data);
