#include "io/files.h"

#include "base/error.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_first_rank(MPI_Comm comm) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    return rank == 0;
}

bool file_error(const char *action, const char *path) {
    return error_raise(EXIT_FILE_ERROR, "cannot %s %s: %s", action, path, strerror(errno));
}

char *file_read(const char *directory, const char *name) {
    char *path = text_format("%s/%s", directory, name);
    FILE *file = fopen(path, "re");
    free(path);
    if (!file)
        return NULL;
    struct stat status;
    char *text = NULL;
    if (fstat(fileno(file), &status) == 0 && status.st_size < INT_MAX) {
        text = NEW(char, status.st_size + 1);
        if (fread(text, 1, (size_t)status.st_size, file) < (size_t)status.st_size) {
            free(text);
            text = NULL;
        }
    }
    fclose(file);
    return text;
}

char *file_read_shared(MPI_Comm comm, const char *directory, const char *name) {
    char *text = is_first_rank(comm) ? file_read(directory, name) : NULL;
    int outcome[2] = {text ? (int)strlen(text) + 1 : 0, errno};
    MPI_Bcast(outcome, 2, MPI_INT, 0, comm);
    if (outcome[0] > 0) {
        if (!text)
            text = NEW(char, outcome[0]);
        MPI_Bcast(text, outcome[0], MPI_CHAR, 0, comm);
    }
    errno = outcome[1];
    return text;
}

static bool write_all(int file, const char *text, size_t length) {
    while (length > 0) {
        ssize_t written = write(file, text, length);
        if (written < 0)
            return false;
        text += written;
        length -= (size_t)written;
    }
    return true;
}

bool file_append(const char *path, const char *text, size_t length) {
    int file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (file < 0)
        return file_error("write", path);
    off_t before = lseek(file, 0, SEEK_END);
    bool written = write_all(file, text, length) || file_error("write", path);
    if (!written && ftruncate(file, before) != 0)
        file_error("cut back", path);
    return (close(file) == 0 || file_error("write", path)) && written;
}

bool file_replace(const char *path, const char *text) {
    char *draft = text_format("%s.part", path);
    unlink(draft);
    bool replaced = file_append(draft, text, strlen(text)) && file_sync(draft) &&
                    (rename(draft, path) == 0 || file_error("replace", path));
    if (!replaced)
        unlink(draft);
    free(draft);
    return replaced;
}

bool file_sync(const char *path) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno == ENOENT || file_error("open", path);
    // EINVAL: this file system cannot sync a directory.
    bool synced = fsync(file) == 0 || errno == EINVAL || file_error("write", path);
    close(file);
    return synced;
}

bool file_remove(const char *directory, const char *name) {
    char *path = text_format("%s/%s", directory, name);
    bool removed = unlink(path) == 0 || errno == ENOENT || file_error("remove", path);
    free(path);
    return removed;
}

bool file_make_parents(const char *path) {
    char *parent = text_format("%s", path);
    bool made = true;
    for (char *slash = strchr(parent + 1, '/'); slash && made; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        made = access(parent, F_OK) == 0 || mkdir(parent, 0777) == 0 || errno == EEXIST ||
               file_error("create the directory", parent);
        *slash = '/';
    }
    free(parent);
    return made;
}
