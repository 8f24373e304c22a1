#include "io/output.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/warnings.h"
#include "io/files.h"
#include "io/lock.h"
#include "io/table_text.h"

#include <string.h>
#include <unistd.h>

// Names each result before it is first written.
#define MANIFEST ".results"
#define ARCHIVE_PREFIX "output/"

enum { FLUSH_BYTES = 1 << 16, WRITTEN_WHOLE = -1 };

typedef struct {
    char *name, *path;
    long long length; // of a table, with its pending text; or WRITTEN_WHOLE
    char *pending;    // only whole rows reach the file
    size_t pending_length;
    bool synced;
} Result;

typedef LIST(Result) Results;

struct Output {
    char *directory, *manifest;
    Lock *lock;       // NULL except on the first rank
    Results *results; // likewise, and also once another job has taken the directory
};

// Names are also read back from files, and must not lead out of the directory.
static bool is_inside(const char *name) {
    char *folders = text_format("/%s/", name);
    const bool climbs = strstr(folders, "/../");
    free(folders);
    return name[0] != '\0' && name[0] != '/' && !climbs;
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
    char *line = text_format("%s\n", result->name);
    if (file_append(output->manifest, line, strlen(line)))
        file_make_parents(result->path);
    free(line);
}

static Result *result_named(const Output *output, const char *name) {
    for (int i = 0; i < output->results->count; i++)
        if (strcmp(output->results->at[i].name, name) == 0)
            return &output->results->at[i];
    Result *result = add_result(output, name);
    note_in_manifest(output, result);
    return result;
}

static void drop_results(Output *output) {
    if (!output->results)
        return;
    forget_results(output->results);
    free(output->results->at);
    free(output->results);
    output->results = NULL;
}

Output *output_open(MPI_Comm comm, const char *directory) {
    Output *output = NEW(Output, 1);
    output->directory = text_format("%s", directory);
    output->manifest = text_format("%s/" MANIFEST, directory);
    output->lock = is_first_rank(comm) ? lock_acquire(directory) : NULL;
    if (output->lock) {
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
    drop_results(output);
    lock_release(output->lock);
    free(output->manifest);
    free(output->directory);
    free(output);
}

bool output_is_writer(const Output *output) {
    return output->results != NULL;
}

char *output_path(const Output *output, const char *name) {
    if (output->results)
        result_named(output, name)->synced = false;
    return text_format("%s/%s", output->directory, name);
}

bool output_has_results(const Output *output) {
    for (int i = 0; output->results && i < output->results->count; i++)
        if (file_length(output->results->at[i].path) >= 0)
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
        file_remove(output->directory, name);
        table->length = 0;
        append(table, TABLE_FIRST_LINE);
        append(table, header ? header : "");
    }
    append(table, line);
    if (table->pending_length > FLUSH_BYTES)
        flush_table(table);
}

void output_row(Output *output, const char *name, const char *header, int count,
                const double *values) {
    if (!output->results)
        return;
    char *line = row_text(count, values);
    output_line(output, name, header, line);
    free(line);
}

void output_replace(Output *output, const char *name, const char *text) {
    if (!output->results)
        return;
    Result *result = result_named(output, name);
    file_replace(result->path, text);
    result->synced = false;
}

void output_flush(Output *output) {
    if (output->results && !lock_is_held(output->lock))
        drop_results(output);
    for (int i = 0; output->results && i < output->results->count; i++)
        flush_table(&output->results->at[i]);
}

// A file's name is on the disk only once its folder is.
static bool sync_result(const Result *result) {
    if (!strchr(result->name, '/'))
        return file_sync(result->path);
    int letters = (int)(strrchr(result->path, '/') - result->path);
    char *folder = text_format("%.*s", letters, result->path);
    bool synced = file_sync(result->path) && file_sync(folder);
    free(folder);
    return synced;
}

void output_sync(Output *output) {
    output_flush(output);
    if (!output->results)
        return;
    for (int i = 0; i < output->results->count; i++) {
        Result *result = &output->results->at[i];
        result->synced = result->synced || sync_result(result);
    }
    if (file_sync(output->manifest))
        file_sync(output->directory);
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
    long long present = file_length(table->path);
    if (present < 0)
        present = 0;
    table->length = present < length ? present : length;
    if (present > length && truncate(table->path, length) != 0)
        file_error("cut back", table->path);
    return present >= length || error_pending();
}

static void remove_unless_archived(const Output *output, const char *name, const Archive *archive) {
    char *key = text_format(ARCHIVE_PREFIX "%s", name), *draft = file_draft_path(name);
    size_t count = 0;
    if (!archive_get(archive, key, &count))
        file_remove(output->directory, name);
    file_remove(output->directory, draft);
    free(draft);
    free(key);
}

const char *output_archived_name(const ArchiveEntry *entry) {
    const size_t length = strlen(ARCHIVE_PREFIX);
    const bool is_result = strncmp(entry->name, ARCHIVE_PREFIX, length) == 0 && entry->count == 1;
    return is_result && is_inside(entry->name + length) ? entry->name + length : NULL;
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
        const char *name = output_archived_name(entry);
        Result *result = name ? result_named(output, name) : NULL;
        if (result && entry->values[0] >= 0 && !cut_back(result, (long long)entry->values[0])) {
            shortened++;
            example = name;
        }
    }
    if (example)
        warning_raise("lost rows",
                      "%d of the tables in %s, such as %s, have lost rows since the checkpoint was "
                      "written; they go on with a gap",
                      shortened, output->directory, example);
}
