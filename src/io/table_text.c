#include "io/table_text.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

enum { NUMBER_WIDTH = 26 };

// Returns the new end of the text.
static char *print_row(char *end, int count, const double *values) {
    for (int i = 0; i < count; i++)
        end += snprintf(end, NUMBER_WIDTH, "%s%.17g", i ? " " : "", values[i]);
    return end;
}

char *psi4_table_name(int scri, int l, int m) {
    return scri == 0 ? text_format("mp_Psi4_l%d_m%d_r1.00.asc", l, m)
                     : text_format("mp_Psi4_scri%d_l%d_m%d_r1.00.asc", scri + 1, l, m);
}

char *row_text(int count, const double *values) {
    char *text = memory_allocate((size_t)count + 1, NUMBER_WIDTH);
    print_row(text, count, values);
    return text;
}

char *table_text(const char *header, int rows, int columns, const double *values) {
    char *text = NEW(char, sizeof TABLE_FIRST_LINE + strlen(header) +
                               (size_t)rows * ((size_t)columns * NUMBER_WIDTH + 1));
    char *end = stpcpy(stpcpy(text, TABLE_FIRST_LINE), header);
    for (int row = 0; row < rows; row++)
        end = stpcpy(print_row(end, columns, values + (size_t)row * (size_t)columns), "\n");
    return text;
}
