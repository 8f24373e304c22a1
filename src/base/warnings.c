#include "base/warnings.h"

#include "base/log.h"
#include "base/memory.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define ARCHIVE_PREFIX "warning/"

typedef struct {
    char topic[128], text[1920];
} Warning;
typedef LIST(Warning) Warnings;

// Those that every rank has, and those that only this one is known to have.
static Warnings shared, own;

static int find(const Warnings *list, const char *topic) {
    for (int i = 0; i < list->count; i++)
        if (strcmp(list->at[i].topic, topic) == 0)
            return i;
    return -1;
}

static bool is_known(const char *topic) {
    return find(&shared, topic) >= 0 || find(&own, topic) >= 0;
}

void warning_raise(const char *topic, const char *format, ...) {
    Warning warning = {0};
    snprintf(warning.topic, sizeof warning.topic, "%s", topic);
    if (is_known(warning.topic))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning.text, sizeof warning.text, format, arguments);
    va_end(arguments);
    LIST_PUSH(own, warning);
    log_warning("%s", warning.text);
}

// The warning takes the place of this rank's own on its topic.
static void adopt(const Warning *warning) {
    int index = find(&own, warning->topic);
    if (index >= 0)
        memmove(&own.at[index], &own.at[index + 1], (--own.count - index) * sizeof *own.at);
    if (find(&shared, warning->topic) < 0)
        LIST_PUSH(shared, *warning);
}

void warnings_share(MPI_Comm comm) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    for (;;) {
        int sender = own.count > 0 ? rank : INT_MAX;
        MPI_Allreduce(MPI_IN_PLACE, &sender, 1, MPI_INT, MPI_MIN, comm);
        if (sender == INT_MAX)
            return;
        Warning warning = rank == sender ? own.at[0] : (Warning){0};
        MPI_Bcast(&warning, sizeof warning, MPI_BYTE, sender, comm);
        if (!is_known(warning.topic))
            log_warning("%s", warning.text);
        adopt(&warning);
    }
}

int warnings_count(void) {
    return shared.count;
}

const char *warnings_text(int index) {
    return shared.at[index].text;
}

// An archive holds numbers, so a text is stored as one for each byte.
void warnings_save(Archive *archive) {
    for (int w = 0; w < shared.count; w++) {
        const Warning *warning = &shared.at[w];
        double bytes[sizeof warning->text];
        size_t length = strlen(warning->text);
        for (size_t i = 0; i < length; i++)
            bytes[i] = (unsigned char)warning->text[i];
        char *name = text_format(ARCHIVE_PREFIX "%s", warning->topic);
        archive_put(archive, name, bytes, length);
        free(name);
    }
}

static const char *topic_of(const ArchiveEntry *entry) {
    const size_t length = strlen(ARCHIVE_PREFIX);
    return strncmp(entry->name, ARCHIVE_PREFIX, length) == 0 ? entry->name + length : NULL;
}

void warnings_restore(const Archive *archive) {
    for (int e = 0; e < archive->count; e++) {
        const ArchiveEntry *entry = &archive->at[e];
        if (!topic_of(entry))
            continue;
        Warning warning = {0};
        snprintf(warning.topic, sizeof warning.topic, "%s", topic_of(entry));
        for (size_t i = 0; i < entry->count && i + 1 < sizeof warning.text; i++)
            warning.text[i] = (char)(unsigned char)entry->values[i];
        adopt(&warning);
    }
}

void warnings_label_saved(Archive *archive, const char *label) {
    const size_t length = strlen(label);
    for (int e = 0; e < archive->count; e++) {
        ArchiveEntry *entry = &archive->at[e];
        const char *topic = topic_of(entry);
        if (!topic || find(&shared, topic) >= 0 || strncmp(topic, label, length) == 0)
            continue;
        char *name = text_format(ARCHIVE_PREFIX "%s%s", label, topic);
        double *bytes = NEW(double, length + entry->count);
        for (size_t i = 0; i < length + entry->count; i++)
            bytes[i] = i < length ? label[i] : entry->values[i - length];
        free(entry->name);
        free(entry->values);
        *entry = (ArchiveEntry){name, bytes, length + entry->count};
    }
}

void warnings_clear(void) {
    free(shared.at);
    free(own.at);
    shared = own = (Warnings){0};
}
