#include "convergence/waveform.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "convergence/findings.h"
#include "convergence/overlay.h"
#include "convergence/strain.h"
#include "io/files.h"
#include "io/table_text.h"
#include "monitors/monitor.h"

#include <stdio.h>
#include <string.h>

// In masses. The first slice's burst lasts this long at Scri, and a merger starts this long before
// its peak.
static const double burst_length = 50, merger_length = 40;
static const double peak_time_accuracy = 1e-4;

typedef struct {
    char *name; // of the extrapolated file
    int column; // of the real part; the imaginary one follows
    TableRows tables[MAX_COMPARED];
} Signal;

typedef LIST(Signal) Signals;

static bool add_signal(Signals *signals, Compared runs, const char *file, int columns,
                       Signal signal) {
    const bool found = compared_read_tables(runs, file, columns, signal.tables);
    LIST_PUSH(*signals, signal);
    return found;
}

static bool has_degree(Compared runs, int l) {
    char *name = psi4_table_name(0, l, 0);
    char *path = text_format("%s/%s", runs.at[0].directory, name);
    bool found = file_length(path) >= 0;
    free(path);
    free(name);
    return found;
}

static void read_signals(Compared runs, Signals *signals) {
    const json_t *scris = json_object_get(runs.at[0].summary, "scris");
    char file[64];
    for (size_t i = 0; i < json_array_size(scris); i++) {
        const char *shape = json_string_value(json_object_get(json_array_get(scris, i), "shape"));
        snprintf(file, sizeof file, "scri%zu.asc", i + 1);
        if (shape && strcmp(shape, "plane") == 0)
            add_signal(signals, runs, file, 6,
                       (Signal){.name = text_format("extrapolated_%s", file), .column = 4});
    }
    if (signals->count > 0 || json_array_size(scris) == 0)
        return;
    for (int l = 2; l == 2 || (l <= MAX_WAVE_DEGREE && has_degree(runs, l)); l++)
        for (int m = -l; m <= l; m++) {
            char *name = psi4_table_name(0, l, m);
            Signal mode = {.name = text_format("extrapolated_Psi4_l%d_m%d.asc", l, m), .column = 1};
            const bool found = add_signal(signals, runs, name, 3, mode);
            free(name);
            if (!found)
                return;
        }
}

// All signals one after the other, with a row for each complex number.
static Samples join_signals(Compared runs, const Signal *signals, int count) {
    int rows = 0;
    for (int s = 0; s < count; s++)
        rows += signals[s].tables[0].count;
    Samples samples = samples_create(runs, rows, 2);
    for (int run = 0; run < runs.count; run++) {
        double *next = samples.values[run];
        for (const Signal *signal = signals; signal < signals + count; signal++)
            for (int row = 0; row < signal->tables[0].count; row++, next += 2)
                memcpy(next, table_row(&signal->tables[run], row) + signal->column,
                       2 * sizeof *next);
    }
    return samples;
}

// The largest values of any mode at any time, with the errors over the finest run's peak.
static void add_peaks(json_t *record, const char *name, const Samples *samples,
                      const Richardson *analysis) {
    Finding finding = {.name = name};
    const double *finest = samples->values[FINEST], *next = samples->values[NEXT];
    for (size_t i = 0; i < samples->triple.count; i += 2) {
        finding.finest = larger(finding.finest, hypot(finest[i], finest[i + 1]));
        finding.limit =
            larger(finding.limit, hypot(richardson_limit(analysis, &samples->triple, i),
                                        richardson_limit(analysis, &samples->triple, i + 1)));
        finding.error = larger(finding.error, richardson_error(analysis, &samples->triple, i, 2));
        if (next)
            finding.to_next =
                larger(finding.to_next, hypot(next[i] - finest[i], next[i + 1] - finest[i + 1]));
    }
    // Zero over zero, or round-off over round-off, says nothing.
    const bool silent = finding.finest < 1e-13 && analysis->verdict == VERDICT_IDENTICAL;
    finding.error = finding.error == 0 ? 0 : finding.error / finding.finest;
    finding.to_next = silent && finding.to_next < 1e-13 ? 0 : finding.to_next / finding.finest;
    findings_add(record, samples->runs, analysis, finding);
}

static void write_signal(Compared runs, const Signal *signal, const Richardson *analysis,
                         const char *directory) {
    static const char header[] =
        "# The waveform, extrapolated if the series converges and otherwise as in the finest run,\n"
        "# and the error band of the finest run.\n"
        "# column 1 = time\n# column 2 = real\n# column 3 = imaginary\n# column 4 = error\n";
    Samples samples = join_signals(runs, signal, 1);
    double *rows = NEW(double, 4 * (size_t)samples.rows);
    for (int row = 0; row < samples.rows; row++) {
        rows[4 * row] = table_row(&signal->tables[FINEST], row)[0];
        for (int part = 0; part < 2; part++)
            rows[4 * row + 1 + part] = samples_best(&samples, analysis, 2 * (size_t)row + part);
    }
    samples_band(&samples, analysis, rows + 3, 4);
    char *text = table_text(header, samples.rows, 4, rows);
    char *path = text_format("%s/%s", directory, signal->name);
    file_replace(path, text);
    free(path);
    free(text);
    free(rows);
    samples_release(&samples);
}

static void compare_signals(Compared runs, const Signals *signals, const char *directory,
                            json_t *record) {
    Samples all = join_signals(runs, signals->at, signals->count);
    const Richardson analysis = richardson_of_differences(&all.triple);
    add_peaks(record, "psi4", &all, &analysis);
    samples_release(&all);
    for (int s = 0; directory && s < signals->count; s++)
        write_signal(runs, &signals->at[s], &analysis, directory);
}

// Noise has no peak and no phase. Its energy, unlike that of waves, goes away with the spacing.
static bool has_waves(Compared runs) {
    const double energy = member_number(&runs.at[FINEST], "radiated_energy");
    return energy > 1e-10 * member_number(&runs.at[FINEST], "bondi_mass_initial") &&
           fabs(member_number(&runs.at[1], "radiated_energy") - energy) < energy / 2;
}

static Waveform modes_of(const Signals *signals, int run) {
    const TableRows *first = &signals->at[0].tables[run];
    Waveform waveform = {.l_max = 2, .spacing = table_row(first, 1)[0]};
    while (mode_count(waveform.l_max) < signals->count)
        waveform.l_max++;
    int rows = first->count;
    for (int mode = 0; mode < signals->count; mode++)
        rows = (int)fmin(rows, signals->at[mode].tables[run].count);
    for (int row = 0; row < rows; row++) {
        double complex *modes = waveform_append(&waveform);
        for (int mode = 0; mode < signals->count; mode++) {
            const double *values = table_row(&signals->at[mode].tables[run], row);
            modes[mode] = values[1] + I * values[2];
        }
    }
    return waveform;
}

// The burst comes at one time in all runs, wherever the merger is. So it is left out of what is
// aligned, unless the merger overlaps it. Light needs about half of Scri's radius to get there.
static double aligned_from(const Member *member, double peak_time) {
    const double mass = member_number(member, "bondi_mass_initial");
    return fmax(0, fmin(member_number(member, "scris.0.radius") / 2 + burst_length * mass,
                        peak_time - merger_length * mass));
}

static void compare_peak_times(const Overlay *overlay, Peak peak, json_t *record) {
    const Waveform *finest = &overlay->waveforms[FINEST];
    if (peak.time == 0 || peak.time > (finest->rows - STENCIL_ROWS) * finest->spacing)
        return;
    double times[MAX_COMPARED] = {0};
    for (int run = 0; run < overlay->runs.count; run++)
        times[run] = peak_near(&overlay->waveforms[run], peak.mode,
                               peak.time + overlay->alignments[run].delay)
                         .time;
    findings_add_number(record, overlay->runs, "peak_time", times,
                        peak_time_accuracy *
                            member_number(&overlay->runs.at[FINEST], "bondi_mass_initial"),
                        richardson_of_differences);
}

static void compare_aligned(Compared runs, const Signals *signals, const char *directory,
                            json_t *record) {
    Waveform waveforms[MAX_COMPARED] = {0};
    for (int run = 0; run < runs.count; run++)
        waveforms[run] = modes_of(signals, run);
    const Peak peak = peak_of_strongest(&waveforms[FINEST], (Span){0, waveforms[FINEST].rows});
    const double from = aligned_from(&runs.at[FINEST], peak.time);
    if (overlay_is_possible(runs, waveforms, from)) {
        Overlay overlay = overlay_create(runs, waveforms, from);
        summary_set(record, "aligned_from", from);
        add_peaks(record, "psi4_aligned", &overlay.aligned, &overlay.analysis);
        compare_peak_times(&overlay, peak, record);
        overlay_write(&overlay, directory, PSI4_ERROR_FILE, "r Psi4, over all modes",
                      ERROR_ALIGNED + 1);
        overlay_release(&overlay);
        converge_strain(runs, from, directory, record);
    }
    for (int run = 0; run < runs.count; run++)
        waveform_release(&waveforms[run]);
}

bool converge_waveform(Compared runs, const char *directory, json_t *record) {
    Signals signals = {0};
    read_signals(runs, &signals);
    // An earlier comparison's must not pass for this one's.
    if (directory && !error_pending() && file_remove(directory, PSI4_ERROR_FILE))
        file_remove(directory, STRAIN_ERROR_FILE);
    if (!error_pending() && signals.count > 0 && signals.at[0].tables[0].count > 1) {
        compare_signals(runs, &signals, directory, record);
        if (signals.count >= mode_count(2) && has_waves(runs))
            compare_aligned(runs, &signals, directory, record);
    }
    for (int s = 0; s < signals.count; s++) {
        free(signals.at[s].name);
        compared_release_tables(signals.at[s].tables);
    }
    free(signals.at);
    return !error_pending();
}
