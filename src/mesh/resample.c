#include "mesh/resample.h"

#include "base/threads.h"
#include "mesh/interpolate.h"

enum { CUBES_PER_ROUND = 2048 };

typedef struct {
    double x[3];
    int rank; // that holds the point in the source
    int slot, cell;
} Wish;

typedef LIST(Wish) Wishes;

static int compare_ranks(const void *left, const void *right) {
    return ((const Wish *)left)->rank - ((const Wish *)right)->rank;
}

// The cells of a round's cubes that lie on the source's grid, in the order of their ranks.
static Wishes list_wishes(const Slots *slots, const Layout *source, int first) {
    const int *side = slots->side, per_block = lattice_volume(side);
    Wishes wishes = {0};
    for (int slot = first; slot < slots->owned && slot < first + CUBES_PER_ROUND; slot++) {
        const int n = slot % per_block;
        const int within[3] = {n % side[0], n / side[0] % side[1], n / side[0] / side[1]};
        Cube x[3];
        cube_positions(&slots->layout->domain, slots->level,
                       slots_site(slots, slot / per_block, within).at, x);
        for (int c = 0; c < CUBE_CELLS; c++) {
            Wish wish = {{x[0].cell[c], x[1].cell[c], x[2].cell[c]}, .slot = slot, .cell = c};
            domain_fold(&source->domain, wish.x);
            const BlockId leaf = layout_leaf_at(source, wish.x);
            if (leaf.level < 0)
                continue;
            wish.rank = layout_owner(source, leaf.level, layout_find(source, leaf), slots->ranks);
            LIST_PUSH(wishes, wish);
        }
    }
    if (wishes.count > 0)
        qsort(wishes.at, (size_t)wishes.count, sizeof *wishes.at, compare_ranks);
    return wishes;
}

// How many items go to each rank, or come from it, and where they start.
typedef struct {
    int *counts, *starts, total;
} Shares;

static void add_up(Shares *shares, int ranks) {
    shares->starts = NEW(int, ranks);
    for (int r = 0; r < ranks; shares->total += shares->counts[r++])
        shares->starts[r] = shares->total;
}

// Collective. Returns the items that have come. Release with free.
static void *trade(MPI_Comm comm, const void *items, size_t size, const Shares *sent,
                   const Shares *received) {
    void *result = memory_allocate((size_t)received->total, size);
    MPI_Datatype type;
    MPI_Type_contiguous((int)size, MPI_BYTE, &type);
    MPI_Type_commit(&type);
    MPI_Alltoallv(items, sent->counts, sent->starts, type, result, received->counts,
                  received->starts, type, comm);
    MPI_Type_free(&type);
    return result;
}

// Collective. The variables at each point. Release with free.
static double *fetch_values(const Mesh *source, const Wishes *wishes) {
    const int ranks = source->levels[0].slots.ranks;
    const size_t variables = (size_t)source->fields.variables;
    Shares mine = {.counts = NEW(int, ranks)}, theirs = {.counts = NEW(int, ranks)};
    for (int i = 0; i < wishes->count; i++)
        mine.counts[wishes->at[i].rank]++;
    MPI_Alltoall(mine.counts, 1, MPI_INT, theirs.counts, 1, MPI_INT, source->comm);
    add_up(&mine, ranks);
    add_up(&theirs, ranks);
    Wish *asked = trade(source->comm, wishes->at, sizeof(Wish), &mine, &theirs);
    double *answers = NEW(double, variables *theirs.total);
    SHARE_EVENLY
    for (int i = 0; i < theirs.total; i++) {
        PointValues point;
        const bool is_here = mesh_interpolate(source, asked[i].x, 0, &point) == POINT_HERE;
        for (size_t v = 0; v < variables; v++)
            answers[i * variables + v] = is_here ? point.u[v] : NAN;
    }
    double *values = trade(source->comm, answers, variables * sizeof(double), &theirs, &mine);
    free(answers);
    free(asked);
    free(mine.counts);
    free(mine.starts);
    free(theirs.counts);
    free(theirs.starts);
    return values;
}

void mesh_resample(const Mesh *mesh, const Mesh *source) {
    const int variables = mesh->fields.variables;
    for (const Level *level = mesh->levels; level < mesh->levels + mesh->layout->level_count;
         level++) {
        int most = level->slots.owned;
        MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_INT, MPI_MAX, mesh->comm);
        for (int first = 0; first < most; first += CUBES_PER_ROUND) {
            const Wishes wishes = list_wishes(&level->slots, source->layout, first);
            double *values = fetch_values(source, &wishes);
            const double *value = values;
            for (const Wish *wish = wishes.at; wish < wishes.at + wishes.count; wish++)
                for (int v = 0; v < variables; v++)
                    mesh_slot(mesh, level->state, wish->slot)[v].cell[wish->cell] = *value++;
            free(values);
            free(wishes.at);
        }
    }
}
