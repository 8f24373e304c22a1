// A block is split if that is wanted, or if a split block of the next finer level touches it or
// lies in it. So a change spreads only to coarser levels, and only to the parents of its
// neighbours.
#include "mesh/rebalance.h"

#include "mesh/lattice.h"

typedef struct {
    const Layout *layout;
    KeyMap splits[MAX_LEVELS]; // 1 or 0 for each block that has been judged anew
} Verdicts;

static bool was_split(const Layout *layout, BlockId block) {
    const int b = layout_find(layout, block);
    return b >= 0 && !layout->levels[block.level].is_leaf[b];
}

static bool is_split(const Verdicts *verdicts, BlockId block) {
    const int verdict = key_map_get(&verdicts->splits[block.level], block.at);
    return verdict < 0 ? was_split(verdicts->layout, block) : verdict;
}

static bool touches_finer_split(const Verdicts *verdicts, BlockId block) {
    FOR_BOX (step, ((const int[]){4, 4, 4})) {
        BlockId finer = {block.level + 1, {0}};
        FOR_AXES (d)
            finer.at[d] = 2 * block.at[d] + step[d] - 1;
        if (block_fold(&verdicts->layout->domain, &finer) && is_split(verdicts, finer))
            return true;
    }
    return false;
}

static void add_parents_of_neighbours(const Domain *domain, BlockId block, BlockList *list) {
    BlockId neighbours[MAX_NEIGHBOURHOOD];
    const int count = block_neighbourhood(domain, block, neighbours);
    for (int n = 0; n < count; n++)
        LIST_PUSH(*list, block_parent(neighbours[n]));
}

BlockList rebalance(const Layout *layout, const KeyMap wanted[MAX_LEVELS],
                    const BlockList *changed) {
    Verdicts verdicts = {.layout = layout};
    BlockList doubtful = {0}, toggled = {0};
    for (int i = 0; i < changed->count; i++)
        LIST_PUSH(doubtful, changed->at[i]);
    for (int l = MAX_LEVELS - 2; l >= 0; l--) {
        for (int i = 0; i < doubtful.count; i++) {
            const BlockId block = doubtful.at[i];
            if (block.level != l || key_map_get(&verdicts.splits[l], block.at) >= 0)
                continue;
            const bool split =
                key_map_get(&wanted[l], block.at) >= 0 || touches_finer_split(&verdicts, block);
            key_map_set(&verdicts.splits[l], block.at, split);
            if (split == was_split(layout, block))
                continue;
            LIST_PUSH(toggled, block);
            if (l > 0)
                add_parents_of_neighbours(&layout->domain, block, &doubtful);
        }
    }
    for (int l = 0; l < MAX_LEVELS; l++)
        key_map_release(&verdicts.splits[l]);
    free(doubtful.at);
    return toggled;
}
