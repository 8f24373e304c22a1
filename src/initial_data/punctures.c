// data.kind = punctures: black holes with Bowen and York's extrinsic curvature.
#include "base/memory.h"
#include "initial_data/binary/binary.h"
#include "initial_data/bowen_york/advice.h"
#include "initial_data/bowen_york/flat_map.h"
#include "initial_data/bowen_york/keys.h"
#include "initial_data/bowen_york/slice.h"
#include "initial_data/bowen_york/tuning.h"
#include "initial_data/kinds.h"
#include "initial_data/round_off.h"

#include <string.h>

// The holes as the user gave them.
typedef struct {
    int count;
    bool is_binary, is_flat;
    Puncture holes[MAX_HOLES];
    HoleRequest requests[MAX_HOLES];
} GivenHoles;

static bool read_holes(Parameters *parameters, GivenHoles *given) {
    if (!binary_accepted(parameters))
        return false;
    const Binary binary = binary_read(parameters);
    if (binary.separation > 0) {
        *given = (GivenHoles){.count = 2, .is_binary = true, .is_flat = true};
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

// If the holes were refused, `flat` is all zeros, and any radius will do.
static double automatic_scri_radius(const Puncture *flat, int count) {
    return horizon_mass_sum(flat, count) > 0 ? scri_radius_for_horizons(flat, count)
                                             : USUAL_SCRI_RADIUS;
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
    self->compare_energy = given->is_flat && !given->is_binary;
    punctures_remove_round_off(data->punctures, count);
    if (given->is_flat)
        flat_map(data->punctures, count, L);
    estimate_holes(data->punctures, self->requests, count, L);
    punctures_remove_round_off(data->punctures, count);
    if (given->is_binary ||
        (given->is_flat && count == 2 && flat_binding_energy(self->flat, 2) < 0)) {
        const Binary binary = binary_of_punctures(&self->flat[0], &self->flat[1]);
        data->is_binary = true;
        data->merger_time = binary_merger_time(&binary);
    }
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
    const bool read = read_holes(parameters, &given);
    if (read) {
        reject_ambiguity(parameters, &given);
        estimate_flat_holes(&given, flat);
    }
    const int count = given.count;
    const double L =
        parameters_settle(parameters, "data.scri_radius", automatic_scri_radius(flat, count));
    if (!puncture_keys_fit(parameters, count, given.holes, L) || !read)
        return NULL;

    BowenYorkData *self = NEW(BowenYorkData, 1);
    InitialData *data = &self->cmc.base;
    cmc_describe(&self->cmc, parameters, L);
    data->solve = bowen_york_solve;
    memcpy(self->flat, flat, sizeof flat);
    place_holes(self, &given);
    bowen_york_create_parts(&self->cmc);
    if (count == 0)
        return data;
    data->mass_scale = horizon_mass_sum(data->punctures, count);
    warn_of_scri_radius(data);
    if (!given.is_flat)
        warn_if_meant_flat(data, flat);
    return data;
}
