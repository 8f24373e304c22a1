#include "initial_data/bowen_york/frame.h"

#include "base/memory.h"
#include "initial_data/bowen_york/estimate.h"

#include <string.h>

// In total masses. The centre is not known better than this from the first post-Newtonian order.
static const double negligible_offset = 0.05;
// The gauge holds moving holes near the centre, and Scri's cuts tilt instead. That has been seen to
// work up to this speed and this path, over Scri's radius. Faster holes are followed only briefly.
static const double fastest_drift = 0.25, farthest_drift = 0.7, brief_drift = 0.05;

// With half of each pair's potential energy.
static double energy_of(const Puncture *holes, int count, int hole) {
    const Puncture *own = &holes[hole];
    double energy = sqrt(square(own->horizon_mass) + dot(own->momentum, own->momentum));
    for (const Puncture *other = holes; other < holes + count; other++)
        if (other != own)
            energy -= own->horizon_mass * other->horizon_mass / 2 /
                      fmax(distance(own->position, other->position),
                           2 * (own->horizon_mass + other->horizon_mass));
    return energy;
}

void frame_find_centre(const Puncture *flat, int count, double centre[3]) {
    double energy = 0, moment[3] = {0};
    for (int i = 0; i < count; i++) {
        const double own = energy_of(flat, count, i);
        energy += own;
        FOR_AXES (d)
            moment[d] += own * flat[i].position[d];
    }
    const bool is_off =
        sqrt(dot(moment, moment)) > negligible_offset * energy * horizon_mass_sum(flat, count);
    FOR_AXES (d)
        centre[d] = is_off ? moment[d] / energy : 0;
}

// Each hole gives up its share of the energy. The message has room for a few.
static char *momenta_without(const Puncture *holes, int count, const double velocity[3]) {
    enum { MOST_NAMED = 6 };
    if (count > MOST_NAMED)
        return text_format("take each hole's energy times that velocity from its momentum");
    char *text = text_format("give");
    for (int i = 0; i < count; i++) {
        double P[3];
        FOR_AXES (d) {
            P[d] = holes[i].momentum[d] - energy_of(holes, count, i) * velocity[d];
            P[d] *= fabs(P[d]) > 1e-12 * holes[i].horizon_mass;
        }
        text_append(&text, "%s puncture%d.momentum = %.8g %.8g %.8g", i > 0 ? "," : "", i + 1,
                    P[0] + 0., P[1] + 0., P[2] + 0.);
    }
    return text;
}

void frame_reject_drift(Parameters *parameters, const Puncture *typed, int count, double expansion,
                        double duration) {
    double energy = 0, velocity[3] = {0};
    for (int i = 0; i < count; i++) {
        const double own = energy_of(typed, count, i);
        energy += own;
        FOR_AXES (d)
            velocity[d] += typed[i].momentum[d] + expansion * own * typed[i].position[d];
    }
    FOR_AXES (d)
        velocity[d] /= energy;
    const double speed = sqrt(dot(velocity, velocity));
    const double longest = (speed <= fastest_drift ? farthest_drift : brief_drift) *
                           parameter_real(parameters, "data.scri_radius") / speed;
    if (duration <= longest)
        return;
    char *remedy = momenta_without(typed, count, velocity);
    parameters_reject(
        parameters, "puncture1.momentum",
        "the holes have a net momentum, with the velocity %.4g %.4g %.4g, which a run "
        "can follow only until t = %.3g; to remove it, %s",
        velocity[0], velocity[1], velocity[2], longest, remedy);
    free(remedy);
}
