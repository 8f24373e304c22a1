#include "convergence/waveform.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "convergence/findings.h"
#include "io/files.h"
#include "io/table_text.h"

#include <stdio.h>
#include <string.h>

// The differences between runs have zeros where the error has none. So the band takes the largest
// estimate within so many rows: a quarter of a period of the ringing, at the default spacing.
enum { BAND_ROWS = 16 };

typedef struct {
    char *name; // of the extrapolated file
    int column; // of the real part; the imaginary one follows
    TableRows tables[3];
} Signal;

typedef LIST(Signal) Signals;

static bool add_signal(Signals *signals, const Study *study, const char *file, int columns,
                       Signal signal) {
    const bool found = study_read_tables(study, file, columns, signal.tables);
    LIST_PUSH(*signals, signal);
    return found;
}

static bool has_degree(const Study *study, int l) {
    char *name = psi4_table_name(0, l, 0);
    char *path = text_format("%s/%s", study->at[0].directory, name);
    bool found = file_length(path) >= 0;
    free(path);
    free(name);
    return found;
}

static void read_signals(const Study *study, Signals *signals) {
    const json_t *scris = json_object_get(study->at[0].summary, "scris");
    char file[64];
    for (size_t i = 0; i < json_array_size(scris); i++) {
        const char *shape = json_string_value(json_object_get(json_array_get(scris, i), "shape"));
        snprintf(file, sizeof file, "scri%zu.asc", i + 1);
        if (shape && strcmp(shape, "plane") == 0)
            add_signal(signals, study, file, 6,
                       (Signal){.name = text_format("extrapolated_%s", file), .column = 4});
    }
    if (signals->count > 0 || json_array_size(scris) == 0)
        return;
    for (int l = 2; l == 2 || has_degree(study, l); l++)
        for (int m = -l; m <= l; m++) {
            char *name = psi4_table_name(0, l, m);
            Signal mode = {.name = text_format("extrapolated_Psi4_l%d_m%d.asc", l, m), .column = 1};
            const bool found = add_signal(signals, study, name, 3, mode);
            free(name);
            if (!found)
                return;
        }
}

// All signals' real and imaginary parts, one after the other. Release values[0] with free.
static Triple join_signals(const Study *study, const Signals *signals) {
    Triple triple = study_triple(study);
    for (int s = 0; s < signals->count; s++)
        triple.count += 2 * (size_t)signals->at[s].tables[0].count;
    double *next = NEW(double, 3 * triple.count);
    for (int run = 0; run < 3; run++) {
        triple.values[run] = next;
        for (const Signal *signal = signals->at; signal < signals->at + signals->count; signal++)
            for (int row = 0; row < signal->tables[0].count; row++, next += 2)
                memcpy(next, table_row(&signal->tables[run], row) + signal->column,
                       2 * sizeof *next);
    }
    return triple;
}

static double band_at(const Richardson *analysis, const Triple *signal, int row) {
    int rows = (int)signal->count / 2, reach = rows < 8 * BAND_ROWS ? 1 + rows / 8 : BAND_ROWS;
    double band = 0;
    for (int near = row < reach ? 0 : row - reach; near <= row + reach && near < rows; near++)
        band = larger(band, hypot(richardson_error(analysis, signal, 2 * (size_t)near),
                                  richardson_error(analysis, signal, 2 * (size_t)near + 1)));
    return band;
}

// Also raises the finding's peaks and error to this signal's.
static char *format_signal(const Signal *signal, const Richardson *analysis, const Triple *values,
                           Finding *finding) {
    static const char header[] =
        "# The waveform, extrapolated if the series converges and otherwise as in the finest run,\n"
        "# and the error band of the finest run.\n"
        "# column 1 = time\n# column 2 = real\n# column 3 = imaginary\n# column 4 = error\n";
    double(*rows)[4] = memory_allocate((size_t)signal->tables[0].count, sizeof *rows);
    for (int row = 0; row < signal->tables[0].count; row++) {
        const double *finest = values->values[2] + 2 * row;
        double band = band_at(analysis, values, row), *best = rows[row] + 1;
        for (int part = 0; part < 2; part++)
            best[part] = isnan(analysis->gain)
                             ? finest[part]
                             : richardson_limit(analysis, values, 2 * (size_t)row + part);
        finding->finest = larger(finding->finest, hypot(finest[0], finest[1]));
        finding->limit = larger(finding->limit, hypot(best[0], best[1]));
        finding->error = larger(finding->error, band);
        rows[row][0] = table_row(&signal->tables[2], row)[0];
        rows[row][3] = band;
    }
    char *text = table_text(header, signal->tables[0].count, 4, (double *)rows);
    free(rows);
    return text;
}

static void compare_signals(const Study *study, const Signals *signals, const char *directory,
                            json_t *record) {
    Triple all = join_signals(study, signals), own = all;
    Richardson analysis = richardson_of_differences(&all);
    Finding finding = {.name = "psi4"};
    for (const Signal *signal = signals->at; signal < signals->at + signals->count; signal++) {
        own.count = 2 * (size_t)signal->tables[0].count;
        char *text = format_signal(signal, &analysis, &own, &finding);
        char *path = text_format("%s/%s", directory, signal->name);
        file_replace(path, text);
        free(path);
        free(text);
        for (int run = 0; run < 3; run++)
            own.values[run] += own.count;
    }
    finding.error = finding.error == 0 ? 0 : finding.error / finding.finest;
    finding.limit = isnan(analysis.gain) ? NAN : finding.limit;
    findings_add(record, &analysis, finding);
    free((double *)all.values[0]);
}

bool converge_waveform(const Study *study, const char *directory, json_t *record) {
    Signals signals = {0};
    read_signals(study, &signals);
    if (!error_pending() && signals.count > 0 && signals.at[0].tables[0].count > 1)
        compare_signals(study, &signals, directory, record);
    for (int s = 0; s < signals.count; s++) {
        free(signals.at[s].name);
        study_release_tables(signals.at[s].tables);
    }
    free(signals.at);
    return !error_pending();
}
