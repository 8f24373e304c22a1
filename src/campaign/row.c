#include "campaign/row.h"

#include "base/numeric.h"
#include "campaign/member.h"

#include <string.h>

static const double LIGHT_KM_PER_S = 299792.458;

typedef struct {
    MemberState state;
    char *message;
    json_t *summary;    // of the finest run, once the member has finished
    json_t *comparison; // likewise, if it is a series
    double core_hours;
} Standing;

// NaN unless the record has a number there. A vector gives its length.
static double size_at(const json_t *record, const char *group, const char *name) {
    const json_t *value = json_object_get(group ? json_object_get(record, group) : record, name);
    if (!json_is_array(value))
        return json_is_number(value) ? json_number_value(value) : NAN;
    double vector[3];
    const bool is_whole =
        json_unpack((json_t *)value, "[FFF]", &vector[0], &vector[1], &vector[2]) == 0;
    return is_whole ? sqrt(dot(vector, vector)) : NAN;
}

static double final_mass(const Standing *standing) {
    return size_at(standing->summary, "balance", "horizon_mass");
}

static double final_spin(const Standing *standing) {
    return size_at(standing->summary, "balance", "horizon_spin") / square(final_mass(standing));
}

// A run withholds a kick that it cannot confirm by itself, but a series' error bar does that.
static double kick(const Standing *standing) {
    const bool has_bar = isfinite(size_at(standing->comparison, NULL, "kick_error"));
    return size_at(standing->summary, has_bar ? "balance" : NULL, "kick");
}

static double radiated_energy(const Standing *standing) {
    return size_at(standing->summary, NULL, "radiated_energy");
}

static double scattering_angle(const Standing *standing) {
    return size_at(standing->summary, "scattering", "angle_degrees");
}

static const struct {
    const char *column, *error; // the second is convergence.json's
    double (*value)(const Standing *standing);
    bool is_speed;
} results[] = {
    {"final_mass", "final_mass_error", final_mass, false},
    {"final_spin", "final_dimensionless_spin_error", final_spin, false},
    {"kick_km_s", "kick_error", kick, true},
    {"radiated_energy", "radiated_energy_error", radiated_energy, false},
    {"scattering_angle_degrees", "scattering_angle_degrees_error", scattering_angle, false}};

static void note_step(Standing *standing, const char *scan, const char *name, const char *step) {
    json_t *word = step_last_word(scan, name, step);
    MemberState state = state_in(word);
    if (state == STATE_RUNNING && !step_is_alive(scan, name, step)) {
        // It may have ended between the two looks.
        json_decref(word);
        word = step_last_word(scan, name, step);
        state = state_in(word) == STATE_RUNNING ? STATE_INTERRUPTED : state_in(word);
    }
    const char *error = json_string_value(json_object_get(word, "error"));
    if (state == STATE_FAILED && error && !standing->message)
        standing->message = text_format("%s", error);
    if (state > standing->state)
        standing->state = state;
    json_decref(word);
}

static Standing standing_of(const char *scan, const json_t *entry) {
    const char *name = json_string_value(json_object_get(entry, "directory")), *runs[MAX_STEPS];
    const json_t *steps = json_object_get(entry, "steps");
    Standing standing = {.state = STATE_FINISHED};
    int run_count = 0;
    for (size_t s = 0; s < json_array_size(steps) && s < MAX_STEPS; s++) {
        const char *step = json_string_value(json_array_get(steps, s));
        if (!step)
            continue;
        note_step(&standing, scan, name, step);
        if (strcmp(step, REDUCTION_STEP) == 0)
            continue;
        char *directory = member_directory(scan, name, runs[run_count++] = step);
        json_decref(standing.summary);
        standing.summary = state_read_json(directory, SUMMARY_FILE);
        standing.core_hours += fmax(0, size_at(standing.summary, "cost", "cpu_seconds")) / 3600;
        free(directory);
    }
    if (standing.state == STATE_FINISHED && run_count > 1)
        standing.comparison = member_comparison(scan, name, run_count, runs);
    if (standing.state == STATE_FINISHED &&
        (state_in(standing.summary) != STATE_FINISHED || (run_count > 1 && !standing.comparison)))
        standing.state = STATE_WAITING;
    if (standing.state != STATE_FINISHED) {
        json_decref(standing.summary);
        standing.summary = NULL;
    }
    return standing;
}

static void standing_release(Standing *standing) {
    free(standing->message);
    json_decref(standing->summary);
    json_decref(standing->comparison);
}

static bool is_number(const char *text) {
    char *end = NULL;
    return strspn(text, "0123456789+-.e") == strlen(text) && isfinite(strtod(text, &end)) && !*end;
}

// A spreadsheet takes a cell that begins with one of these signs for a formula, even in quotes.
// One that begins with an apostrophe gets another, so that a reader can always strip the first.
static void write_text(FILE *table, const char *text, char after) {
    text = text ? text : "";
    const char first = text[strspn(text, " ")];
    const bool is_guarded = first && strchr("=+-@\t\r\n'", first) && !is_number(text);
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    fprintf(table, "%s%s", quote, is_guarded ? "'" : "");
    for (const char *letter = text; *letter; letter++) {
        if (*letter == '"')
            fputc('"', table);
        fputc(strchr("\r\n", *letter) ? ' ' : *letter, table);
    }
    fprintf(table, "%s%c", quote, after);
}

static void write_number(FILE *table, double number, int digits) {
    if (isfinite(number))
        fprintf(table, "%.*g", digits, number);
    fputc(',', table);
}

void row_write_header(FILE *table, const json_t *keys) {
    fputs("directory,file,", table);
    for (size_t k = 0; k < json_array_size(keys); k++)
        write_text(table, json_string_value(json_array_get(keys, k)), ',');
    fputs("status,", table);
    for (int r = 0; r < COUNT_OF(results); r++)
        fprintf(table, "%s,%s_error,", results[r].column, results[r].column);
    fputs("scattering_uncertainty_degrees,outcome,core_hours,warnings,message\n", table);
}

static void write_results(FILE *table, Standing *standing) {
    for (int r = 0; r < COUNT_OF(results); r++) {
        const double unit = results[r].is_speed ? LIGHT_KM_PER_S : 1;
        const double value = unit * results[r].value(standing);
        const double error = unit * size_at(standing->comparison, NULL, results[r].error);
        write_number(table, value, 17);
        write_number(table, error, 17);
        if (standing->comparison && isfinite(value) && !isfinite(error))
            text_append(&standing->message, "%s %s", standing->message ? "," : "no error bar for",
                        results[r].column);
    }
    const char *doubt = json_string_value(
        json_object_get(json_object_get(standing->summary, "null_reasons"), "kick"));
    if (doubt && isnan(kick(standing)))
        text_append(&standing->message, "%sno kick: %s", standing->message ? "; " : "", doubt);
}

void row_write(FILE *table, const char *scan, const json_t *keys, const json_t *entry) {
    Standing standing = standing_of(scan, entry);
    const json_t *values = json_object_get(entry, "values"), *summary = standing.summary;
    write_text(table, json_string_value(json_object_get(entry, "directory")), ',');
    write_text(table, json_string_value(json_object_get(entry, "file")), ',');
    for (size_t k = 0; k < json_array_size(keys); k++) {
        const char *key = json_string_value(json_array_get(keys, k));
        write_text(table, json_string_value(json_object_get(values, key)), ',');
    }
    write_text(table, state_name(standing.state), ',');
    write_results(table, &standing);
    write_number(table, size_at(summary, "scattering", "uncertainty_degrees"), 17);
    write_text(table, json_string_value(json_object_get(summary, "outcome")), ',');
    write_number(table, standing.core_hours, 3);
    write_number(table,
                 summary ? (double)json_array_size(json_object_get(summary, "warnings")) : NAN, 9);
    write_text(table, standing.message, '\n');
    standing_release(&standing);
}

MemberState row_state(const char *scan, const json_t *entry) {
    Standing standing = standing_of(scan, entry);
    standing_release(&standing);
    return standing.state;
}
