// The horizon tracker keeps account of a run's apparent horizons: where to look for each, and which
// have been enclosed by others. Nothing here is collective.
#pragma once

#include "analysis/horizons/measures.h"
#include "base/archive.h"
#include "base/memory.h"
#include "initial_data/holes.h"

#include <stdint.h>

typedef struct {
    uint32_t punctures; // a bit for each one inside
    double anchor[3];   // their centre of mass when the surface was last moved
    double radius;      // the largest coordinate radius; an estimate until the horizon is found
    Surface surface;
    double first_found, last_found; // times; infinite until then
    double enclosed;                // when a common horizon was found around it, or infinity
    HorizonMeasures first, last;
} Horizon;

typedef struct {
    const InitialData *data;
    Symmetry symmetry;
    SurfaceBasis basis;
    double time; // of the last search
    // One for each puncture, then for each inner Scri, then the others as they are found.
    LIST(Horizon) horizons;
} HorizonTracker;

// The data must outlive the result. `degree` is the highest l in the surfaces' shapes.
HorizonTracker *tracker_create(const InitialData *data, Symmetry symmetry, int degree);
void tracker_destroy(HorizonTracker *tracker);

// Carries the surfaces along with the punctures.
void tracker_follow(HorizonTracker *tracker, const double (*punctures)[3]);

// Seeks each horizon that is not enclosed, and then new ones. For the probe, see finder.h.
void tracker_search(HorizonTracker *tracker, Probe probe, double time);

// The outermost holes. Those about inner Scris are left out: their insides are physical and smooth.
Holes tracker_holes(const HorizonTracker *tracker);

// The horizon that the last search found around all the holes, or else NULL. The tracker keeps it,
// until its next search, and may itself be NULL.
const Horizon *tracker_remnant(const HorizonTracker *tracker);

// The index of the common horizon that took the place of this one, or -1.
int tracker_successor(const HorizonTracker *tracker, int index);

void tracker_save(const HorizonTracker *tracker, Archive *archive);
// Into a new tracker for the same data; its degree may differ.
void tracker_restore(HorizonTracker *tracker, const Archive *archive);
