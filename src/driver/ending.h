// Ends a run whose holes go away: once they have parted, or before one comes too near Scri.
#pragma once

#include "base/archive.h"
#include "initial_data/initial_data.h"

// Times count from the first slice.
typedef struct {
    double closest, closest_at;     // of a pair, so far
    double parted_at, near_scri_at; // infinite until then
} Ending;

// As it was saved, or as at the start if the archive is NULL or does not hold it.
Ending ending_restore(const Archive *archive);
void ending_save(const Ending *ending, Archive *archive);

// At the end of each interval, with the punctures' places.
void ending_watch(Ending *ending, const InitialData *data, const double (*punctures)[3],
                  double elapsed);

// Whether the data are a pair that is not expected to merge, or may not.
bool ending_awaits_parting(const InitialData *data);
// When such a pair should have parted.
double ending_expected_parting(const InitialData *data);
