// The summary's account of the peaks and troughs of the (2,2) frequency.
#include "monitors/eccentricity_peaks.h"

#include "analysis/eccentricity.h"
#include "analysis/eccentricity_peaks.h"

#include <string.h>

// In total masses. The frequency's rise to the ringdown's must not count as a close pass.
static const double BEFORE_MERGER = 20;

// Spins in the orbital plane add opposite parts to the modes (2,2) and (2,-2), so both are taken.
static EccentricityPeaks find_peaks(const Radiation *radiation, const Scene *scene) {
    const Waveform *strain = &radiation->strain;
    const InitialData *data = scene->problem->data;
    const Horizon *remnant = tracker_remnant(scene->horizons);
    const double mass = data->mass_scale, delay = eccentricity_wave_delay(data->scris[0].radius);
    const double end =
        remnant
            ? bearing_at(&radiation->scri->bearings, remnant->first_found).u / mass - BEFORE_MERGER
            : INFINITY;
    WavePoint *points = NEW(WavePoint, strain->rows);
    int count = 0;
    for (; count < strain->rows && (count * strain->spacing - delay) / mass < end; count++) {
        const double complex *modes = waveform_row(strain, count);
        points[count] = (WavePoint){(count * strain->spacing - delay) / mass,
                                    modes[mode_index(2, 2)] + conj(modes[mode_index(2, -2)])};
    }
    const EccentricityPeaks peaks = eccentricity_of_peaks(count, points);
    free(points);
    return peaks;
}

void eccentricity_summarise_peaks(const Radiation *radiation, const Scene *scene, json_t *summary) {
    const InitialData *data = scene->problem->data;
    const json_t *fit = json_object_get(summary, "eccentricity_fit");
    const char *source = json_string_value(json_object_get(fit, "source"));
    if (!source || domain_is_axisymmetric(&scene->problem->domain))
        return;
    const EccentricityPeaks peaks = find_peaks(radiation, scene);
    json_t *samples = json_array();
    for (int i = 0; i < peaks.samples.count; i++) {
        const EccentricitySample *at = &peaks.samples.at[i];
        json_array_append_new(samples, json_pack("{so so so}", "time",
                                                 summary_number(at->time * data->mass_scale),
                                                 "orbital_frequency",
                                                 summary_number(at->frequency / data->mass_scale),
                                                 "eccentricity", summary_number(at->eccentricity)));
    }
    json_object_set_new(summary, "eccentricity_peaks",
                        json_pack("{si so so}", "close_passes", peaks.peaks, "at_start",
                                  summary_number(peaks.first_eccentricity), "samples", samples));
    // The fit of the waves is the finer measure, where it holds.
    if (peaks.samples.count > 0 && strcmp(source, "waves") != 0)
        summary_set(summary, "eccentricity", peaks.first_eccentricity);
    free(peaks.samples.at);
}
