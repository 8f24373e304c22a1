#include "convergence/compare.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "convergence/findings.h"
#include "convergence/waveform.h"
#include "io/files.h"
#include "io/json_file.h"
#include "monitors/monitor.h"

enum { CONVERGENCE_FORMAT = 1 };

static void compare_number(const Study *study, const char *name, const double values[3],
                           Richardson (*analyse)(const Triple *), json_t *record) {
    Triple triple = study_triple(study);
    triple.count = 1;
    for (int run = 0; run < 3; run++)
        triple.values[run] = values + run;
    Richardson analysis = analyse(&triple);
    findings_add(record, &analysis,
                 (Finding){name, values[2], richardson_limit(&analysis, &triple, 0),
                           richardson_error(&analysis, &triple, 0)});
    findings_set(record, name, "values", summary_vector(values));
}

// The runs' waveforms end at different Bondi times, so the last that they share counts.
static bool compare_fluxes(const Study *study, json_t *record) {
    static const struct {
        const char *name;
        int column, components;
    } fluxes[] = {{"radiated_energy", 2, 1},
                  {"radiated_momentum", 3, 3},
                  {"radiated_angular_momentum", 6, 3}};
    if (!(json_number_value(json_object_get(study->at[0].summary, "bondi_time")) > 0))
        return true;
    TableRows tables[3];
    bool found = study_read_tables(study, "scri1.asc", 9, tables);
    for (int f = 0; found && f < COUNT_OF(fluxes); f++) {
        double values[3] = {0};
        for (int run = 0; run < 3; run++) {
            const double *last = table_row(&tables[run], tables[run].count - 1);
            for (int c = 0; c < fluxes[f].components; c++)
                values[run] = hypot(values[run], last[fluxes[f].column + c]);
            json_object_set_new(record, "bondi_time", summary_number(last[0]));
        }
        compare_number(study, fluxes[f].name, values, richardson_of_differences, record);
    }
    study_release_tables(tables);
    return found;
}

// A number, or the length of a vector. NULL and JSON's null give NaN.
static double size_of(const json_t *value) {
    if (!json_is_array(value))
        return json_is_number(value) ? json_number_value(value) : NAN;
    double size = 0;
    for (size_t i = 0; i < json_array_size(value); i++) {
        const json_t *component = json_array_get(value, i);
        size = hypot(size, json_is_number(component) ? json_number_value(component) : NAN);
    }
    return size;
}

// A result that no run has is left out. One that only some have does not converge.
static void compare_summaries(const Study *study, json_t *record) {
    static const struct {
        const char *name, *path[3];
        Richardson (*analyse)(const Triple *);
    } results[] = {{"bondi_mass_initial", {"bondi_mass_initial"}, richardson_of_differences},
                   {"final_mass", {"balance", "horizon_mass"}, richardson_of_differences},
                   {"final_spin", {"balance", "horizon_spin"}, richardson_of_differences},
                   {"kick", {"kick"}, richardson_of_differences},
                   {"constraints", {"constraints", "total", "l2"}, richardson_of_errors},
                   {"exact_error", {"exact_error"}, richardson_of_errors}};
    for (int r = 0; r < COUNT_OF(results); r++) {
        double values[3];
        for (int run = 0; run < 3; run++) {
            const json_t *value = study->at[study->count - 3 + run].summary;
            for (int depth = 0; depth < 3 && results[r].path[depth]; depth++)
                value = json_object_get(value, results[r].path[depth]);
            values[run] = size_of(value);
        }
        if (!isnan(values[0]) || !isnan(values[1]) || !isnan(values[2]))
            compare_number(study, results[r].name, values, results[r].analyse, record);
    }
}

static bool write_record(const json_t *record, const char *path) {
    char *text = json_dumps(record, JSON_INDENT(2));
    text_append(&text, "\n");
    bool written = file_replace(path, text);
    if (written)
        log_info("Wrote %s", path);
    free(text);
    return written;
}

static bool compare_study(const Study *study, const char *directory) {
    json_t *runs = json_array();
    for (const Member *member = study->at; member < study->at + study->count; member++)
        json_array_append_new(runs,
                              json_pack("{so si}", "directory", json_from_text(member->directory),
                                        "block_cells", member->block_cells));
    json_t *record = json_pack("{si so s[] s[] s[]}", "format_version", CONVERGENCE_FORMAT, "runs",
                               runs, "results", "irregular", "not_converging");
    const Triple finest = study_triple(study);
    log_info("\nConvergence with %g, %g and %g cells along a block:\n", finest.cells[0],
             finest.cells[1], finest.cells[2]);
    findings_print_heading();
    char *path = text_format("%s/convergence.json", directory);
    bool done = file_make_parents(path) && converge_waveform(study, directory, record) &&
                compare_fluxes(study, record);
    if (done) {
        compare_summaries(study, record);
        findings_print_outcome(record);
        done = write_record(record, path);
    }
    free(path);
    json_decref(record);
    return done;
}

bool converge_compare(MPI_Comm comm, int count, char *const *directories, const char *output) {
    if (is_first_rank(comm)) {
        Study study;
        if (study_read(&study, count, directories))
            compare_study(&study, output ? output : study.at[count - 1].directory);
        study_release(&study);
    }
    return error_agree(comm);
}
