// Writes the tables of the horizons that the driver finds.
#include "analysis/horizons/tracker.h"
#include "base/log.h"
#include "base/numeric.h"
#include "base/warnings.h"
#include "monitors/horizons_history.h"

#include <string.h>

static const char outlines_header[] =
    "# Each horizon's cuts with the three coordinate planes through its centre.\n"
    "# Columns: time, horizon, the plane's normal (0 x, 1 y, 2 z), centre x y z, and 48 radii at\n"
    "# even angles from the plane's first axis towards its second.\n";

// The state counts the horizons that need no announcing.
static void *horizons_create(const Scene *scene) {
    return scene->horizons ? COPY_OF(&scene->horizons->horizons.count, 1) : NULL;
}

static void write_outlines(const Scene *scene, const Surface *surface, int number) {
    FOR_AXES (normal) {
        double row[6 + OUTLINE_POINTS] = {scene->time, number, normal}, direction[3];
        memcpy(&row[3], surface->centre, sizeof surface->centre);
        for (int j = 0; j < OUTLINE_POINTS; j++) {
            outline_direction(normal, j, direction);
            row[6 + j] = surface_radius_towards(surface, direction);
        }
        output_row(scene->output, "horizon_outlines.asc", outlines_header, COUNT_OF(row), row);
    }
}

// A horizon about an inner Scri need not exist, so only the holes' are missed.
static void warn_if_missing(const Scene *scene, const Horizon *horizon, int number) {
    if (scene->holes.count == 0 || isfinite(horizon->enclosed))
        return;
    bool lost = isfinite(horizon->first_found);
    char *topic = text_format("horizon %d %s", number, lost ? "lost" : "not found");
    warning_raise(
        topic,
        "horizon %d was %s at t = %g, so its mass and spin are missing there and the mesh "
        "follows a guess of its size; give the hole more cells (mesh.resolution, "
        "refinement.max_level), or raise horizons.max_degree if it is strongly distorted",
        number, lost ? "lost" : "not found", scene->time - scene->problem->data->start_time);
    free(topic);
}

static void horizons_after_interval(void *state, const Scene *scene) {
    const HorizonTracker *tracker = scene->horizons;
    int *announced = state;
    if (tracker->time != scene->time)
        return;
    for (int i = 0; i < tracker->horizons.count; i++) {
        const Horizon *horizon = &tracker->horizons.at[i];
        if (horizon->last_found != scene->time) {
            warn_if_missing(scene, horizon, i + 1);
            continue;
        }
        horizon_history_append(scene, i);
        write_outlines(scene, &horizon->surface, i + 1);
        if (i >= *announced)
            log_info("Horizon %d has formed at time %g, with mass %.6g.", i + 1, scene->time,
                     horizon->last.mass);
    }
    *announced = tracker->horizons.count;
}

// The horizons that were found at a time, which is the first slice's or the last search's.
static json_t *list_horizons(const HorizonTracker *tracker, double time) {
    json_t *list = json_array();
    for (int i = 0; i < tracker->horizons.count; i++) {
        const Horizon *horizon = &tracker->horizons.at[i];
        if (horizon->first_found != time && horizon->last_found != time)
            continue;
        const HorizonMeasures *measures =
            horizon->last_found == time ? &horizon->last : &horizon->first;
        json_t *entry = json_pack("{sisb}", "number", i + 1, "outermost", horizon->enclosed > time);
        summary_set(entry, "time", time);
        summary_set(entry, "first_found", horizon->first_found);
        summary_set(entry, "area", measures->area);
        summary_set(entry, "irreducible_mass", measures->irreducible_mass);
        summary_set(entry, "mass", measures->mass);
        json_object_set_new(entry, "spin", summary_vector(measures->spin));
        summary_set(entry, "dimensionless_spin", measures->dimensionless_spin);
        double centre[3];
        position_for_user(tracker->data, measures->centroid, centre);
        json_object_set_new(entry, "centre", summary_vector(centre));
        summary_set(entry, "radius", measures->mean_radius);
        json_array_append_new(list, entry);
    }
    return list;
}

static void horizons_summarise(void *state, const Scene *scene, json_t *summary) {
    (void)state;
    const HorizonTracker *tracker = scene->horizons;
    json_object_set_new(summary, "horizons", list_horizons(tracker, tracker->time));
    json_object_set_new(summary, "horizons_initial",
                        list_horizons(tracker, scene->problem->data->start_time));
}

static void horizons_conclude(const json_t *summary) {
    const json_t *list = json_object_get(summary, "horizons");
    for (size_t i = 0; i < json_array_size(list); i++) {
        int number = 0;
        double mass = 0, irreducible = 0, spin = 0;
        if (json_unpack(json_array_get(list, i), "{sisFsFsF}", "number", &number, "mass", &mass,
                        "irreducible_mass", &irreducible, "dimensionless_spin", &spin) == 0)
            log_info("Horizon %d: mass %.7g, irreducible mass %.7g, spin / mass^2 %.5f", number,
                     mass, irreducible, spin);
    }
}

const Monitor horizons_monitor = {.create = horizons_create,
                                  .after_interval = horizons_after_interval,
                                  .summarise = horizons_summarise,
                                  .conclude = horizons_conclude,
                                  .destroy = free};
