// Horizons.h5 and metadata.json, with which SXS's catalogue accompanies each waveform. Both have
// the unit, the time and the axes of the strain in the remnant's frame.
#include "base/numeric.h"
#include "io/json_file.h"
#include "io/sxs_file.h"
#include "monitors/horizons_history.h"
#include "monitors/scri_results.h"
#include "numerics/matrix.h"

#include <stdio.h>

// The first has the run's units and coordinate time, and the punctures' order.
enum { METADATA_FORMAT = 2 };

// By then the gauge has settled, and the holes have shed their initial waves.
static const double relaxation_time = 50;
// Holes whose masses are closer than this keep the punctures' order.
static const double equal_masses = 1e-3;

// sxs takes A for the heavier hole, and subtracts the two holes' rows from each other.
static void pair_holes(SxsHorizon holes[2]) {
    int count = 0;
    for (int a = 0, b = 0; a < holes[0].count && b < holes[1].count;) {
        const double first = holes[0].at[a].time, second = holes[1].at[b].time;
        if (first == second) {
            holes[0].at[count] = holes[0].at[a];
            holes[1].at[count++] = holes[1].at[b];
        }
        a += !(first > second);
        b += !(second > first);
    }
    holes[0].count = holes[1].count = count;
    if (count > 0 && holes[1].at->mass > (1 + equal_masses) * holes[0].at->mass) {
        const SxsHorizon lighter = holes[0];
        holes[0] = holes[1];
        holes[1] = lighter;
    }
}

// The angle through which the line between the holes turns from one row to a later one, as a
// vector.
static void find_turn(const SxsHorizon holes[2], int from, int to, double turn[3]) {
    double before[3], after[3];
    FOR_AXES (d) {
        before[d] = holes[0].at[from].centre[d] - holes[1].at[from].centre[d];
        after[d] = holes[0].at[to].centre[d] - holes[1].at[to].centre[d];
    }
    cross(before, after, turn);
    const double sine = sqrt(dot(turn, turn));
    FOR_AXES (d)
        turn[d] *= sine > 0 ? atan2(sine, dot(before, after)) / sine : 0;
}

static json_t *count_orbits(const SxsHorizon holes[2], int from) {
    double angle = 0, turn[3];
    for (int row = from; row + 1 < holes->count; row++) {
        find_turn(holes, row, row + 1, turn);
        angle += sqrt(dot(turn, turn));
    }
    return summary_number(angle / (2 * M_PI));
}

static json_t *orbital_frequency(const SxsHorizon holes[2], int row) {
    const int from = row > 0 ? row - 1 : row, to = row + 1 < holes->count ? row + 1 : row;
    double frequency[3];
    find_turn(holes, from, to, frequency);
    for (int d = 0; d < 3 && to > from; d++)
        frequency[d] /= holes->at[to].time - holes->at[from].time;
    return summary_vector(frequency);
}

static void set(json_t *metadata, const char *stage, const char *name, const char *hole,
                json_t *value) {
    char key[64];
    snprintf(key, sizeof key, "%s_%s%s", stage, name, hole);
    json_object_set_new(metadata, key, value);
}

static void describe_holes(json_t *metadata, const char *stage, const SxsHorizon holes[2],
                           int row) {
    for (int i = 0; i < 2; i++) {
        const char *hole = i ? "2" : "1";
        set(metadata, stage, "mass", hole, summary_number(holes[i].at[row].mass));
        set(metadata, stage, "dimensionless_spin", hole, summary_vector(holes[i].at[row].chi));
        set(metadata, stage, "position", hole, summary_vector(holes[i].at[row].centre));
    }
    set(metadata, stage, "time", "", summary_number(holes->at[row].time));
    set(metadata, stage, "separation", "",
        summary_number(distance(holes[0].at[row].centre, holes[1].at[row].centre)));
}

static void describe_orbit(json_t *metadata, const SxsHorizon holes[2], const json_t *summary) {
    const double start = holes->at->time, apart = holes->at[holes->count - 1].time - start;
    int reference = 0;
    while (holes->at[reference].time < start + fmin(relaxation_time, apart / 2))
        reference++;
    describe_holes(metadata, "initial", holes, 0);
    describe_holes(metadata, "reference", holes, reference);
    // sxs knows this word for a missing number.
    static const char unknown[] = "[unknown]";
    json_t *eccentricity = json_object_get(summary, "eccentricity");
    json_object_update_new(
        metadata,
        json_pack("{so so ss so so so}", "reference_orbital_frequency",
                  orbital_frequency(holes, reference), "reference_eccentricity",
                  json_is_number(eccentricity) ? json_incref(eccentricity) : json_string(unknown),
                  "reference_mean_anomaly", unknown, "number_of_orbits", count_orbits(holes, 0),
                  "number_of_orbits_from_start", count_orbits(holes, 0),
                  "number_of_orbits_from_reference_time", count_orbits(holes, reference)));
}

static void write_metadata(const Radiation *radiation, const Scene *scene,
                           const SxsHorizon horizons[3], const json_t *summary) {
    const double energy =
        radiation->scri->progress.initial.energy / scri_total_mass(radiation, scene);
    json_t *metadata =
        json_pack("{ss si ss s[] ss ss so}", "sxs_format", "metadata", "format_version",
                  METADATA_FORMAT, "code", "nullforest", "alternative_names", "object1", "bh",
                  "object2", "bh", "initial_Bondi_energy", summary_number(energy));
    describe_orbit(metadata, horizons, summary);
    if (horizons[2].count > 0) {
        const SxsHorizonRow *last = &horizons[2].at[horizons[2].count - 1];
        json_object_update_new(metadata,
                               json_pack("{so so so}", "common_horizon_time",
                                         summary_number(horizons[2].at->time), "remnant_mass",
                                         summary_number(last->mass), "remnant_dimensionless_spin",
                                         summary_vector(last->chi)));
    }
    if (scri_has_rung_down(radiation, scene) && json_is_array(json_object_get(summary, "kick")))
        json_object_set(metadata, "remnant_velocity", json_object_get(summary, "kick"));
    output_json(scene->output, METADATA_FILE, metadata);
    json_decref(metadata);
}

void scri_write_catalogue(const Radiation *radiation, const Scene *scene, const json_t *summary) {
    if (!scene->horizons || scene->problem->data->puncture_count != 2 ||
        !output_is_writer(scene->output))
        return;
    const double mass = scri_total_mass(radiation, scene), delay = scri_delay(radiation);
    SxsHorizon horizons[3] = {0};
    for (int i = 0; i < 3 && i < scene->horizons->horizons.count; i++)
        horizons[i] = horizon_history_read(scene, i, &radiation->scri->bearings, mass, delay);
    pair_holes(horizons);
    if (horizons->count > 0) {
        char *path = output_path(scene->output, HORIZONS_FILE);
        if (sxs_write_horizons(path, horizons, mass, delay))
            write_metadata(radiation, scene, horizons, summary);
        free(path);
    }
    for (int i = 0; i < 3; i++)
        free(horizons[i].at);
}
