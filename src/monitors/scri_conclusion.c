// What the closing lines say of Scri, from the finished summary.
#include "base/log.h"
#include "base/numeric.h"
#include "monitors/scri_results.h"

// In km/s. Psi2 shows a smaller kick only roughly, so the summary alone compares it with the flux.
static const double least_checked_kick = 20;

static double norm(const double vector[3]) {
    return sqrt(dot(vector, vector));
}

// NaN for what is missing or null.
static double number_at(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

// Reads a vector and returns its size; NaN if any of it is missing or null.
static double vector_at(const json_t *object, const char *key, double vector[3]) {
    json_t *list = json_object_get(object, key);
    return json_unpack(list, "[FFF]", &vector[0], &vector[1], &vector[2]) == 0 ? norm(vector) : NAN;
}

static double size_at(const json_t *object, const char *key) {
    return vector_at(object, key, (double[3]){0});
}

static void conclude_masses(const json_t *scris) {
    for (size_t i = 0; i < json_array_size(scris); i++) {
        const json_t *scri = json_array_get(scris, i);
        double initial = number_at(scri, "bondi_mass_initial"), u = number_at(scri, "bondi_time");
        char *name = json_array_size(scris) > 1 ? text_format(" on Scri %zu", i + 1) : NULL;
        if (u > 0)
            log_info("Bondi mass%s: %.6g at first, %.6g at u = %g; radiated energy %.4e",
                     name ? name : "", initial, number_at(scri, "bondi_mass_final"), u,
                     number_at(scri, "radiated_energy"));
        else if (u == 0)
            log_info("Bondi mass%s: %.7g", name ? name : "", initial);
        if (number_at(scri, "rest_mass_initial") < initial * (1 - 1e-6) && initial > 1e-9)
            log_info("  its frame moves; the rest mass at first is %.7g",
                     number_at(scri, "rest_mass_initial"));
        free(name);
    }
}

static void conclude_balance(const json_t *summary) {
    const json_t *balance = json_object_get(summary, "balance");
    double kick[3] = {0};
    double speed = light_km_per_s * vector_at(summary, "kick", kick);
    if (scri_null_reason(summary, "kick"))
        log_info("Kick: not confirmed; %s", scri_null_reason(summary, "kick"));
    if (speed > least_kick_km_per_s)
        log_info("Kick: %.2f km/s, along (%.3f, %.3f, %.3f)", speed, kick[0] / norm(kick),
                 kick[1] / norm(kick), kick[2] / norm(kick));
    if (speed > least_checked_kick && isfinite(number_at(balance, "momentum_error_over_radiated")))
        log_info("  the momentum read on the last cut differs from what the flux leaves by %.2g%% "
                 "of that flux",
                 100 * number_at(balance, "momentum_error_over_radiated"));
    // Where next to nothing is radiated, the error is given against the mass.
    const char *unresolved = scri_null_reason(summary, "balance.energy_error_over_radiated");
    bool radiates = isfinite(number_at(balance, "energy_error_over_radiated"));
    if (isfinite(number_at(balance, "energy_error")))
        log_info("Energy balance: the fluxes leave a mass of %.6g, the horizon has %.6g (%+.3g%% "
                 "of the %s)",
                 number_at(balance, "mass"), number_at(balance, "horizon_mass"),
                 100 * number_at(balance, radiates ? "energy_error_over_radiated" : "energy_error"),
                 radiates ? "radiated energy" : "mass");
    if (unresolved)
        log_info("  %s", unresolved);
    if (isfinite(number_at(balance, "angular_momentum_error")))
        log_info("Angular momentum: of %.5g the fluxes leave %.5g, the horizon has %.5g (%.2f%%)",
                 size_at(summary, "angular_momentum_initial"), size_at(balance, "spin"),
                 size_at(balance, "horizon_spin"),
                 100 * number_at(balance, "angular_momentum_error"));
}

static void conclude_ringdown(const json_t *fit) {
    if (json_is_null(fit))
        log_info("Ringdown: none found; a fit needs 35 M of clean signal after the peak");
    if (!json_is_object(fit))
        return;
    double frequency = number_at(fit, "frequency"), exact = number_at(fit, "exact_frequency");
    double damping = number_at(fit, "damping"), exact_damping = number_at(fit, "exact_damping");
    double spin = number_at(fit, "dimensionless_spin");
    log_info("Ringdown of (2, %g): M omega = %.4f - %.4fi, exact for %s %.4f - %.4fi "
             "(%+.2f%%, %+.2f%%)",
             number_at(fit, "m"), frequency, damping, spin < 5e-4 ? "Schwarzschild" : "Kerr", exact,
             exact_damping, 100 * (frequency / exact - 1), 100 * (damping / exact_damping - 1));
    log_info("  fitted from u = %g to %g, with M = %.5g and S/M^2 = %.4f from the %s",
             number_at(fit, "start"), number_at(fit, "end"), number_at(fit, "mass"), spin,
             json_string_value(json_object_get(fit, "source")));
}

void scri_conclude(const json_t *summary) {
    conclude_masses(json_object_get(summary, "scris"));
    conclude_balance(summary);
    if (number_at(summary, "bondi_time") > 0)
        conclude_ringdown(json_object_get(summary, "ringdown"));
    scri_conclude_strain(summary);
}
