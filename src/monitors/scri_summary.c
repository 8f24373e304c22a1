// What the summary says of Scri: masses, kick and balance.
#include "analysis/scri/direct.h"
#include "base/numeric.h"
#include "base/warnings.h"
#include "monitors/scri_results.h"

#include <string.h>

static double norm(const double vector[3]) {
    return sqrt(dot(vector, vector));
}

double summary_number_at(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static bool is_finished(const json_t *summary) {
    const char *status = json_string_value(json_object_get(summary, "status"));
    return status && strcmp(status, "finished") == 0;
}

void scri_explain_null(json_t *summary, const char *key, const char *reason) {
    if (!json_object_get(summary, "null_reasons"))
        json_object_set_new(summary, "null_reasons", json_object());
    json_object_set_new(json_object_get(summary, "null_reasons"), key, json_string(reason));
}

const char *scri_null_reason(const json_t *summary, const char *key) {
    return json_string_value(json_object_get(json_object_get(summary, "null_reasons"), key));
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
    if (!has_radiated(radiation->radiated[scri->psi4.rows - 1].energy,
                      scri->progress.initial.energy))
        return json_null();
    Waveform news = waveform_integral(&scri->psi4), strain = waveform_integral(&news);
    json_t *differences = json_pack(
        "{so so so so}", "strain_from_shear", difference(&strain, direct_strain_from_shear(scri)),
        "strain_from_psi2", difference(&strain, direct_strain_from_psi2(scri)), "news_from_ricci",
        difference(&news, direct_news_from_ricci(scri)), "news_from_psi3",
        difference(&news, direct_news_from_psi3(scri)));
    waveform_release(&strain);
    waveform_release(&news);
    return differences;
}

json_t *scri_describe(const Radiation *radiation, const Scene *scene, const json_t *summary) {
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
    if (is_finished(summary))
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

// On the waves' axes. The mass is 0 unless one horizon encloses all the holes.
static Remnant outermost_horizon(const Radiation *radiation, const Scene *scene) {
    const Horizon *horizon = tracker_remnant(scene->horizons);
    if (!horizon)
        return (Remnant){0};
    const double *spin = horizon->last.spin;
    const Bearing bearing = bearing_at(&radiation->scri->bearings, horizon->last_found);
    Remnant remnant = {horizon->last.mass, {spin[0], spin[1], spin[2]}};
    bearing_turn(&bearing, remnant.spin);
    return remnant;
}

static json_t *describe_balance(const Charges *initial, double radiated, Remnant expected,
                                Remnant horizon) {
    json_t *balance = json_pack("{so so}", "mass", summary_number(expected.mass), "spin",
                                summary_vector(expected.spin));
    if (horizon.mass == 0)
        return balance;
    double total = norm(initial->angular_momentum);
    bool rotates = total > 1e-4 * square(initial->energy);
    json_object_update_new(
        balance,
        json_pack("{so so so so so}", "horizon_mass", summary_number(horizon.mass), "horizon_spin",
                  summary_vector(horizon.spin), "energy_error",
                  summary_number((horizon.mass - expected.mass) / initial->energy),
                  "energy_error_over_radiated",
                  summary_number((horizon.mass - expected.mass) / radiated),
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

// Over the mass: an ordinary mesh holds a horizon's mass no better.
static const double horizon_accuracy = 1e-4;
// Over the radiated momentum. Psi2 gives a kick of a few km/s to about a third.
static const double momentum_tolerance = 0.5;

// A quiet hole radiates next to nothing, so its balance fails only beyond the horizon's accuracy.
static void judge_energy(const Radiation *radiation, const Scene *scene, double error,
                         double radiated, json_t *summary) {
    const double mass = radiation->scri->progress.initial.energy;
    const bool is_small = fabs(error) <= horizon_accuracy * mass;
    if (fabs(error) <= energy_tolerance * radiated && has_radiated(radiated, mass))
        return;
    if (is_small || !has_radiated(radiated, mass)) {
        char *reason = text_format("the horizon's mass, which is %.2g off, cannot confirm a "
                                   "radiated energy as small as %.2g",
                                   error, radiated);
        json_object_set_new(json_object_get(summary, "balance"), "energy_error_over_radiated",
                            json_null());
        scri_explain_null(summary, "balance.energy_error_over_radiated", reason);
        free(reason);
    }
    if ((!is_small || scene->problem->data->puncture_count > 1) && is_finished(summary) &&
        scri_has_rung_down(radiation, scene))
        warning_raise("energy balance",
                      "the energy does not balance: the horizon's mass differs by %.2g from what "
                      "the fluxes leave, and %.2g was radiated; raise mesh.resolution, or "
                      "scri.l_max if the highest modes are strong",
                      error, radiated);
}

// The flux's kick stands in the balance in any case, for a series to confirm.
static void summarise_kick(const Radiation *radiation, const Charges *initial, json_t *summary) {
    double kick[3], velocity[3];
    radiation_kick(radiation, radiation->news.rows - 1, kick);
    radiation_velocity(radiation, radiation->news.rows - 1, velocity);
    const double speed = light_km_per_s * norm(kick), error = momentum_error(radiation, initial);
    json_t *balance = json_object_get(summary, "balance");
    json_object_set_new(balance, "kick", summary_vector(kick));
    summary_set(balance, "momentum_error_over_radiated", error);
    const bool refuted = speed > least_kick_km_per_s && error > momentum_tolerance;
    json_object_set_new(summary, "kick", refuted ? json_null() : summary_vector(kick));
    json_object_set_new(summary, "remnant_velocity",
                        refuted ? json_null() : summary_vector(velocity));
    if (!refuted)
        return;
    char *reason = text_format("the flux gives %.2g km/s, but the momentum on the last cut differs "
                               "from that by %.2g km/s; raise mesh.resolution, or run a series",
                               speed, error * speed);
    scri_explain_null(summary, "kick", reason);
    scri_explain_null(summary, "remnant_velocity", reason);
    free(reason);
}

void scri_summarise(const Radiation *radiation, const BmsFrame *frame, const Scene *scene,
                    json_t *summary) {
    Charges initial = initial_charges(radiation, scene->problem->data);
    const Charges *radiated = &radiation->radiated[radiation->news.rows - 1];
    json_object_update_new(summary, describe_mass(radiation));
    json_object_update_new(
        summary, json_pack("{so so so}", "angular_momentum_initial",
                           summary_vector(initial.angular_momentum), "radiated_angular_momentum",
                           summary_vector(radiated->angular_momentum), "radiated_momentum",
                           summary_vector(radiated->momentum)));
    // The balance leaves out what a first burst took past the fluxes.
    const Lull lull = scene->problem->data->lull;
    const bool has_lull = scri_charges_in_lull(radiation, lull, &initial);
    json_t *encounter = has_lull ? scri_describe_encounter(radiation, lull, &initial) : json_null();
    json_object_set_new(summary, "encounter", encounter);
    if (is_finished(summary) && scene->holes.count > 1)
        scri_judge_encounter(encounter);
    const double own_energy = summary_number_at(scri_own_waves(summary), "radiated_energy");
    Remnant expected = left_by_fluxes(&initial, radiated);
    Remnant horizon = outermost_horizon(radiation, scene);
    if (scene->holes.count == 0 && horizon.mass == 0)
        return;
    json_object_set_new(summary, "balance",
                        describe_balance(&initial, own_energy, expected, horizon));
    summarise_kick(radiation, &initial, summary);
    if (horizon.mass > 0)
        judge_energy(radiation, scene, horizon.mass - expected.mass, own_energy, summary);
    json_object_set_new(summary, "ringdown",
                        horizon.mass > 0
                            ? scri_describe_ringdown(radiation, frame, horizon, "horizon")
                            : scri_describe_ringdown(radiation, frame, expected, "fluxes"));
    if (horizon.mass > 0)
        json_object_set_new(
            summary, "remnant",
            scri_describe_remnant(horizon, scri_total_mass(radiation, scene), summary));
}
