// Reading and comparing what runs write. What is missing or malformed fails the test. All that
// is returned lasts until the test ends.
#pragma once

#include "support/close.h"

#include <jansson.h>

const json_t *json_read(const char *path);
const json_t *summary_read(const char *directory);
// A path such as "horizons.0.spin.2". json_find alone gives NULL if there is no such member.
const json_t *json_find(const json_t *root, const char *path);
double json_number_at(const json_t *root, const char *path);
const char *json_text_at(const json_t *root, const char *path);

// A text file of numbers, without its lines that start with '#'.
typedef struct {
    const double *values;
    int rows, columns;
} Table;
Table table_read(const char *path);
// Both count from 0; row -1 is the last.
double table_at(Table table, int row, int column);
// Linear interpolation of a column, where the first has the value `at`.
double table_interpolate(Table table, int column, double at);

typedef struct {
    double absolute;
    double relative;           // to the largest magnitude in a table's column, or of a JSON number
    const char *const *ignore; // WORDS("timing*"): patterns for files and for keys in JSON
} Agreement;
// Both directories hold the same text tables (*.asc, *.gp, *.txt, *.dat, also in qlm/) and JSON
// files, with the same shape and words, and numbers that agree. With no tolerance they must be
// equal.
void assert_same_results(const char *directory, const char *other, Agreement agreement);
