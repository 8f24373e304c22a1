// Reading values and rejecting them.
#include "base/error.h"
#include "parameters/store.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const Row *row_of(const char *key, int *number) {
    const Row *row = table_find(key, number);
    if (!row)
        error_abort("the parameter table has no row for %s", key);
    return row;
}

static const Value *value_of(const Parameters *parameters, const char *key) {
    int number = 0;
    const Row *row = row_of(key, &number);
    return store_value(parameters, row, number);
}

// A value that a user could not have given, such as an infinite limit, stays "auto".
static void settle(Parameters *parameters, const char *key, const char *text) {
    Setting setting = {0};
    setting.row = row_of(key, &setting.number);
    char *cause = value_parse(setting.row, text, &setting.value);
    if (!cause)
        settings_put(&parameters->settled, setting);
    free(cause);
}

static const double *numbers_of(const Parameters *parameters, const char *key) {
    int number = 0;
    const Row *row = row_of(key, &number);
    const Value *value = store_settled_value(parameters, row, number);
    if (value->text || value->automatic)
        error_abort("%s was read as a number, and is none", key);
    return value->numbers;
}

const char *parameters_name(const Parameters *parameters) {
    return parameters->name;
}

bool parameter_given(const Parameters *parameters, const char *key) {
    int number = 0;
    const Row *row = row_of(key, &number);
    return store_is_explicit(parameters, row, number) &&
           !(row->fallback &&
             value_equal(value_of(parameters, key), &parameters->defaults[row - table_rows]));
}

char *parameters_given_keys(const Parameters *parameters) {
    char *keys = NULL;
    for (int s = 0; s < parameters->settings.count; s++) {
        char *key = row_key(parameters->settings.at[s].row, parameters->settings.at[s].number);
        if (parameter_given(parameters, key))
            text_append(&keys, "%s%s", keys ? " " : "", key);
        free(key);
    }
    return keys;
}

bool parameter_stated(const Parameters *parameters, const char *key) {
    int number = 0;
    const Row *row = row_of(key, &number);
    return store_setting(parameters, row, number) ||
           settings_find(&parameters->inherited, row, number);
}

bool parameter_on_command_line(const Parameters *parameters, const char *key) {
    int number = 0;
    const Row *row = row_of(key, &number);
    const Setting *setting = store_setting(parameters, row, number);
    return setting && setting->line == ON_COMMAND_LINE;
}

double parameter_real_or(const Parameters *parameters, const char *key, double automatic) {
    return value_of(parameters, key)->automatic ? automatic : parameter_real(parameters, key);
}

double parameters_settle(Parameters *parameters, const char *key, double automatic) {
    char *text = text_format("%.17g", automatic);
    settle(parameters, key, text);
    free(text);
    return parameter_real_or(parameters, key, automatic);
}

void parameters_settle_vector(Parameters *parameters, const char *key, double vector[3]) {
    char *text = text_format("%.17g %.17g %.17g", vector[0], vector[1], vector[2]);
    settle(parameters, key, text);
    free(text);
    if (!value_of(parameters, key)->automatic)
        parameter_vector(parameters, key, vector);
}

const char *parameters_settle_text(Parameters *parameters, const char *key, const char *automatic) {
    settle(parameters, key, automatic);
    return parameter_is(parameters, key, "auto") ? automatic : parameter_text(parameters, key);
}

double parameter_real(const Parameters *parameters, const char *key) {
    return numbers_of(parameters, key)[0];
}

int parameter_integer(const Parameters *parameters, const char *key) {
    return (int)numbers_of(parameters, key)[0];
}

bool parameter_flag(const Parameters *parameters, const char *key) {
    return numbers_of(parameters, key)[0] != 0;
}

void parameter_vector(const Parameters *parameters, const char *key, double vector[3]) {
    memcpy(vector, numbers_of(parameters, key), 3 * sizeof *vector);
}

const char *parameter_text(const Parameters *parameters, const char *key) {
    const char *text = value_of(parameters, key)->text;
    if (!text)
        error_abort("%s was read as text, and is none", key);
    return text;
}

bool parameter_is(const Parameters *parameters, const char *key, const char *choice) {
    return strcmp(parameter_text(parameters, key), choice) == 0;
}

int parameters_count(const Parameters *parameters, const char *section) {
    char *first = text_format("%s1", section);
    int number = 0;
    const Row *row = table_find_section(first, &number);
    free(first);
    if (!row)
        error_abort("the parameter table has no numbered section %s", section);
    return store_section_count(parameters, row);
}

void parameters_reject(Parameters *parameters, const char *key, const char *format, ...) {
    int number = 0;
    const Row *row = row_of(key, &number);
    const Setting *setting = store_setting(parameters, row, number);
    // The key has a fault already, and this one would be about its stand-in.
    if (setting ? setting->faulty : !row->fallback && parameters->faults.count > 0)
        return;
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    char *value = value_format(row, store_value(parameters, row, number));
    store_fault(parameters, store_line(parameters, row, number), "%s = %.80s: %s", key, value,
                cause);
    free(value);
}

void parameters_reject_retired(Parameters *parameters) {
    if (parameters->retired_line)
        store_fault(parameters, parameters->retired_line,
                    RETIRED_KEY " is gone, as one set of rules serves every file; remove this key");
}
