#include "io/output.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

// Names each result before it is first written.
#define MANIFEST ".results"
#define ARCHIVE_PREFIX "output/"

enum { TABLE_FORMAT = 1, FLUSH_BYTES = 1 << 16, WRITTEN_WHOLE = -1 };

typedef struct {
    char *name, *path;
    long long length; // of a table, with its pending text; or WRITTEN_WHOLE
    char *pending;    // only whole rows reach the file
    size_t pending_length;
    bool synced;
} Result;

typedef LIST(Result) Results;

struct Output {
    char *directory;
    int lock;
    Results *results; // NULL except on the first rank
};

// Names are also read back from files, and must not lead out of the directory.
static bool is_inside(const char *name) {
    return name[0] != '\0' && name[0] != '/' && !strstr(name, "..");
}

static Result *add_result(const Output *output, const char *name) {
    LIST_PUSH(*output->results, (Result){.name = text_format("%s", name),
                                         .path = text_format("%s/%s", output->directory, name),
                                         .length = WRITTEN_WHOLE});
    return &output->results->at[output->results->count - 1];
}

static void forget_results(Results *results) {
    for (int i = 0; i < results->count; i++) {
        free(results->at[i].name);
        free(results->at[i].path);
        free(results->at[i].pending);
    }
    results->count = 0;
}

static void read_manifest(Output *output) {
    char *text = file_read(output->directory, MANIFEST), *rest = text;
    for (const char *name = strsep(&rest, "\n"); rest; name = strsep(&rest, "\n"))
        if (is_inside(name))
            add_result(output, name);
    free(text);
}

static void note_in_manifest(const Output *output, const Result *result) {
    char *path = text_format("%s/" MANIFEST, output->directory);
    char *line = text_format("%s\n", result->name);
    if (file_append(path, line, strlen(line)))
        file_make_parents(result->path);
    free(line);
    free(path);
}

static Result *result_named(const Output *output, const char *name) {
    for (int i = 0; i < output->results->count; i++)
        if (strcmp(output->results->at[i].name, name) == 0)
            return &output->results->at[i];
    Result *result = add_result(output, name);
    note_in_manifest(output, result);
    return result;
}

// The kernel drops the lock when the job ends, however it ends.
static bool lock_directory(Output *output) {
    char *path = text_format("%s/.lock", output->directory);
    if (file_make_parents(path)) {
        output->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (output->lock < 0)
            file_error("write in the directory", output->directory);
    }
    free(path);
    if (output->lock < 0)
        return false;
    if (flock(output->lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return error_raise(EXIT_FILE_ERROR,
                           "another job is writing to %s; stop it, or set another output.directory",
                           output->directory);
    log_warning("this file system has no locks (%s): see that no other job writes to %s",
                strerror(errno), output->directory);
    return true;
}

Output *output_open(MPI_Comm comm, const char *directory) {
    Output *output = NEW(Output, 1);
    *output = (Output){.directory = text_format("%s", directory), .lock = -1};
    if (is_first_rank(comm) && lock_directory(output)) {
        output->results = NEW(Results, 1);
        read_manifest(output);
    }
    if (error_agree(comm))
        return output;
    output_close(output);
    return NULL;
}

void output_close(Output *output) {
    if (!output)
        return;
    output_flush(output);
    if (output->results) {
        forget_results(output->results);
        free(output->results->at);
        free(output->results);
    }
    if (output->lock >= 0)
        close(output->lock);
    free(output->directory);
    free(output);
}

char *output_path(const Output *output, const char *name) {
    if (output->results)
        result_named(output, name)->synced = false;
    return text_format("%s/%s", output->directory, name);
}

bool output_has_results(const Output *output) {
    for (int i = 0; output->results && i < output->results->count; i++)
        if (access(output->results->at[i].path, F_OK) == 0)
            return true;
    return false;
}

void output_clear(Output *output) {
    output_restore(output, &(Archive){0});
}

static void flush_table(Result *table) {
    if (table->pending_length == 0)
        return;
    if (!file_append(table->path, table->pending, table->pending_length))
        table->length -= (long long)table->pending_length;
    table->pending_length = 0;
    table->synced = false;
}

static void append(Result *table, const char *text) {
    size_t length = strlen(text);
    if (length == 0)
        return;
    table->pending = memory_resize(table->pending, table->pending_length + length + 1, 1);
    memcpy(table->pending + table->pending_length, text, length + 1);
    if (text[length - 1] != '\n')
        table->pending[table->pending_length + length++] = '\n';
    table->pending_length += length;
    table->length += (long long)length;
}

void output_line(Output *output, const char *name, const char *header, const char *line) {
    if (!output->results)
        return;
    Result *table = result_named(output, name);
    if (table->length <= 0) {
        char version[64];
        snprintf(version, sizeof version, "# nullforest table, format %d", TABLE_FORMAT);
        file_remove(output->directory, name);
        table->length = 0;
        append(table, version);
        append(table, header ? header : "");
    }
    append(table, line);
    if (table->pending_length > FLUSH_BYTES)
        flush_table(table);
}

void output_row(Output *output, const char *name, const char *header, int count,
                const double *values) {
    enum { NUMBER_WIDTH = 32 };
    if (!output->results)
        return;
    char *line = memory_allocate((size_t)count + 1, NUMBER_WIDTH), *end = line;
    for (int i = 0; i < count; i++)
        end += snprintf(end, NUMBER_WIDTH, "%s%.17g", i ? " " : "", values[i]);
    output_line(output, name, header, line);
    free(line);
}

void output_replace(Output *output, const char *name, const char *text) {
    if (!output->results)
        return;
    Result *result = result_named(output, name);
    result->synced = file_replace(result->path, text);
}

void output_flush(Output *output) {
    for (int i = 0; output->results && i < output->results->count; i++)
        flush_table(&output->results->at[i]);
}

void output_sync(Output *output) {
    output_flush(output);
    for (int i = 0; output->results && i < output->results->count; i++) {
        Result *result = &output->results->at[i];
        result->synced = result->synced || file_sync(result->path);
    }
}

void output_save(Output *output, Archive *archive) {
    output_sync(output);
    for (int i = 0; output->results && i < output->results->count; i++) {
        const Result *result = &output->results->at[i];
        char *key = text_format(ARCHIVE_PREFIX "%s", result->name);
        archive_put_number(archive, key, (double)result->length);
        free(key);
    }
}

// Returns false if the table holds less than it did at the checkpoint.
static bool cut_back(Result *table, long long length) {
    struct stat status;
    long long present = stat(table->path, &status) == 0 ? status.st_size : 0;
    table->length = present < length ? present : length;
    if (present > length && truncate(table->path, length) != 0)
        file_error("cut back", table->path);
    return present >= length;
}

static void remove_unless_archived(const Output *output, const char *name, const Archive *archive) {
    char *key = text_format(ARCHIVE_PREFIX "%s", name), *draft = text_format("%s.part", name);
    size_t count = 0;
    if (!archive_get(archive, key, &count))
        file_remove(output->directory, name);
    file_remove(output->directory, draft);
    free(draft);
    free(key);
}

void output_restore(Output *output, const Archive *archive) {
    if (!output->results)
        return;
    for (int i = 0; i < output->results->count; i++)
        remove_unless_archived(output, output->results->at[i].name, archive);
    if (error_pending())
        return;
    forget_results(output->results);
    file_remove(output->directory, MANIFEST);
    int shortened = 0;
    const char *example = NULL;
    for (int i = 0; i < archive->count; i++) {
        const ArchiveEntry *entry = &archive->at[i];
        if (strncmp(entry->name, ARCHIVE_PREFIX, strlen(ARCHIVE_PREFIX)) != 0 || entry->count != 1)
            continue;
        const char *name = entry->name + strlen(ARCHIVE_PREFIX);
        Result *result = is_inside(name) ? result_named(output, name) : NULL;
        if (result && entry->values[0] >= 0 && !cut_back(result, (long long)entry->values[0])) {
            shortened++;
            example = name;
        }
    }
    if (example)
        log_warning("%d of the tables in %s, such as %s, have lost rows since the checkpoint was "
                    "written; they go on with a gap",
                    shortened, output->directory, example);
}
