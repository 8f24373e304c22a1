// The limits of the runs in the manual's page on validation. Move a limit when that page does.
#include "forecast/forecast.h"

#include "base/log.h"
#include "base/numeric.h"
#include "initial_data/binary/binary.h"

static const double LARGEST_MASS_RATIO = 4, FASTEST_SPIN = 0.81;
// Separations on our slice, which are wider than those of [binary].
static const double WIDEST_ORBIT = 8.8, WIDEST_OF_EQUAL_SPINLESS_HOLES = 12.7;
enum { MOST_HOLES = 3 };

static void note(const char *what, double value, double limit) {
    if (value > limit * 1.01)
        log_info("Note: %s is %.3g here, and results have been validated up to %.3g. Check this "
                 "run with `nullforest converge`.",
                 what, value, limit);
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
    note("the number of holes", data->puncture_count, MOST_HOLES);
    note("the mass ratio", heaviest / lightest, LARGEST_MASS_RATIO);
    note("the fastest spin", spin, FASTEST_SPIN);
    if (!data->is_binary)
        return;
    const Binary binary = binary_of_punctures(&data->punctures[0], &data->punctures[1]);
    const bool unequal = heaviest > 1.01 * lightest, spinning = spin > 0.01;
    note("the orbit's separation", binary.separation,
         unequal || spinning ? WIDEST_ORBIT : WIDEST_OF_EQUAL_SPINLESS_HOLES);
    if (precesses(data->punctures, &binary) || (unequal && spinning))
        log_info("Note: inspirals with spins have been validated only for equal masses whose orbit "
                 "does not precess. Check this run with `nullforest converge`.");
}
