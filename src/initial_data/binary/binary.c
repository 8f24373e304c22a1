#include "initial_data/binary/binary.h"

#include "base/numeric.h"
#include "initial_data/binary/course.h"
#include "initial_data/binary/post_newtonian.h"
#include "numerics/matrix.h"

// A spinning hole swallows some of the radiation in Bowen and York's data, and keeps its angular
// momentum. The rows are lone holes that were evolved, as doc/initial-data.md tells. The gain goes
// as the fourth power of the spin, times a slowly changing factor that is interpolated.
static double lone_gain(double chi_squared) {
    static const struct {
        double spin, gain;
    } rows[] = {{0.49958, 4.18e-4},  {0.64815, 1.427e-3}, {0.79301, 4.396e-3},
                {0.85681, 7.648e-3}, {0.88233, 9.928e-3}, {0.89813, 1.1978e-2}};
    int i = 0;
    while (i + 2 < COUNT_OF(rows) && chi_squared > square(rows[i + 1].spin))
        i++;
    const double below = square(rows[i].spin), above = square(rows[i + 1].spin);
    const double share = (chi_squared - below) / (above - below);
    return square(chi_squared) /
           ((1 - share) * square(below) / rows[i].gain + share * square(above) / rows[i + 1].gain);
}

// One of a pair gains more, partly since Scri is farther away in its own masses. This is fitted to
// orbits with spins from 0.4 to 0.9.
double binary_relaxation_gain(const double relaxed_spin[3]) {
    const double chi_squared = dot(relaxed_spin, relaxed_spin);
    return lone_gain(chi_squared) + 1.2e-3 * pow(chi_squared, 1.5);
}

double binary_tangential_momentum(const Binary *binary) {
    return binary->tangential_factor * pn_tangential_momentum(binary);
}

double binary_radial_momentum(const Binary *binary) {
    return binary->radial_factor * pn_radial_momentum(binary) + pn_radial_swing(binary);
}

void binary_punctures(const Binary *binary, Puncture punctures[2]) {
    const double M = binary->total_mass;
    const double radial = M * binary_radial_momentum(binary);
    const double tangential = M * binary_tangential_momentum(binary);
    for (int hole = 0; hole < 2; hole++) {
        const double mass = M * binary_mass_fraction(binary, hole), side = hole == 0 ? 1 : -1;
        const double arm = M * binary_mass_fraction(binary, 1 - hole) * binary->separation;
        punctures[hole] = (Puncture){.horizon_mass = mass,
                                     .relaxation_gain = binary->relaxation_gains[hole],
                                     .position = {side * arm},
                                     .momentum = {side * radial, side * tangential}};
        FOR_AXES (d)
            punctures[hole].spin[d] = mass * mass * binary->spins[hole][d];
    }
}

Binary binary_of_punctures(const Puncture *first, const Puncture *second) {
    const double M = first->horizon_mass + second->horizon_mass;
    const double apart = distance(first->position, second->position);
    Binary binary = {.separation = apart / M,
                     .mass_ratio = first->horizon_mass / second->horizon_mass,
                     .total_mass = M,
                     .relaxation_gains = {first->relaxation_gain, second->relaxation_gain}};
    double n[3], P[3], normal[3];
    FOR_AXES (d) {
        n[d] = (first->position[d] - second->position[d]) / apart;
        P[d] = (second->horizon_mass * first->momentum[d] -
                first->horizon_mass * second->momentum[d]) /
               M;
    }
    cross(n, P, normal);
    const double tangential = sqrt(dot(normal, normal));
    for (int hole = 0; hole < 2 && tangential > 0; hole++) {
        const Puncture *own = hole == 0 ? first : second;
        double ahead[3];
        cross(normal, n, ahead);
        binary.spins[hole][0] = dot(own->spin, n) / square(own->horizon_mass);
        binary.spins[hole][1] = dot(own->spin, ahead) / tangential / square(own->horizon_mass);
        binary.spins[hole][2] = dot(own->spin, normal) / tangential / square(own->horizon_mass);
    }
    binary_set_momenta(&binary, tangential / M, dot(n, P) / M);
    return binary;
}

void binary_set_momenta(Binary *binary, double tangential, double outward) {
    // The series mean nothing for holes that are closer.
    Binary circular = *binary;
    circular.separation = fmax(binary->separation, 2);
    binary->tangential_factor = tangential / pn_tangential_momentum(&circular);
    binary->radial_factor = (outward - pn_radial_swing(&circular)) / pn_radial_momentum(&circular);
}

double binary_merger_time(const Binary *binary) {
    return binary->total_mass * binary_course(binary).time;
}

// A test mass's limit, joined to the remnants of equal holes with aligned spins.
double binary_remnant_spin(const Binary *binary) {
    const double first = binary_mass_fraction(binary, 0), nu = first * (1 - first);
    const double spins =
        square(first) * binary->spins[0][2] + square(1 - first) * binary->spins[1][2];
    return fabs(nu * (3.46 - 2.87 * nu) + spins * (1 - 1.8 * nu));
}
