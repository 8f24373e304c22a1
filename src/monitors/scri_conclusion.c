// What the closing lines say of Scri, from the finished summary.
#include "base/log.h"
#include "base/numeric.h"
#include "monitors/scri_results.h"

// In km/s. Psi2 shows a smaller kick only roughly, so the summary alone compares it with the flux.
static const double least_checked_kick = 20;

static double norm(const double vector[3]) {
    return sqrt(dot(vector, vector));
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
        double initial = summary_number_at(scri, "bondi_mass_initial"),
               u = summary_number_at(scri, "bondi_time");
        char *name = json_array_size(scris) > 1 ? text_format(" on Scri %zu", i + 1) : NULL;
        if (u > 0)
            log_info("Bondi mass%s: %.6g at first, %.6g at u = %g; radiated energy %.4e",
                     name ? name : "", initial, summary_number_at(scri, "bondi_mass_final"), u,
                     summary_number_at(scri, "radiated_energy"));
        else if (u == 0)
            log_info("Bondi mass%s: %.7g", name ? name : "", initial);
        if (summary_number_at(scri, "rest_mass_initial") < initial * (1 - 1e-6) && initial > 1e-9)
            log_info("  its frame moves; the rest mass at first is %.7g",
                     summary_number_at(scri, "rest_mass_initial"));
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
    if (speed > least_checked_kick &&
        isfinite(summary_number_at(balance, "momentum_error_over_radiated")))
        log_info("  the momentum read on the last cut differs from what the flux leaves by %.2g%% "
                 "of that flux",
                 100 * summary_number_at(balance, "momentum_error_over_radiated"));
    // Where next to nothing is radiated, the error is given against the mass.
    const char *unresolved = scri_null_reason(summary, "balance.energy_error_over_radiated");
    bool radiates = isfinite(summary_number_at(balance, "energy_error_over_radiated"));
    if (isfinite(summary_number_at(balance, "energy_error")))
        log_info("Energy balance: the fluxes leave a mass of %.6g, the horizon has %.6g (%+.3g%% "
                 "of the %s)",
                 summary_number_at(balance, "mass"), summary_number_at(balance, "horizon_mass"),
                 100 * summary_number_at(balance,
                                         radiates ? "energy_error_over_radiated" : "energy_error"),
                 radiates ? "radiated energy" : "mass");
    if (unresolved)
        log_info("  %s", unresolved);
    if (isfinite(summary_number_at(balance, "angular_momentum_error")))
        log_info("Angular momentum: of %.5g the fluxes leave %.5g, the horizon has %.5g (%.2f%%)",
                 size_at(summary, "angular_momentum_initial"), size_at(balance, "spin"),
                 size_at(balance, "horizon_spin"),
                 100 * summary_number_at(balance, "angular_momentum_error"));
}

static void conclude_ringdown(const json_t *fit) {
    if (json_is_null(fit))
        log_info("Ringdown: none found; a fit needs 35 M of clean signal after the peak");
    if (!json_is_object(fit))
        return;
    double frequency = summary_number_at(fit, "frequency"),
           exact = summary_number_at(fit, "exact_frequency");
    double damping = summary_number_at(fit, "damping"),
           exact_damping = summary_number_at(fit, "exact_damping");
    double spin = summary_number_at(fit, "dimensionless_spin");
    log_info("Ringdown of (2, %g): M omega = %.4f - %.4fi, exact for %s %.4f - %.4fi "
             "(%+.2f%%, %+.2f%%)",
             summary_number_at(fit, "m"), frequency, damping,
             spin < 5e-4 ? "Schwarzschild" : "Kerr", exact, exact_damping,
             100 * (frequency / exact - 1), 100 * (damping / exact_damping - 1));
    log_info("  fitted from u = %g to %g, with M = %.5g and S/M^2 = %.4f from the %s",
             summary_number_at(fit, "start"), summary_number_at(fit, "end"),
             summary_number_at(fit, "mass"), spin,
             json_string_value(json_object_get(fit, "source")));
}

static void conclude_remnant(const json_t *remnant) {
    double spin[3] = {0};
    const double size = vector_at(remnant, "dimensionless_spin", spin);
    if (size > 5e-4)
        log_info("Remnant: %.6f of the total mass; S/M^2 = %.5f, along (%.3f, %.3f, %.3f)",
                 summary_number_at(remnant, "mass_over_total"), size, spin[0] / size,
                 spin[1] / size, spin[2] / size);
}

static void conclude_physical_units(const json_t *units) {
    if (!(summary_number_at(units, "waveform_seconds") > 0))
        return;
    log_info("For %g suns: the waveform lasts %.4g s, radiates %.4g suns, and peaks at %.3g W",
             summary_number_at(units, "total_solar_masses"),
             summary_number_at(units, "waveform_seconds"),
             summary_number_at(units, "radiated_solar_masses"),
             summary_number_at(units, "peak_luminosity_watts"));
    if (summary_number_at(units, "final_solar_masses") > 0 &&
        summary_number_at(units, "ringdown_hz") > 0)
        log_info("  the remnant has %.5g suns, rings at %.4g Hz, and decays in %.3g s",
                 summary_number_at(units, "final_solar_masses"),
                 summary_number_at(units, "ringdown_hz"),
                 summary_number_at(units, "ringdown_decay_seconds"));
}

void scri_conclude(const json_t *summary) {
    conclude_masses(json_object_get(summary, "scris"));
    scri_conclude_encounter(summary);
    conclude_remnant(json_object_get(summary, "remnant"));
    conclude_balance(summary);
    if (summary_number_at(summary, "bondi_time") > 0 &&
        !json_is_object(json_object_get(summary, "scattering")))
        conclude_ringdown(json_object_get(summary, "ringdown"));
    scri_conclude_strain(summary);
    conclude_physical_units(json_object_get(summary, "physical_units"));
}
