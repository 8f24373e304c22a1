#include "mesh/poll.h"

// Collective. The owners' answers. Release with free.
static bool *ask(const Poll *poll, const BlockId *blocks, int count) {
    int rank, ranks;
    MPI_Comm_rank(poll->comm, &rank);
    MPI_Comm_size(poll->comm, &ranks);
    bool *accepted = NEW(bool, count);
    for (int i = 0; i < count; i++) {
        BlockId held = blocks[i];
        int index;
        while ((index = layout_find(poll->owners, held)) < 0)
            held = block_parent(held);
        accepted[i] = layout_owner(poll->owners, held.level, index, ranks) == rank &&
                      poll->splits(blocks[i], poll->context);
    }
    MPI_Allreduce(MPI_IN_PLACE, accepted, count, MPI_C_BOOL, MPI_LOR, poll->comm);
    return accepted;
}

// Level by level, so that a list that is cut short is whole on all levels but its last.
Splits poll_splits(const Poll *poll, int most) {
    const Domain *domain = &poll->owners->domain;
    Splits splits = {0};
    BlockList asked = block_roots(domain);
    while (asked.count > 0 && splits.depth < MAX_LEVELS - 1 && splits.blocks.count < most) {
        bool *accepted = ask(poll, asked.at, asked.count);
        BlockList children = {0};
        for (int i = 0; i < asked.count && splits.blocks.count < most; i++) {
            if (accepted[i]) {
                LIST_PUSH(splits.blocks, asked.at[i]);
                block_push_children(domain, asked.at[i], &children);
            }
        }
        splits.depth += children.count > 0;
        free(accepted);
        free(asked.at);
        asked = children;
    }
    free(asked.at);
    return splits;
}

int poll_count(const Poll *poll, const LayoutLevel *level) {
    bool *accepted = ask(poll, level->blocks, level->count);
    int count = 0;
    for (int b = 0; b < level->count; b++)
        count += accepted[b];
    free(accepted);
    return count;
}
