// Files for a test. Each test has a directory under build/scratch/, emptied at its first use and
// left for inspection. Whatever cannot be done fails the test.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// Strings from the test support last until the test ends, and are not to be freed.
const char *test_text(const char *format, ...) __attribute__((format(printf, 1, 2)));
// Has any block from malloc last until then.
void *test_keep(void *block);

const char *scratch_directory(void);
const char *scratch_path(const char *name);
// Writes a file in the directory, and returns its path.
const char *scratch_write(const char *name, const char *text);
const char *scratch_write_bytes(const char *name, const void *bytes, size_t size);

// A whole file, with a zero after it. `size` may be NULL.
const char *contents_of(const char *path, size_t *size);
bool path_exists(const char *path);
void remove_tree(const char *path);
