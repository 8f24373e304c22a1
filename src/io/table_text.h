// The text of tables: a line with the format's version, lines of comment, and rows of numbers that
// read back to the bit. Release the strings with free.
#pragma once

#define TABLE_FIRST_LINE "# nullforest table, format 1\n"

// The file of one mode of Psi4, on the Scri of that index, counted from 0.
char *psi4_table_name(int scri, int l, int m);

// Without an end of line.
char *row_text(int count, const double *values);
// A whole table. `header` is whole lines that start with '#'.
char *table_text(const char *header, int rows, int columns, const double *values);
