#include "driver/symmetry.h"

#include "analysis/symmetry.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "initial_data/bowen_york/keys.h"
#include "initial_data/round_off.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    AxisKind axis[3];
} Choice;

// The smallest grids first: `auto` takes the first that serves.
static const Choice choices[] = {
    {"axisymmetric", {AXIS_RADIAL, AXIS_KILLING, AXIS_MIRROR}},
    {"axisymmetric-only", {AXIS_RADIAL, AXIS_KILLING, AXIS_OPEN}},
    {"octant", {AXIS_MIRROR, AXIS_MIRROR, AXIS_MIRROR}},
    {"half-turn", {AXIS_HALF_TURN, AXIS_OPEN, AXIS_MIRROR}},
    {"quadrant", {AXIS_MIRROR, AXIS_MIRROR, AXIS_OPEN}},
    {"bitant", {AXIS_OPEN, AXIS_OPEN, AXIS_MIRROR}},
    {"half-turn-only", {AXIS_HALF_TURN, AXIS_OPEN, AXIS_OPEN}},
    {"none", {AXIS_OPEN, AXIS_OPEN, AXIS_OPEN}},
};

static bool allows_axis(const InitialData *data, AxisKind kind, int axis) {
    if (kind == AXIS_RADIAL)
        return data->axisymmetric;
    const unsigned reflection = axis_reflection(kind, axis);
    return !reflection || (!data->periodic[axis] && data->is_symmetric(data, reflection));
}

// A box of refinement must not be lost, or gain images, by a symmetry that was not asked for.
static bool keeps_box(const Parameters *parameters, const double origin[3], AxisKind kind,
                      int axis) {
    double lower[3], upper[3];
    parameter_vector(parameters, "refinement.box_lower", lower);
    parameter_vector(parameters, "refinement.box_upper", upper);
    bool keeps = kind != AXIS_RADIAL;
    FOR_AXES (d)
        keeps &= !(axis_reflection(kind, axis) >> d & 1) || lower[d] + upper[d] == 2 * origin[d];
    return keeps || parameter_integer(parameters, "refinement.box_level") == 0;
}

static const Choice *most_allowed(const Parameters *parameters, const InitialData *data) {
    for (const Choice *choice = choices;; choice++) {
        bool serves = true;
        FOR_AXES (d)
            serves &= allows_axis(data, choice->axis[d], d) &&
                      keeps_box(parameters, data->origin, choice->axis[d], d);
        if (serves)
            return choice;
    }
}

typedef struct {
    char text[320];
} Reason;

// The [puncture] sections in the user's own numbers. The data's have been mapped and estimated.
typedef struct {
    int count;
    Puncture holes[MAX_HOLES];
    const char *spin_key; // dimensionless_spin, unless some hole gives its spin
} Typed;

static Typed typed_holes(Parameters *parameters, int count) {
    Typed typed = {.count = count, .spin_key = "dimensionless_spin"};
    HoleRequest requests[MAX_HOLES] = {0};
    puncture_keys_read(parameters, count, typed.holes, requests);
    bool gives_spin = false;
    for (int i = 0; i < count; i++) {
        char *key = text_format("puncture%d.spin", i + 1);
        gives_spin |= parameter_given(parameters, key);
        free(key);
    }
    if (gives_spin)
        typed.spin_key = "spin";
    for (int i = 0; i < count && !gives_spin; i++)
        memcpy(typed.holes[i].spin, requests[i].dimensionless_spin, sizeof(double[3]));
    punctures_remove_round_off(typed.holes, count);
    return typed;
}

static Puncture reflected(Puncture hole, unsigned reflection) {
    reflect_vector(reflection, hole.position);
    reflect_vector(reflection, hole.momentum);
    reflect_axial_vector(reflection, hole.spin);
    return hole;
}

static int nearest_hole(const Typed *typed, const double x[3]) {
    int nearest = 0;
    for (int i = 1; i < typed->count; i++)
        if (distance(typed->holes[i].position, x) < distance(typed->holes[nearest].position, x))
            nearest = i;
    return nearest;
}

// Says how hole `found` differs from the image of hole `original`. False if it does not.
static bool describe_mismatch(const Typed *typed, int found, int original, const Puncture *image,
                              Reason *reason) {
    const Puncture *hole = &typed->holes[found];
    const struct {
        const char *key;
        const double *is, *needed;
    } vectors[] = {{"position", hole->position, image->position},
                   {"momentum", hole->momentum, image->momentum},
                   {typed->spin_key, hole->spin, image->spin}};
    char whose[40] = "its own image";
    if (found != original)
        snprintf(whose, sizeof whose, "the image of puncture%d", original + 1);
    for (int i = 0; i < COUNT_OF(vectors); i++) {
        const double *needed = vectors[i].needed, off = distance(vectors[i].is, needed);
        if (off == 0)
            continue;
        snprintf(reason->text, sizeof reason->text,
                 "puncture%d.%s is off by %.3g from %s, which has %.15g %.15g %.15g%s", found + 1,
                 vectors[i].key, off, whose, needed[0], needed[1], needed[2],
                 i == 0 && off > given_mass(hole) ? " (list every hole, images too)" : "");
        return true;
    }
    const bool bare = hole->mass > 0;
    const double needed = bare ? image->mass : image->horizon_mass;
    snprintf(reason->text, sizeof reason->text,
             "puncture%d.%s is off by %.3g from %s, which has %.15g", found + 1,
             bare ? "mass" : "horizon_mass", fabs(given_mass(hole) - needed), whose, needed);
    return given_mass(hole) != needed;
}

static const Reason not_the_holes = {"this kind of data lacks it"};

static Reason why_not_reflected(const Typed *typed, unsigned reflection) {
    Reason reason;
    for (int i = 0; i < typed->count; i++) {
        const Puncture image = reflected(typed->holes[i], reflection);
        if (describe_mismatch(typed, nearest_hole(typed, image.position), i, &image, &reason))
            return reason;
    }
    return not_the_holes;
}

static Reason why_not_axisymmetric(const Typed *typed) {
    Reason reason = {"this kind of data is not known to have it"};
    for (int i = 0; i < typed->count; i++) {
        const Puncture *hole = &typed->holes[i];
        const char *keys[] = {"position", "momentum", typed->spin_key};
        const double *vectors[] = {hole->position, hole->momentum, hole->spin};
        for (int k = 0; k < COUNT_OF(keys); k++) {
            const double off = hypot(vectors[k][0], vectors[k][1]);
            if (off == 0)
                continue;
            snprintf(reason.text, sizeof reason.text, "puncture%d.%s is off the z axis by %.3g",
                     i + 1, keys[k], off);
            return reason;
        }
    }
    return reason;
}

// An orbit about z can have only the half turn and the mirror in z.
static Reason why_not_in_binary(const Binary *binary, AxisKind kind, int axis) {
    const double *first = binary->spins[0], *second = binary->spins[1];
    const double off_image = distance(second, (double[]){-first[0], -first[1], first[2]});
    const int tilted = hypot(first[0], first[1]) == 0;
    const double tilt = hypot(binary->spins[tilted][0], binary->spins[tilted][1]);
    Reason reason = not_the_holes;
    if (kind == AXIS_HALF_TURN && binary->mass_ratio != 1)
        snprintf(reason.text, sizeof reason.text, "binary.mass_ratio is off by %.3g from 1",
                 fabs(binary->mass_ratio - 1));
    else if (kind == AXIS_HALF_TURN && off_image > 0)
        snprintf(reason.text, sizeof reason.text,
                 "binary.spin2 is off by %.3g from spin1 with x and y reversed", off_image);
    else if (axis == 2 && tilt > 0)
        snprintf(reason.text, sizeof reason.text, "binary.spin%d is off the z axis by %.3g",
                 tilted + 1, tilt);
    else if (kind != AXIS_HALF_TURN && axis != 2)
        reason = (Reason){"the holes of [binary] orbit about z"};
    return reason;
}

static Reason why_not(Parameters *parameters, const InitialData *data, AxisKind kind, int axis) {
    if (data->binary.separation > 0)
        return why_not_in_binary(&data->binary, kind, axis);
    const Typed typed = typed_holes(parameters, data->puncture_count);
    return kind == AXIS_RADIAL ? why_not_axisymmetric(&typed)
                               : why_not_reflected(&typed, axis_reflection(kind, axis));
}

static void refuse_axis(Parameters *parameters, const InitialData *data, AxisKind kind, int axis) {
    static const char *const mirrors[] = {"the mirror symmetry in x", "the mirror symmetry in y",
                                          "the mirror symmetry in z"};
    const char *symmetry = kind == AXIS_RADIAL      ? "the axisymmetry about z"
                           : kind == AXIS_HALF_TURN ? "the symmetry under a half turn about z"
                                                    : mirrors[axis];
    if (data->periodic[axis])
        parameters_reject(parameters, "mesh.symmetry", "%c is periodic, and cannot be reversed",
                          "xyz"[axis]);
    else
        parameters_reject(parameters, "mesh.symmetry", "the data break %s: %s; auto would take %s",
                          symmetry, why_not(parameters, data, kind, axis).text,
                          most_allowed(parameters, data)->name);
}

static const Choice *named_choice(Parameters *parameters, const InitialData *data) {
    const char *name =
        parameters_settle_text(parameters, "mesh.symmetry", most_allowed(parameters, data)->name);
    if (strcmp(name, "axisymmetric") == 0 && !allows_axis(data, AXIS_MIRROR, 2))
        name = "axisymmetric-only";
    const Choice *choice = choices;
    while (choice < choices + COUNT_OF(choices) - 1 && strcmp(name, choice->name) != 0)
        choice++;
    return choice;
}

void symmetry_choose_axes(Parameters *parameters, const InitialData *data, AxisKind axis[3]) {
    const Choice *choice = named_choice(parameters, data);
    FOR_AXES (d) {
        if (!allows_axis(data, choice->axis[d], d))
            refuse_axis(parameters, data, choice->axis[d], d);
        axis[d] = data->periodic[d] ? AXIS_PERIODIC : choice->axis[d];
        if (!strchr(parameter_text(parameters, "mesh.killing"), "xyz"[d]))
            continue;
        if (!data->invariant[d])
            parameters_reject(parameters, "mesh.killing", "these data vary along %c", "xyz"[d]);
        axis[d] = AXIS_KILLING;
    }
}
