// The section [binary]: what its keys come to, and which of them contradict each other.
#include "base/memory.h"
#include "base/numeric.h"
#include "initial_data/binary/course.h"
#include "initial_data/binary/post_newtonian.h"
#include "initial_data/binary/start.h"

#include <string.h>

// Those of Damour et al., arXiv:1402.7307, and of most who followed.
static const double usual_encounter_separation = 100;
// Of the orbit, times the total mass. No binary is still in its inspiral at the higher one.
static const double lowest_frequency = 1e-4, highest_frequency = 0.15;
// A start that leaves fewer orbits is in the plunge.
static const double fewest_orbits = 0.5;

static const char *const spin_keys[2] = {"binary.spin1", "binary.spin2"};
static const char *const gain_keys[2] = {"binary.relaxation_gain1", "binary.relaxation_gain2"};
static const char *const start_keys[] = {"binary.separation", "binary.orbits",
                                         "binary.start_orbital_frequency",
                                         "binary.start_frequency_hz"};
static const char *const reference_keys[] = {"binary.reference_orbital_frequency",
                                             "binary.reference_frequency_hz"};
enum { BY_SEPARATION, BY_ORBITS, BY_ORBITAL_FREQUENCY, BY_HERTZ };

// The first fault that was found. Release the message with free.
typedef struct {
    Parameters *parameters;
    const char *key;
    char *message;
} Reading;

// Takes over the message.
static bool refuse(Reading *reading, const char *key, char *message) {
    reading->key = key;
    reading->message = message;
    return false;
}

static bool is_given(const Reading *reading, const char *key) {
    return parameter_given(reading->parameters, key);
}

static double given_or(const Reading *reading, const char *key, double otherwise) {
    return is_given(reading, key) ? parameter_real(reading->parameters, key) : otherwise;
}

// Which of the keys is given; -1 for none.
static bool find_one(Reading *reading, const char *const *keys, int count, const char *role,
                     int *found) {
    *found = -1;
    for (int i = 0; i < count; i++) {
        if (!is_given(reading, keys[i]))
            continue;
        if (*found >= 0)
            return refuse(reading, keys[i],
                          text_format("%s is given too, and each says %s; keep one, or set the "
                                      "other to auto",
                                      keys[*found], role));
        *found = i;
    }
    return true;
}

static bool is_absent(Reading *reading) {
    char *given = parameters_given_keys(reading->parameters), *rest = given;
    const char *key = NULL;
    while ((key = strsep(&rest, " ")) && (strncmp(key, "binary.", strlen("binary.")) != 0 ||
                                          strcmp(key, "binary.solar_masses") == 0))
        continue;
    if (key)
        refuse(reading, "binary.separation",
               text_format("%s is given, so the binary needs a separation too, or else orbits, "
                           "start_orbital_frequency, start_frequency_hz or momentum",
                           key));
    free(given);
    return !reading->message;
}

static bool read_spins(Reading *reading, Binary *binary) {
    for (int hole = 0; hole < 2; hole++) {
        parameter_vector(reading->parameters, spin_keys[hole], binary->spins[hole]);
        const double size = sqrt(dot(binary->spins[hole], binary->spins[hole]));
        if (size > fastest_binary_spin * (1 + 1e-12))
            return refuse(reading, spin_keys[hole],
                          text_format("its size is %g; Bowen and York's data go no further than %g",
                                      size, fastest_binary_spin));
    }
    return true;
}

// The orbit's angular velocity, times the total mass, for each unit of a key.
static bool frequency_unit(Reading *reading, const Binary *binary, const char *key, bool in_hertz,
                           double *unit) {
    *unit = in_hertz ? M_PI * binary->solar_masses * solar_mass_seconds : 1;
    if (*unit == 0)
        return refuse(reading, key, text_format("hertz need binary.solar_masses, the total mass"));
    if (parameter_real(reading->parameters, key) * *unit < lowest_frequency)
        return refuse(reading, key,
                      text_format("that is too early in the inspiral; the least for this binary is "
                                  "%.3g",
                                  lowest_frequency / *unit));
    return true;
}

static bool read_reference(Reading *reading, const Binary *binary, Start *start) {
    int found = -1;
    double unit = 0;
    if (!find_one(reading, reference_keys, 2, "where the spins hold", &found))
        return false;
    if (found < 0)
        return true;
    const char *key = reference_keys[found];
    if (!frequency_unit(reading, binary, key, found == 1, &unit))
        return false;
    start->reference_frequency = unit * parameter_real(reading->parameters, key);
    return start->reference_frequency <= highest_frequency ||
           refuse(reading, key,
                  text_format("that is past the merger; spins can be carried from up to %.3g",
                              highest_frequency / unit));
}

// The nearest start that leaves the fewest orbits, in the terms of another.
static double last_frequency(const Binary *binary, Start start) {
    Binary last = *binary;
    start.kind = START_ORBITS;
    start.value = fewest_orbits;
    binary_place(&last, &start);
    return last.mean_frequency;
}

static bool read_orbit(Reading *reading, int by, Binary *binary) {
    const char *key = start_keys[by];
    Start start = {.kind = by == BY_SEPARATION ? START_SEPARATION
                           : by == BY_ORBITS   ? START_ORBITS
                                               : START_FREQUENCY,
                   .eccentricity = parameter_real(reading->parameters, "binary.eccentricity"),
                   .mean_anomaly = parameter_real(reading->parameters, "binary.mean_anomaly")};
    double unit = 1;
    if (given_or(reading, "binary.impact_parameter", 0) != 0)
        return refuse(reading, "binary.impact_parameter",
                      text_format("an encounter needs binary.momentum too"));
    if (!read_reference(reading, binary, &start) ||
        (start.kind == START_FREQUENCY &&
         !frequency_unit(reading, binary, key, by == BY_HERTZ, &unit)))
        return false;
    start.value = unit * parameter_real(reading->parameters, key);
    if (start.kind == START_FREQUENCY && start.eccentricity == 0) {
        const double last = last_frequency(binary, start);
        if (start.value > last)
            return refuse(reading, key,
                          text_format("that is past the merger, or within half an orbit of it; "
                                      "this binary can start at up to %.3g",
                                      last / unit));
    }
    const double reached = binary_place(binary, &start);
    if (fabs(reached - start.value) <= (by == BY_ORBITS ? 0.1 : 1e-3 * start.value))
        return true;
    if (start.kind == START_FREQUENCY ? reached > start.value : reached < start.value)
        return refuse(reading, key,
                      text_format("this orbit would reach beyond %g total masses", widest_start));
    return refuse(reading, key,
                  text_format("that is past the merger%s; the nearest start has %.3g",
                              start.eccentricity > 0 ? ", as holes so eccentric would plunge" : "",
                              reached / unit));
}

static bool read_encounter(Reading *reading, int by, Binary *binary) {
    const char *other = by > BY_SEPARATION                                 ? start_keys[by]
                        : given_or(reading, "binary.eccentricity", 0) != 0 ? "binary.eccentricity"
                                                                           : NULL;
    for (int i = 0; i < COUNT_OF(reference_keys); i++)
        other = is_given(reading, reference_keys[i]) ? reference_keys[i] : other;
    if (other)
        return refuse(reading, other,
                      text_format("that is for an orbit, and binary.momentum for an encounter, "
                                  "which starts at binary.separation; keep one kind"));
    const double d = binary->separation =
        given_or(reading, "binary.separation", usual_encounter_separation);
    const double P = parameter_real(reading->parameters, "binary.momentum");
    const double b = parameter_real(reading->parameters, "binary.impact_parameter");
    if (b >= d)
        return refuse(reading, "binary.impact_parameter",
                      text_format("it must be below binary.separation, which is %g", d));
    binary_set_momenta(binary, P * b / d, -P * sqrt(1 - square(b / d)));
    return true;
}

// Each of these is noted in the run's record, so that no later formula changes a run that has
// begun. Then come the user's factors.
static bool settle(Reading *reading, int by, Binary *binary) {
    static const char *const keys[] = {"binary.tangential_momentum", "binary.radial_momentum"};
    Parameters *parameters = reading->parameters;
    const char *other = by > BY_SEPARATION                                 ? start_keys[by]
                        : is_given(reading, "binary.momentum")             ? "binary.momentum"
                        : given_or(reading, "binary.eccentricity", 0) != 0 ? "binary.eccentricity"
                                                                           : NULL;
    for (int i = 0; i < COUNT_OF(keys); i++)
        if (other && is_given(reading, keys[i]))
            return refuse(reading, keys[i],
                          text_format("%s is given too, which sets the momenta; keep one", other));
    binary->separation = parameters_settle(parameters, "binary.separation", binary->separation);
    const double tangential =
        parameters_settle(parameters, keys[0], binary_tangential_momentum(binary));
    const double radial = parameters_settle(parameters, keys[1], binary_radial_momentum(binary));
    binary_set_momenta(binary, tangential * parameter_real(parameters, "binary.tangential_factor"),
                       radial * parameter_real(parameters, "binary.radial_factor"));
    for (int hole = 0; hole < 2; hole++)
        binary->relaxation_gains[hole] = parameters_settle(
            parameters, gain_keys[hole], binary_relaxation_gain(binary->spins[hole]));
    return true;
}

static bool read_section(Reading *reading, Binary *binary) {
    Parameters *parameters = reading->parameters;
    *binary = (Binary){.mass_ratio = parameter_real(parameters, "binary.mass_ratio"),
                       .total_mass = parameter_real(parameters, "binary.total_mass"),
                       .solar_masses = given_or(reading, "binary.solar_masses", 0)};
    int by = -1;
    if (!find_one(reading, start_keys, COUNT_OF(start_keys), "where the run starts", &by))
        return false;
    const bool is_encounter = is_given(reading, "binary.momentum");
    if (by < 0 && !is_encounter)
        return is_absent(reading);
    if (parameters_count(parameters, "puncture") > 0)
        return refuse(reading, by < 0 ? "binary.momentum" : start_keys[by],
                      text_format("[binary] stands in place of [puncture1] and [puncture2]; keep "
                                  "one kind"));
    return read_spins(reading, binary) &&
           (is_encounter ? read_encounter(reading, by, binary) : read_orbit(reading, by, binary)) &&
           settle(reading, by, binary);
}

bool binary_read(Parameters *parameters, Binary *binary) {
    Reading reading = {.parameters = parameters};
    const bool accepted = read_section(&reading, binary);
    if (!accepted)
        parameters_reject(parameters, reading.key, "%s", reading.message);
    free(reading.message);
    return accepted;
}
