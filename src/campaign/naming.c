#include "campaign/naming.h"

#include "base/memory.h"
#include "base/numeric.h"

#include <ctype.h>
#include <string.h>
#include <zlib.h>

enum { LONGEST_NAME = 120 };

char *naming_stem(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return dot && dot > name ? text_format("%.*s", (int)(dot - name), name)
                             : text_format("%s", name);
}

static char *plain(const char *text) {
    char *name = text_format("%.*s", LONGEST_NAME, text);
    for (char *letter = name; *letter; letter++)
        if (!(isascii(*letter) && isalnum((unsigned char)*letter)) &&
            (letter == name || !strchr("=,.+-", *letter)))
            *letter = '_';
    return name;
}

char *naming_frozen_input(const char *stem, const char *text) {
    char *name = plain(stem);
    char *path =
        text_format("inputs/%s-%08lx.par", name, crc32(0, (const Bytef *)text, (uInt)strlen(text)));
    free(name);
    return path;
}

// Without its section, unless that has a number or another key would then look the same.
static const char *short_key(const json_t *keys, const char *key) {
    const char *dot = strchr(key, '.');
    int alike = 0;
    for (size_t k = 0; dot && k < json_array_size(keys); k++) {
        const char *other = strchr(json_string_value(json_array_get(keys, k)), '.');
        alike += other && strcmp(other, dot) == 0;
    }
    return alike != 1 || isdigit((unsigned char)dot[-1]) ? key : dot + 1;
}

static char *lower_case(const char *name) {
    char *lower = text_format("%s", name);
    for (char *letter = lower; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return lower;
}

void naming_take(json_t *taken, const char *name) {
    char *lower = lower_case(name);
    json_object_set_new(taken, lower, json_true());
    free(lower);
}

static bool is_taken(const json_t *taken, const char *name) {
    static const char *const reserved[] = {"inputs", "logs",      "slurm",         "report",
                                           "fields", "scan.json", "catalogue.csv", "stop"};
    char *lower = lower_case(name);
    bool found = json_object_get(taken, lower) != NULL;
    for (int r = 0; r < COUNT_OF(reserved); r++)
        found = found || strcmp(lower, reserved[r]) == 0;
    free(lower);
    return found;
}

char *naming_member(const char *stem, const json_t *keys, const json_t *values, json_t *taken) {
    char *full = stem ? text_format("%s", stem) : NULL;
    for (size_t k = 0; k < json_array_size(keys); k++) {
        const char *key = json_string_value(json_array_get(keys, k));
        text_append(&full, "%s%s=%s", full ? "," : "", short_key(keys, key),
                    json_string_value(json_object_get(values, key)));
    }
    char *base = plain(full ? full : "member"), *name = text_format("%s", base);
    for (int number = 2; is_taken(taken, name); number++) {
        free(name);
        name = text_format("%s-%d", base, number);
    }
    naming_take(taken, name);
    free(base);
    free(full);
    return name;
}
