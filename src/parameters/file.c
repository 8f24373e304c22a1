// Reading a parameter file, which is UTF-8 outside its comments.
#include "base/error.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/retry.h"
#include "parameters/store.h"

#include <errno.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>

enum { MAX_PARAMETER_FILE_BYTES = 1 << 20 };

// Returns errno, or 0. Reads one byte more than a file may have.
static int read_once(const char *path, char *bytes, size_t *size) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return errno;
    *size = fread(bytes, 1, MAX_PARAMETER_FILE_BYTES + 1, file);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    return cause;
}

// NULL, with an error raised, if it is no text.
static char *load(const char *path) {
    char *bytes = NEW(char, MAX_PARAMETER_FILE_BYTES + 1);
    size_t size = 0;
    int cause = read_once(path, bytes, &size);
    for (int failures = 1; cause && failure_may_pass(cause) && retry_after(failures); failures++)
        cause = read_once(path, bytes, &size);
    if (cause)
        error_raise(EXIT_FILE_ERROR, "cannot read the parameter file %s: %s", path,
                    strerror(cause));
    else if (size > MAX_PARAMETER_FILE_BYTES)
        error_raise(EXIT_BAD_INPUT, "%s is too large for a parameter file: the limit is 1 MiB",
                    path);
    else if (strlen(bytes) < size)
        error_raise(EXIT_BAD_INPUT,
                    "%s is not a text file in UTF-8: it has zero bytes, as UTF-16 has (\"Unicode\" "
                    "on Windows); save it as UTF-8",
                    path);
    else
        return bytes;
    free(bytes);
    return NULL;
}

// Free text, such as a directory's name, would mean something else in another encoding.
static void reject_other_encodings(Parameters *parameters) {
    for (int s = 0; s < parameters->settings.count; s++) {
        const Setting *setting = &parameters->settings.at[s];
        json_t *text = json_string(setting->value.text ? setting->value.text : "");
        if (!text && setting->line != ON_COMMAND_LINE)
            store_fault(parameters, setting->line, "%s is not in UTF-8; save the file as UTF-8",
                        setting->row->key);
        json_decref(text);
    }
}

Parameters *parameters_read(MPI_Comm comm, const char *path, int count, char *const *overrides) {
    char *text = is_first_rank(comm) ? load(path) : NULL;
    Parameters *parameters = NULL;
    if (error_agree(comm)) {
        text = ranks_agree_text(comm, text);
        parameters = parameters_parse(text, path, count, overrides);
        reject_other_encodings(parameters);
    }
    free(text);
    return parameters;
}
