#include "mesh/forest.h"

// Level by level, so that a list that is cut short is whole on all levels but its last.
static Splits ask_criteria(const Domain *domain, bool (*split)(BlockId block, const void *context),
                           const void *context, int most) {
    Splits splits = {0};
    BlockList roots = block_roots(domain);
    for (int i = 0; i < roots.count; i++)
        if (split(roots.at[i], context))
            LIST_PUSH(splits.blocks, roots.at[i]);
    free(roots.at);
    for (int i = 0; i < splits.blocks.count && splits.blocks.count < most; i++) {
        const BlockId parent = splits.blocks.at[i];
        for (int c = 0; c < block_child_count(domain); c++) {
            const BlockId child = block_child(domain, parent, c);
            if (child.level < MAX_LEVELS - 1 && split(child, context))
                LIST_PUSH(splits.blocks, child);
        }
    }
    return splits;
}

Splits splits_collect(MPI_Comm comm, const Domain *domain,
                      bool (*split)(BlockId block, const void *context), const void *context,
                      int most) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    Splits splits = rank == 0 ? ask_criteria(domain, split, context, most) : (Splits){0};
    MPI_Bcast(&splits.blocks.count, 1, MPI_INT, 0, comm);
    const int count = splits.blocks.count;
    if (rank != 0)
        splits.blocks.at = NEW(BlockId, count);
    MPI_Bcast(splits.blocks.at, count * (int)sizeof(BlockId), MPI_BYTE, 0, comm);
    splits.depth = count > 0 ? splits.blocks.at[count - 1].level + 1 : 0;
    return splits;
}
