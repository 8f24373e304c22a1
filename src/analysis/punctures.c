#include "analysis/punctures.h"

#include "base/error.h"
#include "base/memory.h"
#include "numerics/adams.h"

#include <string.h>

#define ARCHIVE_NAME "tracks.paths"

struct PunctureTracker {
    int count;
    Symmetry symmetry[MAX_HOLES]; // the mirrors that hold each puncture
    Adams *paths;
    Probe probe;
};

PunctureTracker *puncture_tracker_create(const InitialData *data, Symmetry symmetry) {
    PunctureTracker *tracker = NEW(PunctureTracker, 1);
    double positions[MAX_HOLES][3];
    tracker->count = data->puncture_count;
    for (int p = 0; p < tracker->count; p++) {
        const Puncture *puncture = &data->punctures[p];
        tracker->symmetry[p] = symmetry_about(symmetry, puncture->position, puncture->mass);
        memcpy(positions[p], puncture->position, sizeof puncture->position);
        symmetrise_vector(tracker->symmetry[p], positions[p]);
    }
    tracker->paths = adams_create(3 * tracker->count, (const double *)positions);
    return tracker;
}

void puncture_tracker_destroy(PunctureTracker *tracker) {
    if (tracker)
        adams_destroy(tracker->paths);
    free(tracker);
}

static void velocities(void *context, double *positions, double *velocity) {
    const PunctureTracker *tracker = context;
    Geometry geometry[MAX_HOLES];
    tracker->probe.sample(tracker->probe.source, tracker->count, (const double(*)[3])positions,
                          false, geometry);
    for (size_t p = 0; p < (size_t)tracker->count; p++) {
        FOR_AXES (d)
            velocity[3 * p + d] = -geometry[p].shift[d];
        symmetrise_vector(tracker->symmetry[p], &velocity[3 * p]);
    }
}

void puncture_tracker_advance(PunctureTracker *tracker, Probe probe, double time) {
    tracker->probe = probe;
    adams_advance(tracker->paths, time, velocities, tracker);
    for (int i = 0; i < 3 * tracker->count; i++)
        if (!isfinite(adams_state(tracker->paths)[i]))
            error_raise(EXIT_EVOLUTION_FAILED, "puncture %d has left the grid, at time %g",
                        i / 3 + 1, time);
}

void puncture_tracker_positions(const PunctureTracker *tracker, double (*positions)[3]) {
    memcpy(positions, adams_state(tracker->paths), tracker->count * sizeof *positions);
}

void puncture_tracker_save(const PunctureTracker *tracker, Archive *archive) {
    adams_save(tracker->paths, archive, ARCHIVE_NAME);
}

void puncture_tracker_restore(PunctureTracker *tracker, const Archive *archive) {
    if (!adams_restore(tracker->paths, archive, ARCHIVE_NAME))
        error_raise(EXIT_FILE_ERROR, "the checkpoint lacks the tracks of %d punctures",
                    tracker->count);
}
