#include "io/migration.h"

#include "base/memory.h"
#include "initial_data/binary/post_newtonian.h"

#include <gsl/gsl_poly.h>
#include <string.h>

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

// The keys that were not given stood in comments.
static char *keys_in_comments(const char *record) {
    char *copy = text_format("%s", record), *rest = copy, *keys = NEW(char, 1);
    for (const char *line; (line = strsep(&rest, "\n"));)
        if (line[0] == '[' || (starts_with(line, "; ") && strchr(line, '=')))
            text_append(&keys, "%s\n", line + (line[0] == ';' ? 2 : 0));
    free(copy);
    return keys;
}

// Release 0.1 took punctures' numbers for our own slice. It recorded "auto" for the time between
// rows, which it scaled by the bare masses, or without any by Scri's radius.
static void settle_first_release(Parameters *defaults, const Record *record) {
    Parameters *run = record_parse(record, "");
    const int count = parameters_count(run, "puncture");
    double mass = count > 0 ? 0 : parameter_real_or(run, "data.scri_radius", 60) / 60;
    for (int i = 1; i <= count; i++) {
        char *key = text_format("puncture%d.mass", i);
        mass += parameter_real_or(run, key, 0);
        free(key);
    }
    parameters_override(defaults, "data.convention", "hyperboloidal");
    if (count > 0 || parameter_is(run, "data.kind", "wave"))
        parameters_override_number(defaults, "scri.spacing", exp2(round(log2(mass))) / 4);
    parameters_destroy(run);
}

// The spins' terms in the two releases' angular velocity and in its growth, each of the form
// a m^2 chi + b m m' chi summed over the holes; and the averaged spin-spin coupling.
typedef struct {
    double nu, own, mixed, spin_spin;
} ReleasedTerms;

static double released_angular_velocity(const ReleasedTerms *t, double separation) {
    const double v = 1 / sqrt(separation), nu = t->nu;
    const double series[] = {1,
                             0,
                             (nu - 3) / 2,
                             -t->own - 0.75 * t->mixed,
                             (24 + nu * (7 + 6 * nu)) / 16 + 0.75 * t->spin_spin,
                             3 * (t->own + t->mixed),
                             (167 * M_PI * M_PI / 128 - 253. / 12) * nu - 1.25};
    return v * v * v * gsl_poly_eval(series, COUNT_OF(series), v);
}

static double released_radial_momentum(const Binary *plain, const ReleasedTerms *t, double p_t) {
    const double d = plain->separation, nu = t->nu, omega = released_angular_velocity(t, d);
    const double v = cbrt(omega), leading = 19.2 * nu * pow(v, 11);
    const double spins =
        -(113 * t->own + 75 * t->mixed) / 12 + 5 * v * t->spin_spin -
        v * v * ((31319. / 1008 - 1159 * nu / 24) * t->own + (809. / 84 - 281 * nu / 8) * t->mixed);
    const double growth =
        fmax(pn_angular_acceleration(plain, omega) + leading * omega * spins, 0.2 * leading);
    const double slope =
        (released_angular_velocity(t, 1.0001 * d) - released_angular_velocity(t, 0.9999 * d)) /
        (2e-4 * d);
    const double psi = 1 + 0.5 / d;
    const double inertia = pow(psi, 3) * hypot(psi * psi, p_t / nu) / (2 - psi) + nu / (2 * d);
    return -fmin(nu * inertia * growth / fabs(slope), 0.1 * p_t);
}

// What [binary] came to in release 0.2, which did not record it.
static void settle_binary(Parameters *defaults, const Parameters *run) {
    const Binary plain = {.separation = parameter_real(run, "binary.separation"),
                          .mass_ratio = parameter_real(run, "binary.mass_ratio")};
    Binary binary = plain;
    ReleasedTerms t = {.nu = binary_mass_fraction(&plain, 0) * binary_mass_fraction(&plain, 1)};
    double S[3] = {0};
    for (int hole = 0; hole < 2; hole++) {
        const double m = binary_mass_fraction(&plain, hole), *chi = binary.spins[hole];
        parameter_vector(run, hole ? "binary.spin2" : "binary.spin1", binary.spins[hole]);
        t.own += m * m * chi[2];
        t.mixed += t.nu * chi[2];
        FOR_AXES (d)
            S[d] += m * chi[d];
        const double chi2 = dot(chi, chi);
        parameters_override_number(defaults,
                                   hole ? "binary.relaxation_gain2" : "binary.relaxation_gain1",
                                   chi2 * chi2 / (183.5 - chi2 * (130 + 32 * chi2)));
    }
    t.spin_spin = (3 * S[2] * S[2] - dot(S, S)) / 2;
    const double p_t = pn_tangential_momentum(&binary) +
                       0.625 * t.nu * (S[0] * S[0] - S[1] * S[1]) / pow(plain.separation, 2.5);
    parameters_override_number(defaults, "binary.tangential_momentum", p_t);
    parameters_override_number(defaults, "binary.radial_momentum",
                               released_radial_momentum(&plain, &t, p_t));
}

// Both releases left the holes where they were given.
static void settle_holes(Parameters *defaults, const Record *record) {
    Parameters *run = record_parse(record, "");
    parameters_override(defaults, "data.centre", "0 0 0");
    if (parameter_given(run, "binary.separation"))
        settle_binary(defaults, run);
    parameters_destroy(run);
}

void record_migrate(Record *record, const GridSignature *grid) {
    record->defaults = keys_in_comments(record->given);
    Parameters *defaults = parameters_parse(record->defaults, "", 0, NULL);
    if (!strstr(record->given, "scheme = "))
        settle_first_release(defaults, record);
    settle_holes(defaults, record);
    // Neither release had these criteria.
    parameters_override(defaults, "refinement.heavy_hole_factor", "1");
    parameters_override(defaults, "refinement.reach", "0");
    const double *numbers = grid->numbers, width = numbers[GRID_WIDTH];
    parameters_override_number(defaults, "mesh.root_width", width);
    parameters_override_number(defaults, "mesh.half_width",
                               numbers[GRID_CORNER + 2] + numbers[GRID_ROOTS + 2] * width);
    parameters_override_number(defaults, "time.interval", numbers[GRID_INTERVAL]);
    free(record->defaults);
    record->defaults = parameters_format(defaults);
    parameters_destroy(defaults);
}
