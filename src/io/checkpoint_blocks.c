#include "io/checkpoint_blocks.h"

#include "base/memory.h"
#include "physics/stored.h"

#include <limits.h>
#include <zlib.h>

typedef struct {
    const StoredBlocks *stored;
    const Evolution *source;
    Evolution *target; // the same evolution, when reading
    int ranks, first_damaged;
} Passage;

static size_t stored_block_bytes(const Problem *problem) {
    return (size_t)problem->system->variables * (size_t)domain_cells_per_block(&problem->domain) *
           sizeof(double);
}

StoredBlocks stored_blocks_of(MPI_Comm comm, const Problem *problem, const Evolution *evolution) {
    int rank = 0, ranks = 1;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    const Layout *layout = evolution_layout(evolution);
    StoredBlocks stored = {.problem = problem};
    for (int level = 0; level < layout->level_count; level++)
        stored.count += layout->levels[level].count;
    stored.blocks = NEW(BlockId, stored.count);
    stored.checksums = NEW(uint32_t, stored.count);
    uint32_t *own = NEW(uint32_t, stored.count);
    void *values = memory_allocate(1, stored_block_bytes(problem));
    for (int level = 0, row = 0; level < layout->level_count; level++)
        for (int block = 0; block < layout->levels[level].count; block++, row++) {
            stored.blocks[row] = layout->levels[level].blocks[block];
            if (layout_owner(layout, level, block, ranks) != rank)
                continue;
            evolution_read_block(evolution, level, block, values);
            own[row] = (uint32_t)crc32_z(0, values, stored_block_bytes(problem));
        }
    MPI_Reduce(own, stored.checksums, stored.count, MPI_UINT32_T, MPI_BOR, 0, comm);
    free(values);
    free(own);
    return stored;
}

static int index_on_level(const Passage *passage, int row) {
    return layout_find(evolution_layout(passage->source), passage->stored->blocks[row]);
}

static int owner(int row, void *context) {
    const Passage *passage = context;
    return layout_owner(evolution_layout(passage->source), passage->stored->blocks[row].level,
                        index_on_level(passage, row), passage->ranks);
}

static void copy(int row, void *values, void *context) {
    Passage *passage = context;
    const StoredBlocks *stored = passage->stored;
    int level = stored->blocks[row].level, index = index_on_level(passage, row);
    const Problem *problem = stored->problem;
    if (!passage->target) {
        evolution_read_block(passage->source, level, index, values);
    } else if (!stored->checksums ||
               stored->checksums[row] == crc32_z(0, values, stored_block_bytes(problem))) {
        if (stored->is_plain)
            stored_from_plain(problem->system, domain_cells_per_block(&problem->domain), values);
        evolution_write_block(passage->target, level, index, values);
    } else if (row < passage->first_damaged) {
        passage->first_damaged = row;
    }
}

static void transfer(SharedFile *file, int first, int count, void *values, void *context) {
    const StoredBlocks *stored = ((const Passage *)context)->stored;
    size_t bytes = stored_block_bytes(stored->problem);
    shared_file_access(file, stored->offset + first * (int64_t)bytes, values, count * bytes);
}

static void move(Passage *passage, MPI_Comm comm, SharedFile *file) {
    MPI_Comm_size(comm, &passage->ranks);
    shared_file_move(file, &(Items){.count = passage->stored->count,
                                    .bytes = stored_block_bytes(passage->stored->problem),
                                    .owner = owner,
                                    .copy = copy,
                                    .transfer = transfer,
                                    .context = passage});
}

void stored_blocks_write(const StoredBlocks *stored, MPI_Comm comm, SharedFile *file,
                         const Evolution *evolution) {
    move(&(Passage){.stored = stored, .source = evolution}, comm, file);
}

int stored_blocks_read(const StoredBlocks *stored, MPI_Comm comm, SharedFile *file,
                       Evolution *evolution) {
    Passage passage = {
        .stored = stored, .source = evolution, .target = evolution, .first_damaged = INT_MAX};
    move(&passage, comm, file);
    MPI_Allreduce(MPI_IN_PLACE, &passage.first_damaged, 1, MPI_INT, MPI_MIN, comm);
    return passage.first_damaged == INT_MAX ? -1 : passage.first_damaged;
}
