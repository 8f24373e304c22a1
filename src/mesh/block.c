#include "mesh/block.h"

#include "mesh/lattice.h"

Box block_box(const Domain *domain, BlockId block) {
    Box box = {{0}, {0}};
    double width = domain_block_width(domain, block.level);
    FOR_AXES (d) {
        if (domain->axis[d] != AXIS_KILLING) {
            box.lower[d] = domain->lower[d] + block.at[d] * width;
            box.upper[d] = box.lower[d] + width;
        }
    }
    return box;
}

int block_compare(const void *left, const void *right) {
    const BlockId *a = left, *b = right;
    int axis = 0;
    unsigned highest = 0;
    FOR_AXES (d) {
        unsigned differs = (unsigned)(a->at[d] ^ b->at[d]);
        bool has_lower_top_bit = differs < highest && differs < (differs ^ highest);
        if (!has_lower_top_bit) {
            axis = d;
            highest = differs;
        }
    }
    return (a->at[axis] > b->at[axis]) - (a->at[axis] < b->at[axis]);
}

BlockId block_parent(BlockId block) {
    return (BlockId){block.level - 1, {block.at[0] / 2, block.at[1] / 2, block.at[2] / 2}};
}

int block_child_count(const Domain *domain) {
    int count = 1;
    FOR_AXES (d)
        count *= domain->axis[d] == AXIS_KILLING ? 1 : 2;
    return count;
}

BlockId block_child(const Domain *domain, BlockId block, int number) {
    BlockId child = {block.level + 1, {0}};
    FOR_AXES (d) {
        if (domain->axis[d] == AXIS_KILLING)
            continue;
        child.at[d] = 2 * block.at[d] + number % 2;
        number /= 2;
    }
    return child;
}

void block_push_children(const Domain *domain, BlockId block, BlockList *list) {
    for (int c = 0; c < block_child_count(domain); c++)
        LIST_PUSH(*list, block_child(domain, block, c));
}

BlockList block_roots(const Domain *domain) {
    BlockList roots = {0};
    FOR_BOX (at, domain->roots)
        LIST_PUSH(roots, (BlockId){0, {at[0], at[1], at[2]}});
    return roots;
}

bool block_fold(const Domain *domain, BlockId *block) {
    int extent[3];
    lattice_extent(domain, block->level, 1, extent);
    lattice_wrap(domain, extent, block->at);
    lattice_reflect(domain, extent, block->at);
    return lattice_contains(extent, block->at);
}
