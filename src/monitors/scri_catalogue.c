// Horizons.h5 and metadata.json, with which SXS's catalogue accompanies each waveform.
#include "base/numeric.h"
#include "io/json_file.h"
#include "io/sxs_file.h"
#include "monitors/horizons_history.h"
#include "monitors/scri_results.h"

#include <stdio.h>

enum { METADATA_FORMAT = 1 };

// In total masses: by then the gauge has settled, and the holes have shed their initial waves.
static const double relaxation_time = 50;

static void set(json_t *metadata, const char *stage, const char *name, const char *hole,
                json_t *value) {
    char key[64];
    snprintf(key, sizeof key, "%s_%s%s", stage, name, hole);
    json_object_set_new(metadata, key, value);
}

// Both holes, as first found from that time on.
static void describe_holes(json_t *metadata, const char *stage, const SxsHorizon holes[2],
                           double time) {
    const SxsHorizonRow *rows[2];
    for (int i = 0; i < 2; i++) {
        for (rows[i] = holes[i].at;
             rows[i]->time < time && rows[i] + 1 < holes[i].at + holes[i].count;)
            rows[i]++;
        const char *hole = i ? "2" : "1";
        set(metadata, stage, "mass", hole, summary_number(rows[i]->mass));
        set(metadata, stage, "dimensionless_spin", hole, summary_vector(rows[i]->chi));
        set(metadata, stage, "position", hole, summary_vector(rows[i]->centre));
    }
    set(metadata, stage, "time", "", summary_number(rows[0]->time));
    set(metadata, stage, "separation", "",
        summary_number(distance(rows[0]->centre, rows[1]->centre)));
}

static void write_metadata(const Radiation *radiation, const Scene *scene,
                           const SxsHorizon horizons[3], const json_t *summary) {
    json_t *metadata =
        json_pack("{ss si ss ss ss so}", "sxs_format", "metadata", "format_version",
                  METADATA_FORMAT, "code", "nullforest", "object1", "bh", "object2", "bh",
                  "initial_Bondi_energy", summary_number(radiation->scri->progress.initial.energy));
    double apart = fmin(horizons[0].at[horizons[0].count - 1].time,
                        horizons[1].at[horizons[1].count - 1].time);
    double reference = fmin(relaxation_time * scri_total_mass(radiation, scene), apart / 2);
    describe_holes(metadata, "initial", horizons, 0);
    describe_holes(metadata, "reference", horizons, reference);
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
    SxsHorizon horizons[3] = {0};
    for (int i = 0; i < 3 && i < scene->horizons->horizons.count; i++)
        horizons[i] = horizon_history_read(scene, i);
    if (horizons[0].count > 0 && horizons[1].count > 0) {
        char *path = output_path(scene->output, HORIZONS_FILE);
        if (sxs_write_horizons(path, horizons))
            write_metadata(radiation, scene, horizons, summary);
        free(path);
    }
    for (int i = 0; i < 3; i++)
        free(horizons[i].at);
}
