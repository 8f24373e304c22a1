#include "evolve/initial_values.h"

#include "mesh/mesh.h"
#include "physics/stored.h"

#include <stdatomic.h>

typedef struct KeptCube {
    struct KeptCube *next; // among the pending
    int level, at[3];
    bool used;
    Cube u[];
} KeptCube;

// The index changes only between loops, so threads read it freely. What they add waits in
// `pending`.
struct InitialValues {
    const EvolutionOptions *options;
    LIST(KeptCube *) kept;
    KeyMap index[MAX_LEVELS];
    _Atomic(KeptCube *) pending;
};

void initial_values_compute(const EvolutionOptions *options, int level, const int at[3], Cube *u) {
    const int variables = options->system->variables;
    Cube x[3];
    cube_positions(options->domain, level, at, x);
    double points[CUBE_CELLS][3], values[CUBE_CELLS * MAX_VARIABLES];
    for (int cell = 0; cell < CUBE_CELLS; cell++)
        FOR_AXES (d)
            points[cell][d] = x[d].cell[cell];
    options->first_slice.fill(options->first_slice.source, CUBE_CELLS, (const double(*)[3])points,
                              values);
    for (int v = 0; v < variables; v++)
        for (int cell = 0; cell < CUBE_CELLS; cell++)
            u[v].cell[cell] = values[cell * variables + v];
    stored_from_plain(options->system, CUBE_CELLS, (double *)u);
}

InitialValues *initial_values_create(const EvolutionOptions *options) {
    InitialValues *values = NEW(InitialValues, 1);
    values->options = options;
    return values;
}

const Cube *initial_values_at(InitialValues *values, int level, const int at[3]) {
    const int place = key_map_get(&values->index[level], at);
    if (place >= 0) {
        values->kept.at[place]->used = true;
        return values->kept.at[place]->u;
    }
    KeptCube *cube =
        memory_allocate(1, sizeof *cube + level_bytes(1, values->options->system->variables));
    *cube = (KeptCube){atomic_exchange(&values->pending, cube), level, {at[0], at[1], at[2]}, true};
    initial_values_compute(values->options, level, at, cube->u);
    return cube->u;
}

static void keep_if(InitialValues *values, KeptCube *cube, bool wanted) {
    if (wanted) {
        key_map_set(&values->index[cube->level], cube->at, values->kept.count);
        LIST_PUSH(values->kept, cube);
    } else {
        free(cube);
    }
}

void initial_values_index(InitialValues *values) {
    for (KeptCube *cube = atomic_exchange(&values->pending, NULL), *next; cube; cube = next) {
        next = cube->next;
        keep_if(values, cube, key_map_get(&values->index[cube->level], cube->at) < 0);
    }
}

void initial_values_prune(InitialValues *values) {
    initial_values_index(values);
    for (int l = 0; l < MAX_LEVELS; l++)
        key_map_release(&values->index[l]);
    const int count = values->kept.count;
    values->kept.count = 0;
    for (int i = 0; i < count; i++) {
        const bool used = values->kept.at[i]->used;
        values->kept.at[i]->used = false;
        keep_if(values, values->kept.at[i], used);
    }
}

void initial_values_destroy(InitialValues *values) {
    // The first call marks all that is left as unused.
    initial_values_prune(values);
    initial_values_prune(values);
    free(values->kept.at);
    free(values);
}
