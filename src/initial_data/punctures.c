// data.kind = punctures: black holes with Bowen and York's extrinsic curvature.
#include "base/memory.h"
#include "initial_data/binary/binary.h"
#include "initial_data/binary/course.h"
#include "initial_data/bowen_york/advice.h"
#include "initial_data/bowen_york/flat_map.h"
#include "initial_data/bowen_york/frame.h"
#include "initial_data/bowen_york/keys.h"
#include "initial_data/bowen_york/slice.h"
#include "initial_data/bowen_york/tuning.h"
#include "initial_data/kinds.h"
#include "initial_data/round_off.h"

#include <string.h>

// In total masses. No mesh carries the waves from a Scri that has room for a wider excursion.
static const double widest_excursion = 200;
// Holes that are followed after they have parted get room up to this separation, in total masses.
static const double widest_departure = 100;
// A [binary] needs Scri at this many separations, or else at that many total masses.
static const double nearest_binary_scri = 6, roomy_scri = 90;

// The holes as the user gave them.
typedef struct {
    int count;
    bool is_binary, is_flat;
    Binary binary;
    Puncture holes[MAX_HOLES];
    HoleRequest requests[MAX_HOLES];
} GivenHoles;

static bool read_holes(Parameters *parameters, GivenHoles *given) {
    Binary binary;
    if (!binary_read(parameters, &binary))
        return false;
    if (binary.separation > 0) {
        *given = (GivenHoles){.count = 2, .is_binary = true, .is_flat = true, .binary = binary};
        binary_punctures(&binary, given->holes);
        given->requests[0].given = given->requests[1].given = GIVEN_HORIZON_MASS;
        return true;
    }
    const int count = parameters_count(parameters, "puncture");
    *given =
        (GivenHoles){.count = count > MAX_HOLES ? MAX_HOLES : count,
                     .is_flat = count > 0 && parameter_is(parameters, "data.convention", "flat")};
    if (count > MAX_HOLES) {
        char *key = text_format("puncture%d.mass", MAX_HOLES + 1);
        parameters_reject(parameters, key, "there are %d holes, and the limit is %d", count,
                          MAX_HOLES);
        free(key);
    }
    return puncture_keys_read(parameters, given->count, given->holes, given->requests) &&
           count <= MAX_HOLES;
}

// Releases before 0.3 took every file's punctures for our slice's, and bare masses there for holes
// at the radius 60. A file that may be of those must say what it means.
static void reject_ambiguity(Parameters *parameters, const GivenHoles *given) {
    if (given->is_binary || given->count == 0)
        return;
    bool all_bare = true;
    for (int i = 0; i < given->count; i++)
        all_bare = all_bare && given->requests[i].given == GIVEN_BARE_MASS;
    const Puncture *first = given->holes;
    const bool same_on_both = given->count == 1 && first->mass == 0 &&
                              dot(first->position, first->position) == 0 &&
                              dot(first->momentum, first->momentum) == 0;
    if (parameter_given(parameters, "data.scri_radius") &&
        !parameter_stated(parameters, "data.convention") && !same_on_both)
        parameters_reject(parameters, "data.scri_radius",
                          "the punctures' slice is not named. Add the line `convention = "
                          "hyperboloidal` to [data] if the file is from a release before 0.3, or "
                          "`convention = flat` if the numbers are from another code");
    if (!given->is_flat && all_bare && parameter_real_or(parameters, "data.scri_radius", 0) == 0)
        parameters_reject(parameters, "data.convention",
                          "on our slice, bare masses mean other holes at each radius of Scri. Add "
                          "the line `scri_radius = %g` to [data], or 60 total masses",
                          (double)USUAL_SCRI_RADIUS);
}

// The numbers of our own slice are not moved, as that would be a boost, nor are holes beside a
// wave.
static void move_to_centre(Parameters *parameters, GivenHoles *given, Puncture *flat,
                           double origin[3]) {
    if (given->is_flat && parameter_is(parameters, "data.kind", "punctures"))
        frame_find_centre(flat, given->count, origin);
    parameters_settle_vector(parameters, "data.centre", origin);
    for (int i = 0; i < given->count; i++)
        FOR_AXES (d) {
            given->holes[i].position[d] -= origin[d];
            flat[i].position[d] -= origin[d];
        }
}

// In the run's units.
static Course course_of(const GivenHoles *given, const Puncture *flat) {
    if (!given->is_flat || given->count != 2)
        return (Course){.fate = FATE_NONE};
    const Binary pair = binary_of_punctures(&flat[0], &flat[1]);
    Course course = binary_course(&pair);
    course.time *= pair.total_mass;
    course.meeting *= pair.total_mass;
    course.closest *= pair.total_mass;
    course.widest *= pair.total_mass;
    return course;
}

// The separation for which Scri must leave room. Holes that are bound but go out very far can be
// followed only for a time, which the user must give.
static double followed_separation(Parameters *parameters, const Course *course,
                                  const Puncture *flat) {
    const double mass = horizon_mass_sum(flat, 2),
                 first = distance(flat[0].position, flat[1].position);
    if (course->fate == FATE_NONE || course->widest < 1.01 * first)
        return 0;
    if (course->fate != FATE_MERGES && parameter_given(parameters, "time.end")) {
        const double at_end =
            course->widest * parameter_real(parameters, "time.end") / course->time;
        return fmax(course->widest, fmin(at_end, widest_departure * mass));
    }
    if (course->fate != FATE_MERGES || course->widest <= widest_excursion * mass)
        return course->widest;
    if (!parameter_given(parameters, "time.end"))
        parameters_reject(parameters, "time.end",
                          "these holes are bound, but part to about %.2g and merge only at about "
                          "t = %.2g, which no mesh can hold; give time.end to follow their first "
                          "passage, or bring them closer",
                          course->widest, course->time);
    return fmax(first, least_parting_separation * mass);
}

// A pair that runs to its own end needs room for all of its course.
static bool scri_has_room(Parameters *parameters, const GivenHoles *given, const Puncture *flat,
                          double widest, double L) {
    const bool to_the_end = !parameter_given(parameters, "time.end") && widest > 0;
    const Binary *binary = &given->binary;
    const double nearest =
        fmax(farthest_radius(flat, given->count, to_the_end ? widest : 0) / farthest_hole,
             binary->total_mass * fmin(nearest_binary_scri * binary->separation, roomy_scri));
    if (!(given->is_binary || to_the_end) || L >= nearest * (1 - 1e-12))
        return puncture_keys_fit(parameters, given->count, given->holes, L);
    parameters_reject(parameters, "data.scri_radius",
                      "it must be at least %g, to leave room for holes that are up to %.4g apart%s",
                      nearest,
                      fmax(to_the_end ? widest : 0, distance(flat[0].position, flat[1].position)),
                      to_the_end ? "; or give time.end" : "");
    return false;
}

// The slices bend upwards away from the centre: this is the first one's Minkowski time at a radius.
static double slice_height(double L, double r) {
    return hypot(L / 2, r);
}

// The last of the burst has crossed to the other hole, and from there to the far side of Scri.
static Lull lull_of(const Course *course, const Puncture *flat, double L) {
    // In total masses.
    static const double shortest = 20, longest = 100, rise_of_waves = 30;
    const double mass = horizon_mass_sum(flat, 2), r = farthest_radius(flat, 2, 0);
    if (course->fate == FATE_NONE ||
        distance(flat[0].position, flat[1].position) < distant_separation * mass)
        return (Lull){0};
    const double start = slice_height(L, r), begin = start + 3 * r,
                 end = fmin(start + course->meeting - rise_of_waves * mass, begin + longest * mass);
    return end - begin >= shortest * mass ? (Lull){begin, end} : (Lull){0};
}

// Holes that start far out start late.
static void plan_course(InitialData *data, Course course, const Puncture *flat) {
    const double L = data->scris[0].radius;
    data->is_binary = course.fate == FATE_MERGES;
    if (data->is_binary)
        data->merger_time = course.time +=
            slice_height(L, farthest_radius(flat, 2, 0)) - slice_height(L, 0);
    data->course = course;
    data->lull = lull_of(&course, flat, L);
}

// A run that has begun goes on in its frame, whatever that is.
static void reject_drift(Parameters *parameters, const InitialData *data, const GivenHoles *given,
                         const Puncture *flat) {
    const double L = data->scris[0].radius,
                 own_end = data->course.time + L / 2 + 120 * data->mass_scale;
    if (parameter_given(parameters, "data.centre") ||
        isnan(parameter_real_or(parameters, "data.centre", NAN)))
        frame_reject_drift(parameters, flat, given->count, given->is_flat ? 0 : 2 / L,
                           parameter_real_or(parameters, "time.end", own_end));
}

// Puts the holes on our slice, with estimates for what the solve will settle.
static void place_holes(BowenYorkData *self, const GivenHoles *given) {
    InitialData *data = &self->cmc.base;
    const int count = data->puncture_count = given->count;
    const double L = self->cmc.scri_radius;
    for (int i = 0; i < count; i++) {
        self->flat_requests[i] = given->requests[i];
        self->requests[i] =
            given->is_flat ? (HoleRequest){.given = GIVEN_HORIZON_MASS} : given->requests[i];
        data->punctures[i] = given->is_flat ? self->flat[i] : given->holes[i];
    }
    self->from_flat = given->is_flat;
    // The map adds little to a [binary] that lies well inside Scri, which spares it a second solve.
    const Binary *binary = &given->binary;
    const bool is_well_inside =
        given->is_binary &&
        L >= (1 - 1e-12) * nearest_binary_scri * binary->separation * binary->total_mass;
    self->compare_energy = given->is_flat && !is_well_inside && count <= FEW_HOLES;
    punctures_remove_round_off(data->punctures, count);
    if (given->is_flat)
        flat_map(data->punctures, count, L);
    estimate_holes(data->punctures, self->requests, count, L);
    punctures_remove_round_off(data->punctures, count);
}

// The holes as if on a flat slice, with all their masses.
static void estimate_flat_holes(const GivenHoles *given, Puncture flat[MAX_HOLES]) {
    memcpy(flat, given->holes, sizeof given->holes);
    punctures_remove_round_off(flat, given->count);
    estimate_holes(flat, given->requests, given->count, INFINITY);
    punctures_remove_round_off(flat, given->count);
}

InitialData *puncture_data_create(Parameters *parameters) {
    GivenHoles given = {0};
    Puncture flat[MAX_HOLES] = {0};
    double origin[3] = {0};
    if (!read_holes(parameters, &given)) {
        // So that all faults are told at once.
        puncture_keys_fit(parameters, given.count, given.holes,
                          parameter_real_or(parameters, "data.scri_radius", USUAL_SCRI_RADIUS));
        return NULL;
    }
    const int count = given.count;
    reject_ambiguity(parameters, &given);
    estimate_flat_holes(&given, flat);
    move_to_centre(parameters, &given, flat, origin);
    punctures_remove_round_off(flat, count);
    const Course course = course_of(&given, flat);
    const double widest = followed_separation(parameters, &course, flat);
    const double usual =
        count > 0 ? scri_radius_for_horizons(flat, count, widest) : USUAL_SCRI_RADIUS;
    const double L = parameters_settle(parameters, "data.scri_radius", usual);
    if (!scri_has_room(parameters, &given, flat, widest, L))
        return NULL;

    BowenYorkData *self = NEW(BowenYorkData, 1);
    InitialData *data = &self->cmc.base;
    cmc_describe(&self->cmc, parameters, L,
                 count > FEW_HOLES ? USUAL_DEGREE_OF_MANY : USUAL_DEGREE);
    data->solve = bowen_york_solve;
    data->binary = given.binary;
    memcpy(data->origin, origin, sizeof origin);
    memcpy(self->flat, flat, sizeof flat);
    place_holes(self, &given);
    bowen_york_create_parts(&self->cmc);
    if (count == 0)
        return data;
    data->mass_scale = horizon_mass_sum(data->punctures, count);
    plan_course(data, course, flat);
    reject_drift(parameters, data, &given, flat);
    warn_of_scri_radius(data, usual);
    if (!given.is_flat)
        warn_if_meant_flat(data, flat);
    return data;
}
