// The limits of the runs in the manual's page on validation. Move a limit when that page does.
#include "forecast/forecast.h"

#include "base/log.h"
#include "base/numeric.h"
#include "initial_data/binary/binary.h"

// A whole inspiral without precession, which vouches for those that exceed it in nothing.
typedef struct {
    double mass_ratio, spin;
    double separation; // on our slice, which is wider than that of [binary]
} ValidatedInspiral;

static const ValidatedInspiral INSPIRALS[] = {
    {1, 0, 12.7},        // ten-orbits.par
    {4, 0, 7.6},         // mass-ratio-4.par
    {1, 0.81, 7.4},      // aligned-spins.par
    {1.242, 0.46, 10.4}, // gw150914.par
};
enum { MOST_HOLES = 3 };

// A spin below 0.01 counts as none.
static bool exceeds(double value, double limit) {
    return value > fmax(1.01 * limit, 0.01);
}

static void note(const char *what, double value, double limit) {
    if (exceeds(value, limit))
        log_info("Note: %s is %.3g here, and results have been validated up to %.3g. Check this "
                 "run with `nullforest converge`.",
                 what, value, limit);
}

// Zero if no inspiral has had both such a mass ratio and such a spin.
static double widest_validated_orbit(double mass_ratio, double spin) {
    double widest = 0;
    for (int i = 0; i < COUNT_OF(INSPIRALS); i++)
        if (!exceeds(mass_ratio, INSPIRALS[i].mass_ratio) && !exceeds(spin, INSPIRALS[i].spin))
            widest = fmax(widest, INSPIRALS[i].separation);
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

void experience_print(const InitialData *data) {
    double lightest = INFINITY, heaviest = 0, spin = 0;
    for (const Puncture *p = data->punctures; p < data->punctures + data->puncture_count; p++) {
        lightest = fmin(lightest, p->horizon_mass);
        heaviest = fmax(heaviest, p->horizon_mass);
        spin = fmax(spin, puncture_dimensionless_spin(p));
    }
    const double mass_ratio = heaviest / lightest;
    double largest_ratio = 0, fastest_spin = 0;
    for (int i = 0; i < COUNT_OF(INSPIRALS); i++) {
        largest_ratio = fmax(largest_ratio, INSPIRALS[i].mass_ratio);
        fastest_spin = fmax(fastest_spin, INSPIRALS[i].spin);
    }
    note("the number of holes", data->puncture_count, MOST_HOLES);
    note("the mass ratio", mass_ratio, largest_ratio);
    note("the fastest spin", spin, fastest_spin);
    if (!data->is_binary)
        return;
    const Binary binary = binary_of_punctures(&data->punctures[0], &data->punctures[1]);
    const double widest = widest_validated_orbit(mass_ratio, spin);
    if (widest > 0)
        note("the orbit's separation", binary.separation, widest);
    else
        log_info("Note: no inspiral with both a mass ratio of %.3g and a spin of %.2g has been "
                 "validated. Check this run with `nullforest converge`.",
                 mass_ratio, spin);
    if (precesses(data->punctures, &binary))
        log_info("Note: no inspiral whose orbit precesses has been validated. Check this run with "
                 "`nullforest converge`.");
}
