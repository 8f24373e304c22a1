#include "base/archive.h"

#include "base/memory.h"

#include <string.h>

static ArchiveEntry *find(const Archive *archive, const char *name) {
    for (int i = 0; i < archive->count; i++)
        if (strcmp(archive->at[i].name, name) == 0)
            return &archive->at[i];
    return NULL;
}

void archive_put(Archive *archive, const char *name, const double *values, size_t count) {
    ArchiveEntry *entry = find(archive, name);
    if (!entry) {
        LIST_PUSH(*archive, (ArchiveEntry){.name = text_format("%s", name)});
        entry = &archive->at[archive->count - 1];
    }
    entry->values = memory_resize(entry->values, count, sizeof *values);
    entry->count = count;
    if (count)
        memcpy(entry->values, values, count * sizeof *values);
}

void archive_put_number(Archive *archive, const char *name, double value) {
    archive_put(archive, name, &value, 1);
}

const double *archive_get(const Archive *archive, const char *name, size_t *count) {
    const ArchiveEntry *entry = find(archive, name);
    *count = entry ? entry->count : 0;
    return entry ? entry->values : NULL;
}

double archive_get_number(const Archive *archive, const char *name, double fallback) {
    const ArchiveEntry *entry = find(archive, name);
    return entry && entry->count == 1 ? entry->values[0] : fallback;
}

void archive_release(Archive *archive) {
    for (int i = 0; i < archive->count; i++) {
        free(archive->at[i].name);
        free(archive->at[i].values);
    }
    free(archive->at);
    *archive = (Archive){0};
}
