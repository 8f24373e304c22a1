#include "convergence/strain.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "convergence/findings.h"
#include "convergence/overlay.h"
#include "convergence/strain_file.h"

// In radians, and over the amplitude.
static const double phase_accuracy = 1e-5, amplitude_accuracy = 1e-6;
// A mode has a phase while it has this share of its peak.
static const double least_amplitude = 0.05;

// The strongest mode, as a number that turns in the complex plane. That of an orbit does so itself.
// That of a collision goes to and fro on a line, and h + i h' / frequency turns in its place.
typedef struct {
    Peak peak;
    double frequency; // 0 if the mode turns
    Span span;
} Carrier;

typedef struct {
    double complex value, rate, acceleration;
} Motion;

static Motion motion_at(const Waveform *waveform, Alignment alignment, int mode, double time) {
    const double step = waveform->spacing / 16;
    double complex near[3], modes[MAX_MODES];
    for (int i = 0; i < 3; i++) {
        aligned_modes(waveform, alignment, time + (i - 1) * step, modes);
        near[i] = modes[mode];
    }
    return (Motion){near[1], (near[2] - near[0]) / (2 * step),
                    (near[0] - 2 * near[1] + near[2]) / square(step)};
}

static double complex carrier_at(const Carrier *carrier, const Waveform *waveform,
                                 Alignment alignment, double time) {
    const Motion motion = motion_at(waveform, alignment, carrier->peak.mode, time);
    return motion.value + (carrier->frequency > 0 ? I * motion.rate / carrier->frequency : 0);
}

static bool is_strong(const Carrier *carrier, const Waveform *finest, int row) {
    return cabs(carrier_at(carrier, finest, (Alignment){0}, row * finest->spacing)) >
           least_amplitude * carrier->peak.amplitude;
}

static Carrier find_carrier(const Overlay *overlay) {
    const Waveform *finest = &overlay->waveforms[FINEST];
    const Span most = {overlay->span.first, (int)fmin(overlay->span.end, overlay->whole.end)};
    Carrier carrier = {.peak = peak_of_strongest(finest, most)};
    double turning = 0, rates = 0, accelerations = 0;
    for (int row = most.first; row < most.end; row++) {
        const Motion motion =
            motion_at(finest, (Alignment){0}, carrier.peak.mode, row * finest->spacing);
        turning += cimag(conj(motion.rate) * motion.acceleration);
        rates += square(cabs(motion.rate));
        accelerations += square(cabs(motion.acceleration));
    }
    if (fabs(turning) < sqrt(rates * accelerations) / 2)
        carrier.frequency = sqrt(accelerations / rates);
    const int top = (int)lround(carrier.peak.time / finest->spacing);
    carrier.span = (Span){top, top + 1};
    while (carrier.span.first > most.first && is_strong(&carrier, finest, carrier.span.first - 1))
        carrier.span.first--;
    while (carrier.span.end < most.end && is_strong(&carrier, finest, carrier.span.end))
        carrier.span.end++;
    return carrier;
}

// The phase of exp(-i phase), unwrapped. Each run's starts within half a turn of the finest run's.
static Samples sample_phases(const Overlay *overlay, const Carrier *carrier,
                             const Alignment *alignments) {
    const Waveform *finest = &overlay->waveforms[FINEST];
    const Span span = carrier->span;
    Samples phases = samples_create(overlay->runs, span.end - span.first, 1);
    phases.triple.accuracy = phase_accuracy;
    const double start =
        -carg(carrier_at(carrier, finest, (Alignment){0}, span.first * finest->spacing));
    for (int run = 0; run < overlay->runs.count; run++) {
        double phase = start;
        for (int row = span.first; row < span.end; row++) {
            const double complex value = carrier_at(carrier, &overlay->waveforms[run],
                                                    alignments[run], row * finest->spacing);
            phase += remainder(-carg(value) - phase, 2 * M_PI);
            phases.values[run][row - span.first] = phase;
        }
    }
    return phases;
}

static void compare_phases(Overlay *overlay, const Carrier *carrier, json_t *record) {
    const Alignment none[MAX_COMPARED] = {0};
    Samples as_is = sample_phases(overlay, carrier, none);
    Samples aligned = sample_phases(overlay, carrier, overlay->alignments);
    const int top = (int)lround(carrier->peak.time / overlay->waveforms[FINEST].spacing);
    double values[MAX_COMPARED] = {0};
    for (int run = 0; run < overlay->runs.count; run++)
        values[run] = as_is.values[run][top - carrier->span.first];
    findings_add_number(record, overlay->runs, "strain_phase", values, phase_accuracy,
                        richardson_of_differences);
    overlay_add_band(overlay, ERROR_PHASE, carrier->span.first, &as_is);
    overlay_add_band(overlay, ERROR_ALIGNED_PHASE, carrier->span.first, &aligned);
    findings_fall_back(record, "strain_phase", *overlay_error(overlay, top, ERROR_PHASE));
    samples_release(&as_is);
    samples_release(&aligned);
}

// Each run is read about its own peak, so that a later merger is no error of amplitude. A waveform
// that ends before its peak is read at the same times.
static void compare_amplitudes(Overlay *overlay, const Carrier *carrier, json_t *record) {
    const Waveform *waveforms = overlay->waveforms;
    const double spacing = waveforms[FINEST].spacing, top = carrier->peak.time / spacing;
    const bool peaks =
        top > carrier->span.first + STENCIL_ROWS && top < carrier->span.end - STENCIL_ROWS;
    const int mode = carrier->peak.mode;
    const double time =
        peaks ? peak_near(&waveforms[FINEST], mode, carrier->peak.time).time : carrier->peak.time;
    Alignment at_peaks[MAX_COMPARED] = {0};
    double values[MAX_COMPARED] = {0};
    for (int run = 0; run < overlay->runs.count; run++) {
        if (peaks)
            at_peaks[run].delay =
                peak_near(&waveforms[run], mode, time + overlay->alignments[run].delay).time - time;
        values[run] = cabs(motion_at(&waveforms[run], at_peaks[run], mode, time).value);
    }
    const double accuracy = amplitude_accuracy * carrier->peak.amplitude;
    findings_add_number(record, overlay->runs, "strain_amplitude", values, accuracy,
                        richardson_of_differences);

    const Span span = span_shared(overlay->runs, waveforms, at_peaks, overlay->span.first);
    Samples amplitudes = samples_create(overlay->runs, span.end - span.first, 1);
    amplitudes.triple.accuracy = accuracy;
    for (int run = 0; run < overlay->runs.count; run++)
        for (int row = span.first; row < span.end; row++)
            amplitudes.values[run][row - span.first] =
                cabs(carrier_at(carrier, &waveforms[run], at_peaks[run], row * spacing));
    overlay_add_band(overlay, ERROR_AMPLITUDE, span.first, &amplitudes);
    findings_fall_back(record, "strain_amplitude",
                       *overlay_error(overlay, (int)lround(top), ERROR_AMPLITUDE));
    samples_release(&amplitudes);
}

// The mismatch of two waveforms of norm 1 is half the square of their distance. So the error bars
// of the entries bound that with the true waveform, and the order is that of the distance.
static void compare_mismatches(const Overlay *overlay, json_t *record) {
    const Samples *aligned = &overlay->aligned;
    const size_t count = aligned->triple.count;
    Samples unit = samples_create(overlay->runs, aligned->rows, aligned->width);
    for (int run = 0; run < overlay->runs.count; run++) {
        double sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += square(aligned->values[run][i]);
        for (size_t i = 0; i < count; i++)
            unit.values[run][i] = aligned->values[run][i] / sqrt(sum);
        if (run == FINEST)
            unit.triple.accuracy = aligned->triple.accuracy / sqrt(sum);
    }
    const Richardson analysis = richardson_of_differences(&unit.triple);
    double values[3] = {0};
    Finding finding = {"strain_mismatch", .limit = isnan(analysis.gain) ? NAN : 0,
                       .values = values};
    for (size_t i = 0; i < count; i++) {
        const double best = samples_best(&unit, &analysis, i);
        for (int run = 0; run < 3; run++)
            values[run] += square(unit.values[run][i] - best) / 2;
        if (unit.values[NEXT])
            finding.to_next += square(unit.values[NEXT][i] - unit.values[FINEST][i]) / 2;
    }
    finding.finest = values[FINEST];
    finding.error = square(richardson_error(&analysis, &unit.triple, 0, count)) / 2;
    findings_add(record, overlay->runs, &analysis, finding);
    samples_release(&unit);
}

void converge_strain(Compared runs, double from, const char *directory, json_t *record) {
    Strains strains = strains_read(runs);
    if (strains.file && overlay_is_possible(runs, strains.waveforms, from / strains.mass)) {
        json_object_set_new(record, "strain_file", json_string(strains.file));
        Overlay overlay = overlay_create(runs, strains.waveforms, from / strains.mass);
        const Carrier carrier = find_carrier(&overlay);
        compare_phases(&overlay, &carrier, record);
        compare_amplitudes(&overlay, &carrier, record);
        compare_mismatches(&overlay, record);
        char *title = text_format("strain, in the units of %s", strains.file);
        overlay_write(&overlay, directory, STRAIN_ERROR_FILE, title, ERROR_COLUMNS);
        free(title);
        overlay_release(&overlay);
    }
    strains_release(&strains);
}
