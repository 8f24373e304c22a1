// The fields of a checkpoint on their way between the ranks and the file, a block at a time, each
// with the CRC-32 that it had in its owner's memory. All calls are collective.
#pragma once

#include "io/shared_file.h"
#include "problem/problem.h"

// The array of fields in one file.
typedef struct {
    const Problem *problem;
    int count;
    BlockId *blocks;     // all of the evolution's, in the file's order
    uint32_t *checksums; // NULL in format 1
    bool is_plain;       // as in formats 1 and 2, and not in the form that the grid holds
    int64_t offset;
} StoredBlocks;

// The evolution's blocks, without an offset yet. Only the first rank gets the right checksums.
// Release both arrays with free.
StoredBlocks stored_blocks_of(MPI_Comm comm, const Problem *problem, const Evolution *evolution);

void stored_blocks_write(const StoredBlocks *stored, MPI_Comm comm, SharedFile *file,
                         const Evolution *evolution);
// Returns the first block that was read and has the wrong checksum, or -1.
int stored_blocks_read(const StoredBlocks *stored, MPI_Comm comm, SharedFile *file,
                       Evolution *evolution);
