#include "mesh/layout.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "mesh/lattice.h"

#include <stdint.h>
#include <string.h>

static bool has_all_neighbours(const Layout *layout, BlockId block) {
    BlockId neighbours[MAX_NEIGHBOURHOOD];
    const int count = block_neighbourhood(&layout->domain, block, neighbours);
    for (int n = 0; n < count; n++)
        if (layout_find(layout, neighbours[n]) < 0)
            return false;
    return true;
}

// Marks the parents of a level's blocks. False unless those are whole families, properly nested.
static bool link_to_parents(Layout *layout, int level) {
    const LayoutLevel *fine = &layout->levels[level];
    LayoutLevel *coarse = &layout->levels[level - 1];
    int parents = 0;
    for (int b = 0; b < fine->count; b++) {
        int parent = layout_find(layout, block_parent(fine->blocks[b]));
        if (parent < 0)
            return false;
        if (!coarse->is_leaf[parent])
            continue;
        coarse->is_leaf[parent] = false;
        parents++;
        if (!has_all_neighbours(layout, coarse->blocks[parent]))
            return false;
    }
    return parents * block_child_count(&layout->domain) == fine->count;
}

// A frozen cell is only copied, which takes about a sixteenth of the time of stepping it.
static int block_cost(const Domain *domain, BlockId block) {
    enum { SIDE = 4, SAMPLES = SIDE * SIDE * SIDE, STEPPED = 16, FROZEN = 1 };
    const Box box = block_box(domain, block);
    const double limit = square(domain->frozen_radius);
    double farthest = 0;
    FOR_AXES (d)
        farthest += fmax(square(box.lower[d]), square(box.upper[d]));
    if (limit == 0 || farthest <= limit)
        return SAMPLES * STEPPED;
    int cost = 0;
    FOR_BOX (at, ((const int[]){SIDE, SIDE, SIDE})) {
        double radius_squared = 0;
        FOR_AXES (d)
            radius_squared +=
                square(box.lower[d] + (box.upper[d] - box.lower[d]) * (at[d] + 0.5) / SIDE);
        cost += radius_squared <= limit ? STEPPED : FROZEN;
    }
    return cost;
}

static LayoutLevel level_with_room(int blocks) {
    LayoutLevel level = {.blocks = NEW(BlockId, blocks),
                         .is_leaf = NEW(bool, blocks),
                         .index = key_map_with_room(blocks),
                         .cost_before = NEW(int64_t, blocks + 1),
                         .holders = NEW(int, 1)};
    *level.holders = 1;
    return level;
}

static void append(LayoutLevel *level, BlockId block, bool is_leaf, int64_t cost) {
    const int b = level->count++;
    level->blocks[b] = block;
    level->is_leaf[b] = is_leaf;
    level->cost_before[b + 1] = level->cost_before[b] + cost;
    key_map_set(&level->index, block.at, b);
}

static bool add_level(Layout *layout, const BlockId *blocks, int count) {
    int number = layout->level_count++, extent[3];
    lattice_extent(&layout->domain, number, 1, extent);
    BlockList found = {0};
    for (int b = 0; b < count; b++)
        if (blocks[b].level == number)
            LIST_PUSH(found, blocks[b]);
    if (found.count == 0)
        return false;
    qsort(found.at, (size_t)found.count, sizeof *found.at, block_compare);
    LayoutLevel *level = &layout->levels[number];
    *level = level_with_room(found.count);
    for (int b = 0; b < found.count && lattice_contains(extent, found.at[b].at); b++)
        append(level, found.at[b], true, block_cost(&layout->domain, found.at[b]));
    free(found.at);
    if (level->index.count != found.count)
        return false;
    return number == 0 ? level->count == lattice_volume(extent) : link_to_parents(layout, number);
}

Layout *layout_from_blocks(const Domain *domain, const BlockId *blocks, int count) {
    int finest = 0;
    for (int b = 0; b < count; b++) {
        if (blocks[b].level < 0 || blocks[b].level >= MAX_LEVELS)
            return NULL;
        finest = blocks[b].level > finest ? blocks[b].level : finest;
    }
    Layout *layout = NEW(Layout, 1);
    layout->domain = *domain;
    for (int level = 0; level <= finest; level++) {
        if (!add_level(layout, blocks, count)) {
            layout_destroy(layout);
            return NULL;
        }
    }
    return layout;
}

Layout *layout_copy(const Layout *layout) {
    for (int l = 0; l < layout->level_count; l++)
        ++*layout->levels[l].holders;
    return COPY_OF(layout, 1);
}

static void release_level(LayoutLevel *level) {
    if (level->holders && --*level->holders == 0) {
        free(level->holders);
        free(level->blocks);
        free(level->is_leaf);
        free(level->cost_before);
        key_map_release(&level->index);
    }
    *level = (LayoutLevel){0};
}

void layout_destroy(Layout *layout) {
    if (!layout)
        return;
    for (int l = 0; l < layout->level_count; l++)
        release_level(&layout->levels[l]);
    free(layout);
}

// Makes the level anew, and so unshared: without those of the sorted blocks that it has, and with
// the others as leaves.
static void toggle_blocks(const Domain *domain, LayoutLevel *level, const BlockList *toggled) {
    LayoutLevel old = *level;
    *level = level_with_room(old.count + toggled->count);
    for (int b = 0, t = 0; b < old.count || t < toggled->count;) {
        const int order = t == toggled->count ? -1
                          : b == old.count    ? 1
                                              : block_compare(&old.blocks[b], &toggled->at[t]);
        if (order < 0)
            append(level, old.blocks[b], old.is_leaf[b],
                   old.cost_before[b + 1] - old.cost_before[b]);
        if (order > 0)
            append(level, toggled->at[t], true, block_cost(domain, toggled->at[t]));
        b += order <= 0;
        t += order >= 0;
    }
    release_level(&old);
}

void layout_toggle_splits(Layout *layout, const BlockList *toggled) {
    const Domain *domain = &layout->domain;
    for (int l = 0; l < MAX_LEVELS; l++) {
        BlockList own = {0}, children = {0};
        for (int i = 0; i < toggled->count; i++) {
            const BlockId block = toggled->at[i];
            if (block.level == l)
                LIST_PUSH(own, block);
            if (block.level == l - 1)
                block_push_children(domain, block, &children);
        }
        LayoutLevel *level = &layout->levels[l];
        if (children.count > 0)
            qsort(children.at, (size_t)children.count, sizeof *children.at, block_compare);
        if (own.count + children.count > 0)
            toggle_blocks(domain, level, &children);
        for (int i = 0; i < own.count; i++) {
            const int b = key_map_get(&level->index, own.at[i].at);
            if (b >= 0) // or else it went with its parent's split
                level->is_leaf[b] = !level->is_leaf[b];
        }
        if (level->count > 0)
            layout->level_count = l + 1;
        else
            release_level(level);
        free(own.at);
        free(children.at);
    }
}

int layout_find(const Layout *layout, BlockId block) {
    if (block.level >= layout->level_count)
        return -1;
    return key_map_get(&layout->levels[block.level].index, block.at);
}

bool layout_equal(const Layout *a, const Layout *b) {
    if (a->level_count != b->level_count)
        return false;
    for (int l = 0; l < a->level_count; l++) {
        const LayoutLevel *left = &a->levels[l], *right = &b->levels[l];
        if (left->blocks == right->blocks)
            continue;
        if (left->count != right->count ||
            memcmp(left->blocks, right->blocks, (size_t)left->count * sizeof(BlockId)) != 0)
            return false;
    }
    return true;
}

int layout_leaf_count(const Layout *layout) {
    int leaves = 0;
    for (int l = 0; l < layout->level_count; l++)
        for (int b = 0; b < layout->levels[l].count; b++)
            leaves += layout->levels[l].is_leaf[b];
    return leaves;
}

int layout_owner(const Layout *layout, int level, int block, int ranks) {
    const LayoutLevel *shared = &layout->levels[level];
    return (int)(shared->cost_before[block] * ranks / shared->cost_before[shared->count]);
}

int layout_first_block(const Layout *layout, int level, int rank, int ranks) {
    int first = 0, last = layout->levels[level].count;
    while (first < last) {
        const int middle = first + (last - first) / 2;
        if (layout_owner(layout, level, middle, ranks) < rank)
            first = middle + 1;
        else
            last = middle;
    }
    return first;
}

BlockId layout_leaf_at(const Layout *layout, const double point[3]) {
    const Domain *domain = &layout->domain;
    const double x[3] = {domain_is_axisymmetric(domain) ? hypot(point[0], point[1]) : point[0],
                         point[1], point[2]};
    for (int level = layout->level_count - 1; level >= 0; level--) {
        BlockId block = {level, {0}};
        FOR_AXES (d) {
            if (domain->axis[d] == AXIS_KILLING)
                continue;
            int extent = domain->roots[d] << level;
            double place = (x[d] - domain->lower[d]) / domain_block_width(domain, level);
            if (!(place >= 0 && place <= extent))
                return (BlockId){.level = -1};
            block.at[d] = place < extent ? (int)place : extent - 1;
        }
        if (layout_find(layout, block) >= 0)
            return block;
    }
    return (BlockId){.level = -1};
}

double layout_spacing_at(const Layout *layout, const double point[3]) {
    double x[3] = {point[0], point[1], point[2]};
    domain_fold(&layout->domain, x);
    BlockId leaf = layout_leaf_at(layout, x);
    return leaf.level < 0 ? NAN : domain_spacing(&layout->domain, leaf.level);
}
