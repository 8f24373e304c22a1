#include "analysis/horizons/tracker.h"

#include "analysis/horizons/collapse.h"
#include "analysis/horizons/groups.h"
#include "base/numeric.h"

#include <string.h>

static bool is_outermost(const Horizon *horizon) {
    return isinf(horizon->enclosed);
}

static bool is_known(const Horizon *horizon) {
    return isfinite(horizon->first_found);
}

static Horizon unfound_horizon(const double centre[3], double radius) {
    return (Horizon){.anchor = {centre[0], centre[1], centre[2]},
                     .radius = radius,
                     .surface = surface_sphere(centre, radius),
                     .first_found = INFINITY,
                     .last_found = INFINITY,
                     .enclosed = INFINITY};
}

static const ScriCut *find_scri(const InitialData *data, unsigned shape, int index) {
    for (int s = 0; s < data->scri_count; s++)
        if (data->scris[s].shape == shape && index-- == 0)
            return &data->scris[s];
    return NULL;
}

// The inner Scri that a horizon was created for, if any.
static const ScriCut *inner_scri(const HorizonTracker *tracker, int index) {
    return find_scri(tracker->data, SCRI_INNER_SPHERE, index - tracker->data->puncture_count);
}

HorizonTracker *tracker_create(const InitialData *data, Symmetry symmetry, int degree) {
    HorizonTracker *tracker = NEW(HorizonTracker, 1);
    *tracker = (HorizonTracker){
        .data = data, .symmetry = symmetry, .basis = surface_basis_create(degree), .time = NAN};
    for (int p = 0; p < data->puncture_count; p++) {
        Horizon horizon = unfound_horizon(data->punctures[p].position, data->punctures[p].mass / 2);
        horizon.punctures = 1U << p;
        LIST_PUSH(tracker->horizons, horizon);
    }
    for (const ScriCut *scri; (scri = inner_scri(tracker, tracker->horizons.count));)
        LIST_PUSH(tracker->horizons, unfound_horizon(scri->centre, scri->radius));
    return tracker;
}

void tracker_destroy(HorizonTracker *tracker) {
    if (!tracker)
        return;
    surface_basis_release(&tracker->basis);
    free(tracker->horizons.at);
    free(tracker);
}

static double bare_mass(const HorizonTracker *tracker, const Horizon *horizon) {
    double mass = 0;
    for (int p = 0; p < tracker->data->puncture_count; p++)
        if (horizon->punctures >> p & 1)
            mass += tracker->data->punctures[p].mass;
    return mass;
}

void tracker_follow(HorizonTracker *tracker, const double (*punctures)[3]) {
    for (int i = 0; i < tracker->horizons.count; i++) {
        Horizon *horizon = &tracker->horizons.at[i];
        if (!horizon->punctures || !is_outermost(horizon))
            continue;
        double anchor[3] = {0}, mass = bare_mass(tracker, horizon);
        for (int p = 0; p < tracker->data->puncture_count; p++)
            if (horizon->punctures >> p & 1)
                FOR_AXES (d)
                    anchor[d] += tracker->data->punctures[p].mass / mass * punctures[p][d];
        Symmetry symmetry =
            symmetry_about(tracker->symmetry, horizon->surface.centre, horizon->radius);
        FOR_AXES (d)
            horizon->surface.centre[d] += anchor[d] - horizon->anchor[d];
        symmetrise_vector(symmetry, horizon->surface.centre);
        memcpy(horizon->anchor, anchor, sizeof anchor);
    }
}

// A point that is well inside the horizon.
static const double *inner_point(const Horizon *horizon) {
    return __builtin_popcount(horizon->punctures) == 1 ? horizon->anchor : horizon->surface.centre;
}

// Takes the mirror image of a surface that was found.
static void record(Horizon *horizon, const Surface *surface, const HorizonMeasures *measures,
                   unsigned reflection, double time) {
    horizon->surface = *surface;
    horizon->last = *measures;
    surface_reflect(&horizon->surface, reflection);
    horizon_measures_reflect(&horizon->last, reflection);
    horizon->radius = measures->max_radius + distance(measures->centroid, surface->centre);
    horizon->last_found = time;
    if (!is_known(horizon)) {
        horizon->first_found = time;
        horizon->first = horizon->last;
    }
}

// A sphere from which to seek a horizon afresh. False if none is worth trying.
static bool fresh_start(const HorizonTracker *tracker, const HorizonFinder *finder, int index,
                        Surface *surface) {
    const Horizon *horizon = &tracker->horizons.at[index];
    const ScriCut *inner = inner_scri(tracker, index),
                  *outer = find_scri(tracker->data, SCRI_OUTER_SPHERE, 0);
    double radius = is_known(horizon) ? 1.2 * horizon->radius : horizon->radius;
    if (inner && outer)
        radius = horizon_scan(finder, inner->centre, 1.1 * inner->radius, outer->radius);
    *surface = surface_sphere(inner ? inner->centre : inner_point(horizon), radius);
    return radius > 0;
}

// Whether the surface is this horizon's alone, and not a common one.
static bool excludes_others(const HorizonTracker *tracker, const Horizon *horizon,
                            const Surface *surface) {
    for (int i = 0; i < tracker->horizons.count; i++) {
        const Horizon *other = &tracker->horizons.at[i];
        if (other != horizon && is_outermost(other) &&
            surface_encloses(surface, inner_point(other)))
            return false;
    }
    return true;
}

static bool refind(const HorizonTracker *tracker, const HorizonFinder *finder, int index,
                   Surface *surface) {
    const Horizon *horizon = &tracker->horizons.at[index];
    int anchors = horizon->punctures != 0;
    if (is_known(horizon)) {
        *surface = horizon->surface;
        surface_recentre(surface);
        if (horizon_find(finder, anchors, &horizon->anchor, surface) &&
            excludes_others(tracker, horizon, surface))
            return true;
    }
    return fresh_start(tracker, finder, index, surface) &&
           horizon_find(finder, anchors, &horizon->anchor, surface) &&
           excludes_others(tracker, horizon, surface);
}

// Seeks one horizon, and gives the outcome to its mirror images too, marking all as done.
static void update(HorizonTracker *tracker, const HorizonFinder *finder, int index, bool *done) {
    const Horizon before = tracker->horizons.at[index];
    Surface surface;
    bool found = refind(tracker, finder, index, &surface);
    HorizonMeasures measures = found ? horizon_measure(finder, &surface) : before.last;
    for (int i = index; i < tracker->horizons.count; i++)
        for (unsigned r = 0; r < REFLECTIONS; r++) {
            Horizon *twin = &tracker->horizons.at[i];
            if (done[i] || !is_outermost(twin) || !symmetry_has(tracker->symmetry, r) ||
                !reflection_maps(r, inner_point(&before), inner_point(twin), before.radius))
                continue;
            done[i] = true;
            if (found)
                record(twin, &surface, &measures, r, tracker->time);
        }
}

// Retires the horizons inside a new one, which takes over their punctures.
static void enclose(HorizonTracker *tracker, Horizon *common) {
    double moment[3] = {0};
    for (int i = 0; i < tracker->horizons.count; i++) {
        Horizon *inner = &tracker->horizons.at[i];
        if (!is_outermost(inner) || !surface_encloses(&common->surface, inner_point(inner)))
            continue;
        inner->enclosed = tracker->time;
        common->punctures |= inner->punctures;
        FOR_AXES (d)
            moment[d] += bare_mass(tracker, inner) * inner->anchor[d];
    }
    FOR_AXES (d)
        common->anchor[d] = common->punctures ? moment[d] / bare_mass(tracker, common) : 0;
}

// Adds a new horizon and its mirror images.
static void add(HorizonTracker *tracker, const HorizonFinder *finder, const Surface *surface) {
    HorizonMeasures measures = horizon_measure(finder, surface);
    int first = tracker->horizons.count;
    for (unsigned r = 0; r < REFLECTIONS; r++) {
        Horizon image = unfound_horizon(surface->centre, 0);
        record(&image, surface, &measures, r, tracker->time);
        bool distinct = symmetry_has(tracker->symmetry, r);
        for (int i = first; i < tracker->horizons.count; i++)
            distinct &= !surface_encloses(&tracker->horizons.at[i].surface, image.surface.centre);
        if (distinct) {
            enclose(tracker, &image);
            LIST_PUSH(tracker->horizons, image);
        }
    }
}

// A sphere about the holes that is outside their common horizon, or at least in its trapped region.
static Surface sphere_around(const HorizonTracker *tracker, const Holes *holes) {
    double centre[3], radius = 0, mass = 0;
    FOR_AXES (d) {
        double highest = -INFINITY, lowest = INFINITY;
        for (int i = 0; i < holes->count; i++) {
            highest = fmax(highest, holes->at[i].centre[d] + holes->at[i].radius);
            lowest = fmin(lowest, holes->at[i].centre[d] - holes->at[i].radius);
        }
        centre[d] = (lowest + highest) / 2;
    }
    for (int i = 0; i < holes->count; i++) {
        radius = fmax(radius, distance(centre, holes->at[i].centre) + holes->at[i].radius);
        mass += holes->at[i].mass;
    }
    radius = 1.2 * fmax(radius, mass / 2);
    const ScriCut *outer = find_scri(tracker->data, SCRI_OUTER_SPHERE, 0);
    if (outer)
        radius = fmin(radius, 0.9 * (outer->radius - distance(centre, outer->centre)));
    return surface_sphere(centre, radius);
}

static Hole as_hole(const HorizonTracker *tracker, const Horizon *horizon) {
    const double *centre = horizon->surface.centre;
    return (Hole){{centre[0], centre[1], centre[2]},
                  bare_mass(tracker, horizon),
                  horizon->radius,
                  is_known(horizon) ? horizon->last.dimensionless_spin : 0,
                  horizon->punctures};
}

static void seek_common_horizons(HorizonTracker *tracker, const HorizonFinder *finder) {
    Holes holes = {0};
    int indices[MAX_HOLES];
    for (int i = 0; i < tracker->horizons.count && holes.count < MAX_HOLES; i++)
        if (is_outermost(&tracker->horizons.at[i])) {
            indices[holes.count] = i;
            holes.at[holes.count++] = as_hole(tracker, &tracker->horizons.at[i]);
        }
    uint32_t groups[MAX_HOLES];
    int count = horizon_groups(&holes, groups);
    for (int g = 0; g < count; g++) {
        Holes members = {0};
        double inside[MAX_HOLES][3];
        bool all_outermost = true;
        for (int h = 0; h < holes.count; h++)
            if (groups[g] >> h & 1) {
                const Horizon *member = &tracker->horizons.at[indices[h]];
                all_outermost &= is_outermost(member);
                memcpy(inside[members.count], inner_point(member), sizeof *inside);
                members.at[members.count++] = holes.at[h];
            }
        Surface surface = sphere_around(tracker, &members);
        if (all_outermost &&
            horizon_find(finder, members.count, (const double(*)[3])inside, &surface))
            add(tracker, finder, &surface);
    }
}

void tracker_search(HorizonTracker *tracker, Probe probe, double time) {
    HorizonFinder finder = {probe, &tracker->basis, tracker->symmetry};
    tracker->time = time;
    bool *done = NEW(bool, tracker->horizons.count + 1);
    for (int i = 0; i < tracker->horizons.count; i++)
        if (!done[i] && is_outermost(&tracker->horizons.at[i]))
            update(tracker, &finder, i, done);
    free(done);

    Surface surface;
    const ScriCut *outer = find_scri(tracker->data, SCRI_OUTER_SPHERE, 0);
    if (tracker->horizons.count == 0 && outer && collapse_find_horizon(&finder, outer, &surface))
        add(tracker, &finder, &surface);
    seek_common_horizons(tracker, &finder);
}

Holes tracker_holes(const HorizonTracker *tracker) {
    Holes holes = {0};
    if (find_scri(tracker->data, SCRI_INNER_SPHERE, 0))
        return holes;
    for (int i = 0; i < tracker->horizons.count && holes.count < MAX_HOLES; i++) {
        const Horizon *horizon = &tracker->horizons.at[i];
        if (!is_outermost(horizon))
            continue;
        Hole hole = as_hole(tracker, horizon);
        if (!is_known(horizon))
            hole.radius = 0;
        else
            hole.mass = horizon->last.mass;
        holes.at[holes.count++] = hole;
    }
    return holes;
}

const Horizon *tracker_remnant(const HorizonTracker *tracker) {
    const Horizon *remnant = NULL;
    for (int i = 0; tracker && i < tracker->horizons.count; i++) {
        if (!is_outermost(&tracker->horizons.at[i]))
            continue;
        if (remnant)
            return NULL;
        remnant = &tracker->horizons.at[i];
    }
    return remnant && remnant->last_found == tracker->time ? remnant : NULL;
}

// Common horizons are listed as they form, so the first that holds its punctures is the one.
int tracker_successor(const HorizonTracker *tracker, int index) {
    for (int i = index + 1; i < tracker->horizons.count; i++)
        if (tracker->horizons.at[i].punctures & tracker->horizons.at[index].punctures)
            return i;
    return -1;
}
