#include "io/inheritance.h"

#include "base/error.h"
#include "base/memory.h"
#include "io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/sendfile.h>
#include <unistd.h>

#define KEPT_PREFIX "kept-"

char *kept_checkpoint_name(long number) {
    return text_format(KEPT_PREFIX "%06ld.h5", number);
}

// Up to `length` bytes. A file that the user has removed is no fault here.
static void copy_start(const char *from, const char *to, long long length) {
    enum { PIECE = 1 << 30 };
    const int source = open(from, O_RDONLY | O_CLOEXEC);
    if (source < 0) {
        if (errno != ENOENT)
            file_error("read", from);
        return;
    }
    const int target = open(to, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    ssize_t moved = target < 0 ? -1 : 1;
    for (; moved > 0 && length > 0; length -= moved)
        moved = sendfile(target, source, NULL, length < PIECE ? (size_t)length : PIECE);
    if (moved < 0)
        file_error("copy to", to);
    if (target >= 0 && close(target) != 0)
        file_error("write", to);
    close(source);
}

static bool is_left_out(const char *name, const char *const *left_out) {
    while (*left_out && strcmp(*left_out, name) != 0)
        left_out++;
    return *left_out || strncmp(name, KEPT_PREFIX, strlen(KEPT_PREFIX)) == 0;
}

void inherit_results(Output *output, const char *parent, Archive *archive,
                     const char *const *left_out) {
    for (int i = 0; output_is_writer(output) && i < archive->count && !error_pending(); i++) {
        ArchiveEntry *entry = &archive->at[i];
        const char *name = output_archived_name(entry);
        if (name && is_left_out(name, left_out)) {
            entry->count = 0;
        } else if (name) {
            char *from = text_format("%s/%s", parent, name), *to = output_path(output, name);
            copy_start(from, to, entry->values[0] < 0 ? LLONG_MAX : (long long)entry->values[0]);
            free(to);
            free(from);
        }
    }
}
