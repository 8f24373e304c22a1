#include "initial_data/binary/start.h"

#include "initial_data/binary/course.h"
#include "initial_data/binary/post_newtonian.h"
#include "initial_data/binary/precession.h"

#include <string.h>

enum { BISECTIONS = 26 };
// Separations are rounded to this, so that processors that round differently find the same one.
static const double separation_step = 1e-4;

// Returns the mean angular velocity, or NaN. That depends a little on the spins, and they on it.
static double put_on_orbit(Binary *binary, const Start *start, double widest) {
    const Binary reference = *binary;
    double frequency = NAN;
    for (int pass = 0; pass < (start->reference_frequency > 0 ? 4 : 1); pass++) {
        if (frequency > 0) {
            memcpy(binary->spins, reference.spins, sizeof binary->spins);
            binary_precess(binary, start->reference_frequency, frequency);
        }
        binary->separation = widest;
        binary->tangential_factor = binary->radial_factor = 1;
        frequency =
            start->eccentricity > 0
                ? binary_put_on_ellipse(binary, widest, start->eccentricity, start->mean_anomaly)
                : pn_angular_velocity(binary);
    }
    return binary->mean_frequency = frequency;
}

// NaN if the holes would plunge.
static double value_on_orbit(Binary *binary, const Start *start, double widest) {
    const double frequency = put_on_orbit(binary, start, widest);
    if (start->kind == START_FREQUENCY || isnan(frequency))
        return frequency;
    return start->kind == START_ORBITS ? binary_course(binary).orbits : binary->separation;
}

static bool is_too_wide(Binary trial, const Start *start, double widest) {
    // Long inspirals are slow to follow, and have more than a quarter of Newton's orbits, which are
    // fewest for equal masses.
    if (start->kind == START_ORBITS && start->eccentricity == 0 && widest > 30 &&
        pow(widest, 2.5) / (16 * M_PI) > 4 * start->value)
        return true;
    const double value = value_on_orbit(&trial, start, widest);
    return start->kind == START_FREQUENCY ? value < start->value : value > start->value;
}

double binary_place(Binary *binary, const Start *start) {
    if (start->kind == START_SEPARATION && start->eccentricity == 0)
        return value_on_orbit(binary, start, start->value);
    double near = closest_start, far = widest_start;
    for (int i = 0; i < BISECTIONS && ceil(near / separation_step) < ceil(far / separation_step);
         i++) {
        const double middle = sqrt(near * far);
        const bool is_wide = is_too_wide(*binary, start, middle);
        *(is_wide ? &far : &near) = middle;
    }
    const double value =
        value_on_orbit(binary, start, separation_step * ceil(far / separation_step));
    if (start->kind == START_SEPARATION && fabs(value - start->value) < 10 * separation_step)
        return binary->separation = start->value;
    return value;
}
