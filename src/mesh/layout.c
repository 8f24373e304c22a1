#include "mesh/layout.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "mesh/lattice.h"

#include <p4est_base.h>
#include <sc_search.h>
#include <stdint.h>
#include <string.h>

static bool has_all_neighbours(const Layout *layout, BlockId block) {
    FOR_BOX (step, ((const int[]){3, 3, 3})) {
        BlockId neighbour = block;
        FOR_AXES (d)
            neighbour.at[d] += step[d] - 1;
        if (block_fold(&layout->domain, &neighbour) && layout_find(layout, neighbour) < 0)
            return false;
    }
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
    *level = (LayoutLevel){.count = found.count,
                           .blocks = found.at,
                           .is_leaf = NEW(bool, found.count),
                           .cost_before = NEW(int64_t, found.count + 1)};
    for (int b = 0; b < found.count && lattice_contains(extent, found.at[b].at); b++) {
        level->is_leaf[b] = true;
        level->cost_before[b + 1] =
            level->cost_before[b] + block_cost(&layout->domain, found.at[b]);
        key_map_set(&level->index, found.at[b].at, b);
    }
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
    layout->holders = 1;
    for (int level = 0; level <= finest; level++) {
        if (!add_level(layout, blocks, count)) {
            layout_destroy(layout);
            return NULL;
        }
    }
    return layout;
}

Layout *layout_copy(const Layout *layout) {
    Layout *shared = (Layout *)layout;
    shared->holders++;
    return shared;
}

void layout_destroy(Layout *layout) {
    if (!layout || --layout->holders > 0)
        return;
    for (int l = 0; l < layout->level_count; l++) {
        LayoutLevel *level = &layout->levels[l];
        free(level->blocks);
        free(level->is_leaf);
        free(level->cost_before);
        key_map_release(&level->index);
    }
    free(layout);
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

// As p4est cuts its own partition by weights, but for one level, and rounded up, so that the first
// rank has a block of every level.
int layout_first_block(const Layout *layout, int level, int rank, int ranks) {
    const LayoutLevel *shared = &layout->levels[level];
    const size_t count = (size_t)shared->count;
    const uint64_t total = shared->cost_before[count];
    const uint64_t cut = total - p4est_partition_cut_uint64(total, ranks - rank, ranks);
    return (int)sc_search_lower_bound64((int64_t)cut, shared->cost_before, count + 1, count / 2);
}

int layout_owner(const Layout *layout, int level, int block, int ranks) {
    const LayoutLevel *shared = &layout->levels[level];
    return (int)(shared->cost_before[block] * ranks / shared->cost_before[shared->count]);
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
