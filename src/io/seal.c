#include "io/seal.h"

#include "base/error.h"
#include "base/memory.h"
#include "io/files.h"

#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#define SEAL_START "nullforest checkpoint\nbytes "

enum { CHUNK_BYTES = 1 << 20 };

typedef struct {
    int64_t checksum, bytes;
} Part;

typedef struct {
    int64_t bytes;
    char found[SEAL_BYTES + 1], due[SEAL_BYTES + 1]; // on the first rank
} Seal;

static Part sum_part(int file, const char *path, int64_t begin, int64_t end) {
    unsigned char *chunk = NEW(unsigned char, CHUNK_BYTES);
    uLong checksum = 0;
    for (int64_t at = begin; at < end;) {
        ssize_t got = pread(file, chunk, end - at < CHUNK_BYTES ? end - at : CHUNK_BYTES, at);
        if (got <= 0) {
            file_error("read", path);
            break;
        }
        checksum = crc32(checksum, chunk, (uInt)got);
        at += got;
    }
    free(chunk);
    return (Part){(int64_t)checksum, end - begin};
}

static uLong sum_body(MPI_Comm comm, int file, const char *path, int64_t bytes) {
    int rank = 0, ranks = 1;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    int64_t share = bytes > SEAL_BYTES ? (bytes - SEAL_BYTES) / ranks : 0;
    int64_t begin = SEAL_BYTES + rank * share;
    Part mine =
        sum_part(file, path, begin, rank == ranks - 1 && bytes > begin ? bytes : begin + share);
    Part *parts = NEW(Part, ranks);
    MPI_Allgather(&mine, 2, MPI_INT64_T, parts, 2, MPI_INT64_T, comm);
    uLong checksum = 0;
    for (int r = 0; r < ranks; r++)
        checksum = crc32_combine(checksum, (uLong)parts[r].checksum, parts[r].bytes);
    free(parts);
    return checksum;
}

static bool read_seal(MPI_Comm comm, const char *path, Seal *seal) {
    *seal = (Seal){0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0 || pread(file, seal->found, SEAL_BYTES, 0) < 0)
        file_error("read", path);
    if (error_agree(comm)) {
        seal->bytes = lseek(file, 0, SEEK_END);
        MPI_Bcast(&seal->bytes, 1, MPI_INT64_T, 0, comm);
        snprintf(seal->due, sizeof seal->due, SEAL_START "%lld\ncrc32 %08lx\n",
                 (long long)seal->bytes, sum_body(comm, file, path, seal->bytes));
    }
    if (file >= 0)
        close(file);
    return error_agree(comm);
}

bool seal_write(MPI_Comm comm, const char *path) {
    Seal seal;
    if (!read_seal(comm, path, &seal))
        return false;
    if (is_first_rank(comm)) {
        int file = open(path, O_WRONLY | O_CLOEXEC);
        if (file < 0 || pwrite(file, seal.due, SEAL_BYTES, 0) != SEAL_BYTES || fsync(file) != 0)
            file_error("write", path);
        if (file >= 0)
            close(file);
    }
    return error_agree(comm);
}

static void report_damage(const char *path, const Seal *seal) {
    bool has_seal = strncmp(seal->found, SEAL_START, strlen(SEAL_START)) == 0;
    long long stated = has_seal ? strtoll(seal->found + strlen(SEAL_START), NULL, 10) : 0;
    if (!has_seal)
        error_raise(EXIT_FILE_ERROR, "%s is damaged: it does not start like a checkpoint", path);
    else if (stated != seal->bytes)
        error_raise(EXIT_FILE_ERROR, "%s is damaged: it has %lld bytes and should have %lld", path,
                    (long long)seal->bytes, stated);
    else
        error_raise(EXIT_FILE_ERROR, "%s is damaged: its checksum is wrong", path);
}

bool seal_verify(MPI_Comm comm, const char *path) {
    Seal seal;
    if (!read_seal(comm, path, &seal))
        return false;
    if (is_first_rank(comm) && memcmp(seal.found, seal.due, SEAL_BYTES) != 0)
        report_damage(path, &seal);
    return error_agree(comm);
}
