#include "parameters/table.h"

#include "base/memory.h"
#include "base/numeric.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

#define REQUIRED NULL
#define FIXED true
#define FREE false
#define REAL(key, fallback, lowest, highest, fixed, meaning)                                       \
    {key, fallback, NULL, meaning, lowest, highest, ROW_REAL, fixed, false},
#define INTEGER(key, fallback, lowest, highest, fixed, meaning)                                    \
    {key, fallback, NULL, meaning, lowest, highest, ROW_INTEGER, fixed, false},
#define VECTOR(key, fallback, lowest, highest, fixed, meaning)                                     \
    {key, fallback, NULL, meaning, lowest, highest, ROW_VECTOR, fixed, false},
#define FLAG(key, fallback, fixed, meaning)                                                        \
    {key, fallback, NULL, meaning, 0, 1, ROW_FLAG, fixed, false},
#define TEXT(key, fallback, fixed, meaning)                                                        \
    {key, fallback, NULL, meaning, 0, 0, ROW_TEXT, fixed, false},
#define PATH(key, fallback, fixed, meaning)                                                        \
    {key, fallback, NULL, meaning, 0, 0, ROW_TEXT, fixed, true},
#define CHOICE(key, fallback, choices, fixed, meaning)                                             \
    {key, fallback, choices, meaning, 0, 0, ROW_CHOICE, fixed, false},

// Sections are listed to the user in the order of their first rows.
// clang-format off
static const Row built_in[] = {
#include "parameters/table/system.def"
#include "parameters/table/data.def"
#include "parameters/table/binary.def"
#include "parameters/table/punctures.def"
#include "parameters/table/wave.def"
#include "parameters/table/exact.def"
#include "parameters/table/scris.def"
#include "parameters/table/mesh.def"
#include "parameters/table/time.def"
#include "parameters/table/scri.def"
#include "parameters/table/horizons.def"
#include "parameters/table/constraints.def"
#include "parameters/table/output.def"
#include "parameters/table/fields.def"
#include "parameters/table/checkpoint.def"
};
// clang-format on
const Row *table_rows = built_in;
int table_row_count = COUNT_OF(built_in);

// The length of the section's name, without a #.
static size_t stem_length(const Row *row) {
    return strcspn(row->key, "#.");
}

// What follows the row's section at the start of `text`, or NULL if it starts otherwise.
static const char *skip_section(const Row *row, const char *text, int *number) {
    size_t length = stem_length(row);
    *number = 1;
    if (strncmp(row->key, text, length) != 0)
        return NULL;
    if (!row_is_numbered(row))
        return text + length;
    if (!isdigit((unsigned char)text[length]))
        return NULL;
    char *end = NULL;
    long value = strtol(text + length, &end, 10);
    *number = value > INT_MAX ? INT_MAX : (int)value;
    return end;
}

const Row *table_find(const char *key, int *number) {
    for (int r = 0; r < table_row_count; r++) {
        const char *rest = skip_section(&table_rows[r], key, number);
        if (rest && *rest == '.' && strcmp(rest + 1, row_name(&table_rows[r])) == 0)
            return &table_rows[r];
    }
    return NULL;
}

const Row *table_find_section(const char *section, int *number) {
    for (int r = 0; r < table_row_count; r++) {
        const char *rest = skip_section(&table_rows[r], section, number);
        if (rest && !*rest)
            return &table_rows[r];
    }
    return NULL;
}

bool row_is_numbered(const Row *row) {
    return row->key[stem_length(row)] == '#';
}

bool rows_share_section(const Row *a, const Row *b) {
    return strncmp(a->key, b->key, stem_length(a) + 1) == 0;
}

bool row_opens_section(const Row *row) {
    for (const Row *before = table_rows; before < row; before++)
        if (rows_share_section(before, row))
            return false;
    return true;
}

const char *row_name(const Row *row) {
    return strchr(row->key, '.') + 1;
}

char *row_section(const Row *row, int number) {
    int length = (int)stem_length(row);
    return row_is_numbered(row) ? text_format("%.*s%d", length, row->key, number)
                                : text_format("%.*s", length, row->key);
}

char *row_key(const Row *row, int number) {
    char *key = row_section(row, number);
    text_append(&key, ".%s", row_name(row));
    return key;
}

char *row_range(const Row *row) {
    switch (row->type) {
    case ROW_REAL:
        return text_format("a number from %g to %g", row->lowest, row->highest);
    case ROW_INTEGER:
        return text_format("a whole number from %.0f to %.0f", row->lowest, row->highest);
    case ROW_VECTOR:
        return text_format("three numbers from %g to %g", row->lowest, row->highest);
    case ROW_FLAG:
        return text_format("yes or no");
    case ROW_CHOICE: {
        char *list = text_escaped(row->choices, " ", ','), *range = text_format("one of %s", list);
        free(list);
        return range;
    }
    default:
        return text_format("text");
    }
}
