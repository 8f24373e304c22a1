#include "refinement/expected_waves.h"

#include "initial_data/bowen_york/advice.h"

enum { HIGHEST_L_MAX = 12 }; // that scri.l_max accepts

// A hole's momentum over its mass, as seen by observers at rest. The slice's normals move outward,
// with the proper velocity 2 x / (L Omega).
static void puncture_proper_velocity(const InitialData *data, int puncture, double velocity[3]) {
    const Puncture *hole = &data->punctures[puncture];
    const double L = data->scris[0].radius;
    const double Omega = 1 - dot(hole->position, hole->position) / square(L);
    double own[3], normal[3];
    FOR_AXES (d) {
        own[d] = Omega * hole->momentum[d] / hole->horizon_mass;
        normal[d] = 2 * hole->position[d] / (L * Omega);
    }
    const double boost =
        sqrt(1 + dot(own, own)) + dot(own, normal) / (1 + sqrt(1 + dot(normal, normal)));
    FOR_AXES (d)
        velocity[d] = own[d] + boost * normal[d];
}

// A light hole's speed counts for less: the momentum is taken over the holes' mean mass.
static double fastest_proper_speed(const InitialData *data) {
    double fastest = 0;
    for (int i = 0; i < data->puncture_count; i++) {
        const double share = data->punctures[i].horizon_mass / data->mass_scale;
        double u[3];
        puncture_proper_velocity(data, i, u);
        fastest = fmax(fastest, sqrt(dot(u, u)) * fmin(1, data->puncture_count * share));
    }
    return fastest;
}

// Unequal masses put much of their flux above l = 4, and so do fast holes: 8% of it where each has
// a momentum equal to its mass.
int expected_l_max(const InitialData *data) {
    const Puncture *holes = data->punctures;
    const bool is_lopsided = data->puncture_count > 2 ||
                             (data->puncture_count == 2 &&
                              fabs(log(holes[0].horizon_mass / holes[1].horizon_mass)) > 0.01);
    const double for_speed = 4 + 2 * floor(3 * fastest_proper_speed(data) + 0.1);
    return (int)fmin(fmax(is_lopsided ? 8 : 4, for_speed), HIGHEST_L_MAX);
}

// A wave of frequency w from the distance r has degrees up to w r. The usual mesh carries none
// above w = 2 / M.
double expected_degree_of_first_burst(const InitialData *data) {
    const double r = farthest_radius(data->punctures, data->puncture_count, 0),
                 farthest = r / (1 - square(r / data->scris[0].radius));
    return 2 * farthest / data->mass_scale *
           fmax(refinement_for_faint_waves(data), refinement_for_short_waves(data));
}

// A pair's separation in total masses, and the parts of its relative proper velocity.
typedef struct {
    double separation, radial, tangential;
} Motion;

static Motion pair_motion(const InitialData *data) {
    double apart[3], u[3], other[3];
    puncture_proper_velocity(data, 0, u);
    puncture_proper_velocity(data, 1, other);
    FOR_AXES (d) {
        apart[d] =
            (data->punctures[0].position[d] - data->punctures[1].position[d]) / data->mass_scale;
        u[d] -= other[d];
    }
    const double separation = sqrt(dot(apart, apart)), radial = dot(apart, u) / separation;
    return (Motion){separation, radial, sqrt(fmax(dot(u, u) - square(radial), 0))};
}

// In the last two orbits no momenta are circular to better than a few tenths.
bool is_nearly_circular(const InitialData *data) {
    const Course *course = &data->course;
    return course->fate == FATE_MERGES && course->eccentricity < (course->orbits < 2 ? 0.25 : 0.05);
}

bool is_head_on(const InitialData *data) {
    const Motion motion = pair_motion(data);
    return motion.separation * motion.tangential < 0.1;
}

// Of a pair, over its mass, to a factor of a few: 0.009 nu^2 in a fall from rest, and up to 0.7
// nu^2 from an orbit or at speed.
static double expected_energy(const InitialData *data) {
    const double nu = data->punctures[0].horizon_mass * data->punctures[1].horizon_mass /
                      square(data->mass_scale);
    const Motion motion = pair_motion(data);
    const double u_squared = square(motion.radial) + square(motion.tangential);
    // The angular momentum over that of the last stable orbit, and each hole's speed, both squared.
    const double orbit = square(motion.separation * motion.tangential) / 12;
    const double speed = u_squared / (4 + u_squared);
    return square(nu) * (0.009 + 0.7 * fmin(1, square(orbit) + square(speed)));
}

// The usual mesh suits the fall of equal holes, and its errors go as the spacing's fifth power.
double refinement_for_faint_waves(const InitialData *data) {
    static const double USUAL_ENERGY = 4e-4, MOST = 4;
    if (data->puncture_count != 2)
        return 1;
    return fmin(fmax(1, pow(USUAL_ENERGY / expected_energy(data), 0.2)), MOST);
}

double refinement_for_short_waves(const InitialData *data) {
    static const double MOST = 2;
    return fmin(fmax(1, fastest_proper_speed(data) / 1.1), MOST);
}

// Holes that pass each other stay outside the light ring, and nothing rings down. Closer ones that
// only recede send little but their first burst.
double lengthening_of_waves(const InitialData *data) {
    const bool flies_by =
        data->course.fate == FATE_SCATTERS && pair_motion(data).separation > distant_separation;
    return flies_by ? 2 : 1;
}
