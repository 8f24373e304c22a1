// Reading values, rejecting them and writing them out.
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

static const double *numbers_of(const Parameters *parameters, const char *key) {
    const Value *value = value_of(parameters, key);
    if (value->text || value->automatic)
        error_abort("%s was read as a number, and is none", key);
    return value->numbers;
}

static bool is_given(const Parameters *parameters, const Row *row, int number) {
    const Setting *setting = store_setting(parameters, row, number);
    return setting && !setting->faulty && !setting->value.automatic;
}

const char *parameters_name(const Parameters *parameters) {
    return parameters->name;
}

bool parameter_given(const Parameters *parameters, const char *key) {
    int number = 0;
    const Row *row = row_of(key, &number);
    return is_given(parameters, row, number);
}

double parameter_real_or(const Parameters *parameters, const char *key, double automatic) {
    return value_of(parameters, key)->automatic ? automatic : parameter_real(parameters, key);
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

static void write_section(FILE *stream, const Parameters *parameters, const Row *first,
                          int number) {
    char *section = row_section(first, number);
    fprintf(stream, "\n[%s]\n", section);
    free(section);
    for (const Row *row = first; row < table_rows + table_row_count; row++) {
        if (!rows_share_section(row, first))
            continue;
        char *value = value_format(row, store_value(parameters, row, number));
        fprintf(stream, "%s%s = %s\n", is_given(parameters, row, number) ? "" : "; ", row_name(row),
                value);
        free(value);
    }
}

char *parameters_format(const Parameters *parameters) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        error_abort("out of memory");
    fputs("; The keys in comments have their defaults.\n", stream);
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
        int count = row_opens_section(row) ? store_section_count(parameters, row) : 0;
        for (int index = 0; index < count; index++)
            write_section(stream, parameters, row, store_section_number(row, index));
    }
    if (fclose(stream) != 0)
        error_abort("out of memory");
    return text;
}

static void reject_change(Parameters *parameters, const Parameters *before, const Row *row,
                          int number) {
    const Value *old = store_value(before, row, number);
    if (value_equal(old, store_value(parameters, row, number)))
        return;
    char *key = row_key(row, number), *old_text = value_format(row, old);
    parameters_reject(parameters, key, "this run began with %s, and a restart cannot change it",
                      old_text);
    free(old_text);
    free(key);
}

void parameters_reject_changes(Parameters *parameters, const Parameters *before) {
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
        if (!row->fixed)
            continue;
        int count = store_section_count(parameters, row);
        int old_count = store_section_count(before, row);
        for (int index = 0; index < count && index < old_count; index++)
            reject_change(parameters, before, row, store_section_number(row, index));
        if (count != old_count)
            store_fault(parameters, store_section_line(parameters, row, old_count + 1),
                        "there are %d [%.*sN] sections; this run began with %d, and a restart "
                        "cannot change that",
                        count, (int)strcspn(row->key, "#"), row->key, old_count);
    }
}
