// Tells the summary what became of the holes: which of them merged, or by what angle a pair
// scattered. It reads the tables of tracks and of bearings, and keeps nothing of its own.
#include "analysis/scattering.h"
#include "base/log.h"
#include "base/ranks.h"
#include "io/table_reader.h"
#include "io/tracks_table.h"
#include "monitors/monitor.h"
#include "monitors/scri_results.h"

// In total masses. The punctures start at rest in the coordinates, and take so long to be on their
// way.
static const double SETTLING_TIME = 20;
// Holes that recede from so far apart, with energy to spare, do not come back.
static const double PARTED = 20;

// The gauge shifts the punctures along their legs. Against the first momenta and the directions of
// the mass aspect at Scri, that makes this error in the turn beyond the track.
static const double GAUGE_SHARE = 0.1;

// It has no state.
static void *create(const Scene *scene) {
    return scene->problem->data->puncture_count > 1 ? (void *)scene : NULL;
}

static json_t *describe_merger(const HorizonTracker *tracker, int index) {
    const Horizon *horizon = &tracker->horizons.at[index];
    json_t *from = json_array(), *punctures = json_array();
    for (int i = 0; i < index; i++)
        if (tracker_successor(tracker, i) == index)
            json_array_append_new(from, json_integer(i + 1));
    for (int p = 0; p < tracker->data->puncture_count; p++)
        if (horizon->punctures >> p & 1)
            json_array_append_new(punctures, json_integer(p + 1));
    json_t *merger =
        json_pack("{sisoso}", "horizon", index + 1, "from", from, "punctures", punctures);
    summary_set(merger, "time", horizon->first_found);
    summary_set(merger, "mass", horizon->first.mass);
    summary_set(merger, "dimensionless_spin", horizon->first.dimensionless_spin);
    return merger;
}

static json_t *list_mergers(const HorizonTracker *tracker) {
    json_t *list = json_array();
    for (int i = 0; tracker && i < tracker->horizons.count; i++)
        if (__builtin_popcount(tracker->horizons.at[i].punctures) > 1)
            json_array_append_new(list, describe_merger(tracker, i));
    return list;
}

// Whether the holes are far apart and receding goes to `have_parted`.
static Scattering fit_tracks(const Scene *scene, bool *have_parted) {
    const InitialData *data = scene->problem->data;
    output_flush(scene->output);
    TableRows rows = table_rows_read(scene->directory, TRACKS_FILE, tracks_column(2));
    TableRows turns = table_rows_read(scene->directory, BEARINGS_FILE, BEARING_DOUBLES);
    const Bearings bearings = {.at = (Bearing *)turns.values, .count = turns.count};
    double(*track)[3] = memory_allocate((size_t)rows.count + 1, sizeof *track);
    int count = 0;
    for (int i = 0; i < rows.count; i++) {
        const double *row = table_row(&rows, i);
        double on_grid[2][3];
        FOR_AXES (d) {
            on_grid[0][d] = row[tracks_column(0) + d] - data->origin[d];
            on_grid[1][d] = row[tracks_column(1) + d] - data->origin[d];
        }
        if (row[TRACKS_TIME] - data->start_time < SETTLING_TIME * data->mass_scale)
            continue;
        physical_separation(data->scris[0].radius, on_grid[0], on_grid[1], track[count]);
        // The holes drag the grid round, which would take from their angle.
        const Bearing bearing = bearing_at(&bearings, row[TRACKS_TIME]);
        bearing_turn(&bearing, track[count++]);
    }
    *have_parted = count > 1 && dot(track[count - 1], track[count - 1]) >
                                    fmax(square(PARTED * data->mass_scale),
                                         dot(track[count - 2], track[count - 2]));
    const Scattering scattering = scattering_fit(count, (const double(*)[3])track);
    free(track);
    free(turns.values);
    free(rows.values);
    return scattering;
}

static bool is_unbound(const Scene *scene, const json_t *summary) {
    const Hole *holes = scene->holes.at;
    return json_number_value(json_object_get(summary, "bondi_mass_final")) >
           holes[0].mass + holes[1].mass;
}

static void describe_scattering(const Scattering *scattering, json_t *summary) {
    json_t *entry = json_object();
    summary_set(entry, "angle_degrees", scattering->angle * 180 / M_PI);
    summary_set(entry, "uncertainty_degrees",
                (scattering->uncertainty + GAUGE_SHARE * scattering->beyond_track) * 180 / M_PI);
    const json_t *waves = scri_own_waves(summary);
    json_object_set(entry, "radiated_energy", json_object_get(waves, "radiated_energy"));
    json_object_set(entry, "radiated_angular_momentum",
                    json_object_get(waves, "radiated_angular_momentum"));
    json_object_set_new(summary, "scattering", entry);
    json_object_set_new(summary, "outcome", json_string("scattered"));
    if (scattering->why_not)
        scri_explain_null(summary, "scattering.angle_degrees", scattering->why_not);
}

// After the monitor of Scri, whose results it needs.
static void summarise(void *state, const Scene *scene, json_t *summary) {
    (void)state;
    json_object_set_new(summary, "mergers", list_mergers(scene->horizons));
    json_object_set_new(summary, "outcome",
                        scene->holes.count == 1 ? json_string("merged") : json_null());
    json_object_set_new(summary, "scattering", json_null());
    if (scene->problem->data->puncture_count != 2 || scene->holes.count != 2 ||
        !is_first_rank(scene->comm) || !is_unbound(scene, summary))
        return;
    bool have_parted = false;
    const Scattering scattering = fit_tracks(scene, &have_parted);
    if (have_parted)
        describe_scattering(&scattering, summary);
}

static void conclude(const json_t *summary) {
    const json_t *scattering = json_object_get(summary, "scattering");
    double angle = 0, uncertainty = 0;
    if (json_unpack((json_t *)scattering, "{sFsF}", "angle_degrees", &angle, "uncertainty_degrees",
                    &uncertainty) == 0)
        log_info("The holes scattered, by %.1f +- %.1f degrees.", angle, uncertainty);
    else if (json_is_object(scattering))
        log_info("The holes have parted for good. There is no angle: %s.",
                 scri_null_reason(summary, "scattering.angle_degrees"));
    const size_t mergers = json_array_size(json_object_get(summary, "mergers"));
    if (mergers > 1)
        log_info("%zu common horizons formed; summary.json has their tree.", mergers);
}

const Monitor outcome_monitor = {.create = create, .summarise = summarise, .conclude = conclude};
