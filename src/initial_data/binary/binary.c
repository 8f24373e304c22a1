#include "initial_data/binary/binary.h"

#include "base/numeric.h"
#include "initial_data/binary/post_newtonian.h"
#include "numerics/matrix.h"

// The time to a common horizon in head-on collisions, over Newton's for free fall.
static const double fall_delay = 1.35;

static const char *const spin_keys[2] = {"binary.spin1", "binary.spin2"};

Binary binary_read(const Parameters *parameters) {
    Binary binary = {.mass_ratio = parameter_real(parameters, "binary.mass_ratio"),
                     .total_mass = parameter_real(parameters, "binary.total_mass"),
                     .tangential_factor = parameter_real(parameters, "binary.tangential_factor"),
                     .radial_factor = parameter_real(parameters, "binary.radial_factor")};
    if (parameter_given(parameters, "binary.separation"))
        binary.separation = parameter_real(parameters, "binary.separation");
    if (parameter_given(parameters, "binary.solar_masses"))
        binary.solar_masses = parameter_real(parameters, "binary.solar_masses");
    for (int hole = 0; hole < 2; hole++)
        parameter_vector(parameters, spin_keys[hole], binary.spins[hole]);
    return binary;
}

static bool is_absent(Parameters *parameters) {
    static const char *const keys[] = {"binary.mass_ratio",    "binary.spin1",
                                       "binary.spin2",         "binary.total_mass",
                                       "binary.radial_factor", "binary.tangential_factor"};
    for (int i = 0; i < COUNT_OF(keys); i++)
        if (parameter_given(parameters, keys[i])) {
            parameters_reject(parameters, "binary.separation",
                              "%s is given, so the binary needs a separation too", keys[i]);
            return false;
        }
    return true;
}

bool binary_accepted(Parameters *parameters) {
    const Binary binary = binary_read(parameters);
    if (binary.separation == 0)
        return is_absent(parameters);
    bool accepted = parameters_count(parameters, "puncture") == 0;
    if (!accepted)
        parameters_reject(parameters, "binary.separation",
                          "[binary] stands in place of [puncture1] and [puncture2]; keep one kind");
    for (int hole = 0; hole < 2; hole++) {
        const double size = sqrt(dot(binary.spins[hole], binary.spins[hole]));
        if (size <= fastest_binary_spin * (1 + 1e-12))
            continue;
        parameters_reject(parameters, spin_keys[hole],
                          "its size is %g; Bowen and York's data go no further than %g", size,
                          fastest_binary_spin);
        accepted = false;
    }
    const double nearest = nearest_binary_scri * binary.separation * binary.total_mass;
    if (parameter_given(parameters, "data.scri_radius") &&
        parameter_real(parameters, "data.scri_radius") < nearest * (1 - 1e-12)) {
        parameters_reject(parameters, "data.scri_radius",
                          "it must be at least %g, which is %g separations", nearest,
                          nearest_binary_scri);
        accepted = false;
    }
    return accepted;
}

// A spinning hole swallows some of the radiation in Bowen and York's data, and keeps its angular
// momentum. This fits lone holes that we evolved, with spins from 0.5 to 0.86, to 1% of the gain.
static double relaxation_gain(const double relaxed_spin[3]) {
    const double chi_squared = dot(relaxed_spin, relaxed_spin);
    return square(chi_squared) / (183.5 - chi_squared * (130 + 32 * chi_squared));
}

void binary_punctures(const Binary *binary, Puncture punctures[2]) {
    const double M = binary->total_mass;
    const double radial = M * binary->radial_factor * pn_radial_momentum(binary);
    const double tangential = M * binary->tangential_factor * pn_tangential_momentum(binary);
    for (int hole = 0; hole < 2; hole++) {
        const double mass = M * binary_mass_fraction(binary, hole), side = hole == 0 ? 1 : -1;
        const double arm = M * binary_mass_fraction(binary, 1 - hole) * binary->separation;
        punctures[hole] = (Puncture){.horizon_mass = mass,
                                     .relaxation_gain = relaxation_gain(binary->spins[hole]),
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
                     .total_mass = M};
    double n[3], P[3], normal[3];
    FOR_AXES (d) {
        n[d] = (first->position[d] - second->position[d]) / apart;
        P[d] = (second->horizon_mass * first->momentum[d] -
                first->horizon_mass * second->momentum[d]) /
               M;
    }
    cross(n, P, normal);
    const double tangential = sqrt(dot(normal, normal));
    if (tangential > 0) {
        binary.spins[0][2] = dot(first->spin, normal) / tangential / square(first->horizon_mass);
        binary.spins[1][2] = dot(second->spin, normal) / tangential / square(second->horizon_mass);
    }
    // The series mean nothing for holes that are closer.
    Binary circular = binary;
    circular.separation = fmax(binary.separation, 2);
    binary.tangential_factor = tangential / (M * pn_tangential_momentum(&circular));
    binary.radial_factor = dot(n, P) / (M * pn_radial_momentum(&circular));
    return binary;
}

// With f the tangential factor squared, Kepler's ellipse has the semi-major axis d / (2 - f) and
// 1 - e^2 = f (2 - f). The inspiral's time goes as a^4 (1 - e^2)^3.5: Peters, Phys. Rev. 136,
// B1224.
double binary_merger_time(const Binary *binary) {
    const double f = fmin(square(binary->tangential_factor), 1.9);
    // A puncture's coordinate distance falls short of the areal one by up to the mass.
    const double fall = fall_delay * M_PI / 2 * sqrt(pow(binary->separation + 1, 3) / 2);
    const double inspiral = pn_time_to_merger(binary) * pow(f, 3.5) / sqrt(2 - f);
    return binary->total_mass * fmax(fall, inspiral);
}

// A test mass's limit, joined to the remnants of equal holes with aligned spins.
double binary_remnant_spin(const Binary *binary) {
    const double first = binary_mass_fraction(binary, 0), nu = first * (1 - first);
    const double spins =
        square(first) * binary->spins[0][2] + square(1 - first) * binary->spins[1][2];
    return fabs(nu * (3.46 - 2.87 * nu) + spins * (1 - 1.8 * nu));
}
