#include "support/scratch.h"

#include "base/memory.h"
#include "support/close.h"
#include "support/ranks.h"

#include <errno.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

void *test_keep(void *block) {
    static LIST(void *) kept;
    LIST_PUSH(kept, block);
    return block;
}

const char *test_text(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = NULL;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    assert_that(length >= 0);
    return test_keep(text);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void remove_tree(const char *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_directory(void) {
    static const char *directory;
    if (is_launched_rank())
        return getenv("NULLFOREST_TEST_SCRATCH");
    if (!directory) {
        const char *program = strrchr(test_program(), '/') + 1;
        directory = test_text(BINARY_DIR "/scratch/%s.%s.%s", program,
                              criterion_current_suite->name, criterion_current_test->name);
        mkdir(BINARY_DIR "/scratch", 0777);
        remove_tree(directory);
        if (mkdir(directory, 0777) != 0)
            fail_test("cannot make %s: %s", directory, strerror(errno));
    }
    return directory;
}

const char *scratch_path(const char *name) {
    return test_text("%s/%s", scratch_directory(), name);
}

const char *scratch_write_bytes(const char *name, const void *bytes, size_t size) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        fail_test("cannot write %s: %s", path, strerror(errno));
    return path;
}

const char *scratch_write(const char *name, const char *text) {
    return scratch_write_bytes(name, text, strlen(text));
}

const char *contents_of(const char *path, size_t *size) {
    struct stat status;
    FILE *file = fopen(path, "rb");
    if (!file || fstat(fileno(file), &status) != 0)
        fail_test("cannot read %s: %s", path, strerror(errno));
    char *bytes = test_keep(NEW(char, status.st_size + 1));
    size_t count = fread(bytes, 1, (size_t)status.st_size, file);
    fclose(file);
    if (size)
        *size = count;
    return bytes;
}

bool path_exists(const char *path) {
    struct stat status;
    return stat(path, &status) == 0;
}
