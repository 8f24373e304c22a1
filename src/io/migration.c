#include "io/migration.h"

#include "base/memory.h"

#include <string.h>

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

// The keys that were not given stood in comments.
static char *keys_in_comments(const char *record) {
    char *copy = text_format("%s", record), *rest = copy, *keys = NEW(char, 1);
    for (const char *line; (line = strsep(&rest, "\n"));)
        if (line[0] == '[' || (starts_with(line, "; ") && strchr(line, '=')))
            text_append(&keys, "%s\n", line + (line[0] == ';' ? 2 : 0));
    free(copy);
    return keys;
}

// Release 0.1 took punctures' numbers for our own slice. It recorded "auto" for the time between
// rows, which it scaled by the bare masses, or without any by Scri's radius.
static void settle_first_release(Parameters *defaults, const Record *record) {
    Parameters *run = record_parse(record, "");
    const int count = parameters_count(run, "puncture");
    double mass = count > 0 ? 0 : parameter_real_or(run, "data.scri_radius", 60) / 60;
    for (int i = 1; i <= count; i++) {
        char *key = text_format("puncture%d.mass", i);
        mass += parameter_real_or(run, key, 0);
        free(key);
    }
    parameters_override(defaults, "data.convention", "hyperboloidal");
    if (count > 0 || parameter_is(run, "data.kind", "wave"))
        parameters_override_number(defaults, "scri.spacing", exp2(round(log2(mass))) / 4);
    parameters_destroy(run);
}

void record_migrate(Record *record, const GridSignature *grid) {
    record->defaults = keys_in_comments(record->given);
    Parameters *defaults = parameters_parse(record->defaults, "", 0, NULL);
    if (!strstr(record->given, "scheme = "))
        settle_first_release(defaults, record);
    const double *numbers = grid->numbers, width = numbers[GRID_WIDTH];
    parameters_override_number(defaults, "mesh.root_width", width);
    parameters_override_number(defaults, "mesh.half_width",
                               numbers[GRID_CORNER + 2] + numbers[GRID_ROOTS + 2] * width);
    parameters_override_number(defaults, "time.interval", numbers[GRID_INTERVAL]);
    free(record->defaults);
    record->defaults = parameters_format(defaults);
    parameters_destroy(defaults);
}
