// How the analysis sees a slice: its geometry at any points it asks for.
#pragma once

#include "physics/system.h"

typedef struct {
    // Collective: all ranks ask for the same points and get the same bits. A point off the grid
    // gives NaNs. Each point costs some microseconds, and more with derivatives.
    void (*sample)(const void *source, int count, const double (*x)[3], bool derivatives,
                   Geometry *geometry);
    const void *source;
} Probe;
