#include "forecast/experience.h"

#include "base/memory.h"
#include "initial_data/binary/binary.h"
#include "refinement/expected_waves.h"

const ValidatedInspiral validated_inspirals[] = {
    {1, 0, 12.3, false}, {1.24, 0.46, 10, false}, {1, 0.8, 7, false},   {1, 0.9, 4.9, false},
    {4, 0, 7.2, false},  {8, 0, 5.8, false},      {1.2, 0.6, 7.4, true}};
const int validated_inspiral_count = COUNT_OF(validated_inspirals);
enum { MOST_HOLES = 3, MOST_HOLES_ON_AN_AXIS = 24 };

// In total masses, by which our slice puts holes farther apart than the flat one.
static const double WIDENING = 0.4;

#define ADVICE " Check this run with `nullforest converge`.\n"

// A spin below 0.01 counts as none.
static bool exceeds(double value, double limit) {
    return value > fmax(1.02 * limit, 0.01);
}

static void note(char **notes, const char *what, double value, double limit) {
    if (exceeds(value, limit))
        text_append(notes,
                    "Note: %s is %.3g here, and results have been validated up to %.3g." ADVICE,
                    what, value, limit);
}

// Zero if no inspiral has had such a mass ratio, spin and precession together.
static double widest_validated_orbit(double mass_ratio, double spin, bool is_precessing) {
    double widest = 0;
    for (int i = 0; i < validated_inspiral_count; i++) {
        const ValidatedInspiral *inspiral = &validated_inspirals[i];
        if (!exceeds(mass_ratio, inspiral->mass_ratio) && !exceeds(spin, inspiral->spin) &&
            (inspiral->precesses || !is_precessing))
            widest = fmax(widest, inspiral->separation);
    }
    return widest;
}

// Whether the total spin has a part in the orbit's plane.
static bool precesses(const Puncture holes[2], const Binary *binary) {
    double total[3], along_axis = 0;
    FOR_AXES (d)
        total[d] = holes[0].spin[d] + holes[1].spin[d];
    for (int i = 0; i < 2; i++)
        along_axis += binary->spins[i][2] * square(holes[i].horizon_mass);
    return dot(total, total) - square(along_axis) > square(0.01 * square(binary->total_mass));
}

// The course's eccentricity is a rough one, and higher than the key's.
static bool is_mild(const InitialData *data) {
    return data->is_binary ? data->course.eccentricity < 0.15 : data->lull.end > 0;
}

static void note_orbit(char **notes, const InitialData *data, double mass_ratio, double spin) {
    const Binary binary = binary_of_punctures(&data->punctures[0], &data->punctures[1]);
    const bool is_precessing = precesses(data->punctures, &binary);
    const double widest = widest_validated_orbit(mass_ratio, spin, is_precessing);
    if (!is_nearly_circular(data) && (exceeds(mass_ratio, 1) || exceeds(spin, 0) || !is_mild(data)))
        text_append(
            notes,
            "Note: eccentric orbits and encounters have been validated only for equal masses "
            "without spin, to the eccentricity 0.1 or passing slowly from afar." ADVICE);
    if (!data->is_binary)
        return;
    if (widest > 0)
        note(notes, "the orbit's separation", binary.separation - WIDENING, widest);
    else
        text_append(
            notes,
            "Note: no inspiral %swith both a mass ratio of %.3g and a spin of %.2g has been "
            "validated." ADVICE,
            is_precessing ? "whose orbit precesses and " : "", mass_ratio, spin);
}

char *experience_notes(const InitialData *data) {
    double lightest = INFINITY, heaviest = 0, spin = 0;
    for (const Puncture *p = data->punctures; p < data->punctures + data->puncture_count; p++) {
        lightest = fmin(lightest, p->horizon_mass);
        heaviest = fmax(heaviest, p->horizon_mass);
        spin = fmax(spin, puncture_dimensionless_spin(p));
    }
    const double mass_ratio = heaviest / lightest;
    double largest_ratio = 0, fastest_spin = 0;
    for (int i = 0; i < validated_inspiral_count; i++) {
        largest_ratio = fmax(largest_ratio, validated_inspirals[i].mass_ratio);
        fastest_spin = fmax(fastest_spin, validated_inspirals[i].spin);
    }
    char *notes = NEW(char, 1);
    note(&notes, "the number of holes", data->puncture_count,
         data->axisymmetric ? MOST_HOLES_ON_AN_AXIS : MOST_HOLES);
    note(&notes, "the mass ratio", mass_ratio, largest_ratio);
    note(&notes, "the fastest spin", spin, fastest_spin);
    if (data->course.fate != FATE_NONE && !is_head_on(data))
        note_orbit(&notes, data, mass_ratio, spin);
    return notes;
}
