#include "mesh/transfer.h"

#include "base/error.h"
#include "base/threads.h"
#include "mesh/lattice.h"

// The targets are covered with patches, so that intermediate results are shared but stay in cache.
// A patch is a box of coarse cubes; one pass for each axis takes it from one level to the other.
enum {
    PATCH_SIDE = 8,
    PATCH_VOLUME = 64,
    HALF_WORKSPACE = TRANSFER_WORKSPACE / 2,
    DISCARD = TRANSFER_WORKSPACE - 1, // takes the halves of a prolongation that nobody wants
};

// Prolongation makes two cubes from five; restriction makes the first from the first four.
_Static_assert(PROLONGATION_REACH == 2 && RESTRICTION_REACH == 1, "the kernels read these cubes");
typedef struct {
    int from[5], to[2];
} Operation;

typedef struct {
    int axis, first_operation, operations;
    bool first, last; // of its patch
} Pass;

struct Transfer {
    TransferKind kind;
    LIST(int) patches; // the first pass of each
    LIST(Pass) passes;
    LIST(Operation) operations;
};

typedef struct {
    Transfer *transfer;
    Slots *source;
    KeyMap targets;
    KeyMap waiting; // 1 for each coarse cube that no patch has taken yet
} Planner;

// A patch on its way between the levels.
typedef struct {
    int lower[3], size[3];
    int workspace; // where its values are, after the first pass
} TransferPatch;

static bool is_killing(const Planner *planner, int axis) {
    return planner->source->layout->domain.axis[axis] == AXIS_KILLING;
}

typedef enum { IN_SOURCE, IN_WORKSPACE, IN_TARGET } Store;

// The slots of all of a stage's cubes, x fastest.
static int *stage_slots(Planner *planner, const TransferPatch *stage, Store store) {
    int *slots = NEW(int, lattice_volume(stage->size)), count = 0;
    FOR_BOX (within, stage->size) {
        int at[3];
        FOR_AXES (d)
            at[d] = stage->lower[d] + within[d];
        slots[count] = store == IN_SOURCE   ? slots_need(planner->source, at)
                       : store == IN_TARGET ? key_map_get(&planner->targets, at)
                                            : stage->workspace + count;
        count++;
    }
    return slots;
}

static TransferPatch plan_pass(Planner *planner, const TransferPatch *patch,
                               const TransferPatch *before, Pass pass) {
    const int d = pass.axis, prolong = planner->transfer->kind == PROLONGATION;
    const int reads = prolong ? 5 : 4, writes = prolong ? 2 : 1;
    pass.first_operation = planner->transfer->operations.count;
    TransferPatch after = *before;
    after.lower[d] = patch->lower[d] * writes;
    after.size[d] = patch->size[d] * writes;
    after.workspace = pass.first ? 0 : HALF_WORKSPACE;
    if (!pass.last && lattice_volume(after.size) > HALF_WORKSPACE)
        error_abort("a transfer's patch overruns its workspace; this is a bug");
    int *from = stage_slots(planner, before, pass.first ? IN_SOURCE : IN_WORKSPACE);
    int *to = stage_slots(planner, &after, pass.last ? IN_TARGET : IN_WORKSPACE);
    int size[3] = {before->size[0], before->size[1], before->size[2]};
    size[d] = patch->size[d];
    FOR_BOX (at, size) {
        Operation operation = {{0}, {0}};
        int cube[3] = {at[0], at[1], at[2]};
        for (int i = 0; i < reads; i++) {
            cube[d] = at[d] * (prolong ? 1 : 2) + i;
            operation.from[i] = from[lattice_index(cube, before->size)];
        }
        for (int i = 0; i < writes; i++) {
            cube[d] = at[d] * writes + i;
            operation.to[i] = to[lattice_index(cube, after.size)];
        }
        LIST_PUSH(planner->transfer->operations, operation);
    }
    free(from);
    free(to);
    pass.operations = lattice_volume(size);
    LIST_PUSH(planner->transfer->passes, pass);
    return after;
}

static void plan_patch(Planner *planner, const TransferPatch *patch) {
    const bool prolong = planner->transfer->kind == PROLONGATION;
    TransferPatch stage = *patch;
    int axes[3], count = 0;
    // The thinnest axis goes first, since that shrinks the data most.
    for (int size = 1; size <= PATCH_SIDE; size++) {
        FOR_AXES (d) {
            if (patch->size[d] != size || is_killing(planner, d))
                continue;
            axes[count++] = d;
            stage.lower[d] = prolong ? patch->lower[d] - PROLONGATION_REACH
                                     : 2 * patch->lower[d] - RESTRICTION_REACH;
            stage.size[d] =
                prolong ? size + 2 * PROLONGATION_REACH : 2 * (size + RESTRICTION_REACH);
        }
    }
    LIST_PUSH(planner->transfer->patches, planner->transfer->passes.count);
    for (int i = 0; i < count; i++)
        stage = plan_pass(planner, patch, &stage,
                          (Pass){.axis = axes[i], .first = i == 0, .last = i == count - 1});
}

// Takes the next layer of a patch along an axis, if all of it is waiting.
static bool extend(Planner *planner, TransferPatch *patch, int axis) {
    int layer[3] = {patch->size[0], patch->size[1], patch->size[2]};
    layer[axis] = 1;
    int side = planner->transfer->kind == PROLONGATION ? PATCH_SIDE : PATCH_SIDE / 2;
    if (patch->size[axis] == side ||
        lattice_volume(patch->size) + lattice_volume(layer) > PATCH_VOLUME)
        return false;
    for (int take = 0; take < 2; take++) {
        FOR_BOX (within, layer) {
            int at[3];
            FOR_AXES (d)
                at[d] = patch->lower[d] + (d == axis ? patch->size[d] : within[d]);
            if (take)
                key_map_set(&planner->waiting, at, 0);
            else if (key_map_get(&planner->waiting, at) != 1)
                return false;
        }
    }
    patch->size[axis]++;
    return true;
}

static int compare_corners(const void *left, const void *right) {
    const TransferPatch *a = left, *b = right;
    for (int d = 2; d >= 0; d--)
        if (a->lower[d] != b->lower[d])
            return a->lower[d] < b->lower[d] ? -1 : 1;
    return 0;
}

Transfer *transfer_create(TransferKind kind, Slots *source, const Site *targets, int count) {
    Planner planner = {.transfer = NEW(Transfer, 1), .source = source};
    planner.transfer->kind = kind;
    TransferPatch *seeds = NEW(TransferPatch, count);
    int seed_count = 0;
    for (int i = 0; i < count; i++) {
        key_map_set(&planner.targets, targets[i].at, targets[i].slot);
        TransferPatch seed = {.size = {1, 1, 1}};
        FOR_AXES (d)
            seed.lower[d] = targets[i].at[d] / (kind == PROLONGATION ? 2 : 1);
        if (key_map_get(&planner.waiting, seed.lower) == 1)
            continue;
        key_map_set(&planner.waiting, seed.lower, 1);
        seeds[seed_count++] = seed;
    }
    qsort(seeds, (size_t)seed_count, sizeof *seeds, compare_corners);
    for (TransferPatch *patch = seeds; patch < seeds + seed_count; patch++) {
        if (key_map_get(&planner.waiting, patch->lower) != 1)
            continue;
        key_map_set(&planner.waiting, patch->lower, 0);
        for (bool grew = true; grew;) {
            grew = false;
            FOR_AXES (d)
                grew = extend(&planner, patch, d) || grew;
        }
        plan_patch(&planner, patch);
    }
    free(seeds);
    key_map_release(&planner.targets);
    key_map_release(&planner.waiting);
    return planner.transfer;
}

void transfer_destroy(Transfer *transfer) {
    if (!transfer)
        return;
    free(transfer->patches.at);
    free(transfer->passes.at);
    free(transfer->operations.at);
    free(transfer);
}

// Lagrange interpolation to a quarter of a cell on either side, split into its even and odd parts.
ALWAYS_INLINE void prolong_cube(const Cube *const row[5], int v, int axis, Cube *const halves[2]) {
    static const double centre = 15015.0 / 16384;
    static const double even[3] = {3003.0 / 65536, -143.0 / 32768, 21.0 / 65536};
    static const double odd[3] = {3003.0 / 16384, -143.0 / 4096, 63.0 / 16384};
    Cube coarse[5], below, above;
    UNROLL for (int i = 0; i < 5; i++) cube_load(&coarse[i], &row[i][v]);
    FOR_PARTS (p) {
        Line line = cube_line(coarse, axis, p);
        Real mean = centre * line.centre, slope = {0};
        UNROLL for (int i = 0; i < 3; i++) {
            mean += even[i] * (line.ahead[i] + line.behind[i]);
            slope += odd[i] * (line.ahead[i] - line.behind[i]);
        }
        below.part[p] = mean - slope;
        above.part[p] = mean + slope;
    }
    FOR_PARTS (p) {
        halves[0][v].part[p] = cube_layers(&below, 0, &above, 0, axis, p);
        halves[1][v].part[p] = cube_layers(&below, 1, &above, 1, axis, p);
    }
}

// Lagrange interpolation to the middle of six cells.
ALWAYS_INLINE void restrict_cube(const Cube *const row[5], int v, int axis, Cube *coarse) {
    FOR_PARTS (p) {
        Real fine[6];
        UNROLL for (int i = 0; i < 6; i++) fine[i] =
            cube_layers(&row[i / 2][v], i % 2, &row[i / 2 + 1][v], i % 2, axis, p);
        coarse[v].part[p] = 150.0 / 256 * (fine[2] + fine[3]) - 25.0 / 256 * (fine[1] + fine[4]) +
                            3.0 / 256 * (fine[0] + fine[5]);
    }
}

// The slots of one operation.
typedef struct {
    const Cube *row[5];
    Cube *results[2];
} OperationSlots;

ALWAYS_INLINE void operate(TransferKind kind, const OperationSlots *now, const OperationSlots *next,
                           int variables, int axis) {
    for (int v = 0; v < variables; v++) {
        // A slot is too short for the processor to learn to fetch it ahead.
        UNROLL for (int j = 0; j < 5; j++) __builtin_prefetch(&next->row[j][v], 0, 2);
        UNROLL for (int j = 0; j < 2; j++) __builtin_prefetch(&next->results[j][v], 0, 2);
        if (kind == PROLONGATION)
            prolong_cube(now->row, v, axis, now->results);
        else
            restrict_cube(now->row, v, axis, now->results[0]);
    }
}

ALWAYS_INLINE OperationSlots slots_of(const Operation *operation, size_t stride, const Cube *input,
                                      Cube *output, Cube *discard) {
    OperationSlots slots;
    UNROLL for (int j = 0; j < 5; j++) slots.row[j] = input + operation->from[j] * stride;
    UNROLL for (int j = 0; j < 2; j++) slots.results[j] =
        operation->to[j] < 0 ? discard : output + operation->to[j] * stride;
    return slots;
}

// Takes `count` of the variables, from those to which the arrays point.
static void apply_pass(const Transfer *transfer, const Pass *pass, size_t stride, int count,
                       const Cube *input, Cube *output, Cube *discard) {
    const Operation *operation = transfer->operations.at + pass->first_operation;
    for (int k = 1; k <= pass->operations; k++, operation++) {
        const OperationSlots now = slots_of(operation, stride, input, output, discard);
        const OperationSlots next =
            slots_of(operation + (k < pass->operations), stride, input, output, discard);
        if (pass->axis == 0)
            operate(transfer->kind, &now, &next, count, 0);
        else if (pass->axis == 1)
            operate(transfer->kind, &now, &next, count, 1);
        else
            operate(transfer->kind, &now, &next, count, 2);
    }
}

// A small level has too few patches for many threads, so these then share out the variables too.
static int variable_groups(int patches, int variables) {
    enum { TURNS_PER_THREAD = 3 };
    const int groups = 1 + TURNS_PER_THREAD * (threads_count() - 1) / (patches + 1);
    return groups < variables ? groups : variables;
}

void transfer_apply(const Transfer *transfer, int variables, const Cube *from, Cube *to,
                    Cube *workspaces) {
    const int groups = variable_groups(transfer->patches.count, variables);
    const size_t stride = (size_t)variables;
    SHARE_IN_TURN(1)
    for (int turn = 0; turn < transfer->patches.count * groups; turn++) {
        const int first = turn % groups * variables / groups;
        const int count = (turn % groups + 1) * variables / groups - first;
        Cube *workspace = workspaces + (size_t)threads_index() * TRANSFER_WORKSPACE * stride;
        const Pass *pass = &transfer->passes.at[transfer->patches.at[turn / groups]];
        do
            apply_pass(transfer, pass, stride, count, pass->first ? from + first : workspace,
                       pass->last ? to + first : workspace, workspace + DISCARD * stride);
        while (!(pass++)->last);
    }
}
