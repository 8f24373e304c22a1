#include "parameters/record.h"

#include "parameters/store.h"

#include <string.h>

// Both files of a record grow together.
static void write_key(Record *record, const Parameters *parameters, const Row *row, int number) {
    const bool is_explicit = store_is_explicit(parameters, row, number);
    char *value = value_format(row, store_settled_value(parameters, row, number));
    text_append(&record->given, "%s%s = %s\n", is_explicit ? "" : "; ", row_name(row), value);
    if (!is_explicit)
        text_append(&record->defaults, "%s = %s\n", row_name(row), value);
    free(value);
}

static void write_section(Record *record, const Parameters *parameters, const Row *first,
                          int number) {
    char *section = row_section(first, number);
    text_append(&record->given, "\n[%s]\n", section);
    text_append(&record->defaults, "\n[%s]\n", section);
    free(section);
    for (const Row *row = first; row < table_rows + table_row_count; row++)
        if (rows_share_section(row, first))
            write_key(record, parameters, row, number);
}

Record record_of(const Parameters *parameters) {
    Record record = {text_format("; The keys in comments were not given, and had these values.\n"),
                     text_format("; What the keys that were not given came to.\n")};
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
        int count = row_opens_section(row) ? store_section_count(parameters, row) : 0;
        for (int number = 1; number <= count; number++)
            write_section(&record, parameters, row, number);
    }
    return record;
}

void record_release(Record *record) {
    free(record->given);
    free(record->defaults);
    *record = (Record){0};
}

char *parameters_format(const Parameters *parameters) {
    const Record record = record_of(parameters);
    free(record.defaults);
    return record.given;
}

static bool is_among(const Row *row, const char *const *keys) {
    while (*keys && strcmp(*keys, row->key) != 0)
        keys++;
    return *keys != NULL;
}

void parameters_inherit(Parameters *parameters, const Record *record, const char *const *keys) {
    Parameters *defaults = parameters_parse(record->defaults ? record->defaults : "", "", 0, NULL);
    for (int s = 0; s < defaults->settings.count; s++) {
        Setting *setting = &defaults->settings.at[s];
        if (store_is_explicit(defaults, setting->row, setting->number) &&
            (!keys || is_among(setting->row, keys))) {
            settings_put(&parameters->inherited, *setting);
            setting->value = (Value){0};
        }
    }
    parameters_destroy(defaults);
    parameters->retired_line = 0;
}

Parameters *record_parse(const Record *record, const char *name) {
    Parameters *parameters = parameters_parse(record->given, name, 0, NULL);
    parameters_inherit(parameters, record, NULL);
    return parameters;
}

static void reject_change(Parameters *parameters, const Parameters *before, const Row *row,
                          int number, bool is_settled) {
    const Value *old = store_settled_value(before, row, number);
    const Value *now = store_settled_value(parameters, row, number);
    if (!store_is_explicit(parameters, row, number) &&
        (!store_is_explicit(before, row, number) || !is_settled))
        return;
    if (value_equal(old, now))
        return;
    char *key = row_key(row, number), *old_text = value_format(row, old);
    parameters_reject(parameters, key, "this run began with %s, and a restart cannot change it",
                      old_text);
    free(old_text);
    free(key);
}

static void reject_changes(Parameters *parameters, const Parameters *before, bool is_settled) {
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
        if (!row->fixed)
            continue;
        int count = store_section_count(parameters, row);
        int old_count = store_section_count(before, row);
        for (int number = 1; number <= count && number <= old_count; number++)
            reject_change(parameters, before, row, number, is_settled);
        if (count != old_count)
            store_fault(parameters, store_section_line(parameters, row, old_count + 1),
                        "there are %d [%.*sN] sections; this run began with %d, and a restart "
                        "cannot change that",
                        count, (int)strcspn(row->key, "#"), row->key, old_count);
    }
}

void parameters_reject_changes(Parameters *parameters, const Parameters *before) {
    reject_changes(parameters, before, true);
}

void parameters_reject_given_changes(Parameters *parameters, const Parameters *before) {
    reject_changes(parameters, before, false);
}

char *parameters_free_changes(const Parameters *parameters, const Parameters *before) {
    char *changes = NULL;
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
        const Value *now = store_settled_value(parameters, row, 1);
        const Value *old = store_settled_value(before, row, 1);
        if (row->fixed || value_equal(old, now) || strstr(row->key, "output.") == row->key)
            continue;
        char *texts[] = {value_format(row, now), value_format(row, old)};
        text_append(&changes, "%s%s = %s, was %s", changes ? "; " : "", row->key, texts[0],
                    texts[1]);
        free(texts[0]);
        free(texts[1]);
    }
    return changes;
}
