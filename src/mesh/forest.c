#include "mesh/forest.h"

#include "base/error.h"
#include "mesh/lattice.h"

#include <limits.h>
#include <p8est_extended.h>
#include <string.h>

#ifndef P4EST_ENABLE_MPI
#error "This p4est was built without MPI; configure it with --enable-mpi"
#endif

struct Forest {
    Domain domain;
    p8est_connectivity_t *brick;
    p8est_t *trees;
    BlockList splits;
    KeyMap is_split[MAX_LEVELS]; // the same, while p4est asks for them
    Layout *layout;
};

// A brick of trees cannot be glued to itself by a half turn, so then it spans both halves, and x
// may come out negative.
static BlockId block_of(const p8est_t *forest, p4est_topidx_t tree,
                        const p8est_quadrant_t *octant) {
    const Domain *domain = &((const Forest *)forest->user_pointer)->domain;
    const p8est_connectivity_t *brick = forest->connectivity;
    const double *corner = &brick->vertices[3L * brick->tree_to_vertex[8L * tree]];
    const int within[3] = {octant->x, octant->y, octant->z};
    BlockId block = {(unsigned char)octant->level, {0}};
    FOR_AXES (d) {
        int root = (int)corner[d] - (domain->axis[d] == AXIS_HALF_TURN ? domain->roots[d] : 0);
        block.at[d] = root * (1 << block.level) + within[d] / P8EST_QUADRANT_LEN(block.level);
    }
    return block;
}

// Along a Killing direction only the lowest layer of octants stands for blocks.
static bool is_block(const Domain *domain, BlockId block) {
    int extent[3];
    lattice_extent(domain, block.level, 1, extent);
    return lattice_contains(extent, block.at);
}

static bool is_wanted_split(const Forest *forest, BlockId block) {
    int extent[3];
    lattice_extent(&forest->domain, block.level, 1, extent);
    lattice_reflect(&forest->domain, extent, block.at);
    return key_map_get(&forest->is_split[block.level], block.at) >= 0;
}

static int should_refine(p8est_t *trees, p4est_topidx_t tree, p8est_quadrant_t *octant) {
    return is_wanted_split(trees->user_pointer, block_of(trees, tree, octant));
}

static int should_coarsen(p8est_t *trees, p4est_topidx_t tree, p8est_quadrant_t *family[]) {
    p8est_quadrant_t parent = *family[0];
    parent.level--;
    return !should_refine(trees, tree, &parent);
}

// This rank's leaves, each with the ancestors of which it is the first descendant.
static BlockList local_blocks(p8est_t *forest, const Domain *domain) {
    BlockList blocks = {0};
    for (p4est_topidx_t t = forest->first_local_tree; t <= forest->last_local_tree; t++) {
        sc_array_t *octants = &p8est_tree_array_index(forest->trees, t)->quadrants;
        for (size_t i = 0; i < octants->elem_count; i++) {
            BlockId block = block_of(forest, t, p8est_quadrant_array_index(octants, i));
            if (!is_block(domain, block))
                continue;
            LIST_PUSH(blocks, block);
            while (block.level > 0 && (block.at[0] | block.at[1] | block.at[2]) % 2 == 0) {
                block = block_parent(block);
                LIST_PUSH(blocks, block);
            }
        }
    }
    return blocks;
}

static Layout *gather(MPI_Comm comm, const Domain *domain, const BlockList *mine) {
    int ranks;
    MPI_Comm_size(comm, &ranks);
    int *counts = NEW(int, ranks), *starts = NEW(int, ranks + 1);
    MPI_Allgather(&mine->count, 1, MPI_INT, counts, 1, MPI_INT, comm);
    for (int r = 0; r < ranks; r++)
        starts[r + 1] = starts[r] + counts[r];
    MPI_Datatype type;
    MPI_Type_contiguous(sizeof(BlockId), MPI_BYTE, &type);
    MPI_Type_commit(&type);
    BlockId *all = NEW(BlockId, starts[ranks]);
    MPI_Allgatherv(mine->at, mine->count, type, all, counts, starts, type, comm);
    Layout *layout = layout_from_blocks(domain, all, starts[ranks]);
    MPI_Type_free(&type);
    free(all);
    free(counts);
    free(starts);
    return layout;
}

static void list_blocks(Forest *forest) {
    BlockList mine = local_blocks(forest->trees, &forest->domain);
    layout_destroy(forest->layout);
    forest->layout = gather(forest->trees->mpicomm, &forest->domain, &mine);
    free(mine.at);
    if (!forest->layout)
        error_abort("the forest is not balanced; this is a bug");
}

Forest *forest_create(MPI_Comm comm, const Domain *domain) {
    sc_set_log_defaults(stderr, NULL, SC_LP_ERROR);
    const AxisKind *axis = domain->axis;
    Forest *forest = NEW(Forest, 1);
    forest->domain = *domain;
    forest->brick = p8est_connectivity_new_brick(
        domain->roots[0] * (axis[0] == AXIS_HALF_TURN ? 2 : 1), domain->roots[1], domain->roots[2],
        axis[0] == AXIS_PERIODIC, axis[1] == AXIS_PERIODIC, axis[2] == AXIS_PERIODIC);
    forest->trees = p8est_new(comm, forest->brick, 0, NULL, forest);
    list_blocks(forest);
    return forest;
}

void forest_destroy(Forest *forest) {
    if (!forest)
        return;
    free(forest->splits.at);
    layout_destroy(forest->layout);
    p8est_destroy(forest->trees);
    p8est_connectivity_destroy(forest->brick);
    free(forest);
}

// A family is joined only if one rank holds all of it, and joining makes new families.
static void coarsen(p8est_t *trees) {
    p4est_gloidx_t before = 0;
    do {
        before = trees->global_num_quadrants;
        p8est_partition(trees, 1, NULL);
        p8est_coarsen(trees, 1, should_coarsen, NULL);
    } while (trees->mpisize > 1 && trees->global_num_quadrants < before);
}

bool forest_follow(Forest *forest, const Splits *splits) {
    const BlockList *blocks = &splits->blocks;
    if (blocks->count == forest->splits.count &&
        (blocks->count == 0 ||
         memcmp(blocks->at, forest->splits.at, (size_t)blocks->count * sizeof(BlockId)) == 0))
        return false;
    free(forest->splits.at);
    forest->splits = (BlockList){COPY_OF(blocks->at, blocks->count), blocks->count, blocks->count};
    for (int i = 0; i < blocks->count; i++)
        key_map_set(&forest->is_split[blocks->at[i].level], blocks->at[i].at, 0);
    coarsen(forest->trees);
    p8est_refine_ext(forest->trees, 1, MAX_LEVELS - 1, should_refine, NULL, NULL);
    p8est_partition(forest->trees, 0, NULL);
    p8est_balance(forest->trees, P8EST_CONNECT_FULL, NULL);
    for (int level = 0; level < MAX_LEVELS; level++)
        key_map_release(&forest->is_split[level]);
    list_blocks(forest);
    return true;
}

const Layout *forest_layout(const Forest *forest) {
    return forest->layout;
}

Layout *layout_grow(MPI_Comm comm, const Domain *domain,
                    bool (*split)(BlockId block, const void *context), const void *context) {
    Forest *forest = forest_create(comm, domain);
    Splits splits = poll_splits(&(Poll){comm, forest->layout, split, context}, INT_MAX);
    forest_follow(forest, &splits);
    Layout *layout = layout_copy(forest->layout);
    free(splits.blocks.at);
    forest_destroy(forest);
    return layout;
}
