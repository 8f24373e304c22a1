#include "io/table_text.h"

#include "base/error.h"

#include <stdio.h>

char *table_text(const char *header, int rows, int columns, const double *values) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        error_abort("out of memory");
    fprintf(stream, "# nullforest table, format 1\n%s", header);
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++)
            fprintf(stream, "%.17g%c", *values++, column + 1 < columns ? ' ' : '\n');
    if (fclose(stream) != 0)
        error_abort("out of memory");
    return text;
}
