// The rows of table/*.def: every key with its type, default, range and meaning.
#pragma once

#include <stdbool.h>

typedef enum { ROW_REAL, ROW_INTEGER, ROW_VECTOR, ROW_FLAG, ROW_TEXT, ROW_CHOICE } RowType;

typedef struct {
    const char *key;      // "section.key"; a # ending the section's name stands for its number
    const char *fallback; // the default as a user would write it; NULL if the key is required
    const char *choices;  // separated by spaces
    const char *meaning;
    double lowest, highest;
    RowType type;
    bool fixed; // may not change on a restart
    bool is_path;
} Row;

enum { MAX_SECTION_NUMBER = 100 };

// A program that extends nullforest may replace these before any parsing.
extern const Row *table_rows;
extern int table_row_count;

// The row of a lower-case key, or NULL. `number` gets the section's number, or 1 if it has none.
const Row *table_find(const char *key, int *number);
// The first row of a lower-case section such as "puncture2", or NULL.
const Row *table_find_section(const char *section, int *number);

bool row_is_numbered(const Row *row);
bool rows_share_section(const Row *a, const Row *b);
bool row_opens_section(const Row *row);
// The part of the key after the dot.
const char *row_name(const Row *row);
// With `number` in place of a #. Release with free.
char *row_section(const Row *row, int number);
char *row_key(const Row *row, int number);
// What the key accepts, in words. Release with free.
char *row_range(const Row *row);
