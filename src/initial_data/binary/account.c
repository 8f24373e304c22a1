#include "initial_data/binary/account.h"

#include "base/log.h"
#include "initial_data/binary/post_newtonian.h"

static void print_start(const Binary *binary, const Course *course) {
    const double *a = binary->spins[0], *b = binary->spins[1];
    log_info("The binary starts %.6g M apart, with the momenta %.6g M along the orbit and %.4g M "
             "outwards.",
             binary->separation, binary_tangential_momentum(binary),
             binary_radial_momentum(binary));
    if (dot(a, a) + dot(b, b) > 0)
        log_info("  Its spins there are %.4g %.4g %.4g and %.4g %.4g %.4g.", a[0], a[1], a[2], b[0],
                 b[1], b[2]);
    const double omega = binary->mean_frequency,
                 seconds = binary->solar_masses * solar_mass_seconds;
    if (omega > 0)
        log_info("  Its orbital frequency is %.5g / M.", omega);
    if (omega > 0 && seconds > 0)
        log_info("  For %g suns, its (2, 2) waves start at %.4g Hz.", binary->solar_masses,
                 omega / (M_PI * seconds));
    if (seconds > 0)
        log_info("  M is %.4g s, and the holes take about %.3g s to %s.", seconds,
                 course->time / binary->total_mass * seconds,
                 course->fate == FATE_MERGES ? "merge" : "part");
}

static void print_course(const Course *course) {
    if (course->fate == FATE_MERGES)
        log_info("Forecast: the holes merge at about t = %.4g, after %.2f orbits, and are at most "
                 "%.4g apart.",
                 course->time, course->orbits, course->widest);
    if (course->fate == FATE_SCATTERS)
        log_info(
            "Forecast: the holes scatter. They come to within %.2g of each other, and are %.4g "
            "apart at about t = %.4g.",
            course->closest, course->widest, course->time);
    if (course->fate == FATE_UNDECIDED)
        log_info("Forecast: it cannot be told whether the holes merge or scatter, as they are near "
                 "the edge of capture. If they scatter, they are %.4g apart at t = %.4g or later.",
                 course->widest, course->time);
}

void account_print(const InitialData *data) {
    const double *origin = data->origin;
    if (dot(origin, origin) > 0)
        log_info("The grid is laid about the point %.6g %.6g %.6g, which is data.centre.",
                 origin[0], origin[1], origin[2]);
    if (data->binary.separation > 0)
        print_start(&data->binary, &data->course);
    print_course(&data->course);
}
