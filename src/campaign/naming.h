// Names for a scan's directories and files, which are safe in a shell and in a spreadsheet.
#pragma once

#include <jansson.h>
#include <stdbool.h>

// All are to be released with free.

// A file's name without its folder and extension.
char *naming_stem(const char *path);
// Where a scan keeps its copy of a parameter file with this text, from the scan's directory.
char *naming_frozen_input(const char *stem, const char *text);
// Such as "mass_ratio=2,spin1=0_0_0.5", after the stem unless that is NULL. It differs from the
// keys of `taken` in more than case, and joins them.
char *naming_member(const char *stem, const json_t *keys, const json_t *values, json_t *taken);
void naming_take(json_t *taken, const char *name);
