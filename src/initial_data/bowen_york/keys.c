#include "initial_data/bowen_york/keys.h"

#include "base/numeric.h"
#include "initial_data/cmc/cmc.h"

#include <stdio.h>

// Over Scri's radius.
static const double largest_total_mass = 0.25;
// In units of the sum of the two masses.
static const double closest_holes = 1e-3;
// Bowen and York's holes cannot keep a faster one.
static const double fastest_spin = 0.92;

typedef struct {
    char text[48];
} Key;

static Key hole_key(int hole, const char *name) {
    Key key;
    snprintf(key.text, sizeof key.text, "puncture%d.%s", hole + 1, name);
    return key;
}

static bool at_most_one(Parameters *parameters, int hole, const char *first, const char *second) {
    if (!parameter_given(parameters, hole_key(hole, first).text) ||
        !parameter_given(parameters, hole_key(hole, second).text))
        return true;
    parameters_reject(parameters, hole_key(hole, second).text,
                      "%s is given too, and each follows from the other; keep one",
                      hole_key(hole, first).text);
    return false;
}

static bool read_mass(Parameters *parameters, int i, Puncture *hole, HoleRequest *request) {
    if (parameter_given(parameters, hole_key(i, "mass").text)) {
        hole->mass = parameter_real(parameters, hole_key(i, "mass").text);
        request->given = GIVEN_BARE_MASS;
    } else if (parameter_given(parameters, hole_key(i, "horizon_mass").text)) {
        hole->horizon_mass = parameter_real(parameters, hole_key(i, "horizon_mass").text);
        request->given = GIVEN_HORIZON_MASS;
    } else if (parameter_given(parameters, hole_key(i, "puncture_mass").text)) {
        hole->horizon_mass = parameter_real(parameters, hole_key(i, "puncture_mass").text);
        request->given = GIVEN_PUNCTURE_MASS;
    } else {
        parameters_reject(parameters, hole_key(i, "mass").text,
                          "the mass is missing; give mass, the bare one, horizon_mass or "
                          "puncture_mass in [puncture%d]",
                          i + 1);
        return false;
    }
    if (request->given == GIVEN_PUNCTURE_MASS &&
        !parameter_is(parameters, "data.convention", "flat")) {
        parameters_reject(parameters, hole_key(i, "puncture_mass").text,
                          "that is a flat slice's ADM mass, and needs data.convention = flat");
        return false;
    }
    return at_most_one(parameters, i, "mass", "horizon_mass") &&
           at_most_one(parameters, i, "mass", "puncture_mass") &&
           at_most_one(parameters, i, "horizon_mass", "puncture_mass");
}

static bool read_spin(Parameters *parameters, int i, Puncture *hole, HoleRequest *request) {
    double *chi = request->dimensionless_spin;
    parameter_vector(parameters, hole_key(i, "spin").text, hole->spin);
    parameter_vector(parameters, hole_key(i, "dimensionless_spin").text, chi);
    if (!at_most_one(parameters, i, "spin", "dimensionless_spin"))
        return false;
    double size = sqrt(dot(chi, chi));
    const char *name = size > 0 ? "dimensionless_spin" : "spin";
    if (request->given == GIVEN_PUNCTURE_MASS && size > 0) {
        parameters_reject(parameters, hole_key(i, name).text,
                          "that is over the horizon's mass squared, which puncture_mass is not; "
                          "give spin, which is TwoPunctures' par_S, or else horizon_mass");
        return false;
    }
    if (request->given != GIVEN_BARE_MASS) {
        FOR_AXES (d)
            hole->spin[d] += chi[d] * square(hole->horizon_mass);
        size = sqrt(dot(hole->spin, hole->spin)) / square(hole->horizon_mass);
    } else if (size > 0) {
        request->given = GIVEN_SPIN_RATIO;
    }
    if (size <= fastest_spin * (1 + 1e-12))
        return true;
    parameters_reject(parameters, hole_key(i, name).text,
                      "that is %g times the horizon's mass squared; Bowen and York's data go no "
                      "further than %g",
                      size, fastest_spin);
    return false;
}

static bool stands_apart(Parameters *parameters, const Puncture *holes, int i) {
    for (int j = 0; j < i; j++)
        if (distance(holes[i].position, holes[j].position) <=
            closest_holes * (given_mass(&holes[i]) + given_mass(&holes[j]))) {
            parameters_reject(parameters, hole_key(i, "position").text,
                              "the hole is in the same place as puncture%d", j + 1);
            return false;
        }
    return true;
}

bool puncture_keys_read(Parameters *parameters, int count, Puncture *holes, HoleRequest *requests) {
    bool accepted = true;
    for (int i = 0; i < count; i++) {
        parameter_vector(parameters, hole_key(i, "position").text, holes[i].position);
        parameter_vector(parameters, hole_key(i, "momentum").text, holes[i].momentum);
        accepted &= read_mass(parameters, i, &holes[i], &requests[i]);
        accepted &= read_spin(parameters, i, &holes[i], &requests[i]);
        accepted &= stands_apart(parameters, holes, i);
    }
    return accepted;
}

bool puncture_keys_fit(Parameters *parameters, int count, const Puncture *holes, double L) {
    bool accepted = true;
    double mass = 0;
    for (int i = 0; i < count; i++) {
        const double r = sqrt(dot(holes[i].position, holes[i].position));
        mass += given_mass(&holes[i]);
        if (r <= farthest_hole * L)
            continue;
        parameters_reject(parameters, hole_key(i, "position").text,
                          "the hole, at radius %g, is %s Scri at %g; it needs a data.scri_radius "
                          "of at least %g",
                          r, r >= L ? "beyond" : "too near", L, r / farthest_hole);
        accepted = false;
    }
    if (mass <= largest_total_mass * L)
        return accepted;
    parameters_reject(
        parameters, "data.scri_radius",
        "Scri is too near holes of total mass %g; it must be at least %g, and a sound "
        "run needs %g to %g, which auto gives",
        mass, mass / largest_total_mass, NEAREST_SOUND_SCRI * mass, USUAL_SCRI_RADIUS * mass);
    return false;
}
