#include "io/seal.h"

#include "base/error.h"
#include "base/memory.h"
#include "io/files.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#define FILE_SEAL "nullforest checkpoint\nbytes "
#define HEAD_SEAL "head\nbytes "

enum { HALF = SEAL_BYTES / 2, CHUNK_BYTES = 1 << 22 };

// What the first rank finds at the start of a file.
typedef struct {
    int64_t length;
    char text[SEAL_BYTES + 1];
    bool head_is_intact;
} Seal;

typedef struct {
    int64_t checksum, bytes;
} Part;

static void fill_half(char half[HALF], const char *start, int64_t bytes, uLong checksum) {
    memset(half, 0, HALF);
    snprintf(half, HALF, "%s%lld\ncrc32 %08lx\n", start, (long long)bytes, checksum);
}

static bool half_states(const char *half, const char *start, int64_t bytes, uLong checksum) {
    char due[HALF];
    fill_half(due, start, bytes, checksum);
    return memcmp(half, due, HALF) == 0;
}

// -1 if the half is no such seal.
static int64_t stated_length(const char *half, const char *start) {
    return strncmp(half, start, strlen(start)) == 0 ? strtoll(half + strlen(start), NULL, 10) : -1;
}

void seal_write(Hdf5Head head) {
    memset(head.bytes, 0, HALF);
    snprintf((char *)head.bytes, HALF, FILE_SEAL "%lld\n", (long long)head.file_length);
    fill_half((char *)head.bytes + HALF, HEAD_SEAL, head.length,
              crc32_z(0, head.bytes + SEAL_BYTES, (size_t)head.length - SEAL_BYTES));
}

static bool read_fully(int file, const char *path, void *bytes, int64_t offset, int64_t length) {
    for (int64_t done = 0; done < length;) {
        ssize_t got = pread(file, (char *)bytes + done, (size_t)(length - done), offset + done);
        if (got < 0)
            return file_error("read", path);
        if (got == 0)
            return error_raise(EXIT_FILE_ERROR, "cannot read %s: it ends too soon", path);
        done += got;
    }
    return true;
}

static Part sum_part(const char *path, int64_t begin, int64_t end) {
    Part part = {.bytes = end - begin};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        file_error("read", path);
        return part;
    }
    unsigned char *chunk = NEW(unsigned char, CHUNK_BYTES);
    for (int64_t at = begin; at < end; at += CHUNK_BYTES) {
        int64_t length = end - at < CHUNK_BYTES ? end - at : CHUNK_BYTES;
        if (!read_fully(file, path, chunk, at, length))
            break;
        part.checksum = (int64_t)crc32_z((uLong)part.checksum, chunk, (size_t)length);
    }
    free(chunk);
    close(file);
    return part;
}

static uLong sum_whole(MPI_Comm comm, const char *path, int64_t length) {
    int rank = 0, ranks = 1;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    int64_t share = (length - HALF) / ranks, begin = HALF + rank * share;
    Part mine = sum_part(path, begin, rank == ranks - 1 ? length : begin + share);
    Part *parts = NEW(Part, ranks);
    MPI_Allgather(&mine, 2, MPI_INT64_T, parts, 2, MPI_INT64_T, comm);
    uLong checksum = 0;
    for (int r = 0; r < ranks; r++)
        checksum = crc32_combine(checksum, (uLong)parts[r].checksum, parts[r].bytes);
    free(parts);
    return checksum;
}

static void read_seal(const char *path, Seal *seal) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    seal->length = file < 0 ? -1 : lseek(file, 0, SEEK_END);
    if (seal->length < 0)
        file_error("read", path);
    else if (seal->length >= SEAL_BYTES)
        read_fully(file, path, seal->text, 0, SEAL_BYTES);
    if (file >= 0)
        close(file);
    int64_t head = stated_length(seal->text + HALF, HEAD_SEAL);
    if (!error_pending() && head >= SEAL_BYTES && head <= seal->length)
        seal->head_is_intact = half_states(seal->text + HALF, HEAD_SEAL, head,
                                           (uLong)sum_part(path, SEAL_BYTES, head).checksum);
}

FileState seal_verify(MPI_Comm comm, const char *path) {
    Seal seal = {0};
    if (is_first_rank(comm))
        read_seal(path, &seal);
    if (!error_agree(comm))
        return FILE_UNUSABLE;
    MPI_Bcast(&seal, sizeof seal, MPI_BYTE, 0, comm);
    int64_t stated = stated_length(seal.text, FILE_SEAL);
    if (stated < 0) {
        error_raise(EXIT_FILE_ERROR, "%s is damaged: it does not start like a checkpoint", path);
        return FILE_DAMAGED;
    }
    if (stated != seal.length) {
        error_raise(EXIT_FILE_ERROR, "%s is damaged: it has %lld bytes and should have %lld", path,
                    (long long)seal.length, (long long)stated);
        return FILE_DAMAGED;
    }
    if (seal.head_is_intact)
        return FILE_INTACT;
    uLong checksum = sum_whole(comm, path, seal.length);
    if (!error_agree(comm))
        return FILE_UNUSABLE;
    if (half_states(seal.text, FILE_SEAL, seal.length, checksum))
        return FILE_INTACT;
    error_raise(EXIT_FILE_ERROR, "%s is damaged: its checksum is wrong", path);
    return FILE_DAMAGED;
}
