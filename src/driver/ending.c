#include "driver/ending.h"

#include "analysis/scattering.h"

// Over Scri's radius. There a horizon has 3/4 of its size in the coordinates, and moves through the
// slice's normals at 0.8 of the speed of light.
static const double FARTHEST_HOLE = 0.5;
// A hole that starts near that limit, or beyond it, may go this much farther.
static const double LEEWAY = 0.05;
// In total masses: how long the burst of a close pass lasts after its peak.
static const double BURST_LENGTH = 60;

enum { NUMBERS = sizeof(Ending) / sizeof(double) };

Ending ending_restore(const Archive *archive) {
    size_t count = 0;
    const double *saved = archive ? archive_get(archive, "run/ending", &count) : NULL;
    return count == NUMBERS ? (Ending){saved[0], saved[1], saved[2], saved[3]}
                            : (Ending){INFINITY, 0, INFINITY, INFINITY};
}

void ending_save(const Ending *ending, Archive *archive) {
    const double numbers[NUMBERS] = {ending->closest, ending->closest_at, ending->parted_at,
                                     ending->near_scri_at};
    archive_put(archive, "run/ending", numbers, NUMBERS);
}

bool ending_awaits_parting(const InitialData *data) {
    return data->course.fate == FATE_SCATTERS || data->course.fate == FATE_UNDECIDED;
}

// Light takes L / 2 to Scri.
static double burst_has_left(const InitialData *data, double closest_at) {
    return closest_at + data->scris[0].radius / 2 + BURST_LENGTH * data->mass_scale;
}

double ending_expected_parting(const InitialData *data) {
    return fmax(data->course.time, burst_has_left(data, data->course.meeting));
}

static double separation(const InitialData *data, const double a[3], const double b[3]) {
    double apart[3];
    physical_separation(data->scris[0].radius, a, b, apart);
    return sqrt(dot(apart, apart));
}

static void watch_pair(Ending *ending, const InitialData *data, double apart, double elapsed) {
    if (apart < ending->closest) {
        ending->closest = apart;
        ending->closest_at = elapsed;
    }
    const double first = separation(data, data->punctures[0].position, data->punctures[1].position);
    if (apart >= fmax(first, least_parting_separation * data->mass_scale) &&
        elapsed >= burst_has_left(data, ending->closest_at))
        ending->parted_at = fmin(ending->parted_at, elapsed);
}

void ending_watch(Ending *ending, const InitialData *data, const double (*punctures)[3],
                  double elapsed) {
    const double L = data->scris[0].radius, *centre = data->scris[0].centre;
    for (int p = 0; p < data->puncture_count; p++)
        if (distance(punctures[p], centre) >
            fmax(FARTHEST_HOLE * L, distance(data->punctures[p].position, centre) + LEEWAY * L))
            ending->near_scri_at = fmin(ending->near_scri_at, elapsed);
    if (ending_awaits_parting(data))
        watch_pair(ending, data, separation(data, punctures[0], punctures[1]), elapsed);
}
