#include "parameters/user.h"

#include "base/error.h"
#include "base/memory.h"
#include "parameters/table.h"
#include "parameters/value.h"

#include <ctype.h>
#include <math.h>
#include <nullforest/nullforest.h>
#include <string.h>

enum { LONGEST_NAME = 40 };

typedef struct {
    const char *key;
    double *value;
} Binding;

static LIST(Binding) bindings;

bool user_name_accepted(const char *caller, const char *name) {
    if (name && islower((unsigned char)name[0]) && strlen(name) <= LONGEST_NAME &&
        !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")])
        return true;
    return error_raise(EXIT_BAD_INPUT,
                       "%s: the name \"%.60s\" must start with a letter, and have at most %d "
                       "lower-case letters, digits and underscores",
                       caller, name ? name : "", LONGEST_NAME);
}

// Puts a copy in the table's place, with room for one more row.
static Row *open_table(void) {
    static Row *copy;
    Row *rows = NEW(Row, table_row_count + 1);
    memcpy(rows, table_rows, table_row_count * sizeof *rows);
    free(copy);
    table_rows = copy = rows;
    return rows;
}

void user_add_choice(const char *key, const char *choice) {
    int number = 0;
    const long index = table_find(key, &number) - table_rows;
    Row *row = &open_table()[index];
    char *spaced = text_format(" %s ", row->choices), *word = text_format(" %s ", choice);
    if (!strstr(spaced, word))
        row->choices = text_format("%s %s", row->choices, choice);
    free(word);
    free(spaced);
}

static bool parameter_accepted(const char *key, const double *value, double lowest,
                               double highest) {
    int number = 0;
    if (table_find(key, &number))
        return error_raise(EXIT_BAD_INPUT, "nullforest_add_parameter: %s is added twice", key);
    if (!value || !isfinite(*value) || !(*value >= lowest && *value <= highest))
        return error_raise(EXIT_BAD_INPUT,
                           "nullforest_add_parameter: %s needs a variable that holds its default, "
                           "from %g to %g",
                           key, lowest, highest);
    return true;
}

void nullforest_add_parameter(const char *name, double *value, double lowest, double highest,
                              bool fixed, const char *meaning) {
    if (!user_name_accepted(__func__, name))
        return;
    char *key = text_format("user.%s", name);
    if (!parameter_accepted(key, value, lowest, highest)) {
        free(key);
        return;
    }
    Row row = {.key = key,
               .meaning = text_format("%s", meaning ? meaning : ""),
               .lowest = lowest,
               .highest = highest,
               .type = ROW_REAL,
               .fixed = fixed};
    row.fallback = value_format(&row, &(Value){.numbers = {*value}});
    Row *rows = open_table();
    rows[table_row_count++] = row;
    LIST_PUSH(bindings, (Binding){key, value});
}

void user_parameters_publish(const Parameters *parameters) {
    for (int i = 0; i < bindings.count; i++)
        *bindings.at[i].value = parameter_real(parameters, bindings.at[i].key);
}
