#include "evolve/initial_values.h"

#include "mesh/mesh.h"
#include "physics/stored.h"

typedef struct {
    int at[3];
    bool used;
    Cube *u;
} ShelvedCube;

typedef struct {
    LIST(ShelvedCube) entries;
    KeyMap index;
} Shelf;

struct InitialValues {
    const EvolutionOptions *options;
    Shelf levels[MAX_LEVELS];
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

static void shelve(Shelf *shelf, const int at[3], Cube *u) {
    key_map_set(&shelf->index, at, shelf->entries.count);
    LIST_PUSH(shelf->entries, (ShelvedCube){{at[0], at[1], at[2]}, false, u});
}

// NULL if the shelf lacks the cube and none is offered. An offer that comes too late is released.
static const Cube *take(Shelf *shelf, const int at[3], Cube *offer) {
    const Cube *u = NULL;
#pragma omp critical(initial_values)
    {
        if (offer && key_map_get(&shelf->index, at) < 0)
            shelve(shelf, at, offer);
        else
            free(offer);
        const int place = key_map_get(&shelf->index, at);
        if (place >= 0) {
            shelf->entries.at[place].used = true;
            u = shelf->entries.at[place].u;
        }
    }
    return u;
}

const Cube *initial_values_at(InitialValues *values, int level, const int at[3]) {
    const Cube *kept = take(&values->levels[level], at, NULL);
    if (kept)
        return kept;
    Cube *u = NEW(Cube, values->options->system->variables);
    initial_values_compute(values->options, level, at, u);
    return take(&values->levels[level], at, u);
}

void initial_values_prune(InitialValues *values) {
    for (int l = 0; l < MAX_LEVELS; l++) {
        Shelf old = values->levels[l];
        values->levels[l] = (Shelf){0};
        for (int i = 0; i < old.entries.count; i++) {
            const ShelvedCube *entry = &old.entries.at[i];
            if (entry->used)
                shelve(&values->levels[l], entry->at, entry->u);
            else
                free(entry->u);
        }
        free(old.entries.at);
        key_map_release(&old.index);
    }
}

void initial_values_destroy(InitialValues *values) {
    // The first call marks all that is left as unused.
    initial_values_prune(values);
    initial_values_prune(values);
    free(values);
}
