#include "initial_data/inheritance.h"

#include "base/memory.h"

#include <string.h>

// The user's lines in [binary] and [puncture1], ...
static char *hole_lines(const Parameters *parameters) {
    char *file = parameters_format(parameters), *rest = file, *lines = NEW(char, 1);
    bool of_holes = false;
    for (const char *line; (line = strsep(&rest, "\n"));) {
        if (line[0] == '[')
            of_holes = strstr(line, "[binary") || strstr(line, "[puncture");
        if (of_holes && line[0] != ';' && !strstr(line, "= auto"))
            text_append(&lines, "%s\n", line);
    }
    free(file);
    return lines;
}

void initial_data_inherit(Parameters *parameters, const Record *record) {
    static const char *const keys[] = {"data.centre",
                                       "binary.separation",
                                       "binary.tangential_momentum",
                                       "binary.radial_momentum",
                                       "binary.relaxation_gain1",
                                       "binary.relaxation_gain2",
                                       NULL};
    Parameters *earlier = record_parse(record, "");
    char *then = hole_lines(earlier), *now = hole_lines(parameters);
    if (strcmp(then, now) == 0)
        parameters_inherit(parameters, record, keys);
    free(then);
    free(now);
    parameters_destroy(earlier);
}
