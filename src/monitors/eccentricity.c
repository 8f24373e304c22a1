// Gives the summary a binary's eccentricity. It fits the tables of tracks and waves and keeps
// nothing of its own, so it also serves a run that was begun without it.
#include "analysis/eccentricity.h"

#include "base/log.h"
#include "base/numeric.h"
#include "io/files.h"
#include "io/table_reader.h"
#include "io/table_text.h"
#include "io/tracks_table.h"
#include "monitors/monitor.h"

#include <string.h>

static const char *const outcome_texts[] = {
    [FIT_FOUND] = "measured",
    [FIT_NO_ORBIT] = "the holes do not orbit",
    [FIT_RUN_TOO_SHORT] =
        "the run is too short: a fit needs 50 M for the gauge to settle, and then "
        "a whole radial period",
    [FIT_MERGES_TOO_SOON] =
        "the run is too short: the holes plunge within one radial period of the "
        "gauge's settling",
    [FIT_FAILED] = "the tracks are not those of a slightly eccentric inspiral"};

// It has no state.
static void *create(const Scene *scene) {
    return scene->problem->data->puncture_count == 2 ? (void *)scene : NULL;
}

// Also tells whether the orbit stays about z, as far as the (2,2) mode cares.
static EccentricityFit fit_tracks(const Scene *scene, const Binary *binary, bool *is_about_z) {
    const double largest_tilt = 0.05;
    TableRows rows = table_rows_read(scene->directory, TRACKS_FILE, tracks_column(2));
    OrbitPoint *track = NEW(OrbitPoint, rows.count);
    *is_about_z = true;
    for (int i = 0; i < rows.count; i++) {
        const double *row = table_row(&rows, i);
        track[i].time = (row[TRACKS_TIME] - scene->problem->data->start_time) / binary->total_mass;
        FOR_AXES (d)
            track[i].separation[d] =
                (row[tracks_column(0) + d] - row[tracks_column(1) + d]) / binary->total_mass;
        *is_about_z &= fabs(track[i].separation[2]) < largest_tilt * binary->separation;
    }
    EccentricityFit fit = eccentricity_fit(binary, rows.count, track);
    free(track);
    free(rows.values);
    return fit;
}

static TableRows read_quadrupole(const Scene *scene, int m) {
    char *name = psi4_table_name(0, 2, m);
    TableRows rows = table_rows_read(scene->directory, name, 3);
    free(name);
    return rows;
}

// Spins in the orbital plane add opposite parts to the modes (2,2) and (2,-2), so both are taken.
static EccentricityFit fit_waves(const Scene *scene, const Binary *binary) {
    TableRows plus = read_quadrupole(scene, 2), minus = read_quadrupole(scene, -2);
    const int count = plus.count < minus.count ? plus.count : minus.count;
    const double delay = eccentricity_wave_delay(scene->problem->data->scris[0].radius);
    WavePoint *waves = NEW(WavePoint, count);
    for (int i = 0; i < count; i++) {
        const double *a = table_row(&plus, i), *b = table_row(&minus, i);
        waves[i] =
            (WavePoint){(a[0] - delay) / binary->total_mass, (a[1] + b[1]) + I * (a[2] - b[2])};
    }
    EccentricityFit fit = eccentricity_fit_waves(binary, count, waves);
    free(waves);
    free(plus.values);
    free(minus.values);
    return fit;
}

static EccentricityFit best_fit(const Scene *scene, const Binary *binary, const char **source) {
    output_flush(scene->output);
    bool is_about_z = false;
    const EccentricityFit of_tracks = fit_tracks(scene, binary, &is_about_z);
    *source = "tracks";
    if (!is_about_z || of_tracks.outcome == FIT_NO_ORBIT)
        return of_tracks;
    const EccentricityFit of_waves = fit_waves(scene, binary);
    if (of_waves.outcome != FIT_FOUND)
        return of_tracks;
    *source = "waves";
    return of_waves;
}

static void describe_fit(json_t *entry, const EccentricityFit *fit, double mass,
                         const Scene *scene) {
    summary_set(entry, "begin", fit->begin * mass);
    summary_set(entry, "end", fit->end * mass);
    summary_set(entry, "uncertainty", fit->uncertainty);
    summary_set(entry, "residual", fit->residual);
    summary_set(entry, "anomaly", fit->anomaly);
    summary_set(entry, "orbital_frequency", fit->frequency / mass);
    summary_set(entry, "tangential_change", fit->tangential_change);
    summary_set(entry, "radial_change", fit->radial_change);
    const Binary *asked = &scene->problem->data->binary;
    if (asked->separation == 0)
        return;
    const Binary next = eccentricity_corrected(asked, fit);
    summary_set(entry, "next_tangential_factor",
                binary_tangential_momentum(&next) /
                    parameter_real(scene->parameters, "binary.tangential_momentum"));
    summary_set(entry, "next_radial_factor",
                binary_radial_momentum(&next) /
                    parameter_real(scene->parameters, "binary.radial_momentum"));
}

static void summarise(void *state, const Scene *scene, json_t *summary) {
    (void)state;
    if (!is_first_rank(scene->comm))
        return;
    const Puncture *punctures = scene->problem->data->punctures;
    const Binary binary = binary_of_punctures(&punctures[0], &punctures[1]);
    const char *source = NULL;
    const EccentricityFit fit = best_fit(scene, &binary, &source);
    json_t *entry = json_pack("{ss ss so}", "status", outcome_texts[fit.outcome], "source", source,
                              "radial_periods", summary_number(fit.radial_periods));
    if (fit.outcome == FIT_FOUND)
        describe_fit(entry, &fit, binary.total_mass, scene);
    summary_set(summary, "eccentricity", fit.eccentricity);
    json_object_set_new(summary, "eccentricity_fit", entry);
}

static void conclude(const json_t *summary) {
    const json_t *eccentricity = json_object_get(summary, "eccentricity");
    const json_t *fit = json_object_get(summary, "eccentricity_fit");
    const char *status = json_string_value(json_object_get(fit, "status"));
    const char *source = json_string_value(json_object_get(fit, "source"));
    const json_t *peaks = json_object_get(summary, "eccentricity_peaks");
    if (json_is_number(eccentricity) &&
        json_equal(eccentricity, json_object_get(peaks, "at_start")))
        log_info("Eccentricity: %.3f at the start, from the peaks and troughs of the (2,2) "
                 "frequency, with %d close passes",
                 json_number_value(eccentricity),
                 (int)json_integer_value(json_object_get(peaks, "close_passes")));
    else if (json_is_number(eccentricity))
        log_info("Eccentricity: %.5f, give or take %.1g, from the %s",
                 json_number_value(eccentricity),
                 json_number_value(json_object_get(fit, "uncertainty")),
                 source && strcmp(source, "waves") == 0
                     ? "waves"
                     : "tracks, which the gauge puts off by about 0.005");
    else if (status && strcmp(status, outcome_texts[FIT_NO_ORBIT]) != 0 &&
             !json_is_object(json_object_get(summary, "scattering")))
        log_info("Eccentricity: not measured, as %s", status);
}

const Monitor eccentricity_monitor = {
    .create = create, .summarise = summarise, .conclude = conclude};
