// What the summary and the closing lines say of Scri: masses, kick, balance and ringdown.
#include "analysis/scri/direct.h"
#include "analysis/scri/quasinormal.h"
#include "analysis/scri/ringdown.h"
#include "base/log.h"
#include "base/numeric.h"
#include "base/warnings.h"
#include "monitors/scri_results.h"

static const double light_km_per_s = 299792.458;
// In km/s. Psi2 cannot show a smaller one, so only the summary compares it with the flux.
static const double least_checked_kick = 20;

typedef struct {
    double mass, spin[3];
} Remnant;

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

static Remnant left_by_fluxes(const Charges *initial, const Charges *radiated) {
    Remnant remnant = {.mass = sqrt(square(initial->energy - radiated->energy) -
                                    square(distance(initial->momentum, radiated->momentum)))};
    FOR_AXES (d)
        remnant.spin[d] = initial->angular_momentum[d] - radiated->angular_momentum[d];
    return remnant;
}

static json_t *describe_mass(const Radiation *radiation) {
    int last = radiation->news.rows - 1;
    double momentum[3];
    radiation_bondi_momentum(radiation, last, momentum);
    return json_pack("{so so so so so}", "bondi_momentum_final", summary_vector(momentum),
                     "bondi_mass_initial", summary_number(radiation->scri->progress.initial.energy),
                     "bondi_mass_final", summary_number(radiation_bondi_mass(radiation, last)),
                     "bondi_time", summary_number(last * radiation->news.spacing),
                     "radiated_energy", summary_number(radiation->radiated[last].energy));
}

// Releases `other`.
static json_t *difference(const Waveform *integrated, Waveform other) {
    double peak = waveform_norm(integrated, waveform_peak(integrated, 0));
    json_t *ratio = summary_number(waveform_distance(integrated, &other) / peak);
    waveform_release(&other);
    return ratio;
}

// Less than this is noise, and no error can be stated against it.
static bool has_radiated(double radiated, double mass) {
    return radiated > 1e-10 * mass;
}

// An exact solution has one strain and one news, however they are read.
static json_t *describe_differences(const Radiation *radiation) {
    const ScriSphere *scri = radiation->scri;
    const Waveform *news = &radiation->news, *strain = &radiation->strain;
    if (!has_radiated(radiation->radiated[news->rows - 1].energy, scri->progress.initial.energy))
        return json_null();
    return json_pack("{so so so so}", "strain_from_shear",
                     difference(strain, direct_strain_from_shear(scri)), "strain_from_psi2",
                     difference(strain, direct_strain_from_psi2(scri, strain)), "news_from_ricci",
                     difference(news, direct_news_from_ricci(scri)), "news_from_psi3",
                     difference(news, direct_news_from_psi3(scri)));
}

json_t *scri_describe(const Radiation *radiation, const Scene *scene) {
    const double start_time = scene->problem->data->start_time;
    static const char *const states[] = {[SCRI_FOLLOWED] = "followed",
                                         [SCRI_CLOSING] = "closing",
                                         [SCRI_LOST] = "lost",
                                         [SCRI_FULL] = "full"};
    const ScriProgress *progress = &radiation->scri->progress;
    json_t *entry = describe_mass(radiation);
    summary_set(entry, "rest_mass_initial", left_by_fluxes(&progress->initial, &(Charges){0}).mass);
    json_object_update_new(entry, json_pack("{so so ss so so so}", "momentum_initial",
                                            summary_vector(progress->initial.momentum),
                                            "angular_momentum_initial",
                                            summary_vector(progress->initial.angular_momentum),
                                            "state", states[radiation->scri->state], "time",
                                            summary_number(progress->time - start_time), "radius",
                                            summary_number(progress->radius), "distortion",
                                            summary_number(progress->distortion)));
    if (scene->last)
        json_object_set_new(entry, "differences", describe_differences(radiation));
    return entry;
}

// For punctures the angular momentum is known exactly.
static Charges initial_charges(const Radiation *radiation, const InitialData *data) {
    Charges charges = radiation->scri->progress.initial;
    for (int d = 0; d < 3 && data->puncture_count > 0; d++) {
        int a = (d + 1) % 3, b = (d + 2) % 3;
        charges.angular_momentum[d] = 0;
        for (const Puncture *hole = data->punctures; hole < data->punctures + data->puncture_count;
             hole++)
            charges.angular_momentum[d] += hole->position[a] * hole->momentum[b] -
                                           hole->position[b] * hole->momentum[a] + hole->spin[d];
    }
    return charges;
}

// The mass is 0 unless one horizon encloses all the holes.
static Remnant outermost_horizon(const Scene *scene) {
    const Horizon *horizon = tracker_remnant(scene->horizons);
    if (!horizon)
        return (Remnant){0};
    const double *spin = horizon->last.spin;
    return (Remnant){horizon->last.mass, {spin[0], spin[1], spin[2]}};
}

// An error below the floor says nothing of the waves: a quiet hole radiates next to nothing.
static void check_balance(double error, double radiated, double mass) {
    const double tolerance = 0.05, floor = 1e-4;
    if (!(fabs(error) <= fmax(tolerance * radiated, floor * mass)))
        warning_raise("energy balance",
                      "the energy does not balance: the horizon's mass differs by %.2g from what "
                      "the fluxes leave, and %.2g was radiated; raise mesh.resolution, or "
                      "scri.l_max if the highest modes are strong",
                      error, radiated);
}

static json_t *describe_balance(const Charges *initial, double radiated, Remnant expected,
                                Remnant horizon) {
    json_t *balance = json_pack("{so so}", "mass", summary_number(expected.mass), "spin",
                                summary_vector(expected.spin));
    if (horizon.mass == 0)
        return balance;
    double total = norm(initial->angular_momentum);
    bool rotates = total > 1e-4 * square(initial->energy);
    bool radiates = has_radiated(radiated, initial->energy);
    json_object_update_new(
        balance,
        json_pack("{so so so so so}", "horizon_mass", summary_number(horizon.mass), "horizon_spin",
                  summary_vector(horizon.spin), "energy_error",
                  summary_number((horizon.mass - expected.mass) / initial->energy),
                  "energy_error_over_radiated",
                  summary_number(radiates ? (horizon.mass - expected.mass) / radiated : NAN),
                  "angular_momentum_error",
                  summary_number(rotates ? distance(horizon.spin, expected.spin) / total : NAN)));
    return balance;
}

// NaN if symmetry or silence leaves no flux to compare with.
static double momentum_error(const Radiation *radiation, const Charges *initial) {
    const int last = radiation->news.rows - 1;
    const double *radiated = radiation->radiated[last].momentum;
    double before[3];
    radiation_bondi_momentum(radiation, last, before);
    FOR_AXES (d)
        before[d] += radiated[d];
    return has_radiated(norm(radiated), initial->energy)
               ? distance(before, initial->momentum) / norm(radiated)
               : NAN;
}

static json_t *describe_ringdown(const Waveform *psi4, Remnant remnant, const char *source) {
    Ringdown fit = ringdown_fit(psi4, remnant.mass);
    if (!fit.found)
        return json_null();
    double mass = remnant.mass, spin = norm(remnant.spin) / square(mass);
    double complex exact = quasinormal_frequency(ringdown_order(psi4, &fit, remnant.spin), spin);
    return json_pack(
        "{si si so so so so so so so so so so so ss}", "l", 2, "m", fit.m, "frequency",
        summary_number(mass * creal(fit.omega)), "damping",
        summary_number(-mass * cimag(fit.omega)), "exact_frequency", summary_number(creal(exact)),
        "exact_damping", summary_number(-cimag(exact)), "spread", summary_number(mass * fit.spread),
        "misfit", summary_number(fit.misfit), "peak_time", summary_number(fit.peak_time), "start",
        summary_number(fit.start), "end", summary_number(fit.end), "mass", summary_number(mass),
        "dimensionless_spin", summary_number(spin), "source", source);
}

void scri_summarise(const Radiation *radiation, const Scene *scene, json_t *summary) {
    const Charges initial = initial_charges(radiation, scene->problem->data);
    const Charges *radiated = &radiation->radiated[radiation->news.rows - 1];
    json_object_update_new(summary, describe_mass(radiation));
    json_object_update_new(
        summary, json_pack("{so so so}", "angular_momentum_initial",
                           summary_vector(initial.angular_momentum), "radiated_angular_momentum",
                           summary_vector(radiated->angular_momentum), "radiated_momentum",
                           summary_vector(radiated->momentum)));
    Remnant expected = left_by_fluxes(&initial, radiated);
    Remnant horizon = outermost_horizon(scene);
    if (scene->holes.count == 0 && horizon.mass == 0)
        return;
    double kick[3], velocity[3];
    radiation_kick(radiation, radiation->news.rows - 1, kick);
    radiation_velocity(radiation, radiation->news.rows - 1, velocity);
    json_object_set_new(summary, "kick", summary_vector(kick));
    json_object_set_new(summary, "remnant_velocity", summary_vector(velocity));
    json_t *balance = describe_balance(&initial, radiated->energy, expected, horizon);
    summary_set(balance, "momentum_error_over_radiated", momentum_error(radiation, &initial));
    json_object_set_new(summary, "balance", balance);
    if (scene->last && scri_has_rung_down(radiation, scene))
        check_balance(horizon.mass - expected.mass, radiated->energy, initial.energy);
    const Waveform *psi4 = &radiation->scri->psi4;
    json_object_set_new(summary, "ringdown",
                        horizon.mass > 0 ? describe_ringdown(psi4, horizon, "horizon")
                                         : describe_ringdown(psi4, expected, "fluxes"));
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
    if (speed > 0.005)
        log_info("Kick: %.2f km/s, along (%.3f, %.3f, %.3f)", speed, kick[0] / norm(kick),
                 kick[1] / norm(kick), kick[2] / norm(kick));
    if (speed > least_checked_kick && isfinite(number_at(balance, "momentum_error_over_radiated")))
        log_info("  the momentum read on the last cut differs from what the flux leaves by %.2g%% "
                 "of that flux",
                 100 * number_at(balance, "momentum_error_over_radiated"));
    // Where next to nothing is radiated, the error is given against the mass.
    bool radiates = number_at(summary, "radiated_energy") > 1e-5 * number_at(balance, "mass");
    if (isfinite(number_at(balance, "energy_error")))
        log_info("Energy balance: the fluxes leave a mass of %.6g, the horizon has %.6g (%+.3g%% "
                 "of the %s)",
                 number_at(balance, "mass"), number_at(balance, "horizon_mass"),
                 100 * number_at(balance, radiates ? "energy_error_over_radiated" : "energy_error"),
                 radiates ? "radiated energy" : "mass");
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
