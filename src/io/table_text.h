// Text tables that are written whole.
#pragma once

// In the format of output_row. `header` is whole lines that start with '#'. Release with free.
char *table_text(const char *header, int rows, int columns, const double *values);
